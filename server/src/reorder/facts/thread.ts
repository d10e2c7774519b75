// The thread of the index, which answers questions in turn, and the threads that help it to extract.
import { readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { isLackOfMemory } from '../../memory';
import { disk } from '../../packages/file-system';
import { Project } from '../../packages/project';
import { reportingTo } from '../../packages/readings';
import { locateStdlibTable } from '../../packages/stdlib-table';
import { loadGrammar } from '../../syntax/tree';
import { collectOnIdleCores } from '../../tuning';
import type { Progress } from '../reason';
import { IdleCollection } from './idle-collection';
import type { Question, Reply, Rest, Setup, View } from './messages';
import { lowerOtherThreads } from './right-of-way';
import { digestOf } from './store/disk-cache';
import { Extractor } from './store/extractor';
import { FactStore } from './store/fact-store';
import { filesFor } from './store/stages';
import type { Delivery, Share } from './store/threads';

const REPORT_MILLISECONDS = 50;

const { setup, share } = workerData as { setup: Setup; share?: Share };
const project = new Project(setup.host, reportingTo(setup.readings, disk));
let refreshes: number | undefined;

function catchUp(view: View): void {
  for (const path of new Set([...project.store.buffers.keys(), ...view.buffers.keys()]))
    project.setBuffer(path, view.buffers.get(path));
  project.roots = view.roots;
  project.host = { ...project.host, variables: view.variables };
  if (view.refreshes !== refreshes) project.refresh();
  refreshes = view.refreshes;
}

function serve(): void {
  const store = new FactStore(project, setup, digestOf(readFileSync(setup.script)));
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  const idle = setup.rightOfWay && new IdleCollection();
  let latest: Question | undefined;
  let caughtUp: number | undefined;
  const answer = async (question: Question): Promise<void> => {
    const { id, view } = question;
    // Edits queue up during a long indexing, and only the last is still waited for.
    await nextTurn();
    if (view.revision < (latest?.view.revision ?? 0)) return reply({ id, failure: 'the files have changed' });
    idle?.cancel();
    let nextReport = 0;
    const report = (progress: Progress): void => {
      if (progress.done < progress.total && performance.now() < nextReport) return;
      nextReport = performance.now() + REPORT_MILLISECONDS;
      reply({ id, progress });
    };
    try {
      if (view.revision !== caughtUp) store.settle();
      caughtUp = view.revision;
      catchUp(view);
      const uses = await store.answer(question, report);
      // A command prints meanwhile, but an editor's next question would have to wait.
      if (setup.rightOfWay) store.settle();
      reply({ id, uses });
    } catch (error) {
      // That ends this thread, and so frees what it holds.
      if (isLackOfMemory(error)) throw error;
      reply({ id, failure: error instanceof Error ? (error.stack ?? error.message) : String(error) });
    }
    await nextTurn();
    if (latest !== question) return;
    store.settle();
    parentPort?.postMessage({ id, rests: true } satisfies Rest);
    idle?.schedule();
  };
  let turn = Promise.resolve();
  parentPort?.on('message', (question: Question) => {
    latest = question;
    turn = turn.then(() => answer(question));
  });
}

function help({ view, stages, turn }: Share): void {
  catchUp(view);
  const extractor = new Extractor(project.moduleMap(view.goroot), view.target, setup.rightOfWay);
  for (const stage of stages)
    for (const path of filesFor(turn, stage)) parentPort?.postMessage(extractor.extract(path));
  // It read the files after the index did, which looks for changes itself.
  parentPort?.postMessage({ sawCurrentFiles: true } satisfies Delivery);
  if (!setup.rightOfWay) collectOnIdleCores(true);
}

if (setup.rightOfWay) lowerOtherThreads();
locateStdlibTable(setup.assets);
void loadGrammar(setup.assets).then(() => (share ? help(share) : serve()));
