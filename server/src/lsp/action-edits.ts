// Gives a code action its edit in a form that the client can take, and asks first where the edit is risky.
import {
  type CancellationToken,
  type CodeAction,
  type ExecuteCommandParams,
  LSPErrorCodes,
  ResponseError,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { EditRequest, PlannedEdit } from '../protocol';
import { planEdit } from './edits';
import type { Session } from './session';

/** Takes an `EditRequest`. For a client that cannot be told to have an edit confirmed. */
export const ASK_AND_EDIT_COMMAND = 'gostruct.askAndEdit';

export async function resolveCodeAction(
  session: Session,
  action: CodeAction,
  token: CancellationToken,
): Promise<CodeAction> {
  const request = action.data as EditRequest | undefined;
  if (!request) return action;
  const plan = await planEdit(session, request, token);
  if (!plan.question) return { ...action, edit: workspaceEdit(session, plan) };
  if (session.abilities.confirmsEdits) return { ...action, edit: toBeConfirmed(plan, plan.question) };
  return { ...action, command: { title: action.title, command: ASK_AND_EDIT_COMMAND, arguments: [request] } };
}

/** The files may change while the question is open, so the edit is worked out again after the answer. */
export async function askAndEdit(
  session: Session,
  params: ExecuteCommandParams,
  token: CancellationToken,
): Promise<null> {
  const { window, workspace } = session.connection;
  const [request] = params.arguments as [EditRequest];
  const yes = { title: 'Reorder anyway' };
  let agreed = '';
  for (;;) {
    const plan = await planEdit(session, request, token);
    const question = plan.question ? `${plan.question.message}\n${plan.question.detail}` : agreed;
    if (question === agreed) {
      const { applied, failureReason } = await workspace.applyEdit(workspaceEdit(session, plan));
      if (applied) return null;
      throw new ResponseError(LSPErrorCodes.RequestFailed, failureReason ?? 'The editor refused the edit.');
    }
    // The first choice is the one that Enter takes.
    const answer = await window.showWarningMessage(question, { title: 'Keep the order' }, yes);
    if (answer?.title !== yes.title) return null;
    agreed = question;
  }
}

function workspaceEdit(session: Session, { documentChanges }: PlannedEdit): WorkspaceEdit {
  if (session.abilities.versionedEdits) return { documentChanges };
  return {
    changes: Object.fromEntries(documentChanges.map(({ textDocument, edits }) => [textDocument.uri, edits])),
  };
}

function toBeConfirmed(
  { documentChanges }: PlannedEdit,
  { message, detail }: NonNullable<PlannedEdit['question']>,
): WorkspaceEdit {
  const annotationId = 'risk';
  return {
    changeAnnotations: { [annotationId]: { label: message, description: detail, needsConfirmation: true } },
    documentChanges: documentChanges.map(({ textDocument, edits }) => ({
      textDocument,
      edits: edits.map((edit) => ({ ...edit, annotationId })),
    })),
  };
}
