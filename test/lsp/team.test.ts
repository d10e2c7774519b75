import assert from 'node:assert/strict';
import { moduleWith, writeFiles } from '../support/files';
import { startServer, stopServers } from '../support/lsp';
import { goFile, padded, SCATTERED } from '../support/samples';

describe('the server, for a team', () => {
  afterEach(stopServers);

  it("adds a budget at today's size, shows it on the lens, and marks a struct that goes over", async () => {
    const server = await startServer(
      moduleWith({ 'a.go': goFile('// T is hot.\ntype T struct {\n\tn int64\n}\n') }),
    );
    await server.open('a.go');
    const [add] = await server.actions('a.go', 'type |T');
    assert.deepEqual(await server.actions('a.go', 'type |T', { triggerKind: 2 }), []);
    assert.equal(add.title, 'Add a size budget of 8 bytes');
    assert.match(server.edited(await server.editOf(add), 'a.go'), /hot\.\n\/\/\n\/\/gostruct:size 8\ntype T/);

    await server.replace('a.go', 'type T', '//gostruct:size 386=8 amd64=16\ntype T');
    assert.deepEqual(
      [await server.titles('a.go'), (await server.actions('a.go', 'type |T')).map(({ title }) => title)],
      [['8 bytes · within its budget of 16'], ['Lower the size budget to 8 bytes']],
    );
    await server.replace('a.go', 'n int64', 'a bool; n int64; b bool');
    const marks = await server.diagnostics('a.go', 2);
    assert.deepEqual(
      marks.map(({ code, severity }) => `${code} ${severity}`),
      ['padding 2', 'size-budget 1'],
    );
    const raise = (await server.actions('a.go', 'type |T')).at(-2);
    assert.deepEqual([raise.title, raise.kind], ['Raise the size budget to 24 bytes', 'quickfix']);
    assert.match(server.edited(await server.editOf(raise), 'a.go'), /size 386=8 amd64=24\n/);
  });

  it('follows the nearest .gostruct.json as it changes, but for the settings that the user has made', async () => {
    const folder = moduleWith({
      'a.go': goFile(padded('Small'), SCATTERED),
      'sub/a.go': goFile(padded('Inner')),
      '.gostruct.json': '{"minimumSavings": 16}',
      'sub/.gostruct.json': '{"architecture": "386"}',
    });
    const server = await startServer(folder);
    await Promise.all([server.open('a.go'), server.open('sub/a.go')]);
    await server.diagnostics('a.go', 1);
    assert.match((await server.diagnostics('sub/a.go', 1))[0].message, /16 bytes → 12 bytes/);
    const listed = await server.request('goStructAnalyzer/workspace', {});
    assert.deepEqual(
      listed.map(({ name, size }) => `${name} ${size}`),
      ['Scattered 40', 'Inner 16'],
    );

    writeFiles(folder, { '.gostruct.json': '{"minimumSavings": 32,\n"optin": true}' });
    await server.changedOnDisk('.gostruct.json');
    await server.diagnostics('a.go', 0);
    const [{ message, range }] = await server.diagnostics('.gostruct.json', 1);
    assert.deepEqual([range.start.line, server.messages], [1, []]);
    assert.match(message, /^unknown key "optin"/);
    await server.configure({ minimumSavings: 1 });
    await server.diagnostics('a.go', 2);
  });

  it('shows a budget that an edit breaks in a file that is not open, until it holds again', async () => {
    const server = await startServer(
      moduleWith({
        'a.go': goFile('type Inner struct{ n int32 }'),
        'b.go': goFile('//gostruct:size 4\ntype Outer struct{ Inner }'),
      }),
    );
    await server.open('a.go');
    await server.replace('a.go', 'int32', 'int64');
    assert.match((await server.diagnostics('b.go', 1))[0].message, /8 bytes on amd64, 4 over its budget/);
    await server.replace('a.go', 'int64', 'int32');
    await server.diagnostics('b.go', 0);
  });

  it('names a typo in types', async () => {
    const server = await startServer(
      moduleWith({ 'a.go': goFile(padded('Small')), '.gostruct.json': '{"types": ["Small", "Smal"]}' }),
    );
    const [{ message }] = await server.diagnostics('.gostruct.json', 1);
    assert.equal(message, 'types has Smal, but no struct is named so');
  });

  it('holds the first marks back while the user waits for Quick Fix', async () => {
    const server = await startServer(moduleWith({ 'a.go': goFile(padded('Small')) }));
    await server.open('a.go');
    const [first] = await server.actions('a.go', 'type |Small', { triggerKind: 1 });
    assert.deepEqual([first.title, server.history], ['Reorder fields to save 8 bytes', []]);
    await server.diagnostics('a.go', 1);
  });
});
