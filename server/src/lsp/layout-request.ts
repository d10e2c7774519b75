// All that the panel shows of one struct, with its part in the heap profile.
import type { CancellationToken } from 'vscode-languageserver';
import type { Place } from '../analysis/results';
import type { Requests, StructView } from '../protocol';
import { heapView, holdingsOf, nextClassSentence } from './heap-view';
import type { Reviewer } from './reviewer';
import type { Session } from './session';
import { shareViews } from './share-views';
import { stepsView } from './step-views';

export async function layoutOf(
  session: Session,
  reviewer: Reviewer,
  params: Requests['goStructAnalyzer/layout']['params'],
  token: CancellationToken,
): Promise<StructView | null> {
  const scope = await session.scopeOf(params.uri, params.arch);
  const { path, analysis } = scope;
  const id = 'id' in params ? params.id : analysis().structAt(path, params.position);
  if (id === undefined) return null;
  const struct = { id, instance: 'instance' in params ? params.instance : undefined };
  let review = reviewer.latest(scope);
  // The background review covers only open documents, on their own architecture.
  if (params.arch !== undefined || !session.documentAt(path)) {
    const early = analysis().view(path, struct, review, session.locate);
    if ((early?.proposed ?? early?.obstacle ?? early?.instances?.length === 0) && !early?.verdict)
      review = await session.complete(() => analysis().review([path], true), { token });
  }
  const now = analysis().annotation(path, id, review);
  const whatIf = now && session.heap.whatIf(now);
  // A generic struct has no size of its own to price.
  const priced = now?.size === null ? undefined : whatIf;
  const view = analysis().view(path, struct, review, session.locate, priced?.freedBy.bind(priced));
  if (!view || !now) return null;
  const moved = (site: Place): Place =>
    session.heap.moved(site, (file) => analysis().annotations(file, file === path ? review : undefined));
  const { current, proposed, verdict } = view;
  // The summary tells of a class that the fix reaches, which may be lower than the next.
  const nextClass = proposed && proposed.sizeClass !== current.sizeClass ? undefined : view.nextClass;
  return {
    ...view,
    ...stepsView(session, scope, now, review, ('ticked' in params && params.ticked) || []),
    version: session.documentAt(path)?.version ?? null,
    shares: shareViews(current, whatIf && holdingsOf(whatIf)),
    nextClass: nextClass && nextClassSentence(nextClass, current.sizeClass, priced?.ranked.ranking.sample),
    heap: whatIf && heapView(whatIf, whatIf.summary(verdict?.kind), moved, session.locate),
  };
}
