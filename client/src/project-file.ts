import * as vscode from 'vscode';

const TEMPLATE = `// The editor, gostruct and your CI all follow this file. Ctrl+Space lists the other keys.
{
  // The architecture that your program runs on.
  "architecture": "amd64",
  // Smaller savings, in bytes, get no warning.
  "minimumSavings": 1,
  // True if no other module imports this one. Exported structs are then reordered like any other.
  "selfContained": false,
  // Globs of files and folders that get no warnings.
  "exclude": []
}
`;

/** Opens the one that is there, if there is one. */
export async function createProjectFile(): Promise<void> {
  const { workspaceFolders: folders = [] } = vscode.workspace;
  if (folders.length === 0) throw new Error('Open a folder first.');
  const folder = folders.length > 1 ? await vscode.window.showWorkspaceFolderPick() : folders[0];
  if (!folder) return;
  const uri = vscode.Uri.joinPath(folder.uri, '.gostruct.json');
  const edit = new vscode.WorkspaceEdit();
  edit.createFile(uri, { ignoreIfExists: true, contents: Buffer.from(TEMPLATE) });
  await vscode.workspace.applyEdit(edit);
  await vscode.window.showTextDocument(uri);
}
