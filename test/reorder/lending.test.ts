import assert from 'node:assert/strict';
import { on } from 'node:events';
import { join } from 'node:path';
import { disk } from '../../server/src/packages/file-system';
import { currentHost } from '../../server/src/packages/go-environment';
import { Project } from '../../server/src/packages/project';
import { lendThisThread } from '../../server/src/reorder/facts/lending';
import { stagesOf } from '../../server/src/reorder/facts/store/stages';
import { gostruct } from '../support/cli';
import { finish, LINUX, startEngine } from '../support/engine';
import { moduleWith, writeFiles } from '../support/files';
import { goFile, padded } from '../support/samples';

/** What this thread delivers for a share of all the named files. */
async function deliveries(project, root, names, part = 'path') {
  const port = lendThisThread(project);
  const paths = names.map((name) => join(root, name));
  const target = { os: 'linux', arch: 'amd64', tags: [], cgo: true };
  const view = { revision: project.store.revision, goroot: '', target };
  port.postMessage({ view, stages: stagesOf([paths], () => true), turn: 0 });
  const all = [];
  for await (const [delivery] of on(port, 'message')) {
    all.push(delivery[part] ?? delivery);
    if ('sawCurrentFiles' in delivery) break;
  }
  port.close();
  return all;
}

const newProject = () => new Project(currentHost(), disk);

describe("a command's own thread, as a helper of the index", () => {
  before(() => startEngine());

  it('keeps the parses that it had, whose nodes its sizes are known by', async () => {
    const root = moduleWith({ 'a.go': goFile('func f() { _ = struct{ a int }{} }\n', 'func g() {}\n') });
    const project = newProject();
    const [f, g] = project.store.source(join(root, 'a.go')).declarations;
    const { parsed } = f;
    assert.deepEqual(await deliveries(project, root, ['a.go']), [
      join(root, 'a.go'),
      { sawCurrentFiles: true },
    ]);
    assert.equal(f.parsedIfDone, parsed);
    assert.equal(g.parsedIfDone, undefined);
  });

  it('hands back a file that its stack is too small for', async () => {
    const chain = Array.from({ length: 20_000 }, (_, index) => `\tvar v${index + 1} any = v${index}\n`);
    const root = moduleWith({
      'a.go': goFile(`func f(v0 any) any {\n${chain.join('')}\treturn v20000\n}\n`),
    });
    assert.deepEqual(await deliveries(newProject(), root, ['a.go']), [
      { handsBack: join(root, 'a.go') },
      { sawCurrentFiles: true },
    ]);
  });

  it('tells when it has typed with a file that has changed since it read that', async () => {
    const root = moduleWith({ 'a.go': goFile('var a = b\n'), 'b.go': goFile('var b int\n') });
    const project = newProject();
    project.store.source(join(root, 'b.go'));
    writeFiles(root, { 'b.go': goFile('var b string\n') });
    assert.deepEqual((await deliveries(project, root, ['a.go'])).at(-1), { sawCurrentFiles: false });
  });

  it('sees a file that was added after it listed the folder', async () => {
    const root = moduleWith({ 'a.go': goFile('var a any = B{}\n') });
    const project = newProject();
    project.store.filesIn(root, '.go');
    writeFiles(root, { 'b.go': goFile('type B struct{}\n') });
    const [body] = await deliveries(project, root, ['a.go'], 'body');
    assert.match(body, /"named","[^"]*\\tB"/);
  });

  it('leaves nothing of such a file in the answer or in the cache', async () => {
    const names = Array.from({ length: 60 }, (_, index) => `T${index}`);
    const getters = (result) =>
      goFile(...names.map((name) => `func get${name}() (v ${result(name)}) { return }\n`));
    // Enough to read for a second thread.
    const filler = '\t_ = len("x")\n'.repeat(1500);
    const users = names.map((name) => [
      `use${name}.go`,
      goFile(
        'import "fmt"\n',
        padded(name),
        `func show${name}() {\n${filler}\tfmt.Println(get${name}())\n}\n`,
      ),
    ]);
    const cwd = moduleWith({ 'get.go': getters(() => 'int'), ...Object.fromEntries(users) });
    const analysis = (await startEngine()).analysis(LINUX, cwd);
    const { paths } = await finish(analysis.selectFolders([cwd]));
    analysis.annotations(join(cwd, 'get.go'));
    writeFiles(cwd, { 'get.go': getters((name) => name) });
    const review = await finish(analysis.review(paths, false));
    const cached = JSON.parse(gostruct(['check', '--format', 'json'], { cwd }).stdout).findings;
    const wanted = names.map(() => 'visible');
    assert.deepEqual(
      names.map((name) => review.verdictOf(join(cwd, `use${name}.go`), name)?.kind),
      wanted,
    );
    assert.deepEqual(
      cached.map(({ verdict }) => verdict),
      wanted,
    );
  });
});
