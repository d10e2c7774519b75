import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { constants, getPriority } from 'node:os';
import { crowdedFiles, OUT_OF_MEMORY, TOO_LITTLE_MEMORY } from '../support/crowded.mjs';
import { folderWith, moduleWith } from '../support/files';
import { FULL_CAPABILITIES, startServer, stopServers } from '../support/lsp';
import { goFile, padded, PINNED, SCATTERED, UNSURE, WARNING } from '../support/samples';

const lineOf = ({ range }) => range.start.line + 1;

describe('the server: the index of uses', () => {
  afterEach(stopServers);

  it('marks a struct before its verdict is in', async () => {
    const server = await startServer(
      moduleWith({ 'a.go': goFile(SCATTERED, `//gostruct:ignore\n${padded('Ignored')}`) }),
    );
    await server.open('a.go');
    await server.diagnostics('a.go', 1);
    assert.deepEqual(
      [server.history[0], server.history.at(-1)].map((list) =>
        list.map(({ severity, message }) => [severity, message]),
      ),
      [
        [[3, 'Struct could be smaller: 40 bytes → 24 bytes (saves 16 bytes); its uses are being checked']],
        [[2, WARNING]],
      ],
    );
  });

  it('shows its progress once, and not again for the list, a reopened file or a new window', async () => {
    const many = Array.from({ length: 30 }, (_, index) => [`p${index}/a.go`, goFile(SCATTERED)]);
    const folder = moduleWith({ 'a.go': goFile(SCATTERED), ...Object.fromEntries(many) });
    const options = {
      capabilities: { ...FULL_CAPABILITIES, window: { workDoneProgress: true } },
      env: { GOSTRUCT_CACHE: folderWith() },
    };
    const progressIn = async () => {
      const server = await startServer(folder, options);
      const steps = [];
      server.connection.onRequest('window/workDoneProgress/create', () => null);
      server.connection.onUnhandledProgress(({ value }) => steps.push(value));
      await server.open('a.go');
      await server.diagnostics('a.go', 1);
      await server.request('goStructAnalyzer/workspace', {});
      await server.open('p1/a.go');
      await server.diagnostics('p1/a.go', 1);
      await server.request('goStructAnalyzer/edit', { kind: 'fixWorkspace' });
      return steps;
    };
    const steps = await progressIn();
    assert.deepEqual(
      steps.filter(({ kind }) => kind !== 'report').map(({ kind, title }) => title ?? kind),
      ['Indexing struct uses', 'end'],
    );
    assert.match(steps[1].message, /^\d+ of 31 files$/);
    assert.deepEqual(await progressIn(), []);
  });

  it('says in the lens that a struct is pinned', async () => {
    const server = await startServer(moduleWith({ 'a.go': PINNED }));
    await server.open('a.go');
    await server.diagnostics('a.go', 0);
    assert.deepEqual(await server.titles('a.go'), [
      '24 bytes · 14 bytes of padding · can be 16 · order must stay',
    ]);
  });

  it('tells what to look at for an unsure struct, with the path, and has its fix confirmed', async () => {
    const workspaceEdit = { documentChanges: true, changeAnnotationSupport: {} };
    const capabilities = {
      ...FULL_CAPABILITIES,
      workspace: { ...FULL_CAPABILITIES.workspace, workspaceEdit },
    };
    const server = await startServer(moduleWith({ 'a.go': UNSURE }), { capabilities });
    await server.open('a.go');
    const [{ severity, message, relatedInformation }] = await server.diagnostics('a.go', 1);
    assert.equal(severity, 3);
    assert.match(message, /order may matter: reflect can see the order of its fields \(a\.go:18\)$/);
    assert.deepEqual(
      relatedInformation.map((hop) => `${lineOf(hop.location)} ${hop.message}`),
      [
        '13 1/3: it is stored in kept',
        '15 2/3: it is passed to walk',
        '18 3/3: reflect can see the order of its fields',
      ],
    );
    const { verdict } = await server.request('goStructAnalyzer/layout', {
      uri: server.uriOf('a.go'),
      id: 'Walked',
    });
    assert.equal(verdict.kind, 'unsure');
    assert.deepEqual(
      verdict.reasons[0].path.map(({ label }) => label),
      ['a.go:5', 'a.go:13', 'a.go:15', 'a.go:18'],
    );

    const [action] = await server.actions('a.go', 'type |Walked');
    assert.deepEqual(
      [action.kind, action.title],
      ['quickfix', 'Reorder anyway: reflect can see the order of its fields'],
    );
    const { edit } = await server.request('codeAction/resolve', action);
    assert.ok(edit.changeAnnotations[edit.documentChanges[0].edits[0].annotationId].needsConfirmation);
    assert.deepEqual(
      (await server.request('goStructAnalyzer/edit', { kind: 'fixWorkspace' })).documentChanges,
      [],
    );
  });

  it('keeps the warning and the one-step fix of a public struct, and offers the setting only where it helps', async () => {
    const files = { 'a.go': goFile(padded('Public'), padded('private')) };
    const server = await startServer(moduleWith(files), { settings: { selfContained: false } });
    await server.open('a.go');
    const [{ severity, relatedInformation }] = await server.diagnostics('a.go', 2);
    assert.equal(severity, 2);
    assert.equal(relatedInformation[0].message, 'other modules can write it without keys');
    const commandsAt = async (place) =>
      (await server.actions('a.go', place)).map(({ command }) => command?.command);
    const [reorder] = await server.actions('a.go', 'type |Public');
    assert.equal((await server.editOf(reorder)).changeAnnotations, undefined);
    assert.ok((await commandsAt('type |Public')).includes('goStructAnalyzer.markSelfContained'));
    assert.ok(!(await commandsAt('type |private')).includes('goStructAnalyzer.markSelfContained'));
  });

  it('lowers the priority of its thread, and not of the one that answers', async function () {
    const lowered = constants.priority.PRIORITY_BELOW_NORMAL;
    if (process.platform !== 'linux' || getPriority() >= lowered) {
      console.log('      skipped: threads have no priority of their own here, or it is low already');
      this.skip();
    }
    const server = await startServer(moduleWith({ 'a.go': goFile(SCATTERED) }));
    const { pid } = server.connection;
    await server.open('a.go');
    await server.diagnostics('a.go', 1);
    assert.ok(readdirSync(`/proc/${pid}/task`).some((thread) => getPriority(Number(thread)) === lowered));
    assert.equal(getPriority(pid), getPriority());
  });

  it('says once that it ran out of memory, and leaves no struct waiting or open to a fix', async () => {
    const server = await startServer(moduleWith({ 'a.go': goFile(SCATTERED), ...crowdedFiles('m') }), {
      capabilities: { ...FULL_CAPABILITIES, window: { workDoneProgress: true } },
      env: TOO_LITTLE_MEMORY,
    });
    const steps = [];
    server.connection.onRequest('window/workDoneProgress/create', () => null);
    server.connection.onUnhandledProgress(({ value }) => steps.push(value.kind));
    await server.open('a.go');
    assert.match((await server.diagnostics('a.go', 1))[0].message, /\); its uses could not be checked$/);
    await server.replace('a.go', 'type', `${padded('Added')}\ntype`);
    assert.match((await server.diagnostics('a.go', 2))[0].message, /\); its uses could not be checked$/);

    const { verdict } = await server.request('goStructAnalyzer/layout', {
      uri: server.uriOf('a.go'),
      id: 'Added',
    });
    assert.deepEqual([verdict.kind, verdict.reasons[0].message], ['unsure', 'its uses could not be checked']);
    const actions = await server.actions('a.go', 'type |Added');
    assert.deepEqual(
      actions.filter(({ title }) => /reorder/i.test(title)),
      [],
    );
    for (const [method, params] of [
      ['workspace', {}],
      ['edit', { kind: 'fixWorkspace' }],
    ])
      await assert.rejects(server.request(`goStructAnalyzer/${method}`, params), { message: OUT_OF_MEMORY });
    assert.deepEqual(server.messages, [
      `Uses of structs cannot be checked, so none can be reordered: ${OUT_OF_MEMORY}. Sizes are still shown.`,
    ]);
    // It may have ended before it had anything to report.
    assert.match(steps.filter((kind) => kind !== 'report').join(), /^(begin,end)?$/);
  });

  it('ends the wait for verdicts where its limit is mistyped', async () => {
    const folder = moduleWith({ 'a.go': goFile(SCATTERED), 'b.go': goFile(padded('T')) });
    const server = await startServer(folder, { env: { GOSTRUCT_INDEX_MB: 'plenty' } });
    await Promise.all([server.open('a.go'), server.open('b.go')]);
    assert.match((await server.diagnostics('b.go', 1))[0].message, /could not be checked$/);
    assert.match(server.messages.join('\n'), /^[^\n]*GOSTRUCT_INDEX_MB is "plenty"[^\n]*$/);
  });

  it('follows an unsaved edit to another file', async () => {
    const server = await startServer(
      moduleWith({
        'a.go': goFile(padded('T')),
        'get.go': goFile('func get() int { return 0 }\n'),
        'use.go': goFile('import "encoding/binary"\n', 'var _ = binary.Write(nil, nil, get())\n'),
      }),
    );
    await server.open('a.go');
    await server.open('get.go');
    await server.diagnostics('a.go', 1);
    await server.replace('get.go', 'int { return 0 }', 'T { return T{} }');
    await server.diagnostics('a.go', 0);
  });
});
