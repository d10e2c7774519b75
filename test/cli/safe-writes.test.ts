import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { mock } from 'node:test';
import { replaceFile } from '../../server/src/cli/replace-file';
import { writeChanges } from '../../server/src/cli/write-changes';
import { gostruct } from '../support/cli';
import { folderWith, moduleWith, readFiles } from '../support/files';
import { goFile, padded, repeated } from '../support/samples';

const MOVED = /C bool\n\tB int64/;
const withLiteral = (name) => goFile(padded(name), `var v${name} = ${name}{true, 1, false}\n`);
/** Writes 1 to 3 add keys, and 4 to 6 move fields. */
const FILES = {
  'a.go': withLiteral('A'),
  'b.go': withLiteral('B'),
  'c.go': withLiteral('C'),
  'quiet.go': goFile(),
  'user/user.go': 'package user\n',
};
const LITERAL = goFile('var late = A{true, 1, false}\n');
const FOREIGN_LITERAL = 'package user\n\nimport "example.com/m"\n\nvar late = m.A{true, 1, false}\n';

const fix = (cwd, steps = [], env = {}) =>
  gostruct(['fix', '.'], {
    cwd,
    nodeFlags: ['--require', join(__dirname, 'interruptions.cjs')],
    env: { INTERRUPTIONS: JSON.stringify(steps), ...env },
  });
const filesMatching = (cwd, pattern) =>
  Object.entries(readFiles(cwd))
    .flatMap(([name, text]) => (pattern.test(text) ? [name] : []))
    .sort();

describe('gostruct fix, while files are saved', () => {
  const SAVES = {
    'a file that it edits': { 'c.go': `${FILES['c.go']}\nvar late = A{true, 1, false}\n` },
    'a file that it plans no edit for': { 'quiet.go': LITERAL },
    'a file that only the index reads': { 'user/user.go': FOREIGN_LITERAL },
    'a new file': { 'new.go': LITERAL },
    'a new package': { 'new/deep/user.go': FOREIGN_LITERAL },
    'go.mod': { 'go.mod': 'module example.com/m\n\ngo 1.21\n' },
    'a new project file': { '.gostruct.json': '{}' },
    'a deleted file': { 'quiet.go': null },
  };

  for (const [what, saves] of Object.entries(SAVES)) {
    const [[name, text]] = Object.entries(saves);

    it(`writes nothing after a change in the planning: ${what}`, () => {
      const cwd = moduleWith(FILES);
      const expected = { ...readFiles(cwd), ...saves };
      if (text === null) delete expected[name];
      const { status, stdout, stderr } = fix(cwd, [{ on: 'plan', nth: 1, saves }]);
      assert.deepEqual([status, stdout, readFiles(cwd)], [2, '', expected]);
      assert.equal(
        stderr.replace('new/deep:', `${name}:`),
        `gostruct: ${name}: it changed, came or went during the run; nothing was changed. A second run finishes the fix.\n`,
      );
    });

    it(`takes its moves back after a change among them: ${what}`, () => {
      const cwd = moduleWith(FILES);
      const { status, stderr } = fix(cwd, [{ on: 'write', nth: 6, saves }]);
      assert.deepEqual([status, readFiles(cwd)[name] ?? null, filesMatching(cwd, MOVED)], [2, text, []]);
      assert.match(stderr, /came or went during the run; no field was moved .* given keys in 3 files/);
      assert.equal(fix(cwd).status, 0);
      assert.deepEqual(filesMatching(cwd, MOVED), ['a.go', 'b.go', 'c.go']);
      assert.deepEqual(filesMatching(cwd, /\{true/), []);
    });
  }

  it('keeps a save that comes while its own text for that file is being flushed', () => {
    const cwd = moduleWith(FILES);
    const saved = `${FILES['b.go']}\n// Saved.\n`;
    const { status, stdout, stderr } = fix(cwd, [{ on: 'write', nth: 2, saves: { 'b.go': saved } }]);
    assert.deepEqual(
      [status, stdout, readFiles(cwd)['b.go']],
      [2, 'a.go: added keys to its literals\n', saved],
    );
    assert.match(stderr, /^gostruct: b\.go: it changed, came or went during the run/);
  });

  it('sees a save over a file that it has already written', () => {
    const files = { 'a.go': goFile(padded('A')), 'b.go': goFile(padded('B'), 'var v = A{true, 1, false}\n') };
    const cwd = moduleWith({ ...files, 'c.go': goFile(padded('C')) });
    const { status, stdout } = fix(cwd, [{ on: 'write', nth: 4, saves: { 'b.go': files['b.go'] } }]);
    assert.deepEqual([status, stdout, filesMatching(cwd, MOVED)], [2, '', []]);
  });

  it('sees a change in a dependency that the index has read, on any thread, or has in its cache', () => {
    const filler = (index) =>
      `package filler\n\n${repeated(5000, (line) => `func F${index}_${line}(v any) any { return v }`)}\n`;
    const dependency = 'package dep\n\nfunc Keep(v any) {}\n';
    const env = { GOSTRUCT_CACHE: folderWith() };
    const top = folderWith({
      'dep/go.mod': 'module dep\n',
      'dep/dep.go': dependency,
      'm/go.mod': 'module m\n\nrequire dep v1.0.0\n\nreplace dep => ../dep\n',
      'm/a.go': goFile(padded('A')),
      'm/user/user.go': 'package user\n\nimport (\n\t"dep"\n\t"m"\n)\n\nfunc f() { dep.Keep(m.A{}.B) }\n',
      ...Object.fromEntries([1, 2, 3].map((index) => [`m/filler/f${index}.go`, filler(index)])),
    });
    const cwd = join(top, 'm');
    for (const round of ['cold', 'warm']) {
      if (round === 'warm') gostruct(['check', '.'], { cwd, env });
      const saves = { '../dep/dep.go': `${dependency}\n// ${round}\n` };
      const { status, stderr } = fix(cwd, [{ on: 'plan', nth: 1, saves }], env);
      assert.deepEqual([status, filesMatching(cwd, MOVED)], [2, []]);
      assert.match(stderr, /dep\.go: it changed, came or went during the run/);
    }
  });

  it('goes on past a save of the same text, and past files that are no part of the program', () => {
    const cwd = moduleWith(FILES);
    const saves = {
      'quiet.go': FILES['quiet.go'],
      '.a.go.swp': '',
      'a.go~': '',
      'bin/tool': '',
      'log.txt': '',
    };
    const { status, stderr } = fix(cwd, [{ on: 'write', nth: 5, saves }]);
    assert.deepEqual([status, stderr, filesMatching(cwd, MOVED)], [0, '', ['a.go', 'b.go', 'c.go']]);
  });

  it('looks at all files as often for many as for one', async () => {
    const looksFor = async (count) => {
      const names = Array.from({ length: count }, (_, index) => `${index}.go`);
      const folder = folderWith(Object.fromEntries(names.map((name) => [name, 'old'])));
      const changes = names.map((name) => ({
        path: join(folder, name),
        before: 'old',
        keyed: 'keyed',
        after: 'new',
      }));
      const changedFiles = mock.fn(() => []);
      await writeChanges(changes, changedFiles);
      assert.equal(filesMatching(folder, /new/).length, count);
      return changedFiles.mock.callCount();
    };
    assert.equal(await looksFor(50), await looksFor(1));
  });
});

describe('gostruct fix, where a file cannot be written', () => {
  it('has written every key before it moves a field', () => {
    const cwd = moduleWith({ ...FILES, 'z.go': LITERAL });
    fix(cwd, [{ on: 'rename', nth: 5, fails: 'EIO' }]);
    assert.deepEqual([filesMatching(cwd, /\{true/), filesMatching(cwd, MOVED)], [[], []]);
  });

  it('names it and what was applied, leaves nothing of it behind, and a second run finishes', () => {
    const [cwd, undisturbed] = [moduleWith(FILES), moduleWith(FILES)];
    assert.deepEqual(fix(cwd, [{ on: 'write', nth: 6, fails: 'ENOSPC' }]), {
      status: 2,
      stdout: [
        'a.go:3:6: reordered A: 24 → 16 bytes; keys added to 1 literal\n',
        'b.go:3:6: reordered B: 24 → 16 bytes; keys added to 1 literal\n',
        'c.go: added keys to its literals\n',
      ].join(''),
      stderr:
        'gostruct: c.go: the file cannot be written: the disk is full (ENOSPC); structs were reordered in 2 files, and literals were given keys in 1 file. Once that is mended, a second run finishes the fix.\n',
    });
    assert.deepEqual([fix(cwd).status, fix(undisturbed).status], [0, 0]);
    assert.deepEqual(readFiles(cwd), readFiles(undisturbed));
  });

  it('says so where a move cannot be taken back', () => {
    const { stdout, stderr } = fix(moduleWith(FILES), [
      { on: 'write', nth: 6, saves: { 'quiet.go': LITERAL } },
      { on: 'write', nth: 7, fails: 'ENOSPC' },
    ]);
    assert.match(stdout, /^a\.go:3:6: reordered A.*\nb\.go: added keys/);
    assert.match(stderr, /quiet\.go: .*reordered in 1 file.*could not be taken back/);
  });
});

describe('replacing a file that another program has open', () => {
  afterEach(() => mock.restoreAll());

  /** The first renames fail as they do on Windows. */
  async function replaceBusy(platform, failures, meanwhile = (path) => path) {
    const folder = folderWith({ 'a.go': 'old' });
    const { renameSync } = fs;
    mock.method(fs, 'renameSync', (from, to) => {
      if (failures-- <= 0) return renameSync(from, to);
      meanwhile(to);
      throw Object.assign(new Error('busy'), { code: 'EPERM' });
    });
    const outcome = await replaceFile(join(folder, 'a.go'), 'old', 'new', platform).catch(({ code }) => code);
    return [outcome, readFiles(folder)];
  }

  it('is tried again on Windows', async () => {
    assert.deepEqual(await replaceBusy('win32', 3), [true, { 'a.go': 'new' }]);
  });

  it('is given up in the end', async () => {
    assert.deepEqual(await replaceBusy('win32', Infinity), ['EPERM', { 'a.go': 'old' }]);
  });

  it('keeps what that program has saved', async () => {
    const save = (path) => fs.writeFileSync(path, 'saved');
    assert.deepEqual(await replaceBusy('win32', 1, save), [false, { 'a.go': 'saved' }]);
  });

  it('fails at once elsewhere', async () => {
    assert.deepEqual(await replaceBusy('linux', 1), ['EPERM', { 'a.go': 'old' }]);
  });
});
