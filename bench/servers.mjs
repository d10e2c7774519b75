import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import {
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { comparison, figures, inTurn, percentile, residentMegabytes } from './measure.mjs';
import { goRoot, GOSTRUCT, peer } from './peers.mjs';

const OURS = [...GOSTRUCT, 'lsp', '--stdio'];

/** A server with net/http/server.go open, and its folder as the workspace. */
async function openServerGo([program, ...args]) {
  const path = join(goRoot(), 'src', 'net', 'http', 'server.go');
  const text = readFileSync(path, 'utf8');
  const line = text.split('\n').indexOf('type Server struct {');
  const textDocument = { uri: pathToFileURL(path).href };
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'ignore'] });
  const connection = createProtocolConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: pathToFileURL(dirname(path)).href,
    capabilities: {},
  });
  await connection.sendNotification('initialized', {});
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { ...textDocument, languageId: 'go', version: 1, text },
  });
  let version = 1;
  return {
    started,
    megabytes: () => residentMegabytes(child.pid),
    stop: () => new Promise((resolve) => child.once('exit', resolve).kill()),
    hover: async () =>
      (await connection.sendRequest('textDocument/hover', { textDocument, position: { line, character: 6 } }))
        .contents.value,
    /** Puts a field of a new size at the top of the struct, and gives the lens that then stands above it. */
    async edit() {
      const range = {
        start: { line: line + 1, character: 0 },
        end: { line: line + (version === 1 ? 1 : 2), character: 0 },
      };
      const contentChanges = [{ range, text: `\tadded [${++version}]int64\n` }];
      await connection.sendNotification('textDocument/didChange', {
        textDocument: { ...textDocument, version },
        contentChanges,
      });
      const onScreen = { start: { line, character: 0 }, end: { line: line + 60, character: 0 } };
      const [lenses] = await Promise.all([
        connection.sendRequest('textDocument/codeLens', { textDocument }),
        connection.sendRequest('textDocument/inlayHint', { textDocument, range: onScreen }),
      ]);
      return lenses.find((lens) => lens.range.start.line === line).command.title;
    },
  };
}

export async function firstHover() {
  const sizes = new Set();
  const measure = (command) => async () => {
    const server = await openServerGo(command);
    const [, ours, theirs] = /(\d+) bytes ·|size=(\d+)/.exec(await server.hover());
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

export async function typing() {
  const server = await openServerGo(OURS);
  const times = { edit: [], hover: [] };
  const timed = async (name) => {
    const started = performance.now();
    const result = await server[name]();
    times[name].push(performance.now() - started);
    return result;
  };
  await server.hover();
  for (let count = 0, previous; count < 400; count++) {
    const title = await timed('edit');
    assert.notEqual(title, previous, 'the lens must follow the edit');
    previous = title;
    await timed('hover');
    // Bursts of keystrokes, with pauses in which the search for uses starts.
    await pause(count % 20 === 19 ? 600 : 30);
  }
  await server.stop();
  const spread = (name) =>
    `median ${percentile(times[name], 0.5).toFixed(1)} ms, p95 ${percentile(times[name], 0.95).toFixed(1)} ms`;
  return [
    ['An edit, to new lenses and hints', spread('edit'), ''],
    ['A hover after an edit', spread('hover'), ''],
  ];
}

export async function endurance() {
  const server = await openServerGo(OURS);
  const readings = [];
  for (let count = 1; count <= 10_000; count++) {
    await server.edit();
    if (count % 500 === 0) await pause(2000);
    if (count % 2000 === 0) readings.push(server.megabytes().toFixed(0));
  }
  await server.stop();
  return [['10,000 edits, memory after each 2,000', `${readings.join(', ')} MB`, '']];
}
