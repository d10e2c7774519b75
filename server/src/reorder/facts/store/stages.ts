// How threads divide files among themselves without waiting for each other.
import type { Layer } from './layers';

/** A layer is left to one thread while others are free, since each that reads in it has to type its imports. */
export interface Stage {
  paths: readonly string[];
  /** Where the files of each layer end. */
  ends: readonly number[];
  /** For each file, whether a thread has taken it. */
  taken: Int32Array;
  /** For each layer, one more than the turn of the thread that has claimed it. All stages share these. */
  owners: Int32Array;
}

/** A stage for each test, with the files that pass it. */
export function stagesOf(layers: readonly Layer[], ...tests: ((path: string) => boolean)[]): Stage[] {
  const owners = sharedNumbers(layers.length);
  return tests.map((belongs) => {
    const paths: string[] = [];
    const ends = layers.map((layer) => {
      for (const path of layer) if (belongs(path)) paths.push(path);
      return paths.length;
    });
    return { paths, ends, taken: sharedNumbers(paths.length), owners };
  });
}

/** Takes files until none is left: first whole layers in their order, and then the others' files from the far end. */
export function* filesFor(turn: number, { paths, ends, taken, owners }: Stage): Generator<string> {
  const take = (index: number): boolean => Atomics.exchange(taken, index, 1) === 0;
  for (const [layer, end] of ends.entries()) {
    Atomics.compareExchange(owners, layer, 0, turn + 1);
    if (Atomics.load(owners, layer) !== turn + 1) continue;
    for (let index = ends[layer - 1] ?? 0; index < end && take(index); index++) yield paths[index] ?? '';
  }
  for (let index = paths.length - 1; index >= 0; index--) if (take(index)) yield paths[index] ?? '';
}

function sharedNumbers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * count));
}
