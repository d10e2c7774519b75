import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { GOSTRUCT, QUICK_START } from './cli';
import { GO_ENV } from './go';

export const FULL_CAPABILITIES = {
  textDocument: {
    hover: { contentFormat: ['markdown'] },
    publishDiagnostics: { relatedInformation: true },
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: [] } },
      dataSupport: true,
      resolveSupport: { properties: ['edit'] },
    },
  },
  workspace: {
    applyEdit: true,
    configuration: true,
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true },
  },
};

const WHOLE_FILE = { start: { line: 0, character: 0 }, end: { line: 100_000, character: 0 } };
const running = new Set();

export function stopServers() {
  for (const child of running) child.kill();
  running.clear();
}

/** The bundled server over stdio, which has not been spoken to. */
export function connect(env = {}) {
  const child = spawn(process.execPath, [GOSTRUCT, 'lsp', '--stdio'], {
    env: { ...process.env, ...GO_ENV, ...QUICK_START, GOOS: 'linux', ...env },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  running.add(child);
  const connection = createProtocolConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  return Object.assign(connection, { pid: child.pid });
}

/** `settings` is an object, or a function of a folder's URI. Nobody imports the module unless it says so. */
export async function startServer(
  folder,
  {
    capabilities = FULL_CAPABILITIES,
    initializationOptions = { panel: true },
    settings = {},
    goSettings = null,
    folders = [folder],
    env = {},
  } = {},
) {
  const connection = connect(env);
  const registrations = [];
  connection.onRequest(
    'client/registerCapability',
    (params) => void registrations.push(...params.registrations),
  );
  const documents = new Map();
  const published = new Map();
  const history = [];
  const messages = [];
  const errors = [];
  let onPublish = () => {};
  connection.onNotification('textDocument/publishDiagnostics', (params) => {
    published.set(params.uri, params);
    history.push(params.diagnostics);
    onPublish();
  });
  connection.onNotification('window/showMessage', ({ message }) => messages.push(message));
  connection.onNotification('window/logMessage', ({ type, message }) => type === 1 && errors.push(message));
  connection.onRequest('workspace/configuration', ({ items }) =>
    items.map(({ scopeUri, section }) =>
      section === 'go'
        ? goSettings
        : { selfContained: true, ...(typeof settings === 'function' ? settings(scopeUri) : settings) },
    ),
  );
  connection.listen();
  const workspaceFolders = folders.map((path) => ({ uri: pathToFileURL(path).href, name: path }));
  const initialized = await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: null,
    capabilities,
    initializationOptions,
    workspaceFolders,
  });
  await connection.sendNotification('initialized', {});

  const uriOf = (name) => (/^[a-z-]+:/.test(name) ? name : pathToFileURL(join(folder, name)).href);
  const textDocument = (name) => ({ uri: uriOf(name) });
  /** The position of the `|` in a piece of the document's text. */
  const at = (name, marked) => {
    const document = documents.get(uriOf(name));
    const start = document.getText().indexOf(marked.replace('|', ''));
    if (start < 0) throw new Error(`${marked} is not in ${name}`);
    return document.positionAt(start + marked.indexOf('|'));
  };
  const server = {
    connection,
    capabilities: initialized.capabilities,
    messages,
    history,
    registrations,
    uriOf,
    at,
    request: (method, params) => connection.sendRequest(method, params),
    async open(name, text = readFileSync(join(folder, name), 'utf8')) {
      documents.set(uriOf(name), TextDocument.create(uriOf(name), 'go', 1, text));
      await connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri: uriOf(name), languageId: 'go', version: 1, text },
      });
    },
    async replace(name, old, text) {
      const document = documents.get(uriOf(name));
      const contentChanges = [{ range: { start: at(name, `|${old}`), end: at(name, `${old}|`) }, text }];
      TextDocument.update(document, contentChanges, document.version + 1);
      await connection.sendNotification('textDocument/didChange', {
        textDocument: { uri: document.uri, version: document.version },
        contentChanges,
      });
    },
    async configure(changed, go = goSettings) {
      [settings, goSettings] = [changed, go];
      await connection.sendNotification('workspace/didChangeConfiguration', { settings: null });
    },
    changedOnDisk: (name, type = 2) =>
      connection.sendNotification('workspace/didChangeWatchedFiles', {
        changes: [{ uri: uriOf(name), type }],
      }),
    hover: async (name, marked) =>
      (
        await server.request('textDocument/hover', {
          textDocument: textDocument(name),
          position: at(name, marked),
        })
      )?.contents.value,
    lenses: (name) => server.request('textDocument/codeLens', { textDocument: textDocument(name) }),
    titles: async (name) => (await server.lenses(name)).map(({ command }) => command.title),
    hints: (name) =>
      server.request('textDocument/inlayHint', { textDocument: textDocument(name), range: WHOLE_FILE }),
    actions: (name, marked, context = {}) =>
      server.request('textDocument/codeAction', {
        textDocument: textDocument(name),
        range: { start: at(name, marked), end: at(name, marked) },
        context: { diagnostics: [], ...context },
      }),
    editOf: async (action) => (await server.request('codeAction/resolve', action)).edit,
    /** Waits until a document has so many diagnostics for its present text, none of them pending. */
    diagnostics: (name, count) =>
      new Promise((resolve, reject) => {
        const giveUp = setTimeout(
          () =>
            reject(
              new Error(
                `wanted ${count} diagnostics: ${JSON.stringify([published.get(uriOf(name)), errors])}`,
              ),
            ),
          60_000,
        );
        onPublish = () => {
          const last = published.get(uriOf(name));
          if (
            last?.diagnostics.length !== count ||
            last.diagnostics.some(({ message }) => message.endsWith('being checked')) ||
            (last.version ?? Infinity) < (documents.get(uriOf(name))?.version ?? 0)
          )
            return;
          clearTimeout(giveUp);
          resolve(last.diagnostics);
        };
        onPublish();
      }),
    /** The text of a file after a workspace edit. */
    edited(edit, name) {
      const uri = uriOf(name);
      const document =
        documents.get(uri) ??
        TextDocument.create(uri, 'go', 0, readFileSync(join(folder, name), 'utf8').replace('\ufeff', ''));
      return TextDocument.applyEdits(
        document,
        edit.changes?.[uri] ?? edit.documentChanges.find((change) => change.textDocument.uri === uri).edits,
      );
    },
  };
  return server;
}
