// How much memory a thread of the index may have, and what to tell a user when that was too little.
import type { ResourceLimits } from 'node:worker_threads';
import { explained, hasFilledHeap } from '../../memory';
import type { Host } from '../../packages/go-environment';
import { InputError } from '../../packages/platforms';

const VARIABLE = 'GOSTRUCT_INDEX_MB';
/** A large workspace needs more than Node's default. */
const DEFAULT_MB = 8192;
/** With less, a thread cannot even start. */
const LEAST_MB = 16;
/** Most of what a thread makes dies young. */
const YOUNG_MB = 48;

export function threadLimits(host: Host, most = Infinity): ResourceLimits {
  const old = Math.min(most, megabytesFor(host));
  return { maxYoungGenerationSizeMb: Math.min(YOUNG_MB, old / 4), maxOldGenerationSizeMb: old };
}

/** For the error that a thread has ended with. */
export function whyThreadEnded(error: Error, host: Host): Error {
  if (!hasFilledHeap(error)) return explained(error);
  // Node's own option overrules the limit of every thread.
  const options = [host.variables.NODE_OPTIONS, ...process.execArgv].join(' ');
  const given = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const remedy = given
    ? "raise Node's --max-old-space-size, or leave it out"
    : `allow it more with the environment variable ${VARIABLE}`;
  return new InputError(`the index ran out of memory at ${given ?? megabytesFor(host)} MB; ${remedy}`);
}

function megabytesFor({ variables: { [VARIABLE]: typed } }: Host): number {
  if (!typed) return DEFAULT_MB;
  if (/^\d{1,7}$/.test(typed) && Number(typed) >= LEAST_MB) return Number(typed);
  throw new InputError(
    `${VARIABLE} is ${JSON.stringify(typed)}; it must be a number of megabytes, ${LEAST_MB} or more`,
  );
}
