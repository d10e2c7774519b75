import assert from 'node:assert/strict';
import { loose, programWith, runProgram } from '../heap/programs';
import { describeWithGo } from '../support/go';
import { startServer, stopServers } from '../support/lsp';

const SOURCE = `type Once struct {\n${'\t_a bool\n\t_b int64\n'.repeat(5).replace(/_(\w)/g, (_, name, at) => name + at)}}\n\n${loose('Many')}
var kept [10000]any

func fill() {
	for i := range kept {
		kept[i] = &Many{}
	}
}
`;

describeWithGo('the server, with a heap profile', () => {
  let cwd;
  const load = (server, name) =>
    server.request('goStructAnalyzer/heapProfile', { uri: name && server.uriOf(name) });
  const ranked = async (server) =>
    (await server.request('goStructAnalyzer/workspace', {})).map(({ name }) => name);

  before(() => runProgram((cwd = programWith(SOURCE))));
  afterEach(stopServers);

  it('ranks by it, and puts its figures on the lens and in the panel, until it is cleared', async () => {
    const server = await startServer(cwd);
    const announced = [];
    server.connection.onNotification('goStructAnalyzer/didChangeHeapProfile', ({ profile }) =>
      announced.push(profile?.name),
    );
    await server.open('fill.go');
    await load(server, 'heap.pprof');
    await assert.rejects(load(server, 'go.mod'), /go\.mod: this is text, not a profile/);
    assert.deepEqual(await ranked(server), ['Many', 'Once']);
    assert.equal(
      (await server.titles('fill.go'))[1],
      '40 bytes · 21 padding · can be 24 · 10 k live · a fix frees 240 kB',
    );
    const { heap } = await server.request('goStructAnalyzer/layout', {
      uri: server.uriOf('fill.go'),
      id: 'Many',
    });
    assert.deepEqual(
      [heap.objects, heap.sites[0].location.range.start.line],
      [10_000, server.at('fill.go', '|&Many').line],
    );

    await server.replace('fill.go', '\ta bool\n\tp', '\tp');
    assert.match((await server.titles('fill.go'))[1], / · 10 k live$/);
    await load(server, null);
    assert.doesNotMatch((await server.titles('fill.go'))[1], /live/);
    assert.deepEqual(await ranked(server), ['Once', 'Many']);
    assert.deepEqual(announced, ['heap.pprof', undefined]);
  });

  it('loads the one that a setting names, and warns only where a fix frees enough', async () => {
    const server = await startServer(cwd, {
      settings: { heapProfile: 'heap.pprof', minimumHeapSavings: 200_000 },
    });
    await server.open('fill.go');
    assert.match((await server.diagnostics('fill.go', 1))[0].message, /40 bytes → 24 bytes/);
    await server.configure({ heapProfile: 'heap.pprof', minimumHeapSavings: 300_000 });
    await server.diagnostics('fill.go', 0);
    await server.configure({ heapProfile: 'gone.pprof', minimumHeapSavings: 300_000 });
    await server.diagnostics('fill.go', 2);
    assert.match(
      server.messages.join(),
      /^The heap profile is not loaded\. .*gone\.pprof: there is no such file$/,
    );
  });
});
