// What a user would see, read through the vscode API.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../eventually.mjs';

export const { executeCommand } = vscode.commands;

export function fileUri(name, folder = 0) {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders[folder].uri, name);
}

export async function open(name, folder) {
  return (await vscode.window.showTextDocument(fileUri(name, folder), { preview: false })).document;
}

export async function openUntitled(content) {
  const document = await vscode.workspace.openTextDocument({ language: 'go', content });
  await vscode.window.showTextDocument(document);
  return document;
}

export function rangeOf(document, text) {
  const start = document.getText().indexOf(text);
  assert.notEqual(start, -1, `${text} is not in ${document.uri}`);
  return new vscode.Range(document.positionAt(start), document.positionAt(start + text.length));
}

export async function replace(document, text, replacement) {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, rangeOf(document, text), replacement);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

export async function lensesAt(document, text) {
  const { line } = rangeOf(document, text).start;
  const lenses = await executeCommand('vscode.executeCodeLensProvider', document.uri, 1000);
  return lenses.filter((lens) => lens.range.start.line === line).map((lens) => lens.command.title);
}

export async function hintsAt(document, text) {
  const line = document.lineAt(rangeOf(document, text).start.line);
  const whole = new vscode.Range(0, 0, document.lineCount, 0);
  const hints = await executeCommand('vscode.executeInlayHintProvider', document.uri, whole);
  return hints.filter((hint) => hint.position.line === line.lineNumber).map((hint) => hint.label);
}

export async function hoverAt(document, text) {
  const hovers = await executeCommand(
    'vscode.executeHoverProvider',
    document.uri,
    rangeOf(document, text).start,
  );
  return hovers.flatMap((hover) => hover.contents.map((content) => content.value)).join('\n');
}

/** The messages by the name that they underline. */
export function warnings(document) {
  const ours = vscode.languages.getDiagnostics(document.uri).filter(({ source }) => source === 'gostruct');
  return Object.fromEntries(ours.map(({ range, message }) => [document.getText(range), message]));
}

export function actionsAt(document, text) {
  const { start } = rangeOf(document, text);
  return executeCommand(
    'vscode.executeCodeActionProvider',
    document.uri,
    new vscode.Range(start, start),
    undefined,
    100,
  );
}

export function actionAt(document, text, title) {
  return eventually(async () => {
    const actions = await actionsAt(document, text);
    const action = actions.find((candidate) => title.test(candidate.title));
    assert.ok(action?.command, `no ${title} among ${actions.map((candidate) => candidate.title)}`);
    return action;
  });
}

export async function runAction(document, text, title) {
  const { command } = await actionAt(document, text, title);
  await executeCommand(command.command, ...command.arguments);
}

export function becomes(read, expected) {
  return eventually(async () => assert.deepEqual(await read(), expected));
}

const changedSettings = [];

/** Sets a setting for the whole workspace, or for one of its folders. */
export async function configure(key, value, folder) {
  const scope = folder === undefined ? undefined : vscode.workspace.workspaceFolders[folder];
  const target = vscode.ConfigurationTarget[scope ? 'WorkspaceFolder' : 'Workspace'];
  const update = (to) => vscode.workspace.getConfiguration('goStructAnalyzer', scope).update(key, to, target);
  changedSettings.push(() => update(undefined));
  await update(value);
}

export async function reset() {
  for (const undo of changedSettings.splice(0)) await undo();
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await executeCommand('workbench.action.revertAndCloseActiveEditor');
  }
  await executeCommand('workbench.action.closeAllEditors');
}
