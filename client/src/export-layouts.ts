import * as vscode from 'vscode';
import type { ExportFormat, StructParams } from '../../server/src/protocol';
import type { Server } from './server';

const FORMATS: { label: string; format: ExportFormat }[] = [
  { label: 'Markdown', format: 'markdown' },
  { label: 'JSON', format: 'json' },
  { label: 'CSV', format: 'csv' },
];

/** Opens a report on one struct, or without `struct` on the workspace, as a new unsaved file. */
export async function exportLayouts(server: Server, struct?: StructParams): Promise<void> {
  const picked = await vscode.window.showQuickPick(FORMATS, { placeHolder: 'Export as' });
  if (!picked) return;
  const { format } = picked;
  const content = await server.requestWithProgress('Exporting', 'goStructAnalyzer/export', {
    format,
    struct,
  });
  const language = (await vscode.languages.getLanguages()).includes(format) ? format : 'plaintext';
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content, language }));
}
