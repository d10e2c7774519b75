// How far the writing of a fix got, where it stopped early.

export type FixStop = { path: string } & (
  | { cause: 'changed' | 'read-only' }
  /** `code` is the system's, such as `ENOSPC`. */
  | { cause: 'unwritten'; code: string }
);

export interface FixProgress {
  stop: FixStop;
  /** The files whose literals have their keys, and in which no field has moved. */
  keyed: string[];
  /** The files whose structs are reordered. */
  moved: string[];
}
