import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gostruct, report, reportByName } from '../support/cli';
import { archivesIn, folderWith, moduleWith, readFiles, writeFiles } from '../support/files';
import { describeWithGo, go } from '../support/go';

const LEASE = `package m

import "time"

type lease struct {
	granted, expires time.Time
	holder           uint64
}

type summary struct{ from, to time.Time }

func summarize() time.Duration {
	s := summary{time.Now(), time.Now()}
	return s.to.Sub(s.from)
}

type single struct{ at, to time.Time }

func (s *single) span() time.Duration { return s.to.Sub(s.at) }

var leases []lease

func holder(l lease) (uint64, time.Duration) { return l.holder, l.expires.Sub(l.granted) }
`;

describe('gostruct report --steps', () => {
  let cwd;
  before(() => (cwd = moduleWith({ 'a.go': LEASE })));

  it('gives the bytes of each object, only for a struct that may be numerous or is named', () => {
    const { lease, single, summary } = reportByName(['--steps'], { cwd });
    assert.deepEqual(
      lease.steps.map(({ kind, fields, size, savedBytes, hasEdit }) => [
        kind,
        fields,
        size,
        savedBytes,
        hasEdit,
      ]),
      [['time-as-integer', ['granted', 'expires'], 24, 32, false]],
    );
    assert.deepEqual([single.steps, summary.steps], [[], []]);
    const named = reportByName(['--steps', '--type', 'single'], { cwd }).single;
    assert.ok(named.steps.some(({ kind }) => kind === 'time-as-integer'));
  });

  it('lists a guess only where the source shows many, and a map only where a tree has it', () => {
    const timed = (name) =>
      `type ${name} struct{ at time.Time }\n\nfunc (t ${name}) when() any { return t.at }\n`;
    const mapped = (name, element) =>
      `type ${name} struct{ m map[int]*${element} }\n\nfunc new${name}() *${name} { return &${name}{m: map[int]*${element}{}} }\n\nfunc (t *${name}) put() bool {\n\tt.m[0] = nil\n\treturn len(t.m) > 0\n}\n`;
    const source = [
      'package m\n\nimport "time"\n',
      ...['held', 'pointed', 'passing', 'fixed'].map(timed),
      mapped('tree', 'tree'),
      mapped('flat', 'int'),
      'type Owner struct {\n\tA []held\n\tB []*pointed\n\tC chan passing\n\tD [4]fixed\n\tE []*flat\n}\n',
    ];
    const structs = reportByName(['--steps'], { cwd: moduleWith({ 'a.go': source.join('\n') }) });
    assert.deepEqual(
      Object.values(structs).flatMap(({ name, steps }) => steps.map(({ kind }) => `${name} ${kind}`)),
      ['held time-as-integer', 'tree lazy-map'],
    );
  });

  it('passes over a helper of tests, and not over a package whose name only ends alike', () => {
    const folders = ['attest', 'testutil', 'store/storetest'];
    const files = folders.map((folder) => [
      `${folder}/a.go`,
      LEASE.replace(/package \w+/, `package ${folder.replace(/.*\//, '')}`),
    ]);
    const structs = report(['--steps', './...'], { cwd: moduleWith(Object.fromEntries(files)) });
    assert.deepEqual(
      structs.filter(({ steps }) => steps.length > 0).map(({ file }) => file),
      ['attest/a.go'],
    );
  });

  it('follows a use that is added in another file, though it keeps its results', () => {
    const cwd = moduleWith({
      'a.go': 'package m\n\ntype T struct{ a, b int }\n\nfunc f(t T) int { return t.a }\n',
    });
    const kinds = () => reportByName(['--steps'], { cwd }).T.steps.map(({ kind }) => kind);
    assert.deepEqual([kinds(), kinds()], [['unread-field'], ['unread-field']]);
    writeFiles(cwd, { 'b.go': 'package m\n\nfunc g(t T) int { return t.b }\n' });
    assert.deepEqual(kinds(), []);
  });

  it('looks for none unless it is asked', () =>
    assert.equal(reportByName([], { cwd }).lease.steps, undefined));

  it('writes Markdown for a pull request, and refuses CSV', () => {
    const { stdout } = gostruct(['report', '--steps', '--format', 'markdown'], { cwd });
    assert.match(stdout, /^- \*\*time-as-integer, 32 bytes each:\*\* .*\n {2}- Check: /m);
    assert.equal(gostruct(['report', '--steps', '--format', 'csv'], { cwd }).status, 2);
  });

  it('adds nothing to check or to a plain fix', () => {
    assert.equal(gostruct(['check'], { cwd }).status, 0);
    assert.equal(gostruct(['fix'], { cwd }).status, 0);
    assert.equal(readFiles(cwd)['a.go'], LEASE);
  });

  it('is refused by fix --step for a kind that has no edit', () => {
    const { status, stderr } = gostruct(['fix', '--step', 'time-as-integer'], { cwd });
    assert.equal(status, 2);
    assert.match(
      stderr,
      /time-as-integer is advice, and has no edit; the choices are reorder, narrow-type, lazy-map/,
    );
  });
});

describeWithGo('the steps in gostruct heap', () => {
  const SAYS = {
    'bool-flags': [/bool-flags, .*Its 9 bools as bits of one uint16 take glyph from 16 to 8 bytes/],
    'cold-field': [/notes is 48 of the 80 bytes of track, .* behind a pointer, it would have 40\./],
    'enum-width': [
      /narrow-type, .*zone and fare have few constants\. As int8, they take ticket from 40 to 24 bytes/,
    ],
    'time-field': [
      /granted and expires are 48 of the 56 bytes of lease\. As int64, it would have 24 bytes and no pointers/,
    ],
    'unread-field': [/8 bytes fewer would free .*: size class 48/, /prev is set but never read/],
  };

  for (const [name, sentences] of Object.entries(SAYS))
    it(`${name}: are what the case's first line says`, () => {
      const { files } = archivesIn(join(__dirname, '..', 'heap', 'cases')).find((each) => each.name === name);
      const cwd = folderWith(files);
      go(['run', '.'], { cwd, env: { GOOS: '', GOARCH: '' } });
      const { stdout } = gostruct(['heap', 'heap.pprof'], { cwd, env: { GOOS: '', GOARCH: '' } });
      for (const sentence of sentences) assert.match(stdout, sentence);
    });
});
