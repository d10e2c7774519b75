import * as vscode from 'vscode';
import { reportFailure } from './failures';
import type { HeapStatus, Server } from './server';

export const CLEAR_HEAP_COMMAND = 'goStructAnalyzer.clearHeapProfile';

/** The URI that the user chose, or null once they have cleared the profile. */
const CHOICE = 'heapProfile';

/** Loads a heap profile, and names it in the status bar, where a click clears it. */
export class HeapProfile implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('heap', vscode.StatusBarAlignment.Right, 100);
  private readonly subscriptions: vscode.Disposable;

  /** The choice is kept in `memory`, for a server or a window that starts anew. */
  constructor(
    private readonly server: Server,
    private readonly memory: vscode.Memento,
  ) {
    this.item.name = 'Go Struct Analyzer Heap Profile';
    this.item.command = CLEAR_HEAP_COMMAND;
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onDidChangeHeapProfile((status) => {
        if (status.isGone) void memory.update(CHOICE, undefined);
        this.show(status);
      }),
      server.onDidStart(() => reportFailure(() => this.restore())),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration('goStructAnalyzer.heapProfile')) void memory.update(CHOICE, undefined);
      }),
    );
  }

  /** Tells whether one was loaded. The context menu passes the file. */
  async load(given?: unknown): Promise<boolean> {
    const options = {
      title: 'Load Heap Profile',
      openLabel: 'Load',
      defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
    };
    const file = given instanceof vscode.Uri ? given : (await vscode.window.showOpenDialog(options))?.[0];
    if (!file) return false;
    const uri = file.toString();
    await vscode.window.withProgress(
      { title: 'Reading the heap profile', location: vscode.ProgressLocation.Notification },
      () => this.server.request('goStructAnalyzer/heapProfile', { uri }),
    );
    await this.memory.update(CHOICE, uri);
    return true;
  }

  async clear(): Promise<void> {
    await this.memory.update(CHOICE, null);
    await this.server.request('goStructAnalyzer/heapProfile', { uri: null });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async restore(): Promise<void> {
    const uri = this.memory.get<string | null>(CHOICE);
    if (uri !== undefined)
      await this.server.request('goStructAnalyzer/heapProfile', { uri, isRestored: true });
  }

  private show({ profile }: HeapStatus): void {
    void vscode.commands.executeCommand(
      'setContext',
      'goStructAnalyzer.hasHeapProfile',
      profile !== undefined,
    );
    if (!profile) return this.item.hide();
    this.item.text = `$(flame) ${profile.name.replaceAll('$(', '\\$(')} $(close)`;
    this.item.tooltip = `Heap profile ${profile.name}: ${profile.summary} Click to clear it.`;
    this.item.show();
  }
}
