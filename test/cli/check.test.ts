import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { moduleWith, ROOT } from '../support/files';
import { goFile, LATE_POINTER, MISALIGNED, padded, PINNED, SCATTERED, WARNING } from '../support/samples';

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
    'ä [b]/a.go': MISALIGNED,
  });
  const found = (...flags) =>
    JSON.parse(gostruct(['check', '--format', 'json', ...flags, './...'], { cwd }).stdout).findings;
  const names = (...flags) => found(...flags).map(({ name }) => name);

  it('prints file:line:col: message, and exits with 1 only where it found something', () => {
    const { status, stdout } = gostruct(['check'], { cwd });
    assert.equal(status, 1);
    assert.equal(stdout.split('\n')[0], `a.go:3:6: Scattered: ${WARNING}`);
    assert.match(stdout, /Reply: .*, but its JSON keys change order/);
    assert.deepEqual(gostruct(['check', './pinned'], { cwd }), { status: 0, stdout: '', stderr: '' });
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
      gostruct(['check', '--format', 'sarif', '--pointer-bytes', './...'], { cwd }).stdout,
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
