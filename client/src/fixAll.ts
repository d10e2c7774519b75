import * as vscode from 'vscode';
import type { ChangeView } from '../../server/src/protocol';
import type { DiffPreview } from './diffPreview';
import { applyEdit, isEmpty } from './edits';
import { reportFailure } from './failures';
import { describeLocation } from './locations';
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
  await applyEdit(await server.requestWithProgress('Reordering', 'goStructAnalyzer/fixAll', { structs }));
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
  picker.title = 'Reorder these structs?';
  picker.placeholder = 'Up and Down show each change, Space unticks it, Enter applies what is ticked';
  picker.canSelectMany = picker.ignoreFocusOut = picker.matchOnDescription = true;
  picker.items = reorders
    .toSorted((a, b) => b.size - b.newSize - (a.size - a.newSize))
    .map((reorder) => {
      const { name, literalsKeyed, location } = reorder;
      const keys =
        literalsKeyed > 0 && `adds keys to ${literalsKeyed} ${literalsKeyed === 1 ? 'literal' : 'literals'}`;
      return {
        reorder,
        label: name,
        description: [savingOf(reorder), keys, describeLocation(location)].filter(Boolean).join(' · '),
      };
    });
  picker.selectedItems = picker.items;
  picker.activeItems = picker.items.slice(0, 1);
  picker.onDidChangeActive(([item]) => item && onActive(item.reorder));
  picker.show();
  return new Promise<ChangeView[]>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems.map(({ reorder }) => reorder)));
    picker.onDidHide(() => resolve([]));
  }).finally(() => picker.dispose());
}
