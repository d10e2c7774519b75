import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GOSTRUCT, gostruct } from '../support/cli';
import { moduleWith, ROOT } from '../support/files';
import {
  goFile,
  LATE_POINTER,
  MISALIGNED,
  padded,
  PINNED,
  SCATTERED,
  UNSURE,
  WARNING,
} from '../support/samples';

describe('gostruct check', () => {
  const cwd = moduleWith({
    'a.go': goFile(
      SCATTERED,
      padded('Reply', 'json:"a"'),
      LATE_POINTER,
      'type SameClass struct { a bool; b int32; c bool; d int32 }\n',
    ),
    'a_test.go': goFile(padded('InTest')),
    'pinned/a.go': PINNED,
    'unsure/a.go': UNSURE,
    'ä [b]/a.go': MISALIGNED,
  });
  const found = (...flags) =>
    JSON.parse(gostruct(['check', '--format', 'json', ...flags, './...'], { cwd }).stdout).findings;
  const names = (...flags) => found(...flags).map(({ name }) => name);

  it('prints file:line:col: message, and exits with 1 only where it found something', () => {
    const { status, stdout } = gostruct(['check'], { cwd });
    assert.equal(status, 1);
    assert.equal(stdout.split('\n')[0], `a.go:3:6: Scattered: ${WARNING}`);
    assert.match(stdout, /Reply: .*; order shows in output or API: its JSON keys change order/);
    assert.deepEqual(gostruct(['check', './pinned'], { cwd }), {
      status: 0,
      stdout: '',
      stderr: 'no struct to reorder; 1 left alone (see --all)\n',
    });
  });

  it('gives codes, verdicts and reasons as JSON', () => {
    assert.deepEqual(
      found().map(({ name, code, verdict, reasons }) => [
        name,
        code,
        verdict,
        reasons.map(({ line }) => line),
      ]),
      [
        ['Scattered', 'padding', 'safe', []],
        ['Reply', 'padding', 'visible', [13]],
        ['SameClass', 'padding', 'safe', []],
        ['Counter', 'atomic-alignment', undefined, [10]],
      ],
    );
  });

  it('lists unsure and pinned structs with --all, with their paths, and still exits with 0', () => {
    const run = (...flags) => gostruct(['check', '--all', ...flags, './pinned', './unsure'], { cwd });
    const saving = 'Struct could be smaller: 24 bytes → 16 bytes (saves 8 bytes)';
    const lines = [
      `pinned/a.go:5:6: Header: ${saving}; order must stay: encoding/binary reads or writes its fields in order (a.go:11)`,
      '\tpinned/a.go:11:9: encoding/binary reads or writes its fields in order',
      `unsure/a.go:5:6: Walked: ${saving}; order may matter: reflect can see the order of its fields (a.go:18)`,
      '\tunsure/a.go:13:22: it is stored in kept',
      '\tunsure/a.go:15:15: it is passed to walk',
      '\tunsure/a.go:18:10: reflect can see the order of its fields',
    ];
    assert.deepEqual(run(), {
      status: 0,
      stdout: `${lines.join('\n')}\n`,
      stderr: 'no struct to reorder; 2 left alone\n',
    });
    assert.deepEqual(
      JSON.parse(run('--format', 'json').stdout).findings.map(({ verdict, reasons }) => [
        verdict,
        reasons[0].path.map(({ line }) => line),
      ]),
      [
        ['pinned', [5, 11]],
        ['unsure', [5, 13, 15, 18]],
      ],
    );
    const [{ threadFlows }] = JSON.parse(run('--format', 'sarif').stdout).runs[0].results[1].codeFlows;
    assert.deepEqual(
      threadFlows[0].locations.map(({ location }) => location.physicalLocation.region.startLine),
      [5, 13, 15, 18],
    );
  });

  it('names the fields by which a walk of reflect gets to a struct, and each call of the walk once', () => {
    const source = `package p

import "reflect"

type Root struct{ middle Middle }
type Middle struct{ leaf Leaf }
type Leaf struct { a bool; n int64; b bool }

func walk(v reflect.Value) {
	for i := range v.NumField() {
		walk(v.Field(i))
	}
}

func init() { walk(reflect.ValueOf(Root{})) }
`;
    const { stdout } = gostruct(['check', '--all'], { cwd: moduleWith({ 'a.go': source }) });
    assert.deepEqual(
      Array.from(stdout.matchAll(/^\ta\.go:(\d+):\d+: (.*)/gm), ([, line, label]) => `${line} ${label}`),
      [
        '6 it lies in Middle.leaf',
        '5 it lies in Root.middle',
        '15 it is passed to walk',
        '11 reflect can see the order of its fields',
      ],
    );
  });

  it('ends with its totals where both streams go into one pipe that fills up', () => {
    const many = Array.from({ length: 3000 }, (_, index) => padded(`T${index}`));
    const slowReader = '(head -c 1; sleep 1; cat)';
    const { stdout } = spawnSync(
      'sh',
      ['-c', `"$0" "$1" check 2>&1 | ${slowReader}`, process.execPath, GOSTRUCT],
      {
        cwd: moduleWith({ 'a.go': goFile(...many) }),
        encoding: 'utf8',
      },
    );
    assert.match(stdout.split('\n').at(-2), /^3,?000 structs can be smaller/);
  });

  it('has a flag for each setting that filters', () => {
    assert.deepEqual(names('--min-savings', '9', '--no-atomic'), ['Scattered']);
    assert.deepEqual(names('--size-class-only', '--no-atomic'), ['Scattered', 'Reply']);
    assert.deepEqual(names('--exclude', './a.go', '--exclude', 'none/**', '--tests'), ['InTest', 'Counter']);
    assert.deepEqual(names('--exclude', '*.go'), []);
    assert.ok(names('--pointer-bytes').includes('Late'));
  });

  it('writes SARIF that its schema accepts', () => {
    const ajv = new Ajv({ strict: false, unicodeRegExp: false });
    addFormats(ajv);
    const validate = ajv.compile(
      JSON.parse(
        readFileSync(
          join(ROOT, 'node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json'),
          'utf8',
        ),
      ),
    );
    const log = JSON.parse(
      gostruct(['check', '--format', 'sarif', '--all', '--pointer-bytes', './...'], { cwd }).stdout,
    );
    assert.ok(validate(log), JSON.stringify(validate.errors));
    assert.equal(
      log.runs[0].results.at(-1).locations[0].physicalLocation.artifactLocation.uri,
      '%C3%A4%20%5Bb%5D/a.go',
    );
    log.runs[0].results[0].level = 'loud';
    assert.ok(!validate(log));
  });
});
