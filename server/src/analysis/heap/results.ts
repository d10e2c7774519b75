// What the engine tells of a heap profile.
import type { Shape } from '../../layout/shape';
import type { SampleKind } from '../../protocol';
import type { Place, Verdict } from '../../reorder/reason';

export type { HeapProfile } from '../../heap/profile';

export interface HeapSite {
  place: Place;
  bytes: number;
}

/** Below zero where memory grows. The bounds differ where a slice's length is not known. */
export interface Saving {
  bytes: number;
  least: number;
  most: number;
}

/** A struct that lies by value in another's bytes, which count it already. */
export interface HeldStruct {
  id: string;
  name: string;
  place: Place;
  objects: number;
  bytes: number;
}

/** The blocks of one kind that a line has allocated for a map. */
export interface MapBlocks extends HeapSite {
  /** Every map has a header. A small one gets its first group on the first write. */
  part: 'header' | 'firstGroup' | 'growth';
  blocks: number;
}

/** The maps, slices, strings and channels that are made for a field, or grow in it. */
export interface HeapField {
  name: string;
  type: string;
  bytes: number;
  sites: HeapSite[];
  /** Their elements, largest first. */
  holds: HeldStruct[];
  /** Of the field's own map, not of the maps in it. */
  mapBlocks: MapBlocks[];
}

export interface NextClass {
  sizeClass: number;
  /** The bytes of fields that must go for the best order to fit. 0 where a reorder is enough. */
  cutBytes: number;
  saving: Saving;
  /** It would no longer need the header of a large object with pointers. */
  dropsHeader: boolean;
}

export interface HeapStruct {
  id: string;
  name: string;
  package: string;
  place: Place;
  /** Wherever they lie. In a slice, a map or a channel, those that there is room for. */
  objects: number;
  /** The standard error that sampling gives `objects`. */
  objectsError: number;
  /** `selfBytes` and the bytes of `fields`. No byte is in two structs. */
  bytes: number;
  /** Single objects, and the slices, maps and channels of it that no field owns. */
  selfBytes: number;
  /** What it takes in the bytes of other rows. */
  heldBytes: number;
  /** It has no `bytes`, and so is no row: it stands in the `holds` of others. */
  isOnlyHeld: boolean;
  /** Those that own memory, largest first. */
  fields: HeapField[];
  /** The structs inside `selfBytes`, largest first. */
  holds: HeldStruct[];
  /** Where the struct itself is allocated. */
  sites: HeapSite[];
  /** The functions on the stacks that allocate it, as the profile names them. */
  allocatedUnder: string[];
  /** Of a generic struct, that of the instance with the most bytes. */
  size: number;
  sizeClass: number;
  /** Its block starts with a header, as that of every large object with pointers does. */
  hasHeader: boolean;
  /** Absent in the smallest class. */
  nextClass?: NextClass;
  /** Absent where there is no smaller order, and where no reorder frees anything in the whole profile. */
  verdict?: Verdict;
  proposedSize?: number;
  savedBytes: number;
  /** For an unsure, pinned or passed-over struct, which no fix touches: what reordering it anyway would free. */
  heldBackBytes?: number;
  /** The bounds of `savedBytes` or `heldBackBytes`. */
  savedRange?: Pick<Saving, 'least' | 'most'>;
  /** Each object would save less than the settings ask for. */
  isPassedOver?: boolean;
  /** The fix would move it into the tables of a map, which may then take more. */
  changesMaps?: boolean;
}

export interface StructChange {
  path: string;
  id: string;
  /** Without one, it is laid out again from its fields, less those that are gone. */
  shape?: Shape;
  /** What these own is freed too. */
  goneFields?: readonly string[];
}

/** Keeps the types as they were when the profile was ranked, so it outlasts edits. */
export interface HeapPrices {
  /** All changes together. Structs that hold a changed one by value are laid out again. */
  freedBy(changes: readonly StructChange[]): Saving;
  /** The shape that a struct was ranked with. */
  shapeOf(path: string, id: string): Shape | undefined;
}

export interface HeapRanking {
  sample: SampleKind;
  /** The mean number of bytes between two samples. At 1 or less, nothing was left to chance. */
  sampleRate: number;
  /** The `bytes` of `structs`, `otherTypes` and `notAttributed` add up to this. */
  totalBytes: number;
  attributedBytes: number;
  /** The same two for the lines of the packages asked about. */
  ownBytes: number;
  ownAttributedBytes: number;
  /** Most bytes first. */
  structs: HeapStruct[];
  otherTypes: { type: string; bytes: number; sites: HeapSite[] }[];
  notAttributed: { reason: string; bytes: number; sites: HeapSite[] }[];
  remarks: string[];
  /** The index is not asked about reorders that free next to nothing, nor just to tell whether a step has an edit. */
  sparesIndex?: boolean;
  /** The most that reorders could free, where they got no verdict for that reason. */
  unjudgedBytes?: number;
  prices: HeapPrices;
}
