import * as vscode from 'vscode';
import type { ChangeView, VersionedEdit } from '../../server/src/protocol';
import type { DiffPreview } from './diff-preview';
import { applyEdit, isEmpty } from './edits';
import { reportFailure } from './failures';
import { describeLocation, isSameUri } from './locations';
import type { Server } from './server';

const TITLE = 'Finding safe reorders';

export async function fixAllInFile(server: Server): Promise<void> {
  const uri = server.activeEditor().document.uri.toString();
  const edit = await server.requestWithProgress(TITLE, 'goStructAnalyzer/fixAll', { uri });
  if (isEmpty(edit)) void vscode.window.showInformationMessage('No struct in this file has a safe reorder.');
  else await applyEdit(edit);
}

export async function fixAllInWorkspace(server: Server, diffPreview: DiffPreview): Promise<void> {
  const { edit, reorders } = await server.requestWithProgress(TITLE, 'goStructAnalyzer/previewFixAll', {});
  if (reorders.length === 0)
    return void vscode.window.showInformationMessage('No struct in the workspace has a safe reorder.');
  let peeking = Promise.resolve();
  let active: ChangeView | undefined;
  const chosen = await choose(reorders, (reorder) => {
    active = reorder;
    const title = `Reorder ${reorder.name}: ${savingOf(reorder)}`;
    peeking = peeking.then(() =>
      reportFailure(() => reorder === active && diffPreview.peek(title, edit, reorder.location)),
    );
  });
  active = undefined;
  await peeking;
  await diffPreview.close();
  if (chosen.length === 0) return;
  // Worked out anew, so that each reorder has the keys for its literals and no others.
  const structs = chosen.map(({ id, location }) => ({ uri: location.uri, id }));
  const applied = await server.requestWithProgress('Reordering', 'goStructAnalyzer/fixAll', { structs });
  await applyEdit(applied);
  void reportFailure(() => announce(chosen.length, applied));
}

async function announce(count: number, { documentChanges }: VersionedEdit): Promise<void> {
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) =>
      document.isDirty &&
      documentChanges.some(({ textDocument }) => isSameUri(document.uri, textDocument.uri)),
  );
  const summary = `Reordered ${counted(count, 'struct')}, which changed ${counted(documentChanges.length, 'file')}.`;
  if (await vscode.window.showInformationMessage(summary, ...(unsaved.length > 0 ? ['Save Them'] : [])))
    for (const document of unsaved) await document.save();
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function savingOf({ size, newSize }: ChangeView): string {
  return `${size} → ${newSize} bytes, saves ${size - newSize}`;
}

/** Lists the reorders, all ticked. Gives none if the user leaves. */
function choose(
  reorders: readonly ChangeView[],
  onActive: (reorder: ChangeView) => void,
): Promise<ChangeView[]> {
  const picker = vscode.window.createQuickPick<vscode.QuickPickItem & { reorder: ChangeView }>();
  picker.title = 'Reorder these structs? The sizes count the nested ones as reordered too.';
  picker.placeholder = 'Down shows each, Space then unticks it, Enter applies';
  picker.canSelectMany = picker.ignoreFocusOut = picker.matchOnDescription = true;
  picker.items = reorders
    .toSorted((a, b) => b.size - b.newSize - (a.size - a.newSize))
    .map((reorder) => {
      const { name, literalsKeyed, location } = reorder;
      const keys = literalsKeyed > 0 && `adds keys to ${counted(literalsKeyed, 'literal')}`;
      return {
        reorder,
        label: name,
        description: [savingOf(reorder), keys, describeLocation(location)].filter(Boolean).join(' · '),
      };
    });
  picker.selectedItems = picker.items;
  picker.onDidChangeActive(([item]) => item && onActive(item.reorder));
  picker.show();
  // No row is active yet, since Space would go into the filter until an arrow key is pressed.
  for (const { reorder } of picker.items.slice(0, 1)) onActive(reorder);
  return new Promise<ChangeView[]>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems.map(({ reorder }) => reorder)));
    picker.onDidHide(() => resolve([]));
  }).finally(() => picker.dispose());
}
