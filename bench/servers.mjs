import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { openStruct } from './client.mjs';
import { comparison, figures, inTurn, percentile } from './measure.mjs';
import { goRoot, GOSTRUCT, peer } from './peers.mjs';
import { emptyCache } from './repository.mjs';

/** @import { Repository } from './repository.mjs' */

const OURS = [...GOSTRUCT, 'lsp', '--stdio'];

export async function firstHover() {
  const path = join(goRoot(), 'src', 'net', 'http', 'server.go');
  const line = readFileSync(path, 'utf8').split('\n').indexOf('type Server struct {');
  const sizes = new Set();
  /** @param {string[]} command */
  const measure = (command) => async () => {
    const server = await openStruct(command, { root: dirname(path), path, line }, emptyCache());
    const [, ours, theirs] = /(\d+) bytes ·|size=(\d+)/.exec(await server.hover()) ?? [];
    const sample = { seconds: (performance.now() - server.started) / 1000, megabytes: server.megabytes() };
    sizes.add(ours ?? theirs);
    await server.stop();
    return sample;
  };
  const { ours, gopls } = await inTurn({ ours: measure(OURS), gopls: measure([peer('gopls')]) });
  assert.equal(sizes.size, 1, 'both servers must give the same size');
  return [
    ['gostruct lsp, start to first hover', figures(ours), `${comparison(ours, gopls)} of gopls`],
    ['gopls, start to first hover', figures(gopls), ''],
  ];
}

/** @param {Awaited<ReturnType<typeof openStruct>>} server */
async function timeToFix(server) {
  const started = performance.now();
  await server.edit();
  assert.match(JSON.stringify(await server.quickFix()), /newText/);
  return performance.now() - started;
}

/** @param {Repository} repository */
export async function marks({ subject, warmCache }) {
  /** @param {() => Record<string, string>} cache */
  const session = (cache) => async () => {
    const server = await openStruct(OURS, subject, cache());
    await server.lens();
    const sample = {
      lens: performance.now() - server.started,
      mark: (await server.firstMark) - server.started,
      verdict: (await server.verdict) - server.started,
      fix: await timeToFix(server),
    };
    await server.stop();
    return sample;
  };
  const { cold, warm } = await inTurn({ cold: session(emptyCache), warm: session(() => warmCache) });
  /** @type {(work: string, time: number) => string[]} */
  const row = (work, time) => [
    work,
    `${(time / 1000).toFixed(2)} s`,
    `${(time / cold.lens).toFixed(2)}× the first lens`,
  ];
  return [
    row(`start to the first lens on ${subject.name}`, cold.lens),
    row('start to its first mark, empty cache', cold.mark),
    row('start to its verdict, empty cache', cold.verdict),
    row("once indexed, from adding a field to the quick fix's edit", cold.fix),
    row('start to its verdict, warm cache', warm.verdict),
    row('the same fix straight after that', warm.fix),
  ];
}

/**
 * Each request straight after an edit, once the workspace is indexed.
 * @param {Repository} repository
 */
export async function requests({ subject, warmCache }) {
  const server = await openStruct(OURS, subject, warmCache);
  await server.verdict;
  const { textDocument, position } = server;
  const { uri } = textDocument;
  const range = { start: position, end: position };
  const { id } = /** @type {{ id: string }} */ (
    await server.ask('goStructAnalyzer/layout', { uri, position })
  );
  const all = {
    'textDocument/hover': { textDocument, position },
    'textDocument/codeAction': { textDocument, range, context: { diagnostics: [] } },
    'goStructAnalyzer/structs': { uri },
    'goStructAnalyzer/layout': { uri, position },
    'goStructAnalyzer/steps': { uri, id },
    'goStructAnalyzer/target': { uri },
    'goStructAnalyzer/workspace': {},
    'goStructAnalyzer/export': { format: 'json' },
  };
  /** @param {[string, object]} request */
  const timed =
    ([method, params]) =>
    async () => {
      await server.edit();
      const started = performance.now();
      await server.ask(method, params);
      return { time: performance.now() - started };
    };
  const results = await inTurn(Object.fromEntries(Object.entries(all).map((each) => [each[0], timed(each)])));
  await server.stop();
  return Object.entries(results).map(([method, { time }]) => [
    `${method} after an edit`,
    `${time.toFixed(0)} ms`,
    '',
  ]);
}

/** @param {Repository} repository */
export async function typing({ subject }) {
  const server = await openStruct(OURS, subject, emptyCache());
  /** @type {Record<string, number[]>} */
  const times = { indexing: [], indexed: [], hover: [] };
  /** @type {(name: string, work: () => Promise<string>) => Promise<string>} */
  const timed = async (name, work) => {
    const started = performance.now();
    const result = await work();
    times[name].push(performance.now() - started);
    return result;
  };
  await server.firstMark;
  for (let count = 0, previous; times.indexed.length < 200; count++) {
    const title = await timed(server.isIndexing() ? 'indexing' : 'indexed', server.edit);
    assert.notEqual(title, previous, 'the lens must follow the edit');
    previous = title;
    await timed('hover', server.hover);
    // Bursts of keystrokes. The pauses grow, until one is long enough for a verdict.
    await pause(count % 20 === 19 ? 600 + (server.isIndexing() ? count * 4 : 0) : 30);
  }
  await server.stop();
  /** @param {string} name */
  const spread = (name) =>
    `median ${percentile(times[name], 0.5).toFixed(1)} ms, p95 ${percentile(times[name], 0.95).toFixed(1)} ms, of ${times[name].length}`;
  return [
    ['an edit to new lenses and hints, while indexing runs', spread('indexing'), ''],
    ['the same, once indexed', spread('indexed'), ''],
    ['a hover after an edit', spread('hover'), ''],
  ];
}

/** @param {Repository} repository */
export async function endurance({ subject, warmCache }) {
  const server = await openStruct(OURS, subject, warmCache);
  await server.verdict;
  const readings = [];
  for (let count = 1; count <= 10_000; count++) {
    await server.edit();
    if (count % 250 === 0) await server.quickFix();
    if (count % 1000 === 0) readings.push(server.megabytes().toFixed(0));
  }
  await server.stop();
  return [['10,000 edits and 40 quick fixes, memory after each 1,000', `${readings.join(', ')} MB`, '']];
}
