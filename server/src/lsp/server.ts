import {
  CodeActionTriggerKind,
  createConnection,
  type InitializeResult,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../../package.json';
import { Engine } from '../analysis/engine';
import { ASK_AND_EDIT_COMMAND, askAndEdit, resolveCodeAction } from './action-edits';
import { CODE_ACTION_KINDS, codeActions } from './code-actions';
import { codeLenses } from './code-lenses';
import { hover } from './hover';
import { showIndexing } from './indexing-progress';
import { inlayHints } from './inlay-hints';
import { admitting, answerRefused } from './lifecycle';
import { answerPanelRequests } from './panel-requests';
import { Session } from './session';
import { synchronize } from './synchronization';
import { answerWorkspaceRequests } from './workspace-requests';

/** Speaks LSP over standard input and output. `assets` is the folder with the WASM files. */
export async function serve(assets: string): Promise<void> {
  const engine = await Engine.start(assets, undefined, true);
  const connection = createConnection(process.stdin, process.stdout, {
    messageStrategy: admitting(),
  });
  answerRefused(connection);
  const documents = new TextDocuments(TextDocument);

  connection.onInitialize((params): InitializeResult => {
    const session = new Session(connection, documents, engine, params);
    const reviewer = synchronize(session);
    connection.onHover((request) => hover(session, reviewer, request));
    connection.onCodeLens((request) => codeLenses(session, reviewer, request));
    connection.languages.inlayHint.on((request) => inlayHints(session, reviewer, request));
    connection.onCodeAction((request, token) => {
      const actions = codeActions(session, reviewer, request, token);
      return request.context.triggerKind === CodeActionTriggerKind.Invoked
        ? session.forMenu(actions)
        : actions;
    });
    connection.onCodeActionResolve((action, token) => resolveCodeAction(session, action, token));
    connection.onExecuteCommand((request, token) => askAndEdit(session, request, token));
    answerPanelRequests(session, reviewer);
    answerWorkspaceRequests(session);
    showIndexing(session);
    const { abilities } = session;
    return {
      serverInfo: { name: 'gostruct', version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        hoverProvider: true,
        codeLensProvider: { resolveProvider: false },
        inlayHintProvider: true,
        codeActionProvider: abilities.codeActions && {
          codeActionKinds: CODE_ACTION_KINDS,
          resolveProvider: abilities.resolvesEdits,
        },
        executeCommandProvider: abilities.confirmsEdits ? undefined : { commands: [ASK_AND_EDIT_COMMAND] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });
  documents.listen(connection);
  connection.listen();
}
