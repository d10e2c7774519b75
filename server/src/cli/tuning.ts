import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  // By default so much is optimized, on each thread anew, that compiling takes a quarter of a first `check`.
  '--interrupt-budget=500000',
  '--max-inlined-bytecode-size-cumulative=200',
  // The parses of types last and those of function bodies do not, yet the same code makes both.
  '--no-allocation-site-pretenuring',
  // The threads of the index keep the cores busy already.
  '--no-parallel-scavenge',
];

/** For the V8 of Node 20, on which the flags were measured. Another may not know them, and would say so aloud. */
export function tuneRuntime(): void {
  if (process.versions.v8.startsWith('11.')) for (const flag of FLAGS) setFlagsFromString(flag);
}
