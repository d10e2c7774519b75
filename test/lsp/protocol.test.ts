import assert from 'node:assert/strict';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith, moduleWith } from '../support/files';
import { connect, FULL_CAPABILITIES, startServer, stopServers } from '../support/lsp';
import { goFile, padded } from '../support/samples';

describe('the server: the corners of the protocol', () => {
  afterEach(stopServers);

  it('takes requests only between initialize and shutdown', async () => {
    const connection = connect();
    connection.listen();
    const textDocument = { uri: 'untitled:a.go' };
    const lenses = () => connection.sendRequest('textDocument/codeLens', { textDocument });
    const initialize = () =>
      connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    await assert.rejects(lenses(), { code: -32002 });
    await assert.rejects(connection.sendRequest('shutdown'), { code: -32002 });
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { ...textDocument, languageId: 'go', version: 1, text: goFile(padded('T')) },
    });
    await initialize();
    assert.deepEqual(await lenses(), []);
    await assert.rejects(initialize(), { code: -32600 });
    await connection.sendRequest('shutdown');
    await assert.rejects(lenses(), { code: -32600 });
  });

  it('answers malformed parameters with InvalidParams, and goes on', async () => {
    const server = await startServer(moduleWith({ 'a.go': goFile(padded('T')) }));
    const textDocument = { uri: server.uriOf('a.go') };
    const position = { line: 2, character: 5 };
    const range = { start: position, end: position };
    for (const [method, params] of [
      ['textDocument/hover', { textDocument }],
      ['textDocument/hover', { textDocument, position: { line: -1, character: '0' } }],
      ['textDocument/codeLens', {}],
      ['textDocument/codeLens', { textDocument: { uri: 'no scheme' } }],
      ['textDocument/inlayHint', { textDocument }],
      ['textDocument/codeAction', { textDocument, range }],
      ['textDocument/codeAction', { textDocument, range, context: { only: 'quickfix' } }],
      ['codeAction/resolve', { title: 'Reorder', data: { kind: 'reorder' } }],
      ['workspace/executeCommand', { command: 'other' }],
      ['goStructAnalyzer/layout', textDocument],
      ['goStructAnalyzer/export', { format: 'pdf' }],
      ['goStructAnalyzer/heapProfile', { uri: 7 }],
    ])
      await assert.rejects(server.request(method, params), { code: -32602 }, method);
    assert.ok(await server.request('textDocument/hover', { textDocument, position }));
  });

  for (const ending of ['\n', '\r\n']) {
    it(`keeps a position past the end of a line on that line, with ${JSON.stringify(ending)}`, async () => {
      const server = await startServer(
        moduleWith({
          'a.go': 'package m\ntype T struct {\na bool // x\nb int64\n}\n'.replaceAll('\n', ending),
        }),
      );
      await server.open('a.go');
      const hover = (line, character) =>
        server.request('textDocument/hover', {
          textDocument: { uri: server.uriOf('a.go') },
          position: { line, character },
        });
      assert.equal((await hover(3, 0)).range.start.line, 3);
      assert.deepEqual(await hover(2, 500), await hover(2, 'a bool // x'.length));
    });
  }

  it('makes no edit from an old copy of a closed file, for a client that neither resolves nor watches', async () => {
    const literal = 'var v = T{true, 1, false}\n';
    const folder = moduleWith({ 'a.go': goFile(padded('T')), 'b.go': goFile(literal) });
    const { codeActionLiteralSupport } = FULL_CAPABILITIES.textDocument.codeAction;
    const server = await startServer(folder, {
      capabilities: { textDocument: { codeAction: { codeActionLiteralSupport } } },
    });
    await server.open('a.go');
    await server.diagnostics('a.go', 1);
    await server.actions('a.go', 'type |T');
    writeFileSync(join(folder, 'b.go'), goFile('// A new line.', literal));
    writeFileSync(join(folder, 'c.go'), goFile(literal.replace('v =', 'w =')));
    const [{ edit }] = await server.actions('a.go', 'type |T');
    assert.equal(
      server.edited(edit, 'b.go'),
      goFile('// A new line.', 'var v = T{A: true, B: 1, C: false}\n'),
    );
    assert.match(server.edited(edit, 'c.go'), /T\{A: true/);
  });

  it('notices a change to a closed file that no client tells of', async () => {
    const folder = moduleWith({
      'a.go': goFile('type T struct {\n\ta bool\n\tn N\n\tb bool\n}\n'),
      'b.go': goFile('type N int64\n'),
    });
    const server = await startServer(folder);
    await server.open('a.go');
    await server.diagnostics('a.go', 1);
    writeFileSync(join(folder, 'b.go'), goFile('type N int8\n'));
    await server.diagnostics('a.go', 0);
    assert.match((await server.titles('a.go'))[0], /^3 bytes/);
  });

  it('removes a workspace folder whose URI ends in a slash', async () => {
    const folders = ['A', 'B'].map((name) => moduleWith({ 'a.go': goFile(padded(name)) }));
    const server = await startServer(folders[0], { folders: folders.map((folder) => `${folder}/`) });
    const names = async () =>
      (await server.request('goStructAnalyzer/workspace', {})).map(({ name }) => name);
    assert.deepEqual(await names(), ['A', 'B']);
    await server.connection.sendNotification('workspace/didChangeWorkspaceFolders', {
      event: { added: [], removed: [{ uri: pathToFileURL(`${folders[1]}/`).href, name: 'B' }] },
    });
    assert.deepEqual(await names(), ['A']);
  });

  it('watches for a folder that is moved in, and reads it', async () => {
    const folder = moduleWith({
      'a.go': goFile('import "example.com/m/sub"\n', 'type T struct{ s sub.S }\n'),
    });
    const workspace = {
      ...FULL_CAPABILITIES.workspace,
      didChangeWatchedFiles: { dynamicRegistration: true },
    };
    const server = await startServer(folder, { capabilities: { ...FULL_CAPABILITIES, workspace } });
    await server.open('a.go');
    assert.match((await server.titles('a.go'))[0], /unknown/);
    const { watchers } = server.registrations[0].registerOptions;
    assert.ok(watchers.some(({ globPattern, kind }) => globPattern === '**/*' && kind & 1));
    renameSync(folderWith({ 's.go': 'package sub\n\ntype S [3]int64\n' }), join(folder, 'sub'));
    await server.changedOnDisk('sub', 1);
    assert.match((await server.titles('a.go'))[0], /^24 bytes/);
  });
});
