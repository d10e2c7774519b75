// The thread of the index, which answers questions in turn, and the threads of its pool, which extract facts.
import { constants, getPriority, setPriority } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { worker } from 'workerpool';
import { isLackOfMemory } from '../../memory';
import { disk } from '../../packages/file-system';
import { Project } from '../../packages/project';
import { reportingTo } from '../../packages/readings';
import { locateStdlibTable } from '../../packages/stdlib-table';
import { loadGrammar } from '../../syntax/tree';
import type { Progress } from '../reason';
import type { Question, Reply, Setup, View } from './messages';
import { Extractor } from './store/extractor';
import { FactStore } from './store/fact-store';

const REPORT_MILLISECONDS = 50;
/** What was read takes five times its size to keep, so a thread of the pool starts afresh after so much. */
const MOST_BYTES_READ = 40 * 2 ** 20;

/** Only a thread of the pool is given a view. */
const { setup, view: onlyView } = workerData as { setup: Setup; view?: View };
const newProject = (): Project => new Project(setup.host, reportingTo(setup.readings, disk));

function caughtUp(project: Project, view: View, isStale = true): Project {
  for (const path of new Set([...project.store.buffers.keys(), ...view.buffers.keys()]))
    project.setBuffer(path, view.buffers.get(path));
  project.roots = view.roots;
  project.host = { ...project.host, variables: view.variables };
  if (isStale) project.refresh();
  return project;
}

function serve(): void {
  const project = newProject();
  const store = new FactStore(project, setup);
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  let [latest, refreshes] = [0, -1];
  const answer = async (question: Question): Promise<void> => {
    const { id, view } = question;
    // Edits queue up during a long indexing, and only the last is still waited for.
    await nextTurn();
    if (view.revision < latest) return reply({ id, failure: 'the files have changed' });
    let nextReport = 0;
    const report = (progress: Progress): void => {
      if (progress.done < progress.total && performance.now() < nextReport) return;
      nextReport = performance.now() + REPORT_MILLISECONDS;
      reply({ id, progress });
    };
    try {
      caughtUp(project, view, view.refreshes !== refreshes);
      refreshes = view.refreshes;
      reply({ id, uses: await store.answer(question, report) });
    } catch (error) {
      // That ends this thread, and so frees what it holds.
      if (isLackOfMemory(error)) throw error;
      reply({ id, failure: error instanceof Error ? (error.stack ?? error.message) : String(error) });
    }
  };
  let turn = Promise.resolve();
  parentPort?.on('message', (question: Question) => {
    latest = question.view.revision;
    turn = turn.then(() => answer(question));
  });
}

function extractFor(view: View): void {
  let [extractor, most]: [Extractor | undefined, number] = [undefined, 0];
  const extract = (paths: string[]): unknown => {
    const own = extractor ?? new Extractor(caughtUp(newProject(), view).moduleMap(view.goroot), view.target);
    const extracted = paths.map((path) => [path, own.extract(path)]);
    const { bytesRead } = own.moduleMap.store;
    // What one task needs may be needed by each, and must not be read again for each.
    if (!extractor) most = Math.max(MOST_BYTES_READ, 2 * bytesRead);
    extractor = bytesRead > most ? undefined : own;
    return extracted;
  };
  worker({ extract });
}

// Only Linux keeps a priority for each thread.
if (setup.yieldsToTyping && process.platform === 'linux')
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
locateStdlibTable(setup.assets);
void loadGrammar(setup.assets).then(() => (onlyView ? extractFor(onlyView) : serve()));
