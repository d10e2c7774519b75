import * as vscode from 'vscode';
import type { ChangeView, EditRequest } from '../../server/src/protocol';
import type { DiffPreview } from './diff-preview';
import { takeBack } from './edited-files';
import type { Edits, Prepared } from './edits';
import { reportFailure, showMessage } from './failures';
import { describeLocation, isSameUri } from './locations';

const TITLE = 'Finding safe reorders';

export async function fixAllInFile(edits: Edits, { uri }: vscode.TextDocument): Promise<void> {
  const made = await edits.make({ kind: 'fixFile', uri: uri.toString() }, { progress: TITLE });
  if (made?.plan.reorders.length === 0) void showMessage('No struct in this file has a safe reorder.');
}

export async function fixAllInWorkspace(edits: Edits, diffPreview: DiffPreview): Promise<void> {
  const all = await edits.prepare({ kind: 'fixWorkspace' }, TITLE);
  const { reorders } = all.plan;
  if (reorders.length === 0) return void showMessage('No struct in the workspace has a safe reorder.');
  const prepared = new Map([[JSON.stringify(requestFor(reorders)), all]]);
  let peeking = Promise.resolve();
  let active: object | undefined;
  const chosen = await choose(reorders, (reorder, ticked) => {
    const turn = (active = {});
    const request = requestFor(reorders.filter((each) => ticked.includes(each)));
    const peek = async (): Promise<void> => {
      const key = JSON.stringify(request);
      const shown = prepared.get(key) ?? (await edits.prepare(request));
      prepared.set(key, shown);
      if (turn !== active) return;
      if (!ticked.includes(reorder)) return diffPreview.close();
      await diffPreview.peek(`Reorder ${reorder.name}: ${savingOf(reorder)}`, shown.files, reorder.location);
    };
    peeking = peeking.then(() => reportFailure(() => turn === active && peek()));
  });
  active = undefined;
  await peeking;
  await diffPreview.close();
  if (chosen.length === 0) return;
  // Worked out anew, so that each reorder has the keys for its literals and no others.
  const made = await edits.make(requestFor(chosen), { progress: 'Reordering' });
  if (made) void reportFailure(() => announce(chosen, made));
}

function requestFor(reorders: readonly ChangeView[]): EditRequest {
  return { kind: 'fixWorkspace', structs: reorders.map(({ id, location }) => ({ uri: location.uri, id })) };
}

async function announce(
  chosen: readonly ChangeView[],
  { plan: { documentChanges, reorders }, files }: Prepared,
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
  const choice = await showMessage(summary, ...(unsaved.length > 0 ? ['Save Them'] : []), 'Undo');
  if (choice === 'Undo') await takeBack(files);
  else if (choice) for (const document of unsaved) await document.save();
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
  onLook: (reorder: ChangeView, ticked: readonly ChangeView[]) => void,
): Promise<ChangeView[]> {
  const picker = vscode.window.createQuickPick<vscode.QuickPickItem & { reorder: ChangeView }>();
  picker.title = 'Reorder these structs?';
  picker.placeholder = 'Untick those to leave, then press OK. Arrow keys show each change.';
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
  // No row is active at first, since Space would go into the filter until an arrow key is pressed.
  let [item] = picker.items;
  const look = (): void => {
    item = picker.activeItems[0] ?? item;
    if (item)
      onLook(
        item.reorder,
        picker.selectedItems.map(({ reorder }) => reorder),
      );
  };
  picker.onDidChangeActive(look);
  picker.onDidChangeSelection(look);
  picker.show();
  look();
  return new Promise<ChangeView[]>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems.map(({ reorder }) => reorder)));
    picker.onDidHide(() => resolve([]));
  }).finally(() => picker.dispose());
}
