import * as vscode from 'vscode';
import type { VersionedEdit } from '../../server/src/protocol';
import { assertCurrent, editedText } from './edits';

const SCHEME = 'gostruct-preview';

/** Shows what an edit would do, as a read-only diff. */
export class DiffPreview implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private previews = 0;
  private readonly subscriptions = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()),
    }),
    vscode.workspace.onDidCloseTextDocument((document) => this.texts.delete(document.uri.toString())),
  );

  async show(title: string, edit: VersionedEdit, viewColumn: vscode.ViewColumn): Promise<void> {
    assertCurrent(edit);
    const query = String(++this.previews);
    const files = await Promise.all(
      edit.documentChanges.map(async (change) => {
        const before = vscode.Uri.parse(change.textDocument.uri);
        const after = before.with({ scheme: SCHEME, query });
        this.texts.set(after.toString(), await editedText(change));
        return { before, after };
      }),
    );
    const [first] = files;
    if (!first) return;
    if (files.length === 1) {
      await vscode.commands.executeCommand('vscode.diff', first.before, first.after, title, { viewColumn });
      return;
    }
    // The multi-file diff takes no column: it opens in the active one.
    await vscode.window.showTextDocument(first.before, { viewColumn });
    const resources = files.map(({ before, after }) => [before, before, after]);
    await vscode.commands.executeCommand('vscode.changes', title, resources);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
