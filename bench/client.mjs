// A language client that has one Go file open, and edits one of its structs.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import {
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { residentMegabytes } from './measure.mjs';

/** @import { CodeAction, CodeLens, MarkupContent, PublishDiagnosticsParams } from 'vscode-languageserver' */

/** The time at which something first happened. */
class Moment {
  hasPassed = false;
  /** @type {(time: number) => void} */
  #resolve = () => {};
  /** @type {Promise<number>} */
  time = new Promise((resolve) => (this.#resolve = resolve));

  isNow() {
    this.hasPassed = true;
    this.#resolve(performance.now());
  }
}

const CAPABILITIES = {
  textDocument: {
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: [] } },
      dataSupport: true,
      resolveSupport: { properties: ['edit'] },
    },
  },
};

/**
 * `line` is that of the struct's name, counted from 0.
 * @param {string[]} command
 * @param {{ root: string, path: string, line: number }} subject
 */
export async function openStruct([program, ...args], { root, path, line }, env = {}) {
  const text = readFileSync(path, 'utf8');
  const textDocument = { uri: pathToFileURL(path).href };
  const position = { line, character: 6 };
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'ignore'], env: { ...process.env, ...env } });
  const connection = createProtocolConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const [firstMark, verdict] = [new Moment(), new Moment()];
  connection.onNotification(
    'textDocument/publishDiagnostics',
    (/** @type {PublishDiagnosticsParams} */ { diagnostics }) => {
      const mark = diagnostics.find(({ range }) => range.start.line === line);
      if (mark) firstMark.isNow();
      if (mark && !String(mark.message).endsWith('being checked')) verdict.isNow();
    },
  );
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: pathToFileURL(root).href,
    capabilities: CAPABILITIES,
    initializationOptions: { selfContained: true },
  });
  await connection.sendNotification('initialized', {});
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { ...textDocument, languageId: 'go', version: 1, text },
  });
  let version = 1;

  const lens = async () => {
    const onScreen = { start: { line, character: 0 }, end: { line: line + 60, character: 0 } };
    /** @type {[CodeLens[], unknown]} */
    const [lenses] = await Promise.all([
      connection.sendRequest('textDocument/codeLens', { textDocument }),
      connection.sendRequest('textDocument/inlayHint', { textDocument, range: onScreen }),
    ]);
    return lenses.find(({ range }) => range.start.line === line)?.command?.title ?? '';
  };
  return {
    started,
    lens,
    firstMark: firstMark.time,
    verdict: verdict.time,
    isIndexing: () => !verdict.hasPassed,
    megabytes: () => residentMegabytes(child.pid),
    stop: () => new Promise((resolve) => child.once('exit', resolve).kill()),
    /** @type {(method: string, params: object) => Promise<unknown>} */
    ask: (method, params) => connection.sendRequest(method, params),
    textDocument,
    position,
    async hover() {
      /** @type {{ contents: MarkupContent }} */
      const { contents } = await connection.sendRequest('textDocument/hover', { textDocument, position });
      return contents.value;
    },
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
      return lens();
    },
    async quickFix() {
      const params = {
        textDocument,
        range: { start: position, end: position },
        context: { diagnostics: [] },
      };
      /** @type {CodeAction[]} */
      const [action] = await connection.sendRequest('textDocument/codeAction', params);
      return (await connection.sendRequest('codeAction/resolve', action)).edit;
    },
  };
}
