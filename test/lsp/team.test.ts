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
      [await server.titles('a.go'), await server.actions('a.go', 'type |T')],
      [['8 of 16 bytes'], []],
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
    assert.match(server.messages.join('\n'), /^\S+\.gostruct\.json:2: unknown key "optin".*$/);
    await server.configure({ minimumSavings: 1 });
    await server.diagnostics('a.go', 2);
  });
});
