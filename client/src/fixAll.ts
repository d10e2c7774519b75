import * as vscode from 'vscode';
import { applyEdit, applyThroughPreview, isEmpty } from './edits';
import type { Server } from './server';

const TITLE = 'Finding safe reorders';

export async function fixAllInFile(server: Server): Promise<void> {
  const uri = server.activeEditor().document.uri.toString();
  const edit = await server.requestWithProgress(TITLE, 'goStructAnalyzer/fixAll', { uri });
  if (isEmpty(edit)) void vscode.window.showInformationMessage('No struct in this file has a safe reorder.');
  else await applyEdit(edit);
}

/** Returns whether anything was changed. */
export async function fixAllInWorkspace(server: Server): Promise<boolean> {
  const edit = await server.requestWithProgress(TITLE, 'goStructAnalyzer/fixAll', {});
  if (!isEmpty(edit)) return applyThroughPreview(edit);
  void vscode.window.showInformationMessage('No struct in the workspace has a safe reorder.');
  return false;
}
