import { setFlagsFromString } from 'node:v8';

/** By default so much is optimized, on each thread anew, that compiling takes a quarter of a first `check`. */
const COMPILER = ['--interrupt-budget=500000', '--max-inlined-bytecode-size-cumulative=200'];

/** One code makes the parses of types, which last, and of function bodies, which do not. And no core is idle. */
const COLLECTOR = ['--no-allocation-site-pretenuring', '--no-parallel-scavenge'];

/** For the V8 of Node 20, on which the flags were measured. Another may not know them, and would say so aloud. */
export function tuneRuntime(isServer: boolean): void {
  if (!process.versions.v8.startsWith('11.')) return;
  for (const flag of isServer ? COMPILER : [...COMPILER, ...COLLECTOR]) setFlagsFromString(flag);
}
