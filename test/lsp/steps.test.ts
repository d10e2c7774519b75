import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { programWith, runProgram } from '../heap/programs';
import { moduleWith, ROOT } from '../support/files';
import { describeWithGo } from '../support/go';
import { startServer, stopServers } from '../support/lsp';
import { goFile } from '../support/samples';

const COUPON = readFileSync(join(ROOT, 'examples', 'coupon.go'), 'utf8');
const [INVOKED, AUTOMATIC] = [1, 2];

async function opened(source, id = 'coupon') {
  const server = await startServer(moduleWith({ 'a.go': source }));
  await server.open('a.go');
  const struct = { uri: server.uriOf('a.go'), id };
  const layout = (more = {}) => server.request('goStructAnalyzer/layout', { ...struct, ...more });
  const found = async (more?) => {
    await server.request('goStructAnalyzer/steps', struct);
    return layout(more);
  };
  return { server, struct, layout, found };
}

const listed = ({ steps }) => steps.map(({ title, summary }) => `${title}: ${summary}`);

describe('the server: the ways to shrink a struct', () => {
  afterEach(stopServers);

  it('has those that need no uses at once, and the others after a search', async () => {
    const { layout, found } = await opened(COUPON);
    const reorder = 'Reorder the fields: 40 → 32 bytes · saves 16 bytes each on the heap';
    const early = await layout();
    assert.deepEqual([listed(early), early.isSearching], [[reorder], true]);
    const view = await found();
    assert.deepEqual(listed(view), [
      'Narrow the type of kind: 40 → 24 bytes · saves 24 bytes each on the heap',
      reorder,
    ]);
    assert.equal(view.isSearching, false);
    assert.match(view.steps[0].evidence[0].label, /^a\.go:\d+$/);
  });

  it('keeps them through an edit elsewhere, and drops them with an edit of the struct', async () => {
    const { server, layout, found } = await opened(COUPON);
    await found();
    await server.replace('a.go', 'return 0', 'return int32(c.kind + 1)');
    const stale = await layout();
    assert.deepEqual([stale.steps[0].hasEdit, stale.isSearching], [true, true]);
    assert.ok(!(await found()).steps.some(({ kind, hasEdit }) => kind === 'narrow-type' && hasEdit));
    await server.replace('a.go', '\tkind   kind\n', '');
    assert.ok((await layout()).steps.every(({ kind }) => kind !== 'narrow-type'));
  });

  it('gives parallel slices and bits only where they save more than reordering', async () => {
    const sizes = async (fields) => {
      const source = goFile(
        `type T struct { ${fields} }`,
        'var all []T',
        'func f() { println(all[0] == T{}) }',
      );
      const { steps } = await (await opened(source, 'T')).found();
      return steps.flatMap(({ kind, summary }) =>
        /slices|flags/.test(kind) ? `${kind} ${/(\d+) bytes/.exec(summary)[1]}` : [],
      );
    };
    assert.deepEqual(await sizes('n int64; b byte'), ['parallel-slices 9']);
    assert.deepEqual(await sizes('n int32; a, b, c, d, e, f, g, h bool'), ['bool-flags 8']);
    assert.deepEqual(await sizes('n int32; a, b, c, d bool'), []);
    assert.deepEqual(await sizes('n [100]int64; a, b, c, d, e, f, g, h, i bool'), []);
  });

  it('prices the ticked ones together, with their byte map', async () => {
    const source = goFile(
      'import "time"',
      'type T struct { at time.Time; n int32; a, b, c, d, e, f, g, h, i bool }',
      'var all []T',
    );
    const { found } = await opened(source, 'T');
    const { steps } = await found();
    const ticked = steps
      .filter(({ kind }) => kind === 'time-as-integer' || kind === 'bool-flags')
      .map(({ id }) => id);
    const { summary, layout } = (await found({ ticked })).together;
    assert.equal(summary, '40 → 16 bytes · size class 48 → 16');
    assert.deepEqual(
      layout.fields.map(({ type, offset, paddingAfter }) => `${type} ${offset} ${paddingAfter}`),
      ['int64 0 0', 'int32 8 0', 'uint16 12 2'],
    );
  });

  it('names the best one in the hover, which does not wait for it', async () => {
    const { server, found } = await opened(COUPON);
    assert.doesNotMatch(await server.hover('a.go', 'type |coupon'), /Narrow/);
    await found();
    assert.match(
      await server.hover('a.go', 'type |coupon'),
      /To shrink it:\*\* Narrow the type of kind: saves 24 bytes each/,
    );
  });

  it('offers the edit as a refactoring on request, and never as a fix on save', async () => {
    const { server, struct } = await opened(COUPON);
    const narrowing = async (context) =>
      (await server.actions('a.go', 'type |coupon', context)).find(({ title }) => title.includes('Narrow'));
    assert.equal(await narrowing({ triggerKind: AUTOMATIC }), undefined);
    assert.equal(await narrowing({ triggerKind: INVOKED, only: ['quickfix'] }), undefined);
    const action = await narrowing({ triggerKind: INVOKED, only: ['refactor'] });
    assert.match(server.edited(await server.editOf(action), 'a.go'), /^type kind int8$/m);
    const { shrunk } = await server.request('goStructAnalyzer/edit', action.data);
    assert.deepEqual(shrunk, { name: 'coupon', size: 24 });
    const fixed = await server.request('goStructAnalyzer/edit', { kind: 'fixFile', uri: struct.uri });
    assert.match(server.edited(fixed, 'a.go'), /^type kind int$/m);
  });

  it('refuses the edit once a use rules it out', async () => {
    const { server, struct, found } = await opened(COUPON);
    const [step] = (await found()).steps;
    await server.replace('a.go', 'return 0', 'return int32(c.kind << 9)');
    await assert.rejects(
      server.request('goStructAnalyzer/edit', { kind: 'step', struct, step }),
      /Nothing was changed, since/,
    );
  });

  it('offers to lower a budget that the struct is under', async () => {
    const { server } = await opened(goFile('//gostruct:size 64\ntype T struct{ n int64 }'), 'T');
    const [action] = await server.actions('a.go', 'type |T', { triggerKind: INVOKED });
    assert.equal(action.title, 'Lower the size budget to 8 bytes');
    assert.match(server.edited(await server.editOf(action), 'a.go'), /gostruct:size 8\n/);
  });
});

describeWithGo('the server: the steps of a heap profile', () => {
  afterEach(stopServers);

  it('stand under their struct in the list, in bytes of the profile', async () => {
    const fill =
      'var kept [10000]*coupon\n\nfunc fill() {\n\tfor i := range kept {\n\t\tkept[i] = &coupon{}\n\t}\n}\n';
    const cwd = programWith(fill, { 'coupon.go': COUPON });
    runProgram(cwd);
    const server = await startServer(cwd);
    await server.request('goStructAnalyzer/heapProfile', { uri: server.uriOf('heap.pprof') });
    const stepsOf = async (findsSteps) => {
      const [{ children }] = await server.request('goStructAnalyzer/heapOwners', { findsSteps });
      return children.flatMap(({ kind, label, description }) =>
        kind === 'step' ? `${label}: ${description}` : [],
      );
    };
    assert.deepEqual(await stepsOf(false), []);
    assert.deepEqual(await stepsOf(true), ['Frees 240 kB: Narrow the type of kind']);
  });
});
