// Passes changes of documents, files, folders and settings on to the engine, and results back to the client.
import { sep } from 'node:path';
import {
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  FileChangeType,
  type FileEvent,
  WatchKind,
} from 'vscode-languageserver';
import type { Notifications } from '../protocol';
import { ClosedFiles } from './closed-files';
import { answer } from './custom-requests';
import { diagnosticsFor } from './diagnostics';
import { HeapProfiles } from './heap-profiles';
import { Reviewer } from './reviewer';
import type { Session } from './session';
import { pathOf } from './uris';

const WATCHERS = [
  { globPattern: '**/{*.go,*.s,*.mod,go.sum,go.work,modules.txt,.gostruct.json}' },
  { globPattern: '**/*.{pprof,prof,pb.gz,mprof,out}', kind: WatchKind.Change },
  // A folder that is deleted, or moved in, is reported by its own name only.
  { globPattern: '**/*', kind: WatchKind.Create | WatchKind.Delete },
];
const SOURCE = /\.(go|s|mod)$|\/(go\.(sum|work)|modules\.txt|\.gostruct\.json)$/;
const DID_UPDATE: keyof Notifications = 'goStructAnalyzer/didUpdate';
const REDRAW_MILLISECONDS = 150;
/** For a client that watches no files. */
const POLL_MILLISECONDS = 2000;

export function synchronize(session: Session): Reviewer {
  const { connection, documents, engine, abilities } = session;
  /** Open documents whose file is gone. */
  const deleted = new Set<string>();
  /** An editor may close its menu of quick fixes when diagnostics arrive, so the same ones are not sent twice. */
  const published = new Map<string, string>();
  const reviewer = new Reviewer(session, ({ uri, scope, findings, changesLenses }) => {
    const version = documents.get(uri)?.version;
    if (version === undefined) return;
    if (findings) {
      const params = {
        uri,
        version,
        diagnostics: deleted.has(uri) ? [] : diagnosticsFor(session, scope, findings),
      };
      const text = JSON.stringify(params);
      if (text !== published.get(uri))
        session.inBackground(session.afterMenus(() => connection.sendDiagnostics(params)));
      published.set(uri, text);
    }
    if (changesLenses && abilities.refreshesLenses)
      session.inBackground(connection.sendRequest('workspace/codeLens/refresh'));
    if (abilities.panel) void connection.sendNotification(DID_UPDATE, { uri });
  });

  const closedFiles = new ClosedFiles(session);
  let redraw: NodeJS.Timeout | undefined;
  /** The client redraws an edited document by itself, but not those that depend on it. */
  const redrawAll = (): void => {
    clearTimeout(redraw);
    redraw = setTimeout(() => {
      if (abilities.refreshesLenses)
        session.inBackground(connection.sendRequest('workspace/codeLens/refresh'));
      // The panel may show a file that is not open.
      if (abilities.panel) void connection.sendNotification(DID_UPDATE, {});
      if (abilities.refreshesHints) session.inBackground(connection.languages.inlayHint.refresh());
    }, REDRAW_MILLISECONDS);
    reviewer.schedule();
    closedFiles.schedule();
  };
  const profiles = new HeapProfiles(session, redrawAll);
  answer(session, 'goStructAnalyzer/heapProfile', ({ uri, isRestored }) =>
    isRestored ? profiles.restore(uri) : profiles.choose(uri),
  );
  const reread = (): void => {
    engine.refresh();
    profiles.refresh();
    redrawAll();
  };

  let isOpening = false;
  documents.onDidChangeContent(({ document }) => {
    engine.setBuffer(pathOf(document.uri), document.getText());
    session.conflicts.changed(pathOf(document.uri), document.getText());
    deleted.delete(document.uri);
    if (documents.keys().length > 1) redrawAll();
    reviewer.schedule(isOpening ? 'opening' : 'edit');
    closedFiles.schedule();
    isOpening = false;
  });
  documents.onDidClose(({ document: { uri } }) => {
    engine.setBuffer(pathOf(uri), undefined);
    reviewer.forget(pathOf(uri));
    session.conflicts.forget(pathOf(uri));
    deleted.delete(uri);
    published.delete(uri);
    closedFiles.forget(pathOf(uri));
    session.inBackground(session.afterMenus(() => connection.sendDiagnostics({ uri, diagnostics: [] })));
    redrawAll();
  });
  // No watcher sees the module cache, and some clients have no watcher at all.
  documents.onDidOpen(({ document }) => {
    session.conflicts.rebase(pathOf(document.uri));
    engine.refresh();
    isOpening = true;
  });
  documents.onDidSave(({ document }) => {
    session.conflicts.rebase(pathOf(document.uri));
    reread();
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri, type } of changes) {
      for (const open of documents
        .keys()
        .filter((candidate) => `${pathOf(candidate)}${sep}`.startsWith(pathOf(uri) + sep))) {
        if (type === FileChangeType.Deleted) deleted.add(open);
        else deleted.delete(open);
      }
    }
    const matters = ({ uri, type }: FileEvent): boolean =>
      !/\/\.(git|hg)\//.test(uri) &&
      (SOURCE.test(uri) ||
        pathOf(uri) === profiles.path ||
        type === FileChangeType.Deleted ||
        engine.isFolder(pathOf(uri)));
    if (changes.some(matters)) reread();
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    session.configuration.changed(settings);
    profiles.refresh();
    redrawAll();
  });
  connection.onInitialized(() => {
    const { client, workspace } = connection;
    profiles.refresh();
    closedFiles.schedule();
    if (abilities.registersSettings)
      session.inBackground(client.register(DidChangeConfigurationNotification.type, undefined));
    if (abilities.watchesFiles)
      session.inBackground(client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS }));
    else setInterval(() => engine.isOutOfDate && reread(), POLL_MILLISECONDS).unref();
    if (!abilities.workspaceFolders) return;
    workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      session.changeFolders(
        added.map(({ uri }) => pathOf(uri)),
        removed.map(({ uri }) => pathOf(uri)),
      );
      session.configuration.changed(undefined);
      profiles.refresh();
      redrawAll();
    });
  });
  return reviewer;
}
