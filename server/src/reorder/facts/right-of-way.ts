// The index stands still for a moment after each message from the editor. A low priority is not enough: V8's own
// threads do not have it, and two cores may be one.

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
