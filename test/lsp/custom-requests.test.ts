import assert from 'node:assert/strict';
import { CancellationTokenSource, LSPErrorCodes, WorkDoneProgress } from 'vscode-languageserver';
import { gostruct } from '../support/cli';
import { moduleWith } from '../support/files';
import { startServer, stopServers } from '../support/lsp';
import { goFile, padded, PINNED, SCATTERED } from '../support/samples';

describe("the server: the panel's layout", () => {
  afterEach(stopServers);

  async function viewOf(source, more = {}) {
    const server = await startServer(moduleWith({ 'a.go': source }));
    return server.request('goStructAnalyzer/layout', { uri: server.uriOf('a.go'), id: 'T', ...more });
  }

  it('has both layouts, the moved fields, the heap cost, the four architectures and the verdict', async () => {
    const view = await viewOf(goFile(SCATTERED), { id: 'Scattered' });
    assert.deepEqual(
      [
        view.current.size,
        view.current.heapBytes,
        view.proposed.size,
        view.proposed.heapBytes,
        view.verdict.kind,
      ],
      [40, 48, 24, 24, 'safe'],
    );
    assert.equal(view.proposed.fields.filter(({ moved }) => moved).length, 2);
    assert.deepEqual(
      view.architectures.map(({ arch, size }) => `${arch} ${size}`),
      ['amd64 40', '386 32', 'arm64 40', 'arm 32'],
    );
  });

  it('expands nested structs, strings, slices and interfaces, for the architecture asked for', async () => {
    const { current } = await viewOf(
      goFile('type T struct { a bool; in struct{ x bool; y int32 }; s string; l []int; e error }'),
      { arch: '386' },
    );
    const children = current.fields.map((field) =>
      field.children?.map(
        ({ name, offset, paddingAfter, pointers }) => `${name} ${offset} +${paddingAfter} ${pointers}`,
      ),
    );
    assert.deepEqual(children, [
      undefined,
      ['x 4 +3 none', 'y 8 +0 none'],
      ['pointer 12 +0 all', 'length 16 +0 none'],
      ['pointer 20 +0 all', 'length 24 +0 none', 'capacity 28 +0 none'],
      ['type 32 +0 all', 'data 36 +0 all'],
    ]);
    assert.match(current.fields[2].note, /not counted/);
  });

  it('notes a field that straddles a cache line, and locks that share one', async () => {
    const { cacheNotes } = await viewOf(
      goFile(
        'import ("sync"; "sync/atomic")\n',
        'type T struct { mu sync.Mutex; n atomic.Int64; a [40]byte; s string; big [100]byte }',
      ),
    );
    assert.deepEqual(
      cacheNotes.map(({ fields }) => fields),
      [['s'], ['mu', 'n']],
    );
  });

  it('keeps to a few cache line notes in a large struct, and to those about locks', async () => {
    const lines = Array.from(
      { length: 9 },
      (_, n) => `a${n}, b${n} sync.Mutex; gap${n} [40]byte; s${n} string; rest${n} [56]byte`,
    );
    const { cacheNotes } = await viewOf(goFile('import "sync"\n', `type T struct { ${lines.join('; ')} }`));
    assert.deepEqual(
      cacheNotes.map(({ fields }) => fields.join()),
      ['a0,b0', 'a1,b1', 'a2,b2'],
    );
  });

  it('offers the instances of a generic struct, whether or not it can shrink', async () => {
    const source = goFile(
      'type T[K, V any] struct { k K; v V }',
      'var a T[int8, int16]',
      'var b T[bool, *int]',
    );
    const { instances, instance, current } = await viewOf(source);
    assert.deepEqual(
      [instances, instance, current.size],
      [['T[bool, *int]', 'T[int8, int16]'], undefined, null],
    );
    const chosen = await viewOf(source, { instance: 'T[bool, *int]' });
    assert.deepEqual(
      [chosen.instance, chosen.unknown, chosen.architectures.map(({ size }) => size)],
      ['T[bool, *int]', undefined, [16, 8, 16, 8]],
    );
  });

  it('sends a bounded tree for types that double at each level', async () => {
    const levels = Array.from({ length: 40 }, (_, level) => `type D${level + 1} struct{ a, b D${level} }`);
    const view = await viewOf(goFile('type D0 byte', ...levels, 'type T struct{ d D40 }'));
    assert.equal(view.current.size, 2 ** 40);
    assert.ok(JSON.stringify(view).length < 3_000_000);
  });
});

describe('the server: the workspace', () => {
  afterEach(stopServers);
  const files = {
    'a.go': PINNED,
    'x/b.go': goFile(padded('Small'), SCATTERED, 'type Tight struct{ n int }\n'),
    'x/b_test.go': goFile(padded('InTest')),
  };

  it('ranks the structs that could shrink, with verdicts and progress', async () => {
    const { request, connection } = await startServer(moduleWith(files));
    const progress = [];
    connection.onProgress(WorkDoneProgress.type, 'token', ({ kind }) => progress.push(kind));
    const entries = await request('goStructAnalyzer/workspace', { workDoneToken: 'token' });
    assert.deepEqual(
      entries.map(({ name, verdict }) => `${name} ${verdict.kind}`),
      ['Scattered safe', 'Header pinned', 'Small safe'],
    );
    assert.deepEqual([...new Set(progress)], ['begin', 'report', 'end']);
  });

  it('answers a hover in the middle of a search, and lets the search be cancelled', async () => {
    const many = Object.fromEntries(Array.from({ length: 1500 }, (_, index) => [`p${index}/a.go`, PINNED]));
    const server = await startServer(moduleWith({ ...files, ...many }));
    await server.open('a.go');
    const source = new CancellationTokenSource();
    const started = new Promise((resolve) =>
      server.connection.onProgress(
        WorkDoneProgress.type,
        'token',
        ({ kind }) => kind === 'report' && resolve(),
      ),
    );
    const search = server.connection.sendRequest(
      'goStructAnalyzer/workspace',
      { workDoneToken: 'token' },
      source.token,
    );
    await started;
    assert.match(await server.hover('a.go', 'type |Header'), /24 bytes/);
    source.cancel();
    await assert.rejects(search, { code: LSPErrorCodes.RequestCancelled });
  });

  it('fixes all that is safe, and exports what the command prints', async () => {
    const cwd = moduleWith(files);
    const { request, uriOf } = await startServer(cwd);
    const { documentChanges } = await request('goStructAnalyzer/edit', { kind: 'fixWorkspace' });
    assert.deepEqual(
      documentChanges.map(({ textDocument }) => textDocument.uri),
      [uriOf('x/b.go')],
    );
    for (const format of ['markdown', 'json', 'csv']) {
      assert.equal(
        await request('goStructAnalyzer/export', { format }),
        gostruct(['report', '--format', format, './...'], { cwd }).stdout,
      );
      const one = await request('goStructAnalyzer/export', {
        format,
        struct: { uri: uriOf('x/b.go'), id: 'Small' },
      });
      assert.equal(one, gostruct(['report', '--format', format, '--type', 'Small', './...'], { cwd }).stdout);
    }
  });
});
