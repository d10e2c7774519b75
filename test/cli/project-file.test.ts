import Ajv from 'ajv';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { contributes } from '../../package.json';
import { gostruct, report } from '../support/cli';
import { moduleWith, readFiles, ROOT } from '../support/files';
import { goFile, padded, SCATTERED } from '../support/samples';

const FILES = {
  'a.go': goFile(padded('Small'), SCATTERED),
  'sub/a.go': goFile(padded('Inner')),
  'sub/gen/a.go': goFile(padded('Made')),
};

function found(cwd, ...args) {
  const { stdout, stderr } = gostruct(['check', '--format', 'json', ...args], { cwd });
  assert.equal(stderr, '');
  return JSON.parse(stdout).findings.map(({ name, size }) => `${name} ${size}`);
}

describe('.gostruct.json', () => {
  it('decides findings from above, with globs that start at its folder, and loses to a flag', () => {
    const cwd = moduleWith({ ...FILES, '.gostruct.json': '{"minimumSavings": 16, "exclude": ["sub/gen"]}' });
    assert.deepEqual(found(cwd, './...'), ['Scattered 40']);
    assert.deepEqual(found(join(cwd, 'sub'), '--min-savings', '1', './...'), ['Inner 24']);
    assert.deepEqual(found(join(cwd, 'sub'), '--min-savings', '1', '--exclude', './a.go', './...'), [
      'Made 24',
    ]);
  });

  it('gives each folder its nearest one, in check, report and fix', () => {
    const cwd = moduleWith({
      ...FILES,
      '.gostruct.json': '{"types": ["Small", "Made"]}',
      'sub/.gostruct.json': '{"architecture": "386", "exclude": ["gen"]}',
    });
    assert.deepEqual(found(cwd, './...'), ['Small 24', 'Inner 16']);
    assert.deepEqual(found(cwd, '--arch', 'arm64', 'sub/a.go'), ['Inner 24']);
    assert.deepEqual(
      report(['./...'], { cwd }).map(({ target }) => target?.arch),
      [undefined, undefined, '386', '386'],
    );
    assert.match(gostruct(['report', './...'], { cwd }).stdout, /Inner {2}sub.*\n.* on linux\/386\n/);
    assert.match(
      gostruct(['report', '--format', 'csv', './...'], { cwd }).stderr,
      /not sized for linux\/amd64/,
    );
    const { findings } = JSON.parse(gostruct(['check', '--format', 'json', './...'], { cwd }).stdout);
    assert.deepEqual(
      findings.map(({ target }) => target?.arch),
      [undefined, '386'],
    );
    assert.match(gostruct(['fix', './...'], { cwd }).stdout, /\nreordered 2 structs in 2 files/);
  });

  it('warns of a name in types that no struct has, and not of one outside the run', () => {
    const cwd = moduleWith({ ...FILES, '.gostruct.json': '{"types": ["Small", "Inner", "Smal"]}' });
    const { status, stderr } = gostruct(['check', '--format', 'json'], { cwd });
    assert.deepEqual(
      [status, stderr],
      [1, 'gostruct: .gostruct.json: types has Smal, but no struct is named so\n'],
    );
  });

  it('loses to a flag that turns its choice off', () => {
    const cwd = moduleWith({ ...FILES, '.gostruct.json': '{"optIn": true, "unexportedOnly": true}' });
    assert.deepEqual(found(cwd, '--no-opt-in', './sub'), []);
    assert.deepEqual(found(cwd, '--no-opt-in', '--no-unexported-only', './sub'), ['Inner 24']);
  });

  it('counts in a checkout below a folder called vendor, and not in vendored code', () => {
    const own = { 'go.mod': 'module m\n', 'a.go': goFile(padded('Small')) };
    const files = { ...own, '.gostruct.json': '{"architecture": "386"}' };
    const top = moduleWith(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`vendor/ours/${name}`, text])),
    );
    assert.deepEqual(found(join(top, 'vendor/ours'), './...'), ['Small 16']);
    const cwd = moduleWith({
      'vendor/modules.txt': '',
      'vendor/theirs/a.go': own['a.go'],
      'vendor/theirs/.gostruct.json': files['.gostruct.json'],
    });
    assert.equal(report(['./vendor/theirs'], { cwd })[0].size, 24);
  });

  it('leaves a fix for the next run where two of them would change one file', () => {
    const cwd = moduleWith({
      'a.go': goFile('import "example.com/m/sub"\n', padded('Small'), 'var v = sub.Inner{true, 1, false}\n'),
      'sub/a.go': `package sub\n\n${padded('Inner')}`,
      'sub/.gostruct.json': '',
    });
    assert.match(gostruct(['fix', './...'], { cwd }).stderr, /run it again for the rest \(Inner\)/);
    assert.match(readFiles(cwd)['a.go'], /Inner\{true, 1/);
    assert.equal(gostruct(['fix', './...'], { cwd }).stderr, '');
    assert.deepEqual([found(cwd, './...'), /Inner\{A: true/.test(readFiles(cwd)['a.go'])], [[], true]);
  });

  it('is read with comments, trailing commas, a byte order mark and in UTF-16', () => {
    const text = '\ufeff// Größen.\r\n{\r\n  "$schema": "x", /* why */\r\n  "types": ["Small",],\r\n}\r\n';
    for (const saved of [
      Buffer.from(text),
      Buffer.from(text, 'utf16le'),
      Buffer.from(text, 'utf16le').swap16(),
      Buffer.from(text.slice(1), 'latin1'),
    ])
      assert.deepEqual(found(moduleWith({ ...FILES, '.gostruct.json': saved })), ['Small 24']);
  });

  it('is refused in UTF-16 without a byte order mark, and in UTF-32', () => {
    for (const hex of ['7b007d00', '007b007d', 'fffe00007b0000007d000000']) {
      const cwd = moduleWith({ ...FILES, '.gostruct.json': Buffer.from(hex, 'hex') });
      const { status, stderr } = gostruct(['check'], { cwd });
      assert.equal(status, 2);
      assert.match(stderr, /\.gostruct\.json: save the file as UTF-8, or as UTF-16 with a byte order mark/);
    }
  });

  it('names each unknown key and bad value with its line, and then nothing is done', () => {
    const fix = (text) => gostruct(['fix'], { cwd: moduleWith({ ...FILES, '.gostruct.json': text }) });
    const { status, stdout, stderr } = fix(
      '{\n"minSavings": 8,\n"architecture": "sparc",\n"optIn": 1,\n"showPadding": true,\n"os": "linux",\n"os": "js"\n}',
    );
    assert.deepEqual([status, stdout], [2, '']);
    assert.deepEqual(
      stderr.match(/^gostruct: .{35}/gm).map((line) => line.slice(10)),
      [
        '.gostruct.json:2: unknown key "minS',
        '.gostruct.json:3: architecture: unk',
        '.gostruct.json:4: optIn: 1 is not o',
        '.gostruct.json:5: showPadding is a ',
      ],
    );
    assert.match(stderr, /:7: os is set twice\n$/);
    assert.match(
      fix('{\n"optIn": true\n"types": []}').stderr,
      /:3: this is not valid JSON \(comma expected\)/,
    );
    assert.match(fix('[]').stderr, /:1: the file must hold an object/);
  });

  it('stops only a run that it governs', () => {
    const cwd = moduleWith({
      '.gostruct.json': '{"optin": true}',
      'sub/.gostruct.json': '{}',
      'sub/a.go': 'package sub\n',
      'a.go': 'package m\n',
    });
    assert.deepEqual(
      ['./sub', './...'].map((pattern) => gostruct(['check', pattern], { cwd }).status),
      [0, 2],
    );
  });

  it('has a schema that takes the keys that the command does', () => {
    const schema = JSON.parse(readFileSync(join(ROOT, contributes.jsonValidation[0].url), 'utf8'));
    const isValid = new Ajv({ strict: false }).compile(schema);
    const { $schema, ...keys } = schema.properties;
    const defaults = Object.fromEntries(Object.entries(keys).map(([key, setting]) => [key, setting.default]));
    assert.deepEqual(
      [defaults, { showPadding: true }, { minimumSavings: -1 }].map((each) => isValid(each)),
      [true, false, false],
    );
    assert.deepEqual(
      [$schema.type, found(moduleWith({ ...FILES, '.gostruct.json': JSON.stringify(defaults) })).length],
      ['string', 2],
    );
  });
});
