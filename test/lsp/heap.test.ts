import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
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

const OWNING = `type Page struct {
	id int64
	title string
	body []byte
}

var kept [10000]*Page

func fill() {
	for i := range kept {
		kept[i] = &Page{}
		kept[i].body = make([]byte, 256)
	}
}
`;

describeWithGo('the server, with a heap profile', () => {
  let cwd;
  const load = (server, name) =>
    server.request('goStructAnalyzer/heapProfile', { uri: name && server.uriOf(name) });
  const owners = (server) => server.request('goStructAnalyzer/heapOwners', {});
  const texts = (rows) =>
    rows.map(({ label, description }) => [label, description].filter(Boolean).join(': '));
  const layout = (server, id, arch?) =>
    server.request('goStructAnalyzer/layout', { uri: server.uriOf('fill.go'), id, arch });
  const lensOfMany = async (server) => (await server.titles('fill.go'))[1];

  /** `server.announced` has each change of the profile. */
  async function opened(folder, profile: string | null = 'heap.pprof') {
    const server = await startServer(folder);
    const announced = [];
    server.connection.onNotification('goStructAnalyzer/didChangeHeapProfile', (status) =>
      announced.push(status),
    );
    await server.open('fill.go');
    if (profile) await load(server, profile);
    return { ...server, announced };
  }

  before(() => runProgram((cwd = programWith(SOURCE))));
  afterEach(stopServers);

  it('lists its owners, and puts its figures on the lens and in the panel, until it is cleared', async () => {
    const server = await opened(cwd);
    await assert.rejects(load(server, 'go.mod'), /go\.mod: this is text, not a profile/);
    const [many, ...rest] = await owners(server);
    assert.deepEqual(texts([many, ...many.children]), [
      'Many: 480 kB · reordering frees 240 kB · 10,000 objects of 40 bytes',
      'the values themselves: 480 kB · size class 48',
      'Frees 240 kB: Reorder the fields · safe to reorder',
    ]);
    assert.deepEqual([many.id, many.verdict.kind], ['Many', 'safe']);
    assert.deepEqual(
      rest.filter(({ kind }) => kind !== 'others'),
      [],
    );
    assert.equal(
      await lensOfMany(server),
      '40 bytes · 21 bytes of padding · can be 24 · 10,000 objects, 480 kB · reordering frees 240 kB',
    );
    const { heap } = await layout(server, 'Many');
    assert.deepEqual(
      [heap.objects, heap.sites[0].location.range.start.line],
      [10_000, server.at('fill.go', '|&Many').line],
    );
    assert.equal((await layout(server, 'Many', '386')).heap, undefined);

    await load(server, null);
    assert.equal(await lensOfMany(server), '40 bytes · 21 bytes of padding · can be 24');
    assert.deepEqual(await owners(server), []);
    assert.deepEqual(
      server.announced.map(({ profile }) => profile?.name),
      ['heap.pprof', undefined],
    );
  });

  it('prices each edit on the samples as they were loaded', async () => {
    const server = await opened(cwd);
    await server.replace('fill.go', '\ta bool\n\tp', '\tp');
    assert.match(
      await lensOfMany(server),
      / · this edit frees 160 kB of the profile · reordering then frees 80 kB · 10,000 objects, 480 kB$/,
    );
    const { heap, nextClass } = await layout(server, 'Many');
    assert.equal(heap.sites[0].location.range.start.line, server.at('fill.go', '|&Many').line);
    assert.equal(nextClass, undefined, 'the fix reaches it');
    const [edits, many] = await owners(server);
    assert.deepEqual(
      [...texts([edits]), many.verdict],
      ['As edited: frees 160 kB of the profile', undefined],
    );

    await server.replace('fill.go', '\tp *int', '\ta [24]byte\n\tp *int');
    assert.match(await lensOfMany(server), /this edit adds 160 kB to the profile/);
    await server.replace('fill.go', '\ta [24]byte', '\ta Hal');
    assert.match(await lensOfMany(server), /10,000 objects, 480 kB$/);
    await server.replace('fill.go', '\ta Hal', '\ta bool');
    assert.match(await lensOfMany(server), /480 kB · reordering frees 240 kB$/);
  });

  it('keeps them tied through its own fix, a save and a change of settings', async () => {
    const folder = programWith(SOURCE);
    runProgram(folder);
    const server = await opened(folder);
    const [action] = await server.actions('fill.go', 'type |Many');
    const fixed = server.edited(await server.editOf(action), 'fill.go');
    await server.replace('fill.go', readFileSync(join(folder, 'fill.go'), 'utf8'), fixed);
    writeFileSync(join(folder, 'fill.go'), fixed);
    await server.connection.sendNotification('textDocument/didSave', {
      textDocument: { uri: server.uriOf('fill.go') },
    });
    await server.changedOnDisk('fill.go');
    await server.configure({ showInlineAnnotations: false });
    assert.equal(texts(await owners(server))[0], 'As edited: frees 240 kB of the profile');
    assert.match(
      await lensOfMany(server),
      / · this edit frees 240 kB of the profile · 10,000 objects, 480 kB$/,
    );
    assert.equal(server.announced.length, 1);
  });

  it('frees what a deleted field owns, and not what a renamed one does', async () => {
    const folder = programWith(OWNING);
    runProgram(folder);
    const server = await opened(folder);
    const [page] = await owners(server);
    assert.deepEqual(texts(page.children).slice(0, 2), [
      'body: 2.6 MB · []byte',
      'the values themselves: 480 kB · size class 48',
    ]);
    assert.deepEqual(page.children[0].location.range.start, server.at('fill.go', '|body []byte'));
    const shares = async () =>
      (await layout(server, 'Page')).shares.map(({ name, takes, owns }) => [name, takes, owns]);
    assert.deepEqual(await shares(), [
      ['body', '240 kB', '2.6 MB'],
      ['title', '160 kB', undefined],
      ['id', '80 kB', undefined],
    ]);

    assert.equal(texts(page.children).at(-1), 'Frees 160 kB: 16 bytes fewer · size class 32');

    await server.replace('fill.go', 'body []byte', 'text []byte');
    assert.match((await server.titles('fill.go'))[0], /this edit frees nothing of the profile · /);
    assert.deepEqual((await shares())[0], ['text', '240 kB', '2.6 MB']);
    await server.replace('fill.go', '\ttext []byte\n', '');
    assert.match((await server.titles('fill.go'))[0], /this edit frees 2\.8 MB of the profile · /);
    assert.equal(
      (await layout(server, 'Page')).nextClass,
      '8 bytes fewer would take it from size class 24 to 16, and free 80 kB of the profile.',
    );
    assert.equal(texts((await owners(server))[1].children)[0], 'body: 2.6 MB · deleted · []byte');
  });

  it('clears one whose file has gone, though no watcher tells of it', async () => {
    copyFileSync(join(cwd, 'heap.pprof'), join(cwd, 'copy.pprof'));
    const server = await opened(cwd, 'copy.pprof');
    rmSync(join(cwd, 'copy.pprof'));
    while (!server.announced.some(({ isGone }) => isGone)) await pause(50);
    assert.match(server.messages.join(), /^The heap profile is cleared, since .*copy\.pprof is gone\.$/);
    assert.doesNotMatch(await lensOfMany(server), /objects/);
  });

  it('restores an earlier choice, or tells that its file has gone', async () => {
    const server = await opened(cwd, null);
    const restore = (name) =>
      server.request('goStructAnalyzer/heapProfile', { uri: server.uriOf(name), isRestored: true });
    await restore('gone.pprof');
    while (!server.announced.some(({ isGone }) => isGone)) await pause(50);
    assert.match(server.messages.join(), /gone\.pprof is gone\.$/);
    await restore('heap.pprof');
    assert.equal((await owners(server))[0].label, 'Many');
  });

  it('loads the one that a setting names, and warns only where reordering frees enough', async () => {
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
