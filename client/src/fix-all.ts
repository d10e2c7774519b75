import * as vscode from 'vscode';
import type { ChangeView, PlannedEdit } from '../../server/src/protocol';
import type { DiffPreview } from './diff-preview';
import type { Edits } from './edits';
import { reportFailure, showMessage } from './failures';
import { describeLocation, isSameUri } from './locations';

const TITLE = 'Finding safe reorders';

export async function fixAllInFile(edits: Edits, { uri }: vscode.TextDocument): Promise<void> {
  const made = await edits.make({ kind: 'fixFile', uri: uri.toString() }, { progress: TITLE });
  if (made?.reorders.length === 0) void showMessage('No struct in this file has a safe reorder.');
}

export async function fixAllInWorkspace(edits: Edits, diffPreview: DiffPreview): Promise<void> {
  const { plan, files } = await edits.prepare({ kind: 'fixWorkspace' }, TITLE);
  if (plan.reorders.length === 0) return void showMessage('No struct in the workspace has a safe reorder.');
  let peeking = Promise.resolve();
  let active: ChangeView | undefined;
  const chosen = await choose(plan.reorders, (reorder) => {
    active = reorder;
    const title = `Reorder ${reorder.name}: ${savingOf(reorder)}`;
    peeking = peeking.then(() =>
      reportFailure(() => reorder === active && diffPreview.peek(title, files, reorder.location)),
    );
  });
  active = undefined;
  await peeking;
  await diffPreview.close();
  if (chosen.length === 0) return;
  // Worked out anew, so that each reorder has the keys for its literals and no others.
  const structs = chosen.map(({ id, location }) => ({ uri: location.uri, id }));
  const made = await edits.make({ kind: 'fixWorkspace', structs }, { progress: 'Reordering' });
  if (made) void reportFailure(() => announce(chosen, made));
}

async function announce(
  chosen: readonly ChangeView[],
  { documentChanges, reorders }: PlannedEdit,
): Promise<void> {
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) =>
      document.isDirty &&
      documentChanges.some(({ textDocument }) => isSameUri(document.uri, textDocument.uri)),
  );
  const keyOf = ({ id, location }: ChangeView): string =>
    `${vscode.Uri.parse(location.uri).toString()} ${id}`;
  const done = new Set(reorders.map(keyOf));
  const left = chosen.filter((each) => !done.has(keyOf(each))).map(({ name }) => name);
  const summary = [
    `Reordered ${counted(reorders.length, 'struct')}, which changed ${counted(documentChanges.length, 'file')}.`,
    ...(left.length > 0 ? [`No safe reorder is left for ${left.join(', ')}.`] : []),
  ].join(' ');
  if (await showMessage(summary, ...(unsaved.length > 0 ? ['Save Them'] : [])))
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
