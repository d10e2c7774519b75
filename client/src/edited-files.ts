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
  /** Otherwise it only gets keys. */
  movesFields: boolean;
}

/** Gives nothing if a file's text is not what the edit was made from. */
export async function editedFiles({
  documentChanges,
  digests,
  reordered,
}: Pick<PlannedEdit, 'documentChanges' | 'digests' | 'reordered'>): Promise<EditedFile[] | undefined> {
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
        movesFields: reordered.includes(uri),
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
  const wereSaved = files.filter(({ document }) => !document.isDirty);
  const undo = async (): Promise<void> => {
    const changed = files.filter(
      ({ document, after }) => asInEditor(document.getText()) === asInEditor(after),
    );
    const back = new vscode.WorkspaceEdit();
    for (const { document, before } of changed)
      back.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), before);
    await vscode.workspace.applyEdit(back);
    for (const file of changed) if (wereSaved.includes(file)) await file.document.save();
  };
  const isApplied = await vscode.workspace.applyEdit(edit);
  if (!isApplied) throw new Error('A file has just changed, so the edit was not made. Try again.');
  // VS Code edits a file that is read-only for the session too, but will never save it.
  const missed = files.find(({ document }) => !document.isDirty);
  if (missed) {
    await undo();
    refuse(missed, 'is read-only');
  }
  const autoSaves = vscode.workspace.getConfiguration('files').get('refactoring.autoSave');
  if (!mayAutoSave || !autoSaves || files.length < 2) return;
  // As VS Code does after a refactoring, but the keys go first, since they are right under either order.
  for (const file of files.toSorted((a, b) => Number(a.movesFields) - Number(b.movesFields))) {
    if (file.document.isUntitled || (await file.document.save()) || !file.document.isDirty) continue;
    if (!file.movesFields) await undo();
    throw new Error(
      `${fileName(file.document.uri)} could not be saved, so the edit is not complete on disk.`,
    );
  }
}

/** For an edit of files that no editor shows, and whose undo history VS Code has dropped. */
export async function takeBack(files: readonly EditedFile[]): Promise<void> {
  const back = files.map(async ({ document: { uri }, before, after, movesFields }): Promise<EditedFile> => {
    const document = await vscode.workspace.openTextDocument(uri);
    if (asInEditor(document.getText()) !== asInEditor(after))
      throw new Error(`${fileName(uri)} has been edited since, so nothing was undone.`);
    const edits = [vscode.TextEdit.replace(new vscode.Range(0, 0, document.lineCount, 0), before)];
    // The keys must outlast the moves.
    return {
      document,
      version: document.version,
      edits,
      before: after,
      after: before,
      movesFields: !movesFields,
    };
  });
  await applyWhole(await Promise.all(back), true);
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
