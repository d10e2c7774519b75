// Shows the indexing in the client's status bar.
import type { WorkDoneProgressServerReporter } from 'vscode-languageserver';
import type { Session } from './session';

const REPORT_MILLISECONDS = 100;
/** An edit has a file or two read again, which is over before anyone could read of it. */
const FEWEST_FILES = 10;

export function showIndexing(session: Session): void {
  let reporter: Promise<WorkDoneProgressServerReporter> | undefined;
  let nextReport = 0;
  session.engine.onIndexing((progress) => {
    if (!progress) {
      if (reporter) session.inBackground(reporter.then((shown) => shown.done()));
      reporter = undefined;
      return;
    }
    const { done, total } = progress;
    if (total < FEWEST_FILES || (done < total && performance.now() < nextReport)) return;
    nextReport = performance.now() + REPORT_MILLISECONDS;
    reporter ??= session.connection.window.createWorkDoneProgress().then((shown) => {
      shown.begin('Indexing struct uses', 0);
      return shown;
    });
    const message = done < total ? `${done} of ${total} files` : 'following values';
    session.inBackground(reporter.then((shown) => shown.report(Math.floor((100 * done) / total), message)));
  });
}
