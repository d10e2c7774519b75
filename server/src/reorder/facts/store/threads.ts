// Shares the files that are to be read between this thread and as many others as are worth starting.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { threadLimits } from '../limits';
import type { Setup, View } from '../messages';
import { type Extracted, type Extractor, isEarly } from './extractor';
import type { Layer } from './layers';
import { filesFor, type Stage, stagesOf } from './stages';

export interface Share {
  view: View;
  stages: readonly Stage[];
  turn: number;
}

/** A helper may hand a file back. At its end it tells whether the files were as it saw them. */
export type Delivery = Extracted | { handsBack: string } | { sawCurrentFiles: boolean };

/** The files that have yet to be delivered. The program cannot be solved without the early ones. */
export type Pending = Record<'early' | 'late', ReadonlySet<string>>;

export interface Receiver {
  take: (extracted: Extracted) => void;
  /** Does a step that needs no pending file, or gives false. */
  solveAhead?: (pending: Pending) => boolean;
}

/** A thread takes about as long to start as this much source takes to read. */
const BYTES_WORTH_A_THREAD = 400_000;
const LARGE_FILE_BYTES = 60_000;

/** Gives false if a helper has seen a file that has changed since. */
export async function extractOnThreads(
  paths: readonly string[],
  extractor: Extractor,
  { setup, view, layers }: { setup: Setup; view: View; layers: () => readonly Layer[] },
  { take, solveAhead }: Receiver,
): Promise<boolean> {
  const { store } = extractor.moduleMap;
  const sizes = new Map(paths.map((path) => [path, store.fs.info(path)?.size ?? 0]));
  const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  const helpers = Math.min(setup.mostHelpers, Math.floor(bytes / BYTES_WORTH_A_THREAD));
  if (helpers === 0) {
    for (const path of paths) take(extractor.extract(path));
    return true;
  }

  // Threads meet at the end of a layer, where a large file would keep all but one waiting.
  const isLarge = (path: string): number => Number((sizes.get(path) ?? 0) > LARGE_FILE_BYTES);
  const early = new Set(paths.filter((path) => isEarly(store.source(path))));
  const late = new Set(paths.filter((path) => !early.has(path)));
  const stages = stagesOf(
    layers().map((layer) => layer.filter((path) => sizes.has(path)).sort((a, b) => isLarge(b) - isLarge(a))),
    (path) => early.has(path),
    (path) => late.has(path),
  );

  let wake = (): void => undefined;
  const earlyDone = new Promise<void>((resolve) => (wake = resolve));
  const receive = (extracted: Extracted): void => {
    take(extracted);
    early.delete(extracted.path);
    late.delete(extracted.path);
    if (early.size === 0) wake();
  };
  const done = Promise.all(
    Array.from({ length: helpers }, (_, index) =>
      runHelper(setup, { view, stages, turn: index + 1 }, extractor, receive),
    ),
  );
  done.catch(() => undefined);
  const catchUp = async (): Promise<void> => {
    do await nextTurn();
    while (solveAhead?.({ early, late }));
  };
  for (const stage of stages) {
    for (const path of filesFor(0, stage)) {
      receive(extractor.extract(path));
      await catchUp();
    }
    // Only this thread can solve, whereas any can read the tests.
    if (solveAhead && early.size > 0) await Promise.race([earlyDone, done]);
    await catchUp();
  }
  return (await done).every(Boolean);
}

/** Is over with its last message, since a thread takes a while to end. */
function runHelper(
  setup: Setup,
  share: Share,
  extractor: Extractor,
  take: Receiver['take'],
): Promise<boolean> {
  const { lender } = setup;
  setup.lender = undefined;
  return new Promise((resolve, reject) => {
    const receive = (delivery: Delivery): void => {
      if ('sawCurrentFiles' in delivery) resolve(delivery.sawCurrentFiles);
      else take('handsBack' in delivery ? extractor.extract(delivery.handsBack) : delivery);
    };
    if (lender) return lender.on('message', receive).postMessage(share);
    new Worker(setup.script, { workerData: { setup, share }, resourceLimits: threadLimits(setup.host) })
      .on('message', receive)
      .on('error', reject)
      .on('exit', () => reject(new Error('a thread has ended early')));
  });
}
