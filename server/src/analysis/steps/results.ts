// What the engine tells of the ways to shrink a struct.
import type { StepKind } from '../../protocol';
import type { Hop } from '../../reorder/reason';
import type { Change } from '../../steps/step';
import type { HeapPrices, HeapRanking, HeapStruct, Saving } from '../heap/results';

export interface Step {
  /** Unique among those of its struct. */
  id: string;
  kind: StepKind;
  fields: string[];
  message: string;
  /** What the user has to make sure of, or nothing. */
  check: string;
  evidence: Hop[];
  /** The struct afterwards. */
  size: number;
  sizeClass: number;
  /** By this step alone. For an element of a slice, a map or a channel, that is its size, and for others their block. */
  savedPerObject: number;
  /** With a profile, what this step alone frees of it. */
  saving?: Saving;
  hasEdit: boolean;
  /** It was not found out whether there is one. */
  mayHaveEdit?: boolean;
  /** For a kind that can have an edit, the first use that rules it out. */
  obstacle?: Hop;
  change: Change;
  /** What it frees outside the struct itself. */
  outside: { each: number; inProfile: number };
}

/** Several steps together. */
export interface Combined {
  size: number;
  sizeClass: number;
  saving?: Saving;
  /** In the best order. */
  fields: { name: string; type: string; offset: number; size: number; align: number }[];
}

export interface ProfileSteps {
  byStruct: ReadonlyMap<HeapStruct, Step[]>;
  /** By all steps together, and by those that have an edit or may have one. */
  freed: number;
  freedByEdits: number;
}

export interface Profiled extends Pick<HeapRanking, 'structs' | 'totalBytes' | 'sampleRate' | 'sparesIndex'> {
  prices: Pick<HeapPrices, 'freedBy'>;
}

/** Of all bytes of a profile. A step must free as much, so a smaller struct has none. */
export const LEAST_OF_PROFILE = 0.001;

export function mayHaveSteps({ bytes, heldBytes }: HeapStruct, { totalBytes }: Profiled): boolean {
  return bytes + heldBytes >= totalBytes * LEAST_OF_PROFILE;
}
