// Tells a lack of memory from a fault of the program, and words it with its limit and its remedy.
import { readFileSync } from 'node:fs';
import { attempt } from './packages/file-system';
import { InputError } from './packages/platforms';

const REFUSED = /could not allocate memory|out of memory|allocation failed/i;

/** Whether a thread has filled its heap, or the system has refused memory. */
export function isLackOfMemory(error: unknown): boolean {
  return hasFilledHeap(error) || (error instanceof RangeError && REFUSED.test(error.message));
}

export function hasFilledHeap(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === 'ERR_WORKER_OUT_OF_MEMORY';
}

/** Where the system has refused memory, an error that says so. Any other is given back as it is. */
export function explained<Thrown>(error: Thrown): Thrown | InputError {
  if (!isLackOfMemory(error)) return error;
  const limits = attempt(() => readFileSync('/proc/self/limits', 'utf8')) ?? '';
  const [, bytes] = /^Max address space +(\d+)/m.exec(limits) ?? [];
  return new InputError(
    bytes === undefined
      ? 'the system has no more memory to give; close other programs, or raise the limit of this one'
      : `\`ulimit -v\` allows ${Number((Number(bytes) / 2 ** 30).toFixed(1))} GB of address space, and Node reserves 10 GB for each thread's WebAssembly; raise the limit, or set NODE_OPTIONS=--disable-wasm-trap-handler`,
  );
}
