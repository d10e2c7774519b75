// What the thread that answers the user and the thread of the index say to each other.
import type { Host } from '../../packages/go-environment';
import type { Target } from '../../packages/platforms';
import type { Cause, Hop, Place, Progress } from '../reason';

export interface Setup {
  /** The folder with the WASM files, and the file that a thread runs. */
  assets: string;
  script: string;
  host: Host;
  mostThreads: number;
  yieldsToTyping: boolean;
  /** The address of the `Readings` that each thread reports to. */
  readings?: string;
}

/** The files and settings that a question is about. */
export interface View {
  buffers: ReadonlyMap<string, string>;
  roots: readonly string[];
  /** Grows with every change. */
  revision: number;
  /** Differs from the last one if the disk has to be looked at again. */
  refreshes: number;
  variables: Host['variables'];
  goroot: string;
  target: Target;
  /** Files that are asked about, though their folder's listing passes over them. */
  strays: readonly string[];
}

/** By key. */
export interface Asked {
  structs: readonly string[];
  /** Of these, only the instances are wanted. */
  generics: readonly string[];
}

export interface Question {
  id: number;
  view: View;
  /** The folders of the files that are asked about. */
  homes: readonly string[];
  /** Absent if the files are only to be read, ahead of a question. */
  asked?: Asked;
}

export interface StructUses {
  reasons: { cause: Cause; use: Place; hops: Hop[] }[];
  /** `text` is a digest of the file that the offsets are in. */
  literals: { place: Place; names: string[]; starts: number[]; text: string; hasSyntaxError: boolean }[];
}

export interface Uses {
  structs: Map<string, StructUses>;
  /** By the node name of a field: a 64-bit atomic call that works on it, or code that may make one. */
  operands: Map<string, Place & { isCertain: boolean }>;
  /** The keys of the structs whose size decides where an operand lies. */
  sizeMatters: Set<string>;
  /** The node names of the fields that atomic functions of any width work on. */
  atomics: Set<string>;
  /** By the key of a struct with an operand: a slice or an array of it. */
  repeated: Map<string, Place>;
  /** By the key of a generic type or function, as in `Facts.instances`. */
  instances: Map<string, { place: Place; owner: string }[]>;
}

export type Reply = { id: number } & (
  { progress: Progress } | { uses: Uses | undefined } | { failure: string }
);
