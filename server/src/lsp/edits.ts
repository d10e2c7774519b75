// Reorders as workspace edits. Each is worked out when asked for, from the files as they then are.
import type { CancellationToken, WorkspaceEdit } from 'vscode-languageserver';
import { type FileChange, type Goal, InputError, type Task } from '../analysis/results';
import type { StructParams, VerdictKind, VersionedEdit } from '../protocol';
import type { Session } from './session';
import { uriOf } from './uris';

export interface ReorderRequest extends StructParams {
  goal: Goal;
  /** The risk that the user was shown. */
  verdict: VerdictKind;
  unsure?: boolean;
  /** The version of the document that it was offered for. */
  version: number | null;
}

export function versionedEdit(
  session: Session,
  changes: readonly Pick<FileChange, 'path' | 'edits'>[],
): VersionedEdit {
  return {
    documentChanges: changes.map(({ path, edits }) => {
      const document = session.documentAt(path);
      return {
        textDocument: { uri: document?.uri ?? uriOf(path), version: document?.version ?? null },
        edits,
      };
    }),
  };
}

export function workspaceEdit(session: Session, edit: VersionedEdit): WorkspaceEdit {
  if (session.abilities.versionedEdits) return edit;
  return {
    changes: Object.fromEntries(
      edit.documentChanges.map(({ textDocument, edits }) => [textDocument.uri, edits]),
    ),
  };
}

/** The client shows such an edit, and applies it only once the user agrees. */
export function toBeConfirmed({ documentChanges }: VersionedEdit, label: string): WorkspaceEdit {
  const annotationId = 'unsure';
  return {
    changeAnnotations: { [annotationId]: { label, needsConfirmation: true } },
    documentChanges: documentChanges.map(({ textDocument, edits }) => ({
      textDocument,
      edits: edits.map((edit) => ({ ...edit, annotationId })),
    })),
  };
}

export async function reorderEdit(
  session: Session,
  request: ReorderRequest,
  token: CancellationToken,
): Promise<VersionedEdit> {
  const { uri, id, arch, goal, verdict, unsure, version } = request;
  const { path, analysis } = await session.scopeOf(uri, arch);
  function* plan(): Task<VersionedEdit> {
    const current = session.documentAt(path)?.version ?? null;
    if (version !== null && current !== version)
      throw new InputError('The file has changed since this reorder was offered. Ask for it again.');
    return versionedEdit(
      session,
      yield* analysis().fixOne(path, id, goal, unsure && verdict === 'pinned' ? 'unsure' : verdict),
    );
  }
  return session.completeOnFreshFiles(plan, { token });
}

export async function ignoreEdit(
  session: Session,
  { uri, id }: StructParams,
  token: CancellationToken,
): Promise<VersionedEdit> {
  const { path, analysis } = await session.scopeOf(uri);
  function* plan(): Task<VersionedEdit> {
    yield;
    return versionedEdit(session, [{ path, edits: [analysis().ignoreEdit(path, id)] }]);
  }
  return session.completeOnFreshFiles(plan, { token });
}

export async function fixFileEdit(
  session: Session,
  uri: string,
  token: CancellationToken,
): Promise<VersionedEdit> {
  const { path, analysis } = await session.scopeOf(uri);
  function* plan(): Task<VersionedEdit> {
    return versionedEdit(session, (yield* analysis().fixAll([path])).files);
  }
  return session.completeOnFreshFiles(plan, { token });
}
