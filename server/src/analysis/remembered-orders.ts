// The orders that one run of the command searched for serve the next. Each follows from its key and this build alone.
import { readFileSync } from 'node:fs';
import { solvedOrders } from '../layout/best-order';
import { cacheFolder, digest, digestOf, DiskCache } from '../reorder/facts/store/disk-cache';
import type { Surroundings } from './remembered-run';

type Entries = [problem: string, order: number[] | null][];

/** Gives a function that keeps the orders found since. They are kept by working folder, so that a run reads few. */
export function recallOrders(host: Surroundings['host']): () => void {
  const folder = cacheFolder(host);
  if (!folder) return () => undefined;
  const cache = new DiskCache(folder);
  const key = digest('orders', digestOf(readFileSync(__filename)), host.cwd);
  const recalled = new Map(cache.read<Entries>(key)?.head);
  for (const [problem, order] of recalled) solvedOrders.set(problem, order);
  return () => {
    if ([...solvedOrders.keys()].every((problem) => recalled.has(problem))) return;
    cache.write(key, [...solvedOrders] satisfies Entries);
    cache.trim();
  };
}
