import * as vscode from 'vscode';
import type { Location, StructParams, StructView, VersionedEdit } from '../../server/src/protocol';
import type { HostMessage, PanelSubject, WebviewMessage } from '../messages';
import type { DiffPreview } from './diffPreview';
import { applyEdit } from './edits';
import { exportLayouts } from './exportLayouts';
import { describeFailure, reportFailure } from './failures';
import { sourceColumn } from './locations';
import { panelPage } from './panelPage';
import type { Server } from './server';

interface PanelServices {
  extensionUri: vscode.Uri;
  server: Server;
  diffPreview: DiffPreview;
  reveal(location: Location): Promise<void>;
}

/** Keeps one webview supplied with its struct's layout, and does what its buttons ask. */
export class LayoutPanel {
  private view?: StructView;
  private refreshes = 0;

  constructor(
    readonly webviewPanel: vscode.WebviewPanel,
    public subject: PanelSubject,
    private readonly services: PanelServices,
  ) {
    const { webview } = webviewPanel;
    const dist = vscode.Uri.joinPath(services.extensionUri, 'dist');
    webviewPanel.iconPath = vscode.Uri.joinPath(services.extensionUri, 'media', 'icon.png');
    const subscriptions = vscode.Disposable.from(
      webview.onDidReceiveMessage((message: WebviewMessage) => reportFailure(() => this.handle(message))),
      // An edit to any file can change the size of a field's type.
      services.server.onDidUpdate(() => {
        if (webviewPanel.visible) void this.refresh();
      }),
    );
    webviewPanel.onDidDispose(() => {
      this.refreshes++;
      subscriptions.dispose();
    });
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
    webview.html = panelPage(webview, dist);
  }

  setStruct({ uri, id }: StructParams): void {
    const { struct } = this.subject;
    if (uri === struct.uri && id === struct.id) return;
    this.view = undefined;
    void this.update({ struct: { uri, id, arch: struct.arch } });
  }

  private update(change: Partial<PanelSubject>): Promise<void> {
    this.subject = { ...this.subject, ...change };
    return this.refresh();
  }

  private async refresh(): Promise<void> {
    const refresh = ++this.refreshes;
    const { subject } = this;
    let view: StructView | null = null;
    let problem = 'This struct is gone, or cannot be read as it stands.';
    try {
      view = await this.services.server.request('goStructAnalyzer/layout', subject.struct);
    } catch (error) {
      problem = `The layout could not be computed: ${describeFailure(error)}`;
    }
    if (refresh !== this.refreshes) return;
    if (view) {
      this.view = view;
      this.webviewPanel.title = `Layout: ${view.name}`;
    }
    const message: HostMessage = { subject, view: this.view, problem: view ? undefined : problem };
    await this.webviewPanel.webview.postMessage(message);
  }

  private handle(message: WebviewMessage): Promise<void> {
    const { struct, pinned } = this.subject;
    switch (message.type) {
      case 'ready':
        return this.refresh();
      case 'togglePin':
        return this.update({ pinned: !pinned });
      case 'viewArchitecture':
        return this.update({ struct: { ...struct, arch: message.arch } });
      case 'reveal':
        return this.services.reveal(message.location);
      case 'export':
        return exportLayouts(this.services.server, struct);
      case 'preview':
        return this.preview();
      case 'apply':
        return this.apply();
      case 'breakBlocks':
        return this.apply(true);
    }
  }

  /** The edit for the order and the verdict on show. The server refuses if either no longer holds. */
  private requestReorder(breaksBlocks = false): Promise<VersionedEdit> {
    const { view } = this;
    if (!view?.verdict) throw new Error('There is no reorder for this struct yet.');
    const params = {
      ...this.subject.struct,
      version: view.version,
      verdict: view.verdict.kind,
      unsure: view.verdict.unsure,
      breaksBlocks,
    };
    return this.services.server.request('goStructAnalyzer/reorder', params);
  }

  private async preview(): Promise<void> {
    const title = `Reorder ${this.view?.name}`;
    const column = sourceColumn(this.subject.struct.uri, this.webviewPanel.viewColumn);
    await this.services.diffPreview.show(title, await this.requestReorder(), column);
  }

  private async apply(breaksBlocks = false): Promise<void> {
    const { view } = this;
    const edit = await this.requestReorder(breaksBlocks);
    if (view?.verdict?.kind === 'pinned') {
      const detail = view.verdict.reasons.map(({ message, label }) => `${message} (${label})`).join('\n');
      const question = `Reordering ${view.name} can break the program.`;
      if (!(await vscode.window.showWarningMessage(question, { modal: true, detail }, 'Reorder Anyway')))
        return;
    }
    await applyEdit(edit);
  }
}
