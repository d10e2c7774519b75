// A step is one way to make a struct cheaper. Each kind has a file in kinds/, and `price.ts` sizes what it finds.
import type { Shape } from '../layout/shape';
import type { Court } from '../reorder/judge';
import type { Measured, Proposal } from '../reorder/proposal';
import type { Hop, Place, Task, Verdict } from '../reorder/reason';
import type { TextEdit } from '../reorder/text-edit';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import type { Struct } from '../types/type';
import type { Search } from './search';

/** What a profile says of a struct. */
export interface InProfile {
  objects: number;
  sampleRate: number;
  allocatedUnder: readonly string[];
  fields: readonly {
    name: string;
    bytes: number;
    mapBlocks: readonly {
      place: Place;
      part: 'header' | 'firstGroup' | 'growth';
      blocks: number;
      bytes: number;
    }[];
  }[];
}

/** What a kind of step looks at. */
export interface Subject {
  site: StructSite;
  layout: Measured;
  /** Today's fix, where that saves anything, and its verdict if that is known. */
  reorder?: Proposal;
  verdict?: Verdict;
  profile?: InProfile;
  /** How many of another struct the profile has. */
  objectsOf: (struct: Struct) => number;
  search: Search;
  /** The index is not asked just to tell whether there is an edit, nor about a reorder that frees next to nothing. */
  sparesIndex?: boolean;
  court: Court;
}

/** What becomes of a struct's fields. One that gets another type is both removed and added. */
export interface Change {
  removed: string[];
  added: { name: string; type: string; shape: Shape }[];
  /** Each field lies in a slice of its own, with no padding. */
  isSplit?: boolean;
}

/** `first` changes nothing by itself, and is written before the rest. */
export type Edits = Map<SourceFile, { first: TextEdit[]; then: TextEdit[] }>;

/** What a kind finds. */
export interface Idea {
  fields: string[];
  change: Change;
  /** A sentence, given the size afterwards. */
  message: (size: number) => string;
  evidence: Hop[];
  /** What the user has to make sure of, as a sentence. */
  check: string;
  /** Where it is not the size in the best order. */
  size?: number;
  /** Memory outside the struct that it frees: for each object, and in the whole profile where that is not so simple. */
  outside?: { each: number; inProfile?: number };
  edits?: Edits;
  /** With `sparesIndex`: there is one, unless the index knows of a use against it. */
  mayHaveEdit?: boolean;
  /** A reorder that goes with the edits, whose `first` give keys to its literals. */
  move?: Proposal;
  /** For a kind that can have an edit, the first use that rules it out. */
  obstacle?: Hop;
}

/** A kind that needs no uses is answered at once. */
export type Kind =
  { atOnce: (subject: Subject) => Idea[] } | { withUses: (subject: Subject) => Task<Idea[]> };
