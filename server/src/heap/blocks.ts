// Whether an allocation can have a block of some size, and what that block would be with other field orders. The
// figures are those of the runtime in Go 1.24 and later, and for maps of earlier ones too.
import { heapBytes, sizeClass, TINY_BLOCK } from '../layout/heap';
import { arrayShape, place, type Shape } from '../layout/shape';
import type { Sizer } from '../types/sizer';
import { isUnknown, type Type, type Unknown } from '../types/type';

/** Something that a line may allocate. `type` is the one to tell the user of. */
export type Allocation = { type: Type } & (
  | { kind: 'object' | 'map' }
  /** A string's bytes or a closure, whose size the source tells only roughly. */
  | { kind: 'opaque'; mostBytes?: number }
  /** `count` is set where it is constant. */
  | { kind: 'slice' | 'channel'; count?: number }
  | { kind: 'append' }
);

/** All that the cost of a block depends on. */
export interface Shapes {
  wordSize: number;
  shapeOf(type: Type): Shape | Unknown;
}

/** Which of the lengths that fit a block a slice is taken to have. */
export const LENGTHS = ['middle', 'shortest', 'longest'] as const;
type Length = (typeof LENGTHS)[number];

export interface Fit {
  /** No other size would have fitted, or only a few. */
  isExact: boolean;
  /** The values that one block has room for. */
  contents: { type: Type; count: number }[];
  /** The types whose shapes `costWith` asks for. */
  parts: Type[];
  mapPart?: 'header' | 'firstGroup' | 'growth';
  /** The bytes that the same values take with other shapes, if that can be foretold. */
  costWith(shapes: Shapes, length: Length): number | undefined;
}

const SLOTS_IN_A_GROUP = 8;
const POWERS_OF_TWO = Array.from({ length: 32 }, (_, power) => 2 ** power);
const MOST_GROUPS = 128;
const LARGEST_INLINE_SLOT = 128;
/** By word size. A channel's header has grown over the releases. */
const MAP_HEADER = { 8: 48, 4: 32 };
const MAP_TABLE = { 8: 32, 4: 24 };
const CHANNEL_HEADER = { 8: [112, 104, 96], 4: [64, 60, 56, 52] };

function shapeOf(type: Type, sizer: Shapes): Shape {
  const shape = sizer.shapeOf(type);
  return isUnknown(shape) ? { size: NaN, align: 1, pointerBytes: 0 } : shape;
}

/** A tiny object is recorded as the block that it opens. */
export function blockFor(shape: Shape, { wordSize }: Sizer): number {
  return shape.size > 0 && shape.size < TINY_BLOCK && shape.pointerBytes === 0
    ? TINY_BLOCK
    : sizeClass(shape, wordSize);
}

/** The allocation's elements, or what else it needs the size of. */
export function sizedPartsOf({ kind, type }: Allocation, { expressions }: Sizer): Type[] {
  const core = expressions.members.core(type);
  if (kind === 'object' || kind === 'opaque') return kind === 'object' ? [type] : [];
  return core.kind === 'map' ? [core.key(), core.element()] : ['element' in core ? core.element() : core];
}

/** `isLive` says that the block is the last of a growing slice, and not one of those on the way. */
export function fitOf(allocation: Allocation, block: number, sizer: Sizer, isLive: boolean): Fit | undefined {
  const [first, second] = sizedPartsOf(allocation, sizer);
  if (allocation.kind === 'opaque') {
    const most = allocation.mostBytes;
    return most === undefined || block <= blockFor({ size: most, align: 1, pointerBytes: 0 }, sizer)
      ? overhead(block, false)
      : undefined;
  }
  if (!first) return undefined;
  switch (allocation.kind) {
    case 'map':
      return second && mapFit(first, second, block, sizer);
    case 'channel':
      return channelFit(first, allocation.count, block, sizer);
    case 'append':
      return appendFit(first, block, sizer, isLive);
    default:
      return arrayFit(first, allocation.kind === 'slice' ? allocation.count : 1, block, sizer);
  }
}

/** A block with nothing in it that another layout would change. */
export function overhead(block: number, isExact: boolean): Fit {
  return { isExact, contents: [], parts: [], costWith: () => block };
}

function arrayFit(
  type: Type,
  count: number | undefined,
  block: number,
  sizer: Sizer,
  header = 0,
): Fit | undefined {
  const wholeWith = (each: Shapes, length: number): Shape => {
    const shape = arrayShape(shapeOf(type, each), length);
    return { ...shape, size: shape.size + header };
  };
  const blockOf = (length: number): number => blockFor(wholeWith(sizer, length), sizer);
  const { size, pointerBytes } = shapeOf(type, sizer);
  if (!(size > 0)) return undefined;
  const firstAtLeast = (bytes: number): number => {
    let [low, high] = [1, Math.floor(bytes / size) + 1];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (blockOf(middle) >= bytes) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  const [shortest, longest] = [count ?? firstAtLeast(block), count ?? firstAtLeast(block + 1) - 1];
  const length = Math.ceil((shortest + longest) / 2);
  const lengths = { middle: length, shortest, longest };
  if (blockOf(length) !== block) return undefined;
  const costOf = (each: Shapes, which: Length): number =>
    heapBytes(wholeWith(each, lengths[which]), each.wordSize);
  const sharers = (which: Length): number =>
    block / heapBytes({ size: size * lengths[which] + header, pointerBytes }, sizer.wordSize);
  return {
    isExact: count !== undefined,
    contents: [{ type, count: length * sharers('middle') }],
    parts: [type],
    costWith: (each, which) => costOf(each, which) * sharers(which),
  };
}

/** The blocks of a slice that grows by one element at a time, until it has room for `length` or is `most` bytes. */
function growth(
  element: Shape,
  sizer: Shapes,
  length: number,
  most: number,
): { capacity: number; below: number; block: number } {
  let [below, capacity, block] = [0, 0, 0];
  while (capacity < length && block < most) {
    const wanted = capacity < 256 ? Math.max(1, capacity * 2) : capacity + Math.floor((capacity + 768) / 4);
    block = sizeClass(arrayShape(element, wanted), sizer.wordSize);
    below = capacity;
    capacity = Math.floor(block / element.size);
    // A block with pointers may start with a header.
    if (sizeClass(arrayShape(element, capacity), sizer.wordSize) > block)
      capacity = Math.floor((block - 8) / element.size);
  }
  return { capacity, below, block };
}

function appendFit(type: Type, block: number, sizer: Sizer, isLive: boolean): Fit | undefined {
  const fit = arrayFit(type, undefined, block, sizer);
  const grown =
    fit && isLive && block > TINY_BLOCK ? growth(shapeOf(type, sizer), sizer, Infinity, block) : undefined;
  if (!fit || grown?.block !== block) return fit;
  // Smaller elements grow by other steps, so the length counts and not the capacity.
  const lengths = {
    middle: Math.ceil((grown.below + grown.capacity) / 2),
    shortest: grown.below + 1,
    longest: grown.capacity,
  };
  return {
    ...fit,
    contents: [{ type, count: grown.capacity }],
    costWith: (each, which) => {
      const element = shapeOf(type, each);
      return element.size > 0 ? growth(element, each, lengths[which], Infinity).block : 0;
    },
  };
}

function channelFit(type: Type, count: number | undefined, block: number, sizer: Sizer): Fit | undefined {
  const headers = CHANNEL_HEADER[sizer.wordSize === 8 ? 8 : 4];
  const { size, pointerBytes } = shapeOf(type, sizer);
  // A buffer without pointers shares its block with the header.
  const isApart = pointerBytes > 0 || size === 0;
  const hasBareHeader =
    (isApart || !count) &&
    headers.some((header) => sizeClass({ size: header, pointerBytes: 0 }, sizer.wordSize) === block);
  if (hasBareHeader) return overhead(block, true);
  return count === 0
    ? undefined
    : (isApart ? [0] : headers).map((header) => arrayFit(type, count, block, sizer, header)).find(Boolean);
}

function mapFit(key: Type, element: Type, block: number, sizer: Sizer): Fit | undefined {
  const { wordSize } = sizer;
  const pointer = { size: wordSize, align: wordSize, pointerBytes: wordSize };
  const control = { size: SLOTS_IN_A_GROUP, align: wordSize, pointerBytes: 0 };
  const inline = [key, element].filter((type) => shapeOf(type, sizer).size <= LARGEST_INLINE_SLOT);
  const isInline = (type: Type): boolean => inline.includes(type);
  const slotsWith = (each: Shapes): Shape[] =>
    [key, element].map((type) => (isInline(type) ? shapeOf(type, each) : pointer));
  const group = (each: Shapes): Shape =>
    place([control, arrayShape(place(slotsWith(each)), SLOTS_IN_A_GROUP)]);
  const bucket = (each: Shapes): Shape =>
    place([
      control,
      ...slotsWith(each).map((slot) => arrayShape(slot, SLOTS_IN_A_GROUP)),
      { ...pointer, pointerBytes: place(slotsWith(each)).pointerBytes && wordSize },
    ]);
  const tables = (unit: (each: Shapes) => Shape, counts: readonly number[]): Fit | undefined => {
    const cost = (one: Shape, count: number): number => sizeClass(arrayShape(one, count), wordSize);
    const asWritten = unit(sizer);
    const count = counts.find((each) => cost(asWritten, each) === block);
    if (count === undefined) return undefined;
    const contents = inline.map((type) => ({ type, count: count * SLOTS_IN_A_GROUP }));
    return {
      isExact: true,
      contents,
      parts: inline,
      mapPart: count === 1 ? 'firstGroup' : 'growth',
      // One that outgrows the table changes every block of the map.
      costWith: (each) =>
        inline.every((type) => shapeOf(type, each).size <= LARGEST_INLINE_SLOT)
          ? cost(unit(each), count)
          : undefined,
    };
  };
  const apart = (type: Type): Fit | undefined => {
    const fit = isInline(type) ? undefined : arrayFit(type, 1, block, sizer);
    // One that shrinks into the table changes every block of the map, which cannot be foretold from this one.
    return (
      fit && {
        ...fit,
        mapPart: 'growth',
        costWith: (each, which) =>
          shapeOf(type, each).size > LARGEST_INLINE_SLOT ? fit.costWith(each, which) : undefined,
      }
    );
  };
  const word = wordSize === 8 ? 8 : 4;
  return (
    apart(element) ??
    apart(key) ??
    tables(
      group,
      POWERS_OF_TWO.filter((count) => count <= MOST_GROUPS),
    ) ??
    (MAP_HEADER[word] === block ? { ...overhead(block, false), mapPart: 'header' } : undefined) ??
    tables(
      bucket,
      POWERS_OF_TWO.map((count) => count + Math.floor(count / 16)),
    ) ??
    (MAP_TABLE[word] === block ||
    POWERS_OF_TWO.some((count) => blockFor(arrayShape(pointer, count), sizer) === block)
      ? { ...overhead(block, false), mapPart: 'growth' }
      : undefined)
  );
}
