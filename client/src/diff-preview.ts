import * as vscode from 'vscode';
import type { Location, VersionedEdit } from '../../server/src/protocol';
import { assertCurrent, editedText } from './edits';
import { toRange } from './locations';

const SCHEME = 'gostruct-preview';
const COLUMN_NAMES = ['First', 'Second', 'Third', 'Fourth', 'Fifth', 'Sixth', 'Seventh', 'Eighth'];

/** Shows what an edit would do, as a read-only diff. */
export class DiffPreview implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly titles = new Set<string>();
  private previews = 0;
  private readonly subscriptions = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()),
    }),
    vscode.workspace.onDidCloseTextDocument((document) => this.texts.delete(document.uri.toString())),
  );

  async show(title: string, edit: VersionedEdit, viewColumn: vscode.ViewColumn): Promise<void> {
    const files = await this.sidesOf(edit);
    const [first] = files;
    if (!first) return;
    if (files.length === 1) {
      await vscode.commands.executeCommand('vscode.diff', first.before, first.after, title, { viewColumn });
      return;
    }
    this.titles.add(title);
    const resources = files.map(({ before, after }) => [before, before, after]);
    // The multi-file diff takes no column: it opens in the active one. VS Code learns late of a click in the
    // panel, and would make that the active one between two separate commands.
    const focusColumn = `workbench.action.focus${COLUMN_NAMES[viewColumn - 1] ?? 'Last'}EditorGroup`;
    await vscode.commands.executeCommand('runCommands', {
      commands: [focusColumn, { command: 'vscode.changes', args: [title, resources] }],
    });
  }

  /** Shows the first change of an edit below a place, in a tab that the next one replaces, and leaves the focus where it is. */
  async peek(title: string, { documentChanges }: VersionedEdit, { uri, range }: Location): Promise<void> {
    const own = documentChanges.filter(({ textDocument }) => textDocument.uri === uri);
    const [file] = await this.sidesOf({ documentChanges: own });
    const edits = own.flatMap((change) => change.edits);
    const { start } = edits.find((edit) => edit.range.end.line >= range.start.line)?.range ?? range;
    const options = { preview: true, preserveFocus: true, selection: toRange({ start, end: start }) };
    if (file) await vscode.commands.executeCommand('vscode.diff', file.before, file.after, title, options);
  }

  async close(): Promise<void> {
    // The tab of a multi-file diff can be told only by its title.
    const isOurs = ({ input, label }: vscode.Tab): boolean =>
      input instanceof vscode.TabInputTextDiff
        ? input.modified.scheme === SCHEME
        : !(input instanceof vscode.TabInputText) &&
          [...this.titles].some((title) => label.startsWith(`${title} (`));
    await vscode.window.tabGroups.close(
      vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(isOurs)),
    );
  }

  private sidesOf(edit: VersionedEdit): Promise<{ before: vscode.Uri; after: vscode.Uri }[]> {
    assertCurrent(edit);
    const query = String(++this.previews);
    return Promise.all(
      edit.documentChanges.map(async (change) => {
        const before = vscode.Uri.parse(change.textDocument.uri);
        const after = before.with({ scheme: SCHEME, query });
        this.texts.set(after.toString(), await editedText(change));
        return { before, after };
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
