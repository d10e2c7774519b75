// The documents that an edit changes, each with its text before and after.
import { createHash } from 'node:crypto';
import { access, constants } from 'node:fs/promises';
import * as vscode from 'vscode';
import { asInEditor, type PlannedEdit } from '../../server/src/protocol';
import { fileName, toRange } from './locations';

export interface EditedFile {
  document: vscode.TextDocument;
  version: number;
  edits: vscode.TextEdit[];
  before: string;
  after: string;
}

/** Gives nothing if a file's text is not what the edit was made from. */
export async function editedFiles({
  documentChanges,
  digests,
}: Pick<PlannedEdit, 'documentChanges' | 'digests'>): Promise<EditedFile[] | undefined> {
  const files = await Promise.all(
    documentChanges.map(async ({ textDocument: { uri }, edits }) => {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      const before = document.getText();
      if (createHash('sha256').update(asInEditor(before)).digest('hex') !== digests[uri]) return undefined;
      const ordered = edits
        .map(({ range, newText }) => vscode.TextEdit.replace(toRange(range), newText))
        .sort((a, b) => a.range.start.compareTo(b.range.start));
      return {
        document,
        version: document.version,
        edits: ordered,
        before,
        after: textAfter(document, ordered),
      };
    }),
  );
  return files.every((file) => file !== undefined) ? files : undefined;
}

function textAfter(document: vscode.TextDocument, edits: readonly vscode.TextEdit[]): string {
  const original = document.getText();
  let text = '';
  let copied = 0;
  for (const { range, newText } of edits) {
    text += original.slice(copied, document.offsetAt(range.start)) + newText;
    copied = document.offsetAt(range.end);
  }
  return text + original.slice(copied);
}

/** Changes all of the files as one undo step, or none: a reorder without its keys changes what literals mean. */
export async function applyWhole(files: readonly EditedFile[], mayAutoSave: boolean): Promise<void> {
  const refuse = ({ document }: EditedFile, why: string): never => {
    throw new Error(`${fileName(document.uri)} ${why}, so nothing was changed.`);
  };
  for (const file of files) if (await isReadOnly(file.document)) refuse(file, 'is read-only');
  const edit = new vscode.WorkspaceEdit();
  for (const file of files) {
    // From here on VS Code checks the versions.
    if (file.document.version !== file.version) refuse(file, 'has just changed');
    edit.set(file.document.uri, file.edits);
  }
  const saved = files.filter(({ document }) => !document.isDirty);
  await vscode.workspace.applyEdit(edit, { isRefactoring: mayAutoSave });
  // VS Code passes over an editor that was made read-only for the session, and reports success.
  const missed = files.find(({ document, before }) => document.getText() === before);
  if (!missed) return;
  const changed = files.filter(({ document, after }) => asInEditor(document.getText()) === asInEditor(after));
  const undo = new vscode.WorkspaceEdit();
  for (const { document, before } of changed)
    undo.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), before);
  await vscode.workspace.applyEdit(undo);
  for (const file of changed) if (saved.includes(file)) await file.document.save();
  refuse(missed, 'is read-only or has just changed');
}

async function isReadOnly(document: vscode.TextDocument): Promise<boolean> {
  const { uri } = document;
  const base = vscode.workspace.getWorkspaceFolder(uri);
  const isListed = (setting: string): boolean =>
    Object.entries(vscode.workspace.getConfiguration('files', uri).get<object>(setting, {})).some(
      ([glob, isOn]) =>
        isOn === true &&
        [glob, ...(base ? [new vscode.RelativePattern(base, glob)] : [])].some(
          (pattern) => vscode.languages.match({ pattern }, document) > 0,
        ),
    );
  if (isListed('readonlyInclude') && !isListed('readonlyExclude')) return true;
  if (uri.scheme !== 'file') return vscode.workspace.fs.isWritableFileSystem(uri.scheme) === false;
  return access(uri.fsPath, constants.W_OK).then(
    () => false,
    ({ code }: NodeJS.ErrnoException) => code !== 'ENOENT',
  );
}
