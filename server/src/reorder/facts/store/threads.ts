// Shares the files that are to be read between this thread and as many others as are worth starting.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { type Setup, THREAD_LIMITS, type View } from '../messages';
import { type Extracted, type Extractor, isEarly } from './extractor';

/** A list of files that several threads work through, from both ends, so that each has its own packages to type. */
interface Stage {
  paths: readonly string[];
  /** For each file, whether a thread has taken it. */
  taken: Int32Array;
  /** Where each thread's stretch starts. */
  starts: readonly number[];
}

export interface Share {
  view: View;
  stages: readonly Stage[];
  turn: number;
}

/** A helper may hand a file back. At its end it tells whether the files were as it saw them. */
export type Delivery = Extracted | { handsBack: string } | { sawCurrentFiles: boolean };

export interface Receiver {
  take: (extracted: Extracted) => void;
  /** Is called once the early files are in, if other threads have the rest to read meanwhile. */
  onEarlyDone?: () => void;
}

/** A thread takes about as long to start as this much source takes to read. */
const BYTES_WORTH_A_THREAD = 400_000;
const LARGE_FILE_BYTES = 60_000;

/** Takes files until none is left: first its own stretch, and then the others' from their far ends. */
export function* filesFor(turn: number, { paths, taken, starts }: Stage): Generator<string> {
  const take = (index: number): boolean => Atomics.exchange(taken, index, 1) === 0;
  for (let index = starts[turn] ?? 0; index < paths.length && take(index); index++) yield paths[index] ?? '';
  for (let index = paths.length - 1; index >= 0; index--) if (take(index)) yield paths[index] ?? '';
}

/** Gives false if a helper has seen a file that has changed since. */
export async function extractOnThreads(
  paths: readonly string[],
  extractor: Extractor,
  { setup, view }: { setup: Setup; view: View },
  { take, onEarlyDone }: Receiver,
): Promise<boolean> {
  const { store } = extractor.moduleMap;
  const sizes = new Map(paths.map((path) => [path, store.fs.info(path)?.size ?? 0]));
  const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  const helpers = Math.min(setup.mostHelpers, Math.floor(bytes / BYTES_WORTH_A_THREAD));
  if (helpers === 0) {
    for (const path of paths) take(extractor.extract(path));
    return true;
  }

  // Threads meet at the end of a stretch, where a large file would keep all but one waiting.
  const isLarge = (path: string): number => Number((sizes.get(path) ?? 0) > LARGE_FILE_BYTES);
  const startOf = (turn: number): number => Math.floor((turn * paths.length) / (helpers + 1));
  const stretches = Array.from({ length: helpers + 1 }, (_, turn) =>
    paths.slice(startOf(turn), startOf(turn + 1)).sort((a, b) => isLarge(b) - isLarge(a)),
  );
  const awaited = new Set(paths.filter((path) => isEarly(store.source(path))));
  const early = stageOf(stretches.map((stretch) => stretch.filter((path) => awaited.has(path))));
  const late = stageOf(stretches.map((stretch) => stretch.filter((path) => !awaited.has(path))));

  let wake = (): void => undefined;
  const earlyDone = new Promise<void>((resolve) => (wake = resolve));
  const receive = (extracted: Extracted): void => {
    take(extracted);
    awaited.delete(extracted.path);
    if (awaited.size === 0) wake();
  };
  const done = Promise.all(
    Array.from({ length: helpers }, (_, index) =>
      runHelper(setup, { view, stages: [early, late], turn: index + 1 }, extractor, receive),
    ),
  );
  done.catch(() => undefined);
  const workOn = async (stage: Stage): Promise<void> => {
    for (const path of filesFor(0, stage)) {
      receive(extractor.extract(path));
      await nextTurn();
    }
  };
  await workOn(early);
  if (onEarlyDone && late.paths.length > 0) {
    if (awaited.size > 0) await Promise.race([earlyDone, done]);
    onEarlyDone();
  }
  await workOn(late);
  return (await done).every(Boolean);
}

function stageOf(stretches: readonly string[][]): Stage {
  const paths = stretches.flat();
  const starts = stretches.map((_, turn) => stretches.slice(0, turn).flat().length);
  return { paths, starts, taken: new Int32Array(new SharedArrayBuffer(4 * paths.length)) };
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
    new Worker(setup.script, { workerData: { setup, share }, resourceLimits: THREAD_LIMITS })
      .on('message', receive)
      .on('error', reject)
      .on('exit', () => reject(new Error('a thread has ended early')));
  });
}
