import * as vscode from 'vscode';
import type { EditRequest, Location, VerdictKind, WorkspaceEntry } from '../../server/src/protocol';
import type { Edits } from './edits';
import { describeFailure } from './failures';
import type { PanelHost } from './panel-host';
import type { HeapStatus, Server } from './server';
import { SECTION } from './settings';
import { byPackage, countsOf, fixableFirst, LEVELS, MEANINGS, type Row, toTreeItem } from './workspace-rows';

const VIEW = 'goStructAnalyzer.workspace';
/** Long enough for the server to have heard of a change on disk, and for a pause in typing. */
const FOLLOW_DELAY_MS = 1000;

/** The tree of structs that could shrink. It is hidden until the workspace is first analyzed, and then follows it. */
export class WorkspaceView implements vscode.Disposable {
  private entries: WorkspaceEntry[] = [];
  private targets = '';
  private levels: readonly VerdictKind[] = LEVELS;
  private profile: HeapStatus['profile'];
  private isGrouped = false;
  private isStale = false;
  /** The rows that the tree last asked for, as JSON. */
  private drawn?: string;
  private timer?: NodeJS.Timeout;
  private following?: vscode.CancellationTokenSource;
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly tree = vscode.window.createTreeView<Row>(VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: this.changed.event,
      getChildren: (parent) => (parent ? ('entries' in parent ? parent.entries : []) : this.draw()),
      getTreeItem: toTreeItem,
    },
  });
  private watchers?: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly panels: PanelHost,
    private readonly edits: Edits,
  ) {
    server.onDidChangeHeapProfile(({ profile }) => (this.profile = profile));
  }

  async analyze(): Promise<void> {
    if (!vscode.workspace.workspaceFolders?.length) throw new Error('Open a folder to analyze first.');
    this.stopFollowing();
    await this.show(
      await this.server.requestWithProgress('Analyzing structs', 'goStructAnalyzer/workspace', {}),
    );
    this.watchers ??= this.watch();
    await vscode.commands.executeCommand('setContext', 'goStructAnalyzer.workspaceViewShown', true);
    await vscode.commands.executeCommand(`${VIEW}.focus`);
  }

  async open({ id, location }: WorkspaceEntry): Promise<void> {
    await this.panels.reveal(location);
    this.panels.show({ uri: location.uri, id });
  }

  fix({ id, location, verdict }: WorkspaceEntry): Promise<void> {
    return this.edit(location, {
      kind: 'reorder',
      struct: { uri: location.uri, id },
      goal: 'smallest',
      verdict: verdict.kind,
      asksIfVisible: true,
      version: null,
    });
  }

  ignore({ id, location }: WorkspaceEntry): Promise<void> {
    return this.edit(location, { kind: 'ignore', struct: { uri: location.uri, id } });
  }

  async filter(): Promise<void> {
    const choices = LEVELS.map((level) => ({
      label: level,
      description: `${this.entries.filter((entry) => entry.verdict.kind === level).length} · ${MEANINGS[level]}`,
      picked: this.levels.includes(level),
    }));
    const picked = await vscode.window.showQuickPick(choices, {
      canPickMany: true,
      placeHolder: 'List the structs with these verdicts',
    });
    if (!picked) return;
    this.levels = picked.length > 0 ? picked.map(({ label }) => label) : LEVELS;
    this.redraw();
  }

  async group(isGrouped: boolean): Promise<void> {
    this.isGrouped = isGrouped;
    this.redraw();
    await vscode.commands.executeCommand('setContext', 'goStructAnalyzer.groupsByPackage', isGrouped);
  }

  dispose(): void {
    this.stopFollowing();
    vscode.Disposable.from(this.changed, this.tree, this.watchers ?? this.changed).dispose();
  }

  private get listed(): WorkspaceEntry[] {
    return this.entries.filter((entry) => this.levels.includes(entry.verdict.kind));
  }

  private rows(): Row[] {
    return this.isGrouped ? byPackage(this.listed) : this.listed;
  }

  private draw(): Row[] {
    const rows = this.rows();
    this.drawn = JSON.stringify(rows);
    return rows;
  }

  private async show(entries: readonly WorkspaceEntry[]): Promise<void> {
    this.entries = fixableFirst(entries.filter(({ ignored }) => !ignored));
    const targets = await Promise.all(
      (vscode.workspace.workspaceFolders ?? []).map(({ uri }) =>
        this.server.request('goStructAnalyzer/target', { uri: uri.toString() }),
      ),
    );
    this.targets = [...new Set(targets.map(({ os, arch }) => `${os}/${arch}`))].join(', ');
    this.redraw();
  }

  private redraw(): void {
    const { entries, listed, targets } = this;
    const hidden = entries.length - listed.length;
    const parts = [countsOf(listed), hidden > 0 && `${hidden} hidden by the filter`].filter(Boolean);
    const heap = this.profile ? ` By ${this.profile.name}, ${this.profile.summary}` : '';
    // The only view of a side bar has no room for a description.
    this.tree.message = `${targets}: ${parts.join('; ') || 'no struct could be smaller'}.${heap}`;
    // VS Code loses a click that comes during a refresh, so none is made in vain.
    if (this.drawn !== undefined && this.drawn !== JSON.stringify(this.rows())) this.changed.fire();
  }

  private watch(): vscode.Disposable {
    const files = vscode.workspace.createFileSystemWatcher('**/{*.go,go.mod,go.work,.gostruct.json}');
    const follow = (): void => this.followSoon();
    return vscode.Disposable.from(
      files,
      files.onDidChange(follow),
      files.onDidCreate(follow),
      files.onDidDelete(follow),
      vscode.workspace.onDidChangeWorkspaceFolders(follow),
      this.server.onDidChangeHeapProfile(follow),
      this.edits.onDidChangeText(follow),
      vscode.workspace.onDidChangeConfiguration(
        (event) => [SECTION, 'go'].some((section) => event.affectsConfiguration(section)) && follow(),
      ),
      this.tree.onDidChangeVisibility(() => this.isStale && follow()),
    );
  }

  private stopFollowing(): void {
    clearTimeout(this.timer);
    this.following?.cancel();
  }

  /** A list that is out of sight waits until it is shown. */
  private followSoon(): void {
    this.stopFollowing();
    this.isStale = true;
    if (this.tree.visible)
      this.timer = setTimeout(() => void this.whileBusy(() => this.follow()), FOLLOW_DELAY_MS);
  }

  private async follow(): Promise<void> {
    const { token } = (this.following = new vscode.CancellationTokenSource());
    try {
      const entries = await this.server.request('goStructAnalyzer/workspace', {}, token);
      if (token.isCancellationRequested) return;
      this.isStale = false;
      await this.show(entries);
    } catch (error) {
      if (!token.isCancellationRequested)
        this.tree.message = `The list is out of date. ${describeFailure(error)}`;
    }
  }

  /** The struct is shown first, so that its edit is seen. */
  private async edit(location: Location, request: EditRequest): Promise<void> {
    await this.whileBusy(async () => {
      await this.panels.reveal(location);
      await this.edits.make(request);
    });
  }

  private async whileBusy(work: () => Promise<void>): Promise<void> {
    await vscode.window.withProgress({ location: { viewId: VIEW } }, work);
  }
}
