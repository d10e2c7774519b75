import * as vscode from 'vscode';
import {
  ErrorAction,
  LanguageClient,
  State,
  TransportKind,
  WorkDoneProgress,
} from 'vscode-languageclient/node';
import type { ErrorHandler, Middleware } from 'vscode-languageclient/node';
import {
  ANALYZE_STRUCT_COMMAND,
  type InitializationOptions,
  type Notifications,
  type Requests,
} from '../../server/src/protocol';
import { goSettings, SECTION, settingsMade } from './settings';

type Params<Method extends keyof Requests> = Requests[Method]['params'];
type Result<Method extends keyof Requests> = Requests[Method]['result'];

const DID_UPDATE: keyof Notifications = 'goStructAnalyzer/didUpdate';
const DID_CHANGE_HEAP = 'goStructAnalyzer/didChangeHeapProfile';

export type HeapStatus = Notifications[typeof DID_CHANGE_HEAP];

/** Takes an `EditRequest`, and `EditOptions`. */
export const EDIT_COMMAND = 'goStructAnalyzer.edit';

/** VS Code would apply a code action's edit by itself, whatever the versions, so each runs our command instead. */
const editByCommand: Middleware = {
  async provideCodeActions(document, range, context, token, next) {
    const actions = await next(document, range, context, token);
    const isOnSave =
      context.only !== undefined && context.triggerKind === vscode.CodeActionTriggerKind.Automatic;
    for (const action of actions ?? []) {
      if (!(action instanceof vscode.CodeAction && 'data' in action && action.data)) continue;
      action.command = { title: action.title, command: EDIT_COMMAND, arguments: [action.data, { isOnSave }] };
    }
    return actions;
  },
  resolveCodeAction: (action) => action,
};

/** The language server's process and its custom requests. The language client restarts it if it dies. */
export class Server {
  private readonly client: LanguageClient;
  private readonly selector: { language: string; scheme: string }[];
  private readonly updated = new vscode.EventEmitter<void>();
  private readonly started = new vscode.EventEmitter<void>();
  private readonly heapChanged = new vscode.EventEmitter<HeapStatus>();
  private progressTokens = 0;

  /** Earlier answers may be out of date: a file or a setting changed, or the server started anew. */
  readonly onDidUpdate = this.updated.event;
  readonly onDidStart = this.started.event;
  readonly onDidChangeHeapProfile = this.heapChanged.event;

  constructor(module: string, log: vscode.LogOutputChannel) {
    // Other schemes, such as git:, hold old copies of files, which should get no warnings.
    const folderSchemes = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.scheme);
    const schemes = new Set(['file', 'untitled', ...folderSchemes]);
    this.selector = [...schemes].map((scheme) => ({ language: 'go', scheme }));
    this.client = new LanguageClient(
      SECTION,
      'Go Struct Analyzer',
      { module, args: ['lsp'], transport: TransportKind.stdio },
      {
        documentSelector: this.selector,
        initializationOptions: { panel: true } satisfies InitializationOptions,
        outputChannel: log,
        errorHandler: {
          // A write to a server that has died may fail before the pipe is seen to close. By default that stops it for good.
          error: () => ({ action: ErrorAction.Continue, handled: true }),
          closed: () => restarts.closed(),
        },
        middleware: {
          ...editByCommand,
          workspace: {
            configuration: ({ items }) =>
              items.map(({ scopeUri, section }) =>
                (section === SECTION ? settingsMade : goSettings)(
                  scopeUri ? vscode.Uri.parse(scopeUri) : undefined,
                ),
              ),
          },
        },
        markdown: { isTrusted: { enabledCommands: [ANALYZE_STRUCT_COMMAND] } },
      },
    );
    const restarts: ErrorHandler = this.client.createDefaultErrorHandler();
    this.client.onNotification(DID_UPDATE, () => this.updated.fire());
    this.client.onNotification(DID_CHANGE_HEAP, (status: HeapStatus) => {
      this.heapChanged.fire(status);
      this.updated.fire();
    });
    this.client.onDidChangeState(({ newState }) => {
      log.info(`Server ${State[newState].toLowerCase()}.`);
      if (newState !== State.Running) return;
      // A new server has no profile until it says so.
      this.heapChanged.fire({});
      this.started.fire();
      this.updated.fire();
    });
  }

  start(): Promise<void> {
    return this.client.start();
  }

  async stop(): Promise<void> {
    if (this.client.isRunning()) await this.client.stop();
  }

  async restart(): Promise<void> {
    // A server that hangs is killed when stopping times out, which is all that is wanted here.
    await this.stop().catch(() => undefined);
    await this.start();
  }

  serves(document: vscode.TextDocument): boolean {
    return vscode.languages.match(this.selector, document) > 0;
  }

  /** The active editor, which must show a file that the server knows. */
  activeEditor(): vscode.TextEditor {
    const editor = vscode.window.activeTextEditor;
    if (!editor || !this.serves(editor.document)) throw new Error('Open a Go file first.');
    return editor;
  }

  request<Method extends keyof Requests>(
    method: Method,
    params: Params<Method>,
    token?: vscode.CancellationToken,
  ): Promise<Result<Method>> {
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  /** Shows a notification with the server's progress and a Cancel button, which throws CancellationError. */
  async requestWithProgress<Method extends keyof Requests>(
    title: string,
    method: Method,
    params: Params<Method>,
  ): Promise<Result<Method>> {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    return vscode.window.withProgress(options, async (progress, cancellation) => {
      const workDoneToken = `${SECTION}-${++this.progressTokens}`;
      let shownPercentage = 0;
      const listener = this.client.onProgress(WorkDoneProgress.type, workDoneToken, (step) => {
        if (step.kind === 'end') return;
        const percentage = step.percentage ?? shownPercentage;
        progress.report({ message: step.message, increment: percentage - shownPercentage });
        shownPercentage = percentage;
      });
      const cancelled = new Promise<never>((_, reject) => {
        cancellation.onCancellationRequested(() => reject(new vscode.CancellationError()));
      });
      try {
        const answer = this.client.sendRequest<Result<Method>>(
          method,
          { ...params, workDoneToken },
          cancellation,
        );
        return await Promise.race([cancelled, answer]);
      } finally {
        listener.dispose();
      }
    });
  }
}
