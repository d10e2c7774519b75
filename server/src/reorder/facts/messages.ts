// What the thread that answers the user and the thread of the index say to each other.
import type { Basis } from '../../cache/basis';
import type { Host } from '../../packages/go-environment';
import type { Target } from '../../packages/platforms';
import type { Cause, Place, Progress } from '../reason';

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

export type ByKey<Value> = Record<string, Value | undefined>;

/** By the key of a struct, or by the node name of a field. */
export interface Uses<At = Place> {
  reasons: ByKey<{ cause: Cause; place: At; hops: { message: string; place: At }[] }[]>;
  /** `text` is a digest of the file that the offsets are in. */
  literals: ByKey<{ place: At; names: string[]; starts: number[]; text?: string; hasSyntaxError: boolean }[]>;
  /** Of a generic type or function, as in `Facts.instances`. */
  instances: ByKey<{ place: At; owner: string }[]>;
  /** A 64-bit atomic call that works on the field, or code that may make one. */
  operands: ByKey<{ place: At; isCertain: boolean }[]>;
  /** For a struct with an operand, a slice or an array of it. */
  repeated: ByKey<{ place: At }[]>;
  /** The structs whose size decides where an operand lies. */
  sizeMatters: ByKey<true>;
  /** The fields that atomic functions of any width work on. */
  atomics: ByKey<true>;
}

/** Under a digest of the whole workspace. The basis has what lies outside that. */
export interface KeptUses {
  asked: Asked;
  basis: Basis;
  uses: Uses;
}

export type Reply = { id: number } & (
  { progress: Progress } | { uses: Uses | undefined } | { failure: string }
);
