// The requests that go through whole workspace folders: the ranking and exports.
import {
  type CancellationToken,
  LSPErrorCodes,
  ResponseError,
  WorkDoneProgress,
} from 'vscode-languageserver';
import type { Analysis } from '../analysis/analysis';
import type { Task } from '../analysis/results';
import { verdictView } from '../analysis/panel/struct-view';
import type { WorkspaceEntry } from '../protocol';
import { renderReport } from '../render/report';
import { answer } from './custom-requests';
import { inEachFolder } from './folders';
import type { Session, TaskOptions } from './session';
import { uriOf } from './uris';

const PROGRESS_MILLISECONDS = 100;

export function answerWorkspaceRequests(session: Session): void {
  answer(session, 'goStructAnalyzer/workspace', ({ workDoneToken }, token) =>
    withProgress(session, workDoneToken, token, async (options) => {
      const entries = await inEachFolder(
        session,
        (analysis, paths) => rank(session, analysis, paths),
        options,
      );
      return entries.flat().sort((a, b) => b.size - b.proposedSize - (a.size - a.proposedSize));
    }),
  );

  answer(session, 'goStructAnalyzer/export', async ({ format, struct }, token) => {
    const scope = await session.scopeOf(struct?.uri ?? uriOf(session.folders[0] ?? ''), struct?.arch);
    const structs = struct
      ? scope
          .analysis()
          .annotations(scope.path)
          .filter(({ id }) => id === struct.id)
      : (await inEachFolder(session, (analysis, paths) => analysis.reports(paths), { token })).flat();
    if (struct && structs.length === 0)
      throw new ResponseError(LSPErrorCodes.RequestFailed, `${struct.id} is no longer in the file.`);
    return renderReport(format, structs, { target: scope.analysis().target, base: scope.folder });
  });
}

function* rank(session: Session, analysis: Analysis, paths: string[]): Task<WorkspaceEntry[]> {
  const review = yield* analysis.review(paths, false);
  const entries: WorkspaceEntry[] = [];
  for (const path of paths) {
    for (const struct of analysis.annotations(path, review)) {
      const { id, name, package: importPath, place } = struct;
      const { size, proposedSize } = struct.instance ?? struct;
      const verdict = review.verdictOf(path, id);
      if (
        !verdict ||
        size === null ||
        proposedSize === null ||
        (proposedSize === size && verdict.kind !== 'pinned')
      )
        continue;
      entries.push({
        id,
        name,
        package: importPath,
        size,
        optimalSize: struct.optimalSize ?? proposedSize,
        proposedSize,
        location: session.locate(place),
        verdict: verdictView(verdict, session.locate),
        ignored: analysis.isIgnored(path, id) || undefined,
      });
    }
    yield;
  }
  return entries;
}

async function withProgress<T>(
  { connection }: Session,
  progress: string | undefined,
  token: CancellationToken,
  work: (options: TaskOptions) => Promise<T>,
): Promise<T> {
  if (progress === undefined) return work({ token });
  let nextReport = 0;
  const onProgress = (done: number, total: number): void => {
    if (performance.now() < nextReport) return;
    nextReport = performance.now() + PROGRESS_MILLISECONDS;
    void connection.sendProgress(WorkDoneProgress.type, progress, {
      kind: 'report',
      message: `${done} of ${total}`,
      percentage: Math.floor((100 * done) / total),
    });
  };
  await connection.sendProgress(WorkDoneProgress.type, progress, {
    kind: 'begin',
    title: 'Analyzing structs',
    cancellable: true,
    percentage: 0,
  });
  try {
    return await work({ token, onProgress });
  } finally {
    await connection.sendProgress(WorkDoneProgress.type, progress, { kind: 'end' });
  }
}
