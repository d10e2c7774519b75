import * as vscode from 'vscode';
import { reportFailure } from './failures';
import type { HeapStatus, Server } from './server';

export const CLEAR_HEAP_COMMAND = 'goStructAnalyzer.clearHeapProfile';

/** Loads a heap profile, and names it in the status bar, where a click clears it. */
export class HeapProfile implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('heap', vscode.StatusBarAlignment.Right, 100);
  private readonly subscriptions: vscode.Disposable;
  /** What the user chose, for a server that starts anew. */
  private chosen?: { uri: string | null };

  constructor(private readonly server: Server) {
    this.item.name = 'Go Struct Analyzer Heap Profile';
    this.item.command = CLEAR_HEAP_COMMAND;
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onDidChangeHeapProfile((status) => this.show(status)),
      server.onDidStart(() =>
        reportFailure(() => this.chosen && server.request('goStructAnalyzer/heapProfile', this.chosen)),
      ),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration('goStructAnalyzer.heapProfile')) this.chosen = undefined;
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
    const chosen = { uri: file.toString() };
    await vscode.window.withProgress(
      { title: 'Reading the heap profile', location: vscode.ProgressLocation.Notification },
      () => this.server.request('goStructAnalyzer/heapProfile', chosen),
    );
    this.chosen = chosen;
    return true;
  }

  async clear(): Promise<void> {
    await this.server.request('goStructAnalyzer/heapProfile', (this.chosen = { uri: null }));
  }

  dispose(): void {
    this.subscriptions.dispose();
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
