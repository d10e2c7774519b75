// Settings of V8, for that of Node 20, on which they were measured. Another may not know them, and would say so aloud.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const IS_MEASURED = process.versions.v8.startsWith('11.');

/** By default so much is optimized, on each thread anew, that compiling takes a quarter of a first `check`. */
const COMPILER = [
  '--ticks-before-optimization=1',
  '--max-inlined-bytecode-size=40',
  '--max-inlined-bytecode-size-cumulative=200',
  '--no-turbo-inline-array-builtins',
  '--no-turbo-loop-peeling',
];

/** How much a function runs before it is optimized. A command is over sooner, so fewer pay for it. */
const budgetOf = (isServer: boolean): string => `--interrupt-budget=${isServer ? 250_000 : 500_000}`;

/** One code makes the parses of types, which last, and of function bodies, which do not. */
const NO_PRETENURING = '--no-allocation-site-pretenuring';

/** For the threads that are started afterwards. A command ends before a small heap would pay. */
const ROOMY_HEAP = ['--initial-old-space-size=300', '--semi-space-growth-factor=8'];

function setFlags(...flags: string[]): void {
  if (IS_MEASURED) for (const flag of flags) setFlagsFromString(flag);
}

/** Best called late: once a flag is set, Node compiles those of its own modules that it has yet to load from source. */
export function tuneRuntime(isServer: boolean): void {
  setFlags(...COMPILER, budgetOf(isServer), ...(isServer ? [] : [NO_PRETENURING, ...ROOMY_HEAP]));
  collectOnIdleCores(false);
}

/** While the index reads files, no core is idle, and the collector's helpers only wait for one. */
export function collectOnIdleCores(areIdle: boolean): void {
  setFlags(areIdle ? '--parallel-scavenge' : '--no-parallel-scavenge');
}

/** Gives a function that collects the young garbage or all of it, so that this can be done while nobody waits. */
export function collector(reach: 'young' | 'all'): () => void {
  if (!IS_MEASURED) return () => undefined;
  setFlags('--expose-gc');
  const collect = runInNewContext('gc') as (options?: { type: 'minor' }) => void;
  return reach === 'young' ? () => collect({ type: 'minor' }) : () => collect();
}
