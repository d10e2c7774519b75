// The thread of the index, which answers questions in turn, and the threads that help it to extract.
import { readFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { attempt, disk } from '../../packages/file-system';
import { Project } from '../../packages/project';
import { locateStdlibTable } from '../../packages/stdlib-table';
import { loadGrammar } from '../../syntax/tree';
import { IdleCollection } from './idle-collection';
import type { Question, Reply, Setup, View } from './messages';
import { digestOf } from './store/disk-cache';
import { Extractor, type Share } from './store/extractor';
import { FactStore } from './store/fact-store';

const { setup, share } = workerData as { setup: Setup; share?: Share };
const project = new Project(setup.host, disk);
let refreshes: number | undefined;

function catchUp(view: View): void {
  for (const path of new Set([...project.store.buffers.keys(), ...view.buffers.keys()]))
    project.setBuffer(path, view.buffers.get(path));
  project.roots = view.roots;
  if (view.refreshes !== refreshes) project.refresh();
  refreshes = view.refreshes;
}

function serve(): void {
  const store = new FactStore(project, setup, digestOf(readFileSync(setup.script)));
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  const idle = setup.rightOfWay && new IdleCollection();
  let latest = 0;
  let turn = Promise.resolve();
  parentPort?.on('message', (question: Question) => {
    const { id, view } = question;
    latest = view.revision;
    turn = turn.then(async () => {
      // Edits queue up during a long indexing, and only the last is still waited for.
      await new Promise((resume) => setImmediate(resume));
      if (view.revision < latest) return reply({ id, failure: 'the files have changed' });
      idle?.cancel();
      try {
        catchUp(view);
        reply({ id, uses: await store.answer(question, (progress) => reply({ id, progress })) });
      } catch (error) {
        reply({ id, failure: error instanceof Error ? (error.stack ?? error.message) : String(error) });
      }
      idle?.schedule();
    });
  });
}

function help(work: Share): void {
  catchUp(work.view);
  for (const extracted of new Extractor(
    project.moduleMap(work.view.goroot),
    work.view.target,
    setup.rightOfWay,
  ).work(work))
    parentPort?.postMessage(extracted);
}

// On Linux alone, a thread has a priority of its own.
if (setup.rightOfWay && process.platform === 'linux')
  attempt(() => setPriority(constants.priority.PRIORITY_BELOW_NORMAL));
locateStdlibTable(setup.assets);
void loadGrammar(setup.assets).then(() => (share ? help(share) : serve()));
