import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import type {
  EditRequest,
  LayoutView,
  Location,
  ReorderGoal,
  StructParams,
  StructView,
} from '../../server/src/protocol';
import type { HostMessage, PanelAction, PanelSubject, WebviewMessage } from '../messages';
import type { DiffPreview } from './diff-preview';
import type { Edits } from './edits';
import { exportLayouts } from './export-layouts';
import { describeFailure, reportFailure } from './failures';
import { sourceColumn } from './locations';
import { panelPage } from './panel-page';
import type { Server } from './server';
import { SECTION } from './settings';

const HALF_TYPED_MS = 3000;

export interface PanelServices {
  extensionUri: vscode.Uri;
  server: Server;
  edits: Edits;
  diffPreview: DiffPreview;
  reveal(location: Location): Promise<void>;
}

/** Keeps one webview supplied with its struct's layout, and does what its buttons ask. */
export class LayoutPanel {
  /** Its struct is no longer in the file. */
  isGone = false;
  private view?: StructView;
  private refreshes = 0;
  private search?: { struct: StructParams; source: vscode.CancellationTokenSource };
  private isDisposed = false;

  constructor(
    readonly webviewPanel: vscode.WebviewPanel,
    public subject: PanelSubject,
    private readonly services: PanelServices,
  ) {
    const { webview } = webviewPanel;
    const dist = vscode.Uri.joinPath(services.extensionUri, 'dist');
    webviewPanel.iconPath = vscode.Uri.joinPath(services.extensionUri, 'media', 'icon.png');
    const subscriptions = vscode.Disposable.from(
      webview.onDidReceiveMessage(async (message: WebviewMessage) => {
        await reportFailure(() => this.handle(message));
        if (message.from !== undefined) await this.post({ done: message.from });
      }),
      // An edit to any file can change the size of a field's type.
      services.server.onDidUpdate(() => {
        if (webviewPanel.visible) void this.refresh();
      }),
      // The user's target replaces the architecture that was being looked at.
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (['architecture', 'os'].some((key) => event.affectsConfiguration(`${SECTION}.${key}`)))
          void this.update({ struct: { ...this.subject.struct, arch: undefined } });
      }),
      vscode.window.tabGroups.onDidChangeTabs(({ closed }) => closed.length > 0 && this.refresh()),
    );
    webviewPanel.onDidDispose(() => {
      this.isDisposed = true;
      this.refreshes++;
      this.search?.source.cancel();
      subscriptions.dispose();
    });
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
    webview.html = panelPage(webview, dist);
  }

  setStruct({ uri, id }: StructParams): void {
    const { struct } = this.subject;
    if (uri === struct.uri && id === struct.id) return;
    this.view = undefined;
    void this.update({ struct: { uri, id, arch: struct.arch }, ticked: [] });
  }

  private update(change: Partial<PanelSubject>): Promise<void> {
    this.subject = { ...this.subject, ...change };
    return this.refresh();
  }

  private async refresh(): Promise<void> {
    const refresh = ++this.refreshes;
    const { subject } = this;
    let view: StructView | null = null;
    let problem =
      'This struct is gone, or cannot be read as it stands. Put the cursor in another to see that one.';
    try {
      const { server } = this.services;
      view = await server.request('goStructAnalyzer/layout', { ...subject.struct, ticked: subject.ticked });
      const renamed = !view && (await this.successor());
      if (renamed && refresh === this.refreshes)
        return await this.update({ struct: { ...subject.struct, id: renamed } });
      // Any instance says more than a size that is not known.
      const instance = view?.instance === undefined ? view?.instances?.[0] : undefined;
      if (instance) view = await server.request('goStructAnalyzer/layout', { ...subject.struct, instance });
    } catch (error) {
      problem = `The layout could not be computed: ${describeFailure(error)}`;
    }
    // A field that is being typed has no size yet, and the layout stays for as long as the warning does.
    if (view?.unknown && this.view && !this.view.unknown && view.version !== this.view.version)
      await pause(HALF_TYPED_MS);
    if (refresh !== this.refreshes) return;
    this.isGone = !view;
    if (view) {
      this.view = view;
      this.webviewPanel.title = `Layout: ${view.name}`;
    }
    await this.post({
      subject,
      view: this.view,
      previewed: this.previewed,
      problem: view ? undefined : problem,
    });
    if (view?.isSearching) void this.findSteps(subject.struct);
  }

  /** The id of the struct that is declared where this one was, with the same fields. */
  private async successor(): Promise<string | undefined> {
    if (!this.view) return undefined;
    const { location, current } = this.view;
    const there = await this.services.server.request('goStructAnalyzer/layout', {
      uri: location.uri,
      position: location.range.start,
    });
    const namesOf = ({ fields }: LayoutView): string => fields.map(({ name }) => name).join();
    return there && namesOf(there.current) === namesOf(current) ? there.id : undefined;
  }

  private async findSteps(struct: StructParams): Promise<void> {
    if (this.search?.struct === struct) return;
    this.search?.source.cancel();
    const search = (this.search = { struct, source: new vscode.CancellationTokenSource() });
    const isFound = await this.services.server
      .request('goStructAnalyzer/steps', struct, search.source.token)
      .then(
        () => true,
        () => false,
      );
    if (this.search !== search) return;
    this.search = undefined;
    if (isFound && !this.isDisposed) void this.refresh();
  }

  private async post(message: HostMessage): Promise<void> {
    if (!this.isDisposed) await this.webviewPanel.webview.postMessage(message);
  }

  private async handle(message: PanelAction): Promise<void> {
    const { struct, pinned } = this.subject;
    switch (message.type) {
      case 'ready':
        return this.refresh();
      case 'togglePin':
        return this.update({ pinned: !pinned });
      case 'viewArchitecture':
        return this.update({ struct: { ...struct, arch: message.arch } });
      case 'viewInstance':
        return this.update({ struct: { ...struct, instance: message.instance } });
      case 'reveal':
        return this.services.reveal(message.location);
      case 'export':
        return exportLayouts(this.services.server, struct);
      case 'tick':
        return this.update({ ticked: message.ticked });
      case 'budget':
        return void (await this.services.edits.make({ kind: 'budget', struct }));
      case 'preview':
      case 'apply':
        return this[message.type](
          'step' in message ? { kind: 'step', struct, step: message.step } : this.reorder(message.goal),
        );
    }
  }

  private get previewed(): ReorderGoal | undefined {
    const { shown } = this.services.diffPreview;
    return shown?.kind === 'reorder' && shown.struct === this.subject.struct ? shown.goal : undefined;
  }

  private reorder(goal: ReorderGoal): EditRequest {
    const { verdict, version = null } = this.view ?? {};
    if (!verdict) throw new Error('There is no reorder for this struct yet.');
    const isPreviewed = this.previewed === goal;
    return {
      kind: 'reorder',
      struct: this.subject.struct,
      goal,
      verdict: verdict.kind,
      version,
      isPreviewed,
    };
  }

  private async preview(request: EditRequest): Promise<void> {
    const column = sourceColumn(this.subject.struct.uri, this.webviewPanel.viewColumn);
    const isReorder = request.kind === 'reorder';
    const title = `${isReorder ? 'Reorder' : 'Shrink'} ${this.view?.name}`;
    // A preview follows the file, whatever its version.
    await this.services.diffPreview.show(title, isReorder ? { ...request, version: null } : request, column);
    await this.refresh();
  }

  private async apply(request: EditRequest): Promise<void> {
    if (await this.services.edits.make(request)) await this.services.diffPreview.close();
  }
}
