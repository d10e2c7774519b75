// What the client asks about one file or one struct.
import { shorten, sizeSummary } from '../render/phrases';
import { answer } from './custom-requests';
import { planEdit } from './edits';
import type { Reviewer } from './reviewer';
import type { Session } from './session';
import { targetView } from './target-view';

export function answerPanelRequests(session: Session, reviewer: Reviewer): void {
  answer(session, 'goStructAnalyzer/target', ({ uri }) => targetView(session, uri));

  answer(session, 'goStructAnalyzer/structs', async ({ uri }) => {
    const scope = await session.scopeOf(uri);
    return scope
      .analysis()
      .annotations(scope.path, reviewer.latest(scope))
      .map((struct) => ({
        id: struct.id,
        name: struct.name,
        summary: shorten(sizeSummary(struct), 120),
        location: session.locate(struct.place),
      }));
  });

  answer(session, 'goStructAnalyzer/layout', async (params, token) => {
    const scope = await session.scopeOf(params.uri, params.arch);
    const { path, analysis } = scope;
    const id = 'id' in params ? params.id : analysis().structAt(path, params.position);
    if (id === undefined) return null;
    const struct = { id, instance: 'instance' in params ? params.instance : undefined };
    let view = analysis().view(path, struct, reviewer.latest(scope), session.locate);
    // The background review covers only open documents, on their own architecture.
    if (
      (view?.proposed ?? view?.obstacle ?? view?.instances?.length === 0) &&
      !view?.verdict &&
      (params.arch !== undefined || !session.documentAt(path))
    ) {
      const review = await session.complete(() => analysis().review([path], true), { token });
      view = analysis().view(path, struct, review, session.locate);
    }
    if (!view) return null;
    const heap = session.heap.viewOf(path, id, view.instances ? null : view.current.size);
    return { ...view, heap, version: session.documentAt(path)?.version ?? null };
  });

  answer(session, 'goStructAnalyzer/edit', (request, token) => planEdit(session, request, token));
}
