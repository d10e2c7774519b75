import * as vscode from 'vscode';

export const SECTION = 'goStructAnalyzer';

function activeSettings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration(SECTION, vscode.window.activeTextEditor?.document.uri);
}

/** Writes where the active file's value comes from, so that it takes effect; else to the user's settings. */
async function updateSetting(key: string, value: unknown): Promise<void> {
  const settings = activeSettings();
  const current = settings.inspect(key);
  let target = vscode.ConfigurationTarget.Global;
  if (current?.workspaceValue !== undefined) target = vscode.ConfigurationTarget.Workspace;
  if (current?.workspaceFolderValue !== undefined) target = vscode.ConfigurationTarget.WorkspaceFolder;
  await settings.update(key, value, target);
}

export function toggleInlineAnnotations(): Promise<void> {
  return updateSetting('showInlineAnnotations', !activeSettings().get('showInlineAnnotations'));
}

/** Never in the user's settings, where it would speak for every module that they open. */
export async function markSelfContained(uri: string): Promise<void> {
  const file = vscode.Uri.parse(uri);
  if (!vscode.workspace.getWorkspaceFolder(file))
    throw new Error('Open the folder of this module first, since the setting is kept there.');
  await vscode.workspace
    .getConfiguration(SECTION, file)
    .update('selfContained', true, vscode.ConfigurationTarget.WorkspaceFolder);
}

/** Without the defaults, which must not win over a project's `.gostruct.json`. */
export function settingsMade(scope: vscode.Uri | undefined): Record<string, unknown> {
  const settings = vscode.workspace.getConfiguration(SECTION, scope ?? null);
  const isMade = (key: string): boolean => {
    const { globalValue, workspaceValue, workspaceFolderValue } = settings.inspect(key) ?? {};
    return (workspaceFolderValue ?? workspaceValue ?? globalValue) !== undefined;
  };
  return Object.fromEntries(
    Object.keys(settings)
      .filter(isMade)
      .map((key) => [key, settings.get(key)]),
  );
}

/** Those of the official Go extension that decide a build. A workspace that is not trusted has no say in them. */
export function goSettings(scope: vscode.Uri | undefined): Record<string, unknown> {
  const settings = vscode.workspace.getConfiguration('go', scope ?? null);
  return Object.fromEntries(
    ['toolsEnvVars', 'buildTags', 'buildFlags', 'goroot'].map((key) => [
      key,
      vscode.workspace.isTrusted ? settings.get(key) : settings.inspect(key)?.globalValue,
    ]),
  );
}
