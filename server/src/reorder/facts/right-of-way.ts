// The index stands still for a moment after each message from the editor. A low priority is not enough: only
// Linux has one for each thread, and two cores may be one.
import { readdirSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { attempt } from '../../packages/file-system';

const PAUSE_MILLISECONDS = 25;

/** Holds the time until which the index waits, in memory that all threads share. */
export type RightOfWay = BigInt64Array;

export function newRightOfWay(): RightOfWay {
  return new BigInt64Array(new SharedArrayBuffer(BigInt64Array.BYTES_PER_ELEMENT));
}

export function claim(right: RightOfWay): void {
  Atomics.store(right, 0, process.hrtime.bigint() + BigInt(PAUSE_MILLISECONDS * 1e6));
}

/** Waits once at most, so that a flood of messages cannot stop the index. */
export function giveWay(right: RightOfWay | undefined): void {
  if (!right) return;
  const until = Atomics.load(right, 0);
  const left = Number(until - process.hrtime.bigint()) / 1e6;
  if (left > 0) Atomics.wait(right, 0, until, left);
}

/** All but the one that answers the editor. V8's own compile for the index, and would take a core from an answer. */
export function lowerOtherThreads(): void {
  const threads = process.platform === 'linux' ? attempt(() => readdirSync('/proc/self/task')) : undefined;
  for (const thread of threads?.map(Number) ?? [])
    if (thread !== process.pid) attempt(() => setPriority(thread, constants.priority.PRIORITY_BELOW_NORMAL));
}
