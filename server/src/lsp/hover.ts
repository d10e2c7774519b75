import { type Hover, type HoverParams, MarkupKind } from 'vscode-languageserver';
import { verdictView } from '../analysis/panel/struct-view';
import { hoverText } from '../render/hover-text';
import { titleOf } from '../render/steps';
import type { Reviewer } from './reviewer';
import type { Scope, Session } from './session';
import { gainOf } from './step-views';

export async function hover(
  session: Session,
  reviewer: Reviewer,
  { textDocument, position }: HoverParams,
): Promise<Hover | null> {
  const scope = await session.scopeOf(textDocument.uri);
  const hovered = scope.analysis().hover(scope.path, position, reviewer.latest(scope));
  if (!hovered) return null;
  const home = hovered.kind === 'struct' ? hovered.home : undefined;
  const isOwn = hovered.kind === 'struct' && !hovered.isInstance && home?.path === scope.path;
  const verdict = isOwn && home ? reviewer.latest(scope)?.verdictOf(home.path, home.id) : undefined;
  const { markdown, panel } = session.abilities;
  const value = hoverText(hovered, verdict && verdictView(verdict, session.locate), {
    asMarkdown: markdown,
    bestStep: isOwn && home ? bestStep(session, reviewer, scope, home.id) : undefined,
    panel: home && panel ? { uri: session.uriOf(home.path), id: home.id } : undefined,
  });
  return {
    contents: { kind: markdown ? MarkupKind.Markdown : MarkupKind.PlainText, value },
    range: hovered.range,
  };
}

/** The reorder is in the first line already. A search that this starts serves the next hover. */
function bestStep(session: Session, reviewer: Reviewer, scope: Scope, id: string): string | undefined {
  const review = reviewer.latest(scope);
  const struct = scope.analysis().annotation(scope.path, id, review);
  if (!struct) return undefined;
  const { steps, isSearching } = session.steps.known(scope, struct, review);
  if (isSearching) session.steps.findInPause(scope, id);
  const best = steps.find(({ kind }) => kind !== 'reorder');
  return best && `${titleOf(best)}: ${gainOf(best, session.heap.whatIf(struct)?.ranked.ranking.sample)}.`;
}
