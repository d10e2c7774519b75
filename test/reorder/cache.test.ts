// Whatever state the cache is in, a run gives what it gives without one.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Snapshot } from '../../server/src/cache/basis';
import { cacheFolder, digest, Store } from '../../server/src/cache/store';
import { disk } from '../../server/src/packages/file-system';
import { currentHost } from '../../server/src/packages/go-environment';
import { Project } from '../../server/src/packages/project';
import { QuestionLog } from '../../server/src/reorder/facts/store/answers';
import { GOSTRUCT, gostruct } from '../support/cli';
import { folderWith, moduleWith, writeFiles } from '../support/files';
import { GO_ENV } from '../support/go';
import { goFile, padded } from '../support/samples';

const CHECK = ['check', '--self-contained', '--all', '--format', 'json', './...'];

const FILES = {
  'go.mod':
    'module example.com/m\n\ngo 1.22\n\nrequire example.com/dep v1.0.0\n\nreplace example.com/dep => ./dep\n',
  'dep/go.mod': 'module example.com/dep\n',
  'dep/dep.go': 'package dep\n\nfunc Save(v int64) {}\n',
  'types.go': goFile(padded('A'), padded('B'), 'type Holder struct {\n\tbody A\n}\n'),
  'get.go': goFile('func get() A { return A{} }\n'),
  'field.go': goFile('import "fmt"\n', 'func showField(h Holder) { fmt.Println(h.body) }\n'),
  'result.go': goFile('import "encoding/json"\n', 'func showResult() { json.Marshal(get()) }\n'),
  'save.go': goFile('import "example.com/dep"\n', 'func save() { dep.Save(B{}) }\n'),
};

const check = (cwd, cache) => gostruct(CHECK, { cwd, env: { GOSTRUCT_CACHE: cache } });
const codesIn = ({ stdout }) =>
  JSON.parse(stdout).findings.map(({ name, reasons }) => `${name}: ${reasons.map(({ file }) => file)}`);
const entriesIn = (cache) =>
  readdirSync(cache, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
const stampsIn = (cache) => entriesIn(cache).map((path) => `${path} ${statSync(path).mtimeMs}`);

const kindOf = (entry) =>
  Object.entries({ findings: '"findings"', uses: '"asked"', solution: '"sizeMatters"' }).find(([, word]) =>
    entry.includes(word),
  )?.[0] ?? 'facts';

describe('the cache', () => {
  it('follows a change to any declaration that a file was typed with', () => {
    const [cwd, cache] = [moduleWith(FILES), folderWith()];
    assert.deepEqual(codesIn(check(cwd, cache)), ['A: field.go,result.go', 'B: ']);
    for (const [change, wanted] of [
      [{ 'types.go': FILES['types.go'].replace('body A', 'body B') }, ['A: result.go', 'B: field.go']],
      [{ 'get.go': goFile('func get() B { return B{} }\n') }, ['A: ', 'B: field.go,result.go']],
      [{ 'method.go': goFile('func (B) String() string { return "" }\n') }, ['A: ', 'B: result.go']],
      [{ 'dep/dep.go': 'package dep\n\nfunc Save(v any) {}\n' }, ['A: ', 'B: save.go,result.go']],
      [{ 'low.s': '// A_B\n' }, ['A: types.go', 'B: save.go,result.go']],
    ]) {
      writeFiles(cwd, change);
      const cached = check(cwd, cache);
      assert.deepEqual(codesIn(cached), wanted);
      assert.deepEqual(cached, check(cwd, 'off'));
    }
  });

  it('writes nothing for a fix after a check, or for a second check', () => {
    const [cwd, cache] = [moduleWith(FILES), folderWith()];
    const diff = (folder) => gostruct(['fix', '--diff', './...'], { cwd, env: { GOSTRUCT_CACHE: folder } });
    const first = check(cwd, cache);
    const before = stampsIn(cache);
    assert.match(diff('off').stdout, /^\+\t/m);
    assert.deepEqual([diff(cache), check(cwd, cache)], [diff('off'), first]);
    assert.deepEqual(stampsIn(cache), before);
  });

  it('works out again only what an edit reaches', () => {
    const cwd = moduleWith({
      ...FILES,
      'inner/a.go': `package inner\n\n${padded('Inner')}`,
      'outer/a.go': 'package outer\n\nimport "example.com/m/inner"\n\ntype Outer struct{ in inner.Inner }\n',
    });
    const cache = folderWith();
    check(cwd, cache);
    const written = (change) => {
      const before = stampsIn(cache);
      writeFiles(cwd, change);
      assert.deepEqual(check(cwd, cache), check(cwd, 'off'));
      const fresh = entriesIn(cache).filter((_, index) => !before.includes(stampsIn(cache)[index]));
      return fresh.map((path) => kindOf(readFileSync(path, 'utf8'))).sort();
    };
    const field = { 'types.go': FILES['types.go'].replace('body A', 'added int\n\tbody A') };
    assert.deepEqual(written(field), ['facts', 'findings', 'solution', 'uses']);
    const body = { 'get.go': goFile('func get() A { println(); return A{} }\n') };
    assert.deepEqual(written(body), ['facts', 'findings', 'uses']);
    const imported = { 'inner/a.go': `package inner\n\n${padded('Inner')}\nconst N = 1\n` };
    assert.deepEqual(written(imported), ['facts', 'findings', 'findings', 'uses']);
  });

  it("follows a use in another package, and a change to a held struct's size", () => {
    const cwd = moduleWith({
      'inner/a.go': 'package inner\n\ntype Inner struct{ n int64 }\n',
      'outer/a.go':
        'package outer\n\nimport "example.com/m/inner"\n\ntype Outer struct {\n\ta bool\n\tin inner.Inner\n\tb bool\n}\n',
    });
    const cache = folderWith();
    assert.deepEqual(codesIn(check(cwd, cache)), ['Outer: ']);
    const use = 'import ("fmt"; "example.com/m/outer")\n\nfunc f() { fmt.Println(outer.Outer{}) }\n';
    writeFiles(cwd, { 'use.go': goFile(use) });
    assert.deepEqual(codesIn(check(cwd, cache)), ['Outer: use.go']);
    writeFiles(cwd, { 'inner/a.go': 'package inner\n\ntype Inner struct{ n int8 }\n' });
    assert.deepEqual(codesIn(check(cwd, cache)), []);
  });

  it('has one solution for all structs that can shrink, also where a field is empty in some builds only', () => {
    const cwd = moduleWith({
      'on.go': `//go:build checked\n\n${goFile('type Probe struct{ at int64 }\n')}`,
      'off.go': `//go:build !checked\n\n${goFile('type Probe struct{}\n')}`,
      'a.go': goFile(padded('A'), 'type Tail struct {\n\tn     int64\n\tprobe Probe\n}\n'),
    });
    const cache = folderWith();
    const only = (name) => gostruct([...CHECK, '--type', name], { cwd, env: { GOSTRUCT_CACHE: cache } });
    const solutions = () =>
      stampsIn(cache).filter(
        (_, index) => kindOf(readFileSync(entriesIn(cache)[index], 'utf8')) === 'solution',
      );
    assert.deepEqual(codesIn(only('A')), ['A: ']);
    const before = solutions();
    assert.equal(before.length, 1);
    assert.deepEqual(codesIn(only('Tail')), ['Tail: ']);
    assert.deepEqual(solutions(), before);
  });

  it('sees a method that a test file adds, however early the program is solved', () => {
    const program = goFile(
      'import "fmt"\n',
      padded('Shown'),
      padded('Kept'),
      'type Plain struct{}\n',
      'func show(v any) {\n\tif d, ok := v.(interface{ Dump() any }); ok {\n\t\tfmt.Println(d.Dump())\n\t}\n}\n',
      'func run() { show(Plain{}) }\n',
    );
    // Enough to read for a second thread.
    const filler = Array.from({ length: 6 }, (_, index) => [
      `filler${index}_test.go`,
      goFile(`// ${'x'.repeat(100_000)}\n`),
    ]);
    for (const heading of ['func (Plain) Dump()', 'func( _ Plain )Dump()']) {
      const cwd = moduleWith({
        'a.go': program,
        'a_test.go': goFile(`${heading} any { return Shown{} }\n`),
        ...Object.fromEntries(filler),
      });
      const cache = folderWith();
      const first = check(cwd, cache);
      assert.deepEqual(codesIn(first), ['Shown: a.go', 'Kept: ']);
      for (const path of entriesIn(cache)) if (/"sizeMatters"/.test(readFileSync(path, 'utf8'))) rmSync(path);
      assert.deepEqual(check(cwd, cache), first);
    }
  });

  it('keeps the other declarations of a changed file, at their new places', () => {
    const others = Array.from({ length: 200 }, (_, index) => `func other${index}() {}\n`);
    const source = (first) =>
      goFile(
        'import "fmt"\n',
        first,
        ...others,
        padded('T'),
        'func show() { fmt.Println(get(), T{true, 1, false}) }\n',
      );
    const [cwd, cache] = [moduleWith({}), folderWith()];
    for (const first of [
      'func get() int { return 0 }\n',
      'func get() int {\n\n\treturn 10\n}\n',
      `${padded('U')}\nfunc get() U { return U{} }\n`,
    ]) {
      writeFiles(cwd, { 'a.go': source(first) });
      for (const command of [CHECK, ['fix', '--diff', '--allow-visible']]) {
        const [cached, plain] = [cache, 'off'].map((folder) =>
          gostruct(command, { cwd, env: { GOSTRUCT_CACHE: folder } }),
        );
        assert.deepEqual(cached, plain);
      }
    }
    assert.deepEqual(codesIn(check(cwd, cache)), ['U: a.go', 'T: a.go']);
  });

  it('does not trust what was read of a folder that has changed since the reading began', async () => {
    for (const isReadHere of [true, false]) {
      const root = moduleWith(FILES);
      const [folder, path] = [join(root, 'dep'), join(root, 'dep', 'dep.go')];
      const open = () => {
        const moduleMap = new Project(currentHost(), disk).moduleMap('');
        const snapshot = new Snapshot(moduleMap, new Map(), Date.now());
        return { snapshot, store: moduleMap.store };
      };
      const holdsLater = async (change) => {
        await pause(20);
        const first = open();
        if (isReadHere) first.store.source(path);
        await pause(20);
        change();
        const questions = new QuestionLog();
        questions.asked(folder, 'Save');
        const basis = first.snapshot.basisOf(questions, root);
        await pause(20);
        const second = open();
        return second.snapshot.holds(basis);
      };
      assert.equal(await holdsLater(() => undefined), true);
      assert.equal(await holdsLater(() => writeFileSync(path, 'package dep\n')), false);
      assert.equal(await holdsLater(() => rmSync(path)), false);
    }
  });

  it('changes no result when it is damaged, cannot be written, or is no folder', () => {
    const [cwd, cache] = [moduleWith(FILES), folderWith()];
    const wanted = check(cwd, 'off');
    assert.ok(!existsSync(join(cwd, 'off')));
    check(cwd, cache);
    const paths = entriesIn(cache);
    const contents = paths.map((path) => readFileSync(path, 'utf8'));
    for (const damage of [
      (text) => text.slice(0, text.length / 2),
      (text) => text.replaceAll('"printed"', '"binary"'),
      (_, index) => contents.at(index - 1),
      () => '',
    ]) {
      paths.forEach((path, index) => writeFileSync(path, damage(contents[index], index)));
      assert.deepEqual(check(cwd, cache), wanted);
    }
    // A folder in the place of each entry stops root from writing too.
    for (const path of paths) {
      rmSync(path);
      writeFiles(path, { inside: '' });
    }
    const readOnly = folderWith();
    chmodSync(readOnly, 0o500);
    for (const folder of [cache, readOnly, join(cwd, 'go.mod')]) assert.deepEqual(check(cwd, folder), wanted);
  });

  it('changes no result after a killed run, or with two runs at once', async () => {
    const body = Array.from({ length: 60 }, (_, index) => `func f${index}() { fmt.Println(T{}) }\n`);
    const many = Array.from({ length: 200 }, (_, index) => [
      `p${index}/a.go`,
      goFile('import "fmt"\n', padded('T'), ...body),
    ]);
    const cwd = moduleWith({ ...FILES, ...Object.fromEntries(many) });
    const wanted = check(cwd, 'off').stdout;
    const options = (cache) => ({
      cwd,
      maxBuffer: 2 ** 30,
      env: { ...process.env, ...GO_ENV, GOOS: 'linux', GOARCH: 'amd64', GOSTRUCT_CACHE: cache },
    });

    const cut = folderWith();
    const child = spawn(process.execPath, [GOSTRUCT, ...CHECK], { ...options(cut), stdio: 'ignore' });
    const exited = once(child, 'exit');
    while (readdirSync(cut).length === 0 && child.exitCode === null) await pause(1);
    child.kill('SIGKILL');
    await exited;
    assert.equal(check(cwd, cut).stdout, wanted);

    const shared = folderWith();
    const run = () =>
      new Promise((resolve) =>
        execFile(process.execPath, [GOSTRUCT, ...CHECK], options(shared), (_, stdout) => resolve(stdout)),
      );
    assert.deepEqual([...(await Promise.all([run(), run()])), await run()], [wanted, wanted, wanted]);
  });

  it('stays within its bound, and deletes only its own oldest entries', async () => {
    const folder = folderWith({ 'facts-0/notes.txt': 'x'.repeat(50_000) });
    const cache = new Store(folder, 'build', 16 * 25_000);
    const keys = [1, 2, 3, 4].map((number) => `0${digest(`${number}`).slice(1)}`);
    for (const key of keys) {
      cache.write(key, { text: 'x'.repeat(10_000) });
      await pause(20);
    }
    cache.trim();
    assert.deepEqual(
      keys.map((key) => cache.read(key) !== undefined),
      [false, false, true, true],
    );
    assert.ok(existsSync(join(folder, 'facts-0', 'notes.txt')));
  });

  it("lies in the user's cache folder", () => {
    const folderOn = (os, variables = {}) =>
      cacheFolder({ platform: { os, arch: 'amd64' }, home: '/home', variables });
    assert.deepEqual(
      [
        folderOn('linux'),
        folderOn('linux', { XDG_CACHE_HOME: '/x' }),
        folderOn('darwin'),
        folderOn('windows', { LOCALAPPDATA: '/l' }),
      ],
      ['/home/.cache/gostruct', '/x/gostruct', '/home/Library/Caches/gostruct', '/l/gostruct'].map((path) =>
        join(path),
      ),
    );
  });
});
