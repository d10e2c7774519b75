// What the client asks about one file, one struct or the heap profile.
import { shorten, sizeSummary } from '../render/phrases';
import { answer } from './custom-requests';
import { planEdit } from './edits';
import { layoutOf } from './layout-request';
import { ownerRows } from './owner-rows';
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

  answer(session, 'goStructAnalyzer/layout', (params, token) => layoutOf(session, reviewer, params, token));

  answer(session, 'goStructAnalyzer/steps', async ({ uri, id, arch }, token) =>
    session.steps.answer(await session.scopeOf(uri, arch), id, token),
  );

  answer(session, 'goStructAnalyzer/heapOwners', ({ findsSteps = false }, token) =>
    ownerRows(session, reviewer, findsSteps, token),
  );

  answer(session, 'goStructAnalyzer/edit', (request, token) => planEdit(session, request, token));
}
