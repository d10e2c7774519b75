import * as vscode from 'vscode';
import type { TargetView } from '../../server/src/protocol';
import type { PanelHost } from './panel-host';
import type { Server } from './server';
import { SECTION } from './settings';

export const SELECT_TARGET_COMMAND = 'goStructAnalyzer.selectTarget';

type Port = TargetView['ports'][number];

const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
const LEVELS = [
  { target: WorkspaceFolder, value: 'workspaceFolderValue' },
  { target: Workspace, value: 'workspaceValue' },
  { target: Global, value: 'globalValue' },
] as const;

const nameOf = ({ os, arch }: Port): string => `${os}/${arch}`;

/** The status bar item that shows the active Go file's target, and switches it. */
export class TargetStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('target', vscode.StatusBarAlignment.Right, 99);
  private readonly subscriptions: vscode.Disposable;
  private refreshes = 0;

  constructor(
    private readonly server: Server,
    private readonly panels: PanelHost,
  ) {
    this.item.name = 'Go Struct Analyzer Target';
    this.item.command = SELECT_TARGET_COMMAND;
    const refresh = (): void => void this.refresh();
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onDidUpdate(refresh),
      panels.onDidChangeFocus(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      // A change of language closes the document and opens it again.
      vscode.workspace.onDidOpenTextDocument(refresh),
    );
  }

  /** A choice goes into the workspace's settings, so that other projects keep their own targets. */
  async select(): Promise<void> {
    const uri = this.activeUri ?? vscode.workspace.workspaceFolders?.[0]?.uri;
    if (!uri) throw new Error('Open a Go file first.');
    const current = await this.server.request('goStructAnalyzer/target', { uri: uri.toString() });
    const settings = vscode.workspace.getConfiguration(SECTION, uri);
    const levelsOf = (key: string): vscode.ConfigurationTarget[] =>
      LEVELS.filter(
        ({ target, value }) =>
          settings.inspect(key)?.[value] !== undefined &&
          (target !== WorkspaceFolder || vscode.workspace.workspaceFile !== undefined),
      ).map(({ target }) => target);
    const made = ['architecture', 'os'].flatMap(levelsOf);
    const back = {
      label: 'Use the project’s target',
      description: `${nameOf(current.project)}, from ${current.project.source}`,
      detail: made.includes(Global) ? 'Also removes the target from your user settings.' : undefined,
    };
    const picked = await vscode.window.showQuickPick<vscode.QuickPickItem & { port?: Port }>(
      // Enter alone changes nothing.
      [
        { label: nameOf(current), description: 'current' },
        ...(made.length > 0 ? [back] : []),
        ...current.ports.flatMap((port) =>
          nameOf(port) === nameOf(current) ? [] : { label: nameOf(port), port },
        ),
      ],
      {
        title: `The target is ${nameOf(current)}, from ${current.source}`,
        placeHolder: 'Compute layouts for',
      },
    );
    if (!picked?.port && picked !== back) return;
    const own = vscode.workspace.workspaceFolders?.length ? Workspace : Global;
    for (const [key, value] of Object.entries({ architecture: picked?.port?.arch, os: picked?.port?.os })) {
      const levels = picked?.port ? [made.includes(WorkspaceFolder) ? WorkspaceFolder : own] : levelsOf(key);
      for (const level of levels) await settings.update(key, value, level);
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private get activeUri(): vscode.Uri | undefined {
    const document = vscode.window.activeTextEditor?.document;
    return document && this.server.serves(document) ? document.uri : this.panels.activeUri;
  }

  private async refresh(): Promise<void> {
    const refresh = ++this.refreshes;
    const uri = this.activeUri?.toString();
    const target =
      uri && (await this.server.request('goStructAnalyzer/target', { uri }).catch(() => undefined));
    if (refresh !== this.refreshes) return;
    if (!target) return this.item.hide();
    this.item.text = `$(symbol-structure) ${nameOf(target)}`;
    this.item.tooltip = `Struct layouts are computed for ${nameOf(target)}, from ${target.source}. Click to switch.`;
    this.item.accessibilityInformation = { label: `Struct layout target: ${nameOf(target)}` };
    this.item.show();
  }
}
