// The size of each block of a sample. Go gives it as a label, which some tools drop.
import { sizeClass } from '../layout/heap';

export interface Totals {
  objects: number;
  bytes: number;
}

export const UNKNOWN_BLOCK = 0;

/** The runtime allocates no more at once. */
const LARGEST_BLOCK = 2 ** 48;
const DEFAULT_RATE = 512 * 1024;
/** A block that is much larger than the rate is hardly scaled, so it lies near the mean. */
const FARTHEST_BELOW_MEAN = 4 * 2 ** 20;

/** `rate` is the mean number of bytes between two samples. It and `label` are 0 where the profile does not say. */
export function blockSize(label: number, totals: Totals | undefined, rate: number): number {
  if (label) return isPossible(label) ? label : UNKNOWN_BLOCK;
  if (!totals) return UNKNOWN_BLOCK;
  const mean = Math.round(totals.bytes / totals.objects);
  if (!isPossible(mean)) return UNKNOWN_BLOCK;
  // The count is cut to a whole number after it is scaled, so the mean is too high, by up to twice for few blocks.
  let found = blockFrom(mean) === mean ? mean : UNKNOWN_BLOCK;
  const least = Math.max(Math.ceil(mean / 2), mean - FARTHEST_BELOW_MEAN);
  for (let block = blockFrom(least); block <= mean; block = blockFrom(block + 1))
    if (scalesTo(totals, block, rate || DEFAULT_RATE)) found = block;
  return found;
}

function isPossible(block: number): boolean {
  return block > 0 && block <= LARGEST_BLOCK;
}

function blockFrom(size: number): number {
  return sizeClass({ size, pointerBytes: 0 }, 8);
}

/** Whether runtime/pprof makes these totals of a whole number of such blocks, in one profile or in several added up. */
function scalesTo({ objects, bytes }: Totals, block: number, rate: number): boolean {
  const scale = rate > 1 ? 1 / (1 - Math.exp(-block / rate)) : 1;
  const sampled = Math.round(Math.abs(bytes) / (block * scale));
  const isCutFrom = (total: number, each: number): boolean =>
    sampled * Math.floor(each) <= Math.abs(total) && Math.abs(total) <= Math.ceil(sampled * each);
  return isCutFrom(bytes, block * scale) && isCutFrom(objects, scale);
}
