import * as vscode from 'vscode';

const SCHEME = 'gostruct-grammar';

/**
 * VS Code loads a grammar when a hover first needs it, and meanwhile shows the table as a run-on paragraph. An unseen
 * document in that language has it loaded ahead.
 */
export function loadHoverGrammar(): vscode.Disposable {
  const provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: () => '',
  });
  void vscode.workspace.openTextDocument(vscode.Uri.from({ scheme: SCHEME, path: '/table.gostruct' }));
  return provider;
}
