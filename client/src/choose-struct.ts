import * as vscode from 'vscode';
import type { StructParams, StructView } from '../../server/src/protocol';
import type { Server } from './server';

export function structAtCursor(server: Server, editor: vscode.TextEditor): Promise<StructView | null> {
  const { line, character } = editor.selection.active;
  const uri = editor.document.uri.toString();
  return server.request('goStructAnalyzer/layout', { uri, position: { line, character } });
}

/** The struct at the cursor, or else the one that the user picks from the active file. */
export async function chooseStruct(server: Server): Promise<StructParams | undefined> {
  const editor = server.activeEditor();
  const uri = editor.document.uri.toString();
  const atCursor = await structAtCursor(server, editor);
  if (atCursor) return { uri, id: atCursor.id };

  const structs = await server.request('goStructAnalyzer/structs', { uri });
  if (structs.length === 0) {
    void vscode.window.showInformationMessage('This file declares no struct.');
    return undefined;
  }
  const picked = await vscode.window.showQuickPick(
    structs.map(({ id, name, summary }) => ({ id, label: name, description: summary })),
    { placeHolder: 'Pick a struct' },
  );
  return picked && { uri, id: picked.id };
}
