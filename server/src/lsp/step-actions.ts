// The refactorings that make a step's edit. They look for uses, so they are offered only on request.
import { type CancellationToken, type CodeAction, CodeActionKind } from 'vscode-languageserver';
import type { Annotated } from '../analysis/results';
import { type EditRequest, STEPS_WITH_EDITS } from '../protocol';
import { titleOf } from '../render/steps';
import type { Scope, Session } from './session';
import { gainOf } from './step-views';

export async function stepActions(
  session: Session,
  { path, analysis }: Scope,
  uri: string,
  struct: Annotated,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const sample = session.heap.whatIf(struct)?.ranked.ranking.sample;
  const steps = await session.complete(
    () => analysis().steps(path, struct.id, session.steps.profileOf(struct), STEPS_WITH_EDITS),
    { token },
  );
  return steps
    .filter(({ hasEdit }) => hasEdit)
    .map((step) => ({
      title: `${titleOf(step)} (${gainOf(step, sample)})`,
      kind: CodeActionKind.RefactorRewrite,
      data: {
        kind: 'step',
        struct: { uri, id: struct.id },
        step: { kind: step.kind, id: step.id },
      } satisfies EditRequest,
    }));
}
