// What the engine tells of a heap profile.
import type { SampleKind } from '../protocol';
import type { Place, Verdict } from '../reorder/reason';

export type { HeapProfile } from '../heap/profile';

export interface HeapSite {
  place: Place;
  bytes: number;
}

export interface HeapStruct {
  id: string;
  name: string;
  package: string;
  place: Place;
  /** In a slice, a map or a channel, those that there is room for. */
  objects: number;
  bytes: number;
  /** It is nowhere but inside other structs, whose bytes include its own. */
  isOnlyHeld: boolean;
  sites: HeapSite[];
  /** Absent where there is no smaller order. */
  verdict?: Verdict;
  size?: number;
  proposedSize?: number;
  savedBytes: number;
  /** For an unsure, pinned or passed-over struct, which no fix touches: what reordering it anyway would free. */
  heldBackBytes?: number;
  /** Each object would save less than the settings ask for. */
  isPassedOver?: boolean;
  /** The fix would move it into the tables of a map, which may then take more. */
  changesMaps?: boolean;
}

export interface HeapRanking {
  sample: SampleKind;
  totalBytes: number;
  attributedBytes: number;
  /** The same two for the lines of the packages asked about. */
  ownBytes: number;
  ownAttributedBytes: number;
  /** Most saved bytes first. */
  structs: HeapStruct[];
  otherTypes: { type: string; bytes: number; sites: HeapSite[] }[];
  notAttributed: { reason: string; bytes: number; sites: HeapSite[] }[];
  remarks: string[];
}
