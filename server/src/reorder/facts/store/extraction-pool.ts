// Shares the files that are to be read among as many threads as are worth starting.
import { dirname } from 'node:path';
import { pool } from 'workerpool';
import type { Progress } from '../../reason';
import { threadLimits } from '../limits';
import type { Setup, View } from '../messages';
import type { Extracted, Extractor } from './extractor';

/** A thread takes about as long to start as this much source takes to read. */
const BYTES_WORTH_A_THREAD = 400_000;
/** Each thread types the imports of the packages that it gets, so a package is split only where it is large. */
const BYTES_IN_A_TASK = 300_000;
/** The higher a thread's limit, the more garbage it lets lie. */
const MOST_MEGABYTES = 1024;

export async function extractAll(
  extractor: Extractor,
  { setup, view }: { setup: Setup; view: View },
  onProgress: (progress: Progress) => void,
  paths: readonly string[],
): Promise<Map<string, Extracted>> {
  const { store } = extractor.moduleMap;
  const done = new Map<string, Extracted>();
  const take = (path: string, extracted: Extracted): void =>
    onProgress({ done: done.set(path, extracted).size, total: paths.length });
  const tasks: { paths: string[]; bytes: number }[] = [];
  for (const path of paths) {
    const last = tasks.at(-1);
    const goesOn = last && last.bytes < BYTES_IN_A_TASK && dirname(last.paths[0] ?? '') === dirname(path);
    const task = goesOn ? last : { paths: [], bytes: 0 };
    if (!goesOn) tasks.push(task);
    task.paths.push(path);
    task.bytes += store.fs.info(path)?.size ?? 0;
  }
  const bytes = tasks.reduce((sum, task) => sum + task.bytes, 0);
  const maxWorkers = Math.min(setup.mostThreads, tasks.length, Math.floor(bytes / BYTES_WORTH_A_THREAD));
  if (maxWorkers > 1) {
    const resourceLimits = threadLimits(setup.host, MOST_MEGABYTES);
    const workerThreadOpts = { workerData: { setup, view }, resourceLimits };
    const threads = pool(setup.script, { maxWorkers, workerType: 'thread', workerThreadOpts });
    const run = async (own: string[]): Promise<void> => {
      for (const pair of (await threads.exec('extract', [own])) as [string, Extracted][]) take(...pair);
    };
    await Promise.all(tasks.map((task) => run(task.paths))).catch(() => undefined);
    void threads.terminate(true);
  }
  // This thread may take more memory, so it also gets what another has failed at.
  for (const path of paths) if (!done.has(path)) take(path, extractor.extract(path));
  return done;
}
