// A command's own thread has nothing to do while the index reads. It has read and outlined many of the files, and
// its code is compiled, so it helps at less cost than a new thread.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { attempt } from '../../packages/file-system';
import type { Project } from '../../packages/project';
import { collectOnIdleCores } from '../../tuning';
import { Extractor } from './store/extractor';
import { filesFor } from './store/stages';
import type { Delivery, Share } from './store/threads';

/** Gives the port through which the index can send this thread a share of its files. */
export function lendThisThread(project: Project): MessagePort {
  const { port1: own, port2: theirs } = new MessageChannel();
  let isWanted = true;
  own.once('close', () => (isWanted = false));
  own.once(
    'message',
    (share: Share) =>
      void help(
        project,
        share,
        (delivery) => own.postMessage(delivery),
        () => isWanted,
      ),
  );
  own.unref();
  return theirs;
}

async function help(
  project: Project,
  { view, stages, turn }: Share,
  deliver: (delivery: Delivery) => void,
  isWanted: () => boolean,
): Promise<void> {
  const { store } = project;
  // The index stores the facts as resting on what it has seen itself, so nothing may be older than that.
  store.forgetListings();
  const extractor = new Extractor(project.newModuleMap(view.goroot), view.target);
  for (const stage of stages) {
    for (const path of filesFor(turn, stage)) {
      // The index has a deeper stack, and is the one to report a failure.
      const extracted = attempt(() => extractor.extract(path));
      deliver(extracted && !extracted.ranOutOfStack ? extracted : { handsBack: path });
      await nextTurn();
      if (!isWanted()) return;
    }
  }
  deliver({ sawCurrentFiles: store.revision === view.revision && !store.isOutOfDate() });
  collectOnIdleCores(true);
}
