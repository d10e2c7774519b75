import * as vscode from 'vscode';
import type { Server } from './server';
import { SECTION, updateSetting } from './settings';

export const SELECT_TARGET_COMMAND = 'goStructAnalyzer.selectTarget';

interface Manifest {
  contributes: { configuration: { properties: Record<string, { enum?: string[] }> } };
}

interface Choice extends vscode.QuickPickItem {
  setting?: { key: string; value: string };
}

/** The status bar item that shows the active Go file's target, and switches it. */
export class TargetStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('target', vscode.StatusBarAlignment.Right, 99);
  private readonly subscriptions: vscode.Disposable;
  private target?: { os: string; arch: string };
  private refreshes = 0;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Extension<unknown>,
  ) {
    this.item.name = 'Go Struct Analyzer Target';
    this.item.tooltip = 'The target that struct layouts are computed for. Click to switch.';
    this.item.command = SELECT_TARGET_COMMAND;
    const refresh = (): void => void this.refresh();
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onDidUpdate(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      // A change of language closes the document and opens it again.
      vscode.workspace.onDidOpenTextDocument(refresh),
    );
  }

  async select(): Promise<void> {
    const picked = await vscode.window.showQuickPick(
      [
        ...this.choices('Architecture', 'architecture', this.target?.arch),
        ...this.choices('Operating system', 'os', this.target?.os),
      ],
      { placeHolder: 'Compute struct layouts for' },
    );
    if (picked?.setting) await updateSetting(picked.setting.key, picked.setting.value);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private choices(heading: string, key: string, current?: string): Choice[] {
    const { properties } = (this.extension.packageJSON as Manifest).contributes.configuration;
    const values = properties[`${SECTION}.${key}`]?.enum ?? [];
    return [
      { label: heading, kind: vscode.QuickPickItemKind.Separator },
      ...values.map((value) => ({
        label: value || 'Default system',
        description: value === current ? 'current' : undefined,
        setting: { key, value },
      })),
    ];
  }

  private async refresh(): Promise<void> {
    const refresh = ++this.refreshes;
    const document = vscode.window.activeTextEditor?.document;
    const target =
      document && this.server.serves(document)
        ? await this.server
            .request('goStructAnalyzer/target', { uri: document.uri.toString() })
            .catch(() => undefined)
        : undefined;
    if (refresh !== this.refreshes) return;
    this.target = target;
    if (!target) return this.item.hide();
    this.item.text = `$(symbol-structure) ${target.os}/${target.arch}`;
    this.item.accessibilityInformation = { label: `Struct layout target: ${target.os}/${target.arch}` };
    this.item.show();
  }
}
