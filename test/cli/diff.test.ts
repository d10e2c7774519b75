import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith } from '../support/files';

/** first-release.json is this code's report by the first release. */
const BEFORE = {
  'a.go': `package m\n\nimport lim "example.com/m/limits"\n
type Server struct { name string; config Config }\ntype Config struct { all [2]lim.Limits }\ntype Same struct { n int64 }\n`,
  'limits/a.go': 'package limits\n\ntype Limits struct { low int64 }\n',
};
const GROWN = { ...BEFORE, 'limits/a.go': 'package limits\n\ntype Limits struct { low, high int64 }\n' };
const FIRST_RELEASE = readFileSync(join(__dirname, 'first-release.json'), 'utf8');

const reportOf = (files, ...flags) =>
  gostruct(['report', '--format', 'json', ...flags, './...'], { cwd: moduleWith(files) }).stdout;
const diff = (old, fresh, ...flags) =>
  gostruct(['diff', ...flags, 'old.json', 'new.json'], {
    cwd: folderWith({ 'old.json': old, 'new.json': fresh }),
  });
const between = (before, after, ...flags) =>
  diff(...[before, after].map((source) => reportOf({ 'a.go': `package m\n${source}` })), ...flags);

describe('gostruct diff', () => {
  let grown;
  before(() => (grown = reportOf(GROWN)));

  it('follows growth into the nested field that caused it, from a report of the first release', () => {
    const { status, stdout } = diff(FIRST_RELEASE, grown);
    assert.equal(status, 1);
    assert.equal(
      stdout,
      `a.go:5: Server grew: 32 → 48 bytes, size class 32 → 48
\tconfig.all.high int64 added in limits.Limits (8 bytes)
a.go:6: Config grew: 16 → 32 bytes, size class 16 → 32
\tall.high int64 added in limits.Limits (8 bytes)
limits/a.go:3: Limits grew: 8 → 16 bytes, size class 8 → 16
\thigh int64 added (8 bytes)
3 structs grew on linux/amd64.
`,
    );
    assert.deepEqual(diff(FIRST_RELEASE, reportOf(BEFORE)), {
      status: 0,
      stdout: 'No struct grew on linux/amd64.\n',
      stderr: '',
    });
  });

  it('tells of a struct that gains a pointer at the same size', () => {
    const cell = (type) => `type cell struct { key uint64; owner ${type} }`;
    assert.deepEqual(between(cell('uint64'), cell('*string')), {
      status: 0,
      stderr: '',
      stdout: `a.go:2: cell: 16 bytes; it now holds a pointer, pointer bytes 0 → 16
\towner changed from uint64 to *string (8 bytes)
No struct grew, 1 changed only in pointer bytes on linux/amd64.
`,
    });
  });

  it('tells a reorder, a new type, a size class and an unknown size, none of which fails', () => {
    const { status, stdout } = between(
      'type A struct { a bool; n int64; b bool }\ntype B struct { n int64 }\ntype C struct { n [127]int; p int }\ntype D struct { n int }\ntype Gone struct{}',
      '\n\ntype A struct { n int64; a, b bool }\ntype B struct { n int32 }\ntype C struct { n [127]int; p *int }\ntype D struct { n Nowhere }\ntype New struct{ n int }',
      '--format',
      'json',
    );
    const { changes, added, removed } = JSON.parse(stdout);
    assert.deepEqual(
      changes.map(
        ({ name, change, causes }) =>
          `${name} ${change} ${causes.map((cause) => `${cause.field}:${cause.change}`)}`,
      ),
      ['C size-class p:retyped', 'D unknown n:retyped', 'B shrank n:retyped', 'A shrank :reordered'],
    );
    assert.deepEqual([status, added[0].name, removed[0].name], [0, 'New', 'Gone']);
  });

  it('does not take a new local struct for the growth of its namesake', () => {
    const local = (name, fields) => `func ${name}() { type row struct { ${fields} } }\n`;
    const { status, stdout } = between(local('f', 'a bool'), local('e', 'x, y int64') + local('f', 'a bool'));
    assert.deepEqual([status, stdout], [0, 'No struct grew, 1 added on linux/amd64.\n']);
  });

  it('matches a local struct within its own function, also where only namesakes changed', () => {
    const local = (name, fields) => `func ${name}() { type row struct { ${fields} } }\n`;
    const replaced = between(local('f', 'id int8'), local('g', 'id, n int64'));
    assert.deepEqual(
      [replaced.status, replaced.stdout],
      [0, 'No struct grew, 1 added, 1 removed on linux/amd64.\n'],
    );
    const swapped = between(
      local('f', 'id int8') + local('g', 'id int64'),
      local('f', 'id int64') + local('g', 'id int8'),
    );
    assert.match(swapped.stdout, /^a.go:2: row grew: 1 → 8 bytes/);
    assert.equal(between('type _ struct{}', '\ntype _ struct{}').stdout, 'No struct grew on linux/amd64.\n');
  });

  it('follows a field through aliases and defined types, into the right one of two namesakes', () => {
    const files = (more) => ({
      'a.go': `package m\nimport (\n\t. "example.com/m/limits/v2"\n)\ntype Mine Limits\ntype Alias = [2]Mine\ntype T struct { all Alias }\n`,
      'limits/a.go': `package limits\ntype Limits struct { low${more && ', other'} int64 }\n`,
      'limits/v2/a.go': `package limits\ntype Limits struct { low${more} int64 }\n`,
    });
    const { stdout } = diff(reportOf(files('')), reportOf(files(', high')));
    assert.match(stdout, /: T grew.*\n\tall\.high int64 added in limits\/v2\.Limits /);
    assert.match(stdout, /: Mine grew.*\n\thigh int64 added in limits\/v2\.Limits /);
  });

  it('does not blame a renamed field, and names the largest cause first', () => {
    const { stdout } = between(
      'type T struct { old int64 }',
      'type T struct { fresh int64; n int32; s string }',
    );
    assert.match(stdout, /^.*\n\ts string added \(16 bytes\)\n\tn int32 added \(4 bytes\)\n1 struct grew/);
  });

  it('does not compare a struct that a project file moved to another architecture', () => {
    const narrow = reportOf({
      ...BEFORE,
      'sub/a.go': 'package sub\ntype P struct{ p *int }',
      'sub/.gostruct.json': '{"architecture": "386"}',
    });
    const { status, stdout } = diff(
      narrow,
      reportOf({ ...BEFORE, 'sub/a.go': 'package sub\ntype P struct{ p *int }' }),
    );
    assert.equal(status, 0);
    assert.match(stdout, /\tone report has it for 386, and the other for amd64\n.*1 cannot be compared/);
  });

  it('writes Markdown in which names stay text', () => {
    const { stdout } = between(
      'type _T_ struct { n int8 }',
      'type _T_ struct { n int8; p []*int }',
      '--format',
      'markdown',
    );
    assert.ok(
      stdout.includes(
        '\n| \\_T\\_ | a.go:2 | 1 → 32 (+31) | 8 → 32 | it now holds a pointer, pointer bytes 0 → 16; p \\[\\]\\*int added (24 bytes) |\n',
      ),
      stdout,
    );
  });

  it('reads a report as a Windows shell saves it', () => {
    const windows = `\ufeff${FIRST_RELEASE.replaceAll('limits/a.go', 'limits\\\\a.go').replaceAll('\n', '\r\n')}`;
    for (const saved of [
      Buffer.from(windows),
      Buffer.from(windows, 'utf16le'),
      Buffer.from(windows, 'utf16le').swap16(),
    ])
      assert.equal(diff(saved, grown).stdout, diff(FIRST_RELEASE, grown).stdout);
  });

  it('says what is wrong with any other file', () => {
    for (const [old, message] of [
      ['', /is empty/],
      ['package,struct\n', /no JSON report/],
      [
        Buffer.from(FIRST_RELEASE, 'utf16le'),
        /old\.json: save the file as UTF-8, or as UTF-16 with a byte order mark/,
      ],
      [Buffer.from(FIRST_RELEASE, 'utf16le').swap16(), /old\.json: this is no JSON report; save one with/],
      [FIRST_RELEASE.slice(0, FIRST_RELEASE.indexOf('\n', 200)), /old\.json:2: the JSON is cut off/],
      ['{"version":1,"findings":[]}', /output of gostruct check/],
      ['{"version":2}', /needs a newer gostruct/],
      [FIRST_RELEASE.replace('"fields"', '"f"'), /struct 1 of the report lacks/],
      [reportOf(BEFORE, '--arch', 'arm'), /for linux\/arm, and new\.json for linux\/amd64/],
    ]) {
      const { status, stdout, stderr } = diff(old, grown);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, message);
    }
    assert.match(gostruct(['diff', '-', '-']).stderr, /only one report/);
    assert.match(gostruct(['diff', '.', '.']).stderr, /this is a folder/);
  });
});
