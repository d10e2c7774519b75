import * as vscode from 'vscode';
import type { VerdictKind, WorkspaceEntry } from '../../server/src/protocol';
import type { PanelHost } from './panelHost';
import type { Server } from './server';

export const OPEN_STRUCT_COMMAND = 'goStructAnalyzer.openStruct';
const VIEW = 'goStructAnalyzer.workspace';

const ICONS: Record<VerdictKind | 'unsure', vscode.ThemeIcon> = {
  safe: new vscode.ThemeIcon('pass', new vscode.ThemeColor('testing.iconPassed')),
  visible: new vscode.ThemeIcon('eye', new vscode.ThemeColor('list.warningForeground')),
  unsure: new vscode.ThemeIcon('question'),
  pinned: new vscode.ThemeIcon('lock'),
};

function toTreeItem(entry: WorkspaceEntry): vscode.TreeItem {
  const { name, size, proposedSize, verdict, location } = entry;
  const kind = verdict.unsure ? 'unsure' : verdict.kind;
  const saving = `${size} → ${proposedSize} bytes`;
  return {
    label: name,
    description: `−${size - proposedSize} B · ${kind} · ${saving} · ${entry.package}`,
    iconPath: ICONS[kind],
    // A string, not Markdown: names and paths stay text.
    tooltip: [
      `${entry.package}.${name}: ${saving}, ${kind}`,
      `${vscode.workspace.asRelativePath(vscode.Uri.parse(location.uri))}:${location.range.start.line + 1}`,
      ...verdict.reasons.map((reason) => `${reason.message} (${reason.label})`),
    ].join('\n'),
    command: { command: OPEN_STRUCT_COMMAND, title: 'Open Struct', arguments: [entry] },
  };
}

/** The tree of structs that could shrink. It is hidden until the workspace is first analyzed. */
export class WorkspaceView implements vscode.Disposable {
  private entries: WorkspaceEntry[] = [];
  private runs = 0;
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly tree = vscode.window.createTreeView<WorkspaceEntry>(VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: this.changed.event,
      getChildren: (parent) => (parent ? [] : this.entries),
      getTreeItem: toTreeItem,
    },
  });
  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    this.tree,
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && this.server.serves(document)) this.markOutdated();
    }),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration('goStructAnalyzer')) this.markOutdated();
    }),
  );

  constructor(
    private readonly server: Server,
    private readonly panels: PanelHost,
  ) {}

  async analyze(): Promise<void> {
    if (!vscode.workspace.workspaceFolders?.length) throw new Error('Open a folder to analyze first.');
    const run = ++this.runs;
    const entries = await this.server.requestWithProgress(
      'Analyzing structs',
      'goStructAnalyzer/workspace',
      {},
    );
    if (run !== this.runs) return;
    this.entries = entries;
    const safe = entries.filter((entry) => entry.verdict.kind === 'safe').length;
    this.tree.description = undefined;
    this.tree.message =
      entries.length === 0
        ? 'No struct could be smaller.'
        : `${entries.length} could be smaller, ${safe} safely.`;
    this.changed.fire();
    await vscode.commands.executeCommand('setContext', 'goStructAnalyzer.workspaceViewShown', true);
    await vscode.commands.executeCommand(`${VIEW}.focus`);
  }

  async open({ id, location }: WorkspaceEntry): Promise<void> {
    // The struct may have moved since the list was made.
    const struct = { uri: location.uri, id };
    const view = await this.server.request('goStructAnalyzer/layout', struct);
    await this.panels.reveal(view?.location ?? location);
    this.panels.show(struct);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private markOutdated(): void {
    this.tree.description = 'out of date';
  }
}
