import * as vscode from 'vscode';
import type { VersionedEdit } from '../../server/src/protocol';
import { fileName, isSameUri, toRange } from './locations';

type FileEdit = VersionedEdit['documentChanges'][number];

export function isEmpty(edit: VersionedEdit): boolean {
  return edit.documentChanges.every((change) => change.edits.length === 0);
}

/** Throws if a file's text is no longer what the edit was computed from. */
export function assertCurrent(edit: VersionedEdit): void {
  for (const { uri, version } of edit.documentChanges.map((change) => change.textDocument)) {
    const open = vscode.workspace.textDocuments.find((document) => isSameUri(document.uri, uri));
    // Without a version the server read the disk, which an editor matches unless it has unsaved changes.
    if (version === null ? open?.isDirty : open?.version !== version) {
      const name = fileName(vscode.Uri.parse(uri));
      throw new Error(`${name} changed while the edit was worked out, so nothing was changed. Try again.`);
    }
  }
}

/** The file's text as it would be after its edits. */
export async function editedText({ textDocument, edits }: FileEdit): Promise<string> {
  const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(textDocument.uri));
  const original = document.getText();
  const ordered = edits
    .map(({ range, newText }) => ({ range: toRange(range), newText }))
    .sort((a, b) => a.range.start.compareTo(b.range.start));
  let text = '';
  let copied = 0;
  for (const { range, newText } of ordered) {
    text += original.slice(copied, document.offsetAt(range.start)) + newText;
    copied = document.offsetAt(range.end);
  }
  return text + original.slice(copied);
}

function toWorkspaceEdit(edit: VersionedEdit): vscode.WorkspaceEdit {
  assertCurrent(edit);
  const result = new vscode.WorkspaceEdit();
  for (const { textDocument, edits } of edit.documentChanges) {
    const uri = vscode.Uri.parse(textDocument.uri);
    for (const { range, newText } of edits) result.replace(uri, toRange(range), newText);
  }
  return result;
}

/** Applies an edit as one undo step. */
export async function applyEdit(edit: VersionedEdit): Promise<void> {
  if (!(await vscode.workspace.applyEdit(toWorkspaceEdit(edit), { isRefactoring: true }))) {
    throw new Error('The edit could not be applied. A file may be read-only, or have just changed.');
  }
}

export const CONFIRM_EDIT_COMMAND = 'goStructAnalyzer.confirmEdit';

export async function applyIfConfirmed(detail: string, edit: VersionedEdit): Promise<void> {
  const question = 'The order of these fields may matter. Reorder them?';
  if (await vscode.window.showWarningMessage(question, { modal: true, detail }, 'Reorder Anyway'))
    await applyEdit(edit);
}
