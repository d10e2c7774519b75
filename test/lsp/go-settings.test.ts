import assert from 'node:assert/strict';
import { folderWith, moduleWith, writeFiles } from '../support/files';
import { go, hasGo } from '../support/go';
import { startServer, stopServers } from '../support/lsp';
import { goFile, SCATTERED } from '../support/samples';

const variant = (constraint, bytes) => `//go:build ${constraint}\n\n${goFile(`type N [${bytes}]byte\n`)}`;

describe("the server, beside the official Go extension's settings", () => {
  afterEach(stopServers);

  async function opened(files, goSettings) {
    const folder = moduleWith(files);
    const server = await startServer(folder, { goSettings });
    await server.open('a.go');
    return {
      ...server,
      folder,
      size: async () => parseInt((await server.titles('a.go'))[0]),
      target: () => server.request('goStructAnalyzer/target', { uri: server.uriOf('a.go') }),
    };
  }

  it('takes the target from them, below a project file and our own settings, and tells which', async () => {
    const server = await opened({ 'a.go': goFile(SCATTERED) }, { toolsEnvVars: { GOARCH: '386' } });
    const state = async () => {
      const { arch, source, project } = await server.target();
      return [await server.size(), arch, source, project.source];
    };
    assert.deepEqual(await state(), [32, '386', 'go.toolsEnvVars', 'go.toolsEnvVars']);
    writeFiles(server.folder, { '.gostruct.json': '{"architecture": "arm64"}' });
    await server.changedOnDisk('.gostruct.json', 1);
    assert.deepEqual(await state(), [40, 'arm64', '.gostruct.json', '.gostruct.json']);
    await server.configure({ architecture: 'arm' });
    assert.deepEqual(await state(), [32, 'arm', 'your settings', '.gostruct.json']);
  });

  for (const [constraint, goSettings] of [
    ['big', { buildTags: 'small,big' }],
    ['big', { buildFlags: ['-v', '-tags', 'small big'], buildTags: 'other' }],
    ['big', { buildFlags: ['-tags=big'] }],
    ['big', { toolsEnvVars: { GOFLAGS: '-mod=mod -tags=big' } }],
    ['race', { buildFlags: ['-race'] }],
    ['windows', { toolsEnvVars: { GOOS: 'windows' } }],
    ['amd64.v3', { toolsEnvVars: { GOAMD64: 'v3' } }],
  ]) {
    it(`selects files by ${JSON.stringify(goSettings)}, until that is taken back`, async () => {
      const files = { 'b.go': variant(constraint, 9), 'c.go': variant(`!${constraint}`, 2) };
      const server = await opened({ 'a.go': goFile('type T struct{ n N }\n'), ...files }, goSettings);
      assert.equal(await server.size(), 9);
      await server.configure({}, {});
      assert.equal(await server.size(), 2);
    });
  }

  it('reads the standard library of go.goroot', async () => {
    const goroot = folderWith({
      VERSION: 'go1.26.0\n',
      'src/go.mod': 'module std\n',
      'src/runtime/runtime.go': 'package runtime\n',
      'src/unsafe/unsafe.go': 'package unsafe\n',
      'src/sync/mutex.go': 'package sync\n\ntype Mutex [77]byte\n',
    });
    const source = goFile('import "sync"\n', 'type T struct{ mu sync.Mutex }\n');
    assert.equal(await (await opened({ 'a.go': source }, { goroot })).size(), 77);
  });

  it('offers the targets that Go has', async function () {
    if (!hasGo) this.skip();
    const ports = go(['tool', 'dist', 'list']).split('\n');
    const offered = (await (await opened({ 'a.go': goFile() }, {})).target()).ports;
    assert.ok(offered.length > 40);
    assert.deepEqual(
      offered.filter(({ os, arch }) => !ports.includes(`${os}/${arch}`)),
      [],
    );
  });
});
