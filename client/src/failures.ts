import * as vscode from 'vscode';

export function describeFailure(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs something that the user asked for, and tells them if it fails. Cancelling is no failure. */
export async function reportFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (error instanceof vscode.CancellationError) return;
    void vscode.window.showErrorMessage(withoutLinks(describeFailure(error)));
  }
}

export function showMessage(message: string, ...choices: string[]): Thenable<string | undefined> {
  return vscode.window.showInformationMessage(withoutLinks(message), ...choices);
}

/** Notifications turn [text](target) into a link, and a message can quote the user's names and paths. */
function withoutLinks(message: string): string {
  return message.replaceAll('](', '] (');
}
