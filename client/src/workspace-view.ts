import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import {
  type EditRequest,
  type Location,
  type OwnerRow,
  VERDICT_NAMES,
  type VerdictKind,
  type WorkspaceEntry,
} from '../../server/src/protocol';
import type { Edits } from './edits';
import { describeFailure } from './failures';
import { ownerItem } from './owner-rows';
import type { PanelHost } from './panel-host';
import type { HeapStatus, Server } from './server';
import { SECTION } from './settings';
import { byPackage, countsOf, fixableFirst, LEVELS, MEANINGS, type Row, toTreeItem } from './workspace-rows';

const VIEW = 'goStructAnalyzer.workspace';
/** Long enough for the server to have heard of a change on disk, and for a pause in typing. */
const FOLLOW_DELAY_MS = 1000;
const SELECTION_TRIES = 20;
const SELECTION_PAUSE_MS = 50;
/** Set once the list has been asked for in this workspace. */
const IS_WANTED = 'listsStructs';

/** What a row's commands need of it. */
type Listed = Pick<OwnerRow, 'id' | 'location' | 'verdict'>;

/**
 * The tree of structs that could shrink or, with a heap profile, of those that own its memory.
 * It has a welcome until the workspace is first analyzed or a profile is loaded, and then follows the code.
 */
export class WorkspaceView implements vscode.Disposable {
  private entries: WorkspaceEntry[] = [];
  private owners?: OwnerRow[];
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
  private readonly tree = vscode.window.createTreeView<Row | OwnerRow>(VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: this.changed.event,
      getChildren: (parent) => {
        if (!parent) return this.draw();
        return 'key' in parent ? parent.children : 'entries' in parent ? parent.entries : [];
      },
      getTreeItem: (row) => ('key' in row ? ownerItem(row) : toTreeItem(row)),
    },
  });
  private watchers?: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly panels: PanelHost,
    private readonly edits: Edits,
    private readonly memory: vscode.Memento,
  ) {
    server.onDidStart(() => {
      if (!memory.get(IS_WANTED)) return;
      void this.reveal();
      this.followSoon(0);
    });
    server.onDidChangeHeapProfile(({ profile }) => {
      if (!profile && !this.profile) return;
      this.profile = profile;
      void this.reveal();
      this.followSoon(0);
    });
  }

  async analyze(): Promise<void> {
    if (!vscode.workspace.workspaceFolders?.length) throw new Error('Open a folder to analyze first.');
    this.stopFollowing();
    if (this.profile) await this.follow();
    else
      await this.show(
        await this.server.requestWithProgress('Analyzing structs', 'goStructAnalyzer/workspace', {}),
      );
    await this.reveal();
    await vscode.commands.executeCommand(`${VIEW}.focus`);
  }

  async open(): Promise<void> {
    // While the tree is drawn again, its selection is empty.
    for (let tries = 0; tries < SELECTION_TRIES && this.tree.selection.length === 0; tries++)
      await pause(SELECTION_PAUSE_MS);
    const [row] = this.tree.selection;
    const { id, location }: Listed = row && 'location' in row ? row : {};
    if (!location) return;
    await this.panels.reveal(location);
    if (id !== undefined) this.panels.show({ uri: location.uri, id });
  }

  async fix({ id, location, verdict }: Listed): Promise<void> {
    if (id === undefined || !location || !verdict) return;
    await this.edit(location, {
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
      level,
      label: VERDICT_NAMES[level],
      description: `${this.entries.filter((entry) => entry.verdict.kind === level).length} · ${MEANINGS[level]}`,
      picked: this.levels.includes(level),
    }));
    const picked = await vscode.window.showQuickPick(choices, {
      canPickMany: true,
      placeHolder: 'Choose which structs to list',
    });
    if (!picked) return;
    this.levels = picked.length > 0 ? picked.map(({ level }) => level) : LEVELS;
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

  private async reveal(): Promise<void> {
    this.watchers ??= this.watch();
    void this.memory.update(IS_WANTED, true);
    await vscode.commands.executeCommand('setContext', 'goStructAnalyzer.workspaceViewShown', true);
  }

  private rows(): (Row | OwnerRow)[] {
    return this.owners ?? (this.isGrouped ? byPackage(this.listed) : this.listed);
  }

  private draw(): (Row | OwnerRow)[] {
    const rows = this.rows();
    this.drawn = JSON.stringify(rows);
    return rows;
  }

  private async show(entries: readonly WorkspaceEntry[], owners?: OwnerRow[]): Promise<void> {
    this.owners = owners;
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
    // The only view of a side bar has no room for a description.
    this.tree.message = this.profile
      ? `${this.profile.name} on ${targets}: ${this.profile.summary}`
      : `${targets}: ${parts.join('; ') || 'no struct could be smaller'}.`;
    // VS Code loses a click that comes during a refresh, so none is made in vain.
    if (this.drawn !== undefined && this.drawn !== JSON.stringify(this.rows())) this.changed.fire();
  }

  private watch(): vscode.Disposable {
    const files = vscode.workspace.createFileSystemWatcher('**/{*.go,go.mod,go.work,.gostruct.json}');
    // A folder that is removed or renamed is reported by its own name only.
    const names = vscode.workspace.createFileSystemWatcher('**/*', false, true, false);
    const follow = (): void => this.followSoon();
    const cameOrWent = ({ path }: vscode.Uri): unknown => /\/\.(git|hg)\//.test(path) || follow();
    return vscode.Disposable.from(
      files,
      names,
      files.onDidChange(follow),
      names.onDidCreate(cameOrWent),
      names.onDidDelete(cameOrWent),
      vscode.workspace.onDidChangeWorkspaceFolders(follow),
      this.edits.onDidChangeText(follow),
      vscode.workspace.onDidChangeConfiguration(
        (event) => [SECTION, 'go'].some((section) => event.affectsConfiguration(section)) && follow(),
      ),
      this.tree.onDidChangeVisibility(() => this.isStale && this.followSoon(0)),
    );
  }

  private stopFollowing(): void {
    clearTimeout(this.timer);
    this.following?.cancel();
  }

  /** A list that is out of sight waits until it is shown. */
  private followSoon(delay = FOLLOW_DELAY_MS): void {
    this.stopFollowing();
    this.isStale = true;
    if (this.tree.visible) this.timer = setTimeout(() => void this.whileBusy(() => this.follow()), delay);
  }

  private async follow(): Promise<void> {
    const { token } = (this.following = new vscode.CancellationTokenSource());
    try {
      const owners = this.profile && (await this.server.request('goStructAnalyzer/heapOwners', {}, token));
      const entries = owners ? [] : await this.server.request('goStructAnalyzer/workspace', {}, token);
      if (token.isCancellationRequested) return;
      this.isStale = false;
      await this.show(entries, owners);
      if (owners) void this.whileBusy(() => this.addSteps(token));
    } catch (error) {
      if (!token.isCancellationRequested)
        this.tree.message = `The list is out of date. ${describeFailure(error)}`;
    }
  }

  private async addSteps(token: vscode.CancellationToken): Promise<void> {
    const owners = await this.server
      .request('goStructAnalyzer/heapOwners', { findsSteps: true }, token)
      .catch(() => undefined);
    if (owners && this.profile && !token.isCancellationRequested) await this.show([], owners);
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
