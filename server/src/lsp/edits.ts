// The one place where an edit is worked out: when it is asked for, from the files as they then are.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import {
  type CancellationToken,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
} from 'vscode-languageserver';
import { joinPlans } from '../analysis/fix/plans';
import {
  type Edited,
  type FileChange,
  type FixOutcome,
  InputError,
  type Reorder,
  type Task,
} from '../analysis/results';
import {
  asInEditor,
  type EditRequest,
  placesByMessage,
  type PlannedEdit,
  type StructParams,
} from '../protocol';
import { shortPlace } from '../render/phrases';
import { inEachFolder } from './folders';
import type { Session } from './session';
import { pathOf, uriOf } from './uris';

const HARMS = {
  visible: 'changes its output or its API',
  unsure: 'may break the program',
  pinned: 'can break the program',
};
const MOST_REASONS_ASKED = 5;

export async function planEdit(
  session: Session,
  request: EditRequest,
  token: CancellationToken,
): Promise<PlannedEdit> {
  const conflict =
    request.kind === 'ignore' || request.kind === 'budget' ? undefined : session.conflicts.find();
  if (conflict)
    throw new ResponseError(
      LSPErrorCodes.RequestFailed,
      `${basename(conflict)} has changed on disk while it was open, so nothing was changed. Save or revert it first.`,
    );
  if (request.kind === 'fixWorkspace') return fixWorkspace(session, request.structs, token);
  const { uri, arch } = request.kind === 'fixFile' ? { ...request, arch: undefined } : request.struct;
  const { path, analysis } = await session.scopeOf(uri, arch);
  function* plan(): Task<PlannedEdit> {
    switch (request.kind) {
      case 'ignore':
        return planned(session, analysis().ignore(path, request.struct.id));
      case 'budget':
        return planned(session, analysis().setBudget(path, request.struct.id));
      case 'step': {
        const { struct, step } = request;
        const now = analysis().annotation(path, struct.id);
        const { files, steps } = yield* analysis().fixStep(
          path,
          struct.id,
          step,
          now && session.steps.profileOf(now),
        );
        const [found] = steps;
        const { obstacle } = found?.step ?? {};
        if (obstacle)
          throw new InputError(
            `Nothing was changed, since ${obstacle.message} (${shortPlace(obstacle.place)}).`,
          );
        const isBudgeted = found?.step.size === now?.budget;
        const shrunk = found && !isBudgeted ? { name: found.name, size: found.step.size } : undefined;
        return { ...planned(session, files), shrunk };
      }
      case 'reorder': {
        const { struct, goal, verdict, version } = request;
        const reorder = yield* analysis().fixOne(path, struct.id, goal, verdict);
        // The second click of two finds nothing left to do, which is no failure.
        if (reorder.files.length === 0) return planned(session, []);
        if (version !== null && session.documentAt(path)?.version !== version)
          throw new InputError('The file has changed since this reorder was offered. Ask for it again.');
        return { ...planned(session, reorder.files), question: questionOn(reorder, request) };
      }
      default: {
        const { files, changed } = yield* analysis().fixAll([path]);
        return planned(session, files, changed);
      }
    }
  }
  return session.completeOnFreshFiles(plan, { token });
}

async function fixWorkspace(
  session: Session,
  structs: readonly StructParams[] | undefined,
  token: CancellationToken,
): Promise<PlannedEdit> {
  const only = structs?.map(({ uri, id }) => ({ path: pathOf(uri), id }));
  const { plan, waiting } = joinPlans(
    await inEachFolder(session, (analysis, paths) => analysis.fixAll(paths, { only }), { token }, true),
  );
  if (waiting.length > 0)
    void session.connection.sendNotification(ShowMessageNotification.type, {
      type: MessageType.Info,
      message:
        'The fixes of two folders touch the same file. Apply these, then run the command again for the rest.',
    });
  return planned(session, plan.files, plan.changed);
}

function planned(
  session: Session,
  files: readonly (Edited | FileChange)[],
  outcomes: readonly FixOutcome[] = [],
): PlannedEdit {
  const digests: PlannedEdit['digests'] = {};
  const documentChanges = files.map(({ path, before, edits }) => {
    const { uri = uriOf(path), version = null } = session.documentAt(path) ?? {};
    digests[uri] = createHash('sha256').update(asInEditor(before)).digest('hex');
    return { textDocument: { uri, version }, edits };
  });
  const reordered = files.flatMap((file) =>
    'keyed' in file && file.keyed !== file.after ? session.uriOf(file.path) : [],
  );
  const reorders = outcomes.map(({ id, name, place, size, newSize, literalsKeyed }) => ({
    id,
    name,
    location: session.locate(place),
    size,
    newSize,
    literalsKeyed,
  }));
  return { documentChanges, digests, reordered, reorders };
}

function questionOn(
  { name, verdict }: Reorder,
  { goal, asksIfVisible, isPreviewed }: Extract<EditRequest, { kind: 'reorder' }>,
): PlannedEdit['question'] {
  if (verdict.kind === 'safe' || (verdict.kind === 'visible' && !asksIfVisible))
    return goal === 'tightest' && !isPreviewed
      ? {
          message: `This takes fields of ${name} out from under their headings and locks.`,
          detail: 'Their comments may then be untrue.',
        }
      : undefined;
  const reasons = verdict.reasons.filter((reason) => reason.verdict !== 'safe');
  const isOnlyIgnored = reasons.every(({ code }) => code === 'ignored');
  return {
    message: isOnlyIgnored
      ? `${name} is marked to be left alone.`
      : `Reordering ${name} ${HARMS[verdict.kind]}.`,
    detail: placesByMessage(reasons)
      .slice(0, MOST_REASONS_ASKED)
      .map(([message, all]) => `${message} (${all.map(({ place }) => shortPlace(place)).join(', ')})`)
      .join('\n'),
  };
}
