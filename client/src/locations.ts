import * as vscode from 'vscode';
import type { Location, Range } from '../../server/src/protocol';

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The same file can be spelled in several ways, as with Windows drive letters. */
export function isSameUri(uri: vscode.Uri, other: string): boolean {
  return uri.toString() === vscode.Uri.parse(other).toString();
}

export function fileName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

/** A column for source code that does not cover the panel: where `uri` is shown already, if anywhere. */
export function sourceColumn(uri: string, panelColumn?: vscode.ViewColumn): vscode.ViewColumn {
  const shown = vscode.window.visibleTextEditors.find((editor) => isSameUri(editor.document.uri, uri));
  if (shown?.viewColumn !== undefined) return shown.viewColumn;
  return panelColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
}

export async function showLocation(location: Location, viewColumn: vscode.ViewColumn): Promise<void> {
  const selection = toRange(location.range);
  await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), { selection, viewColumn });
}

/** Such as `server/raft.go:12`. */
export function describeLocation({ uri, range }: Location): string {
  return `${vscode.workspace.asRelativePath(vscode.Uri.parse(uri))}:${range.start.line + 1}`;
}
