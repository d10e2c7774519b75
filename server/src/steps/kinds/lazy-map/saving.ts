// What the empty maps of a field take, and whether that is worth a step.
import { bytes } from '../../../bytes';
import { heapBytes } from '../../../layout/heap';
import { place } from '../../../layout/shape';
import { placeIn } from '../../../reorder/reason';
import { basic } from '../../../types/predeclared';
import type { FieldLayout } from '../../../types/sizer';
import { isUnknown } from '../../../types/type';
import type { FieldUse } from '../../field-uses';
import type { Idea, InProfile, Subject } from '../../step';
import { isWrite } from './forms';
import type { Make } from './makes';

export interface MapSaving {
  outside: NonNullable<Idea['outside']>;
  sentence: string;
}

type MapBlocks = InProfile['fields'][number]['mapBlocks'];

const SLOTS_IN_GROUP = 8;
/** A key or an element above this is kept behind a pointer. */
const LARGEST_IN_SLOT = 128;
/** A map that has outgrown its first group has a directory, a table and its groups instead. */
const BLOCKS_OF_GROWN_MAP = 3;
/** The blocks of a grown map are only estimated, so a small share may be none. */
const LEAST_EMPTY_SHARE = 0.1;
/** The count of empty maps is a difference of sampled counts, so a small one may be chance. */
const LEAST_STANDARD_ERRORS = 3;
/** Of its struct. Without a profile, less than that is not worth a guard at each write. */
const LEAST_OF_STRUCT = 0.25;

/** Spares the search for a map of which a profile has no header. */
export function mayBeWorthIt({ profile }: Subject, field: FieldLayout): boolean {
  return !profile || blocksOf(field, profile).some(({ part }) => part === 'header');
}

function blocksOf(field: FieldLayout, { fields }: InProfile): MapBlocks {
  return fields.find(({ name }) => name === field.name.name)?.mapBlocks ?? [];
}

export function savingOf(
  { site, layout, profile }: Subject,
  field: FieldLayout,
  makes: readonly Make[],
  uses: readonly FieldUse[],
): MapSaving | undefined {
  if (makes.length === 0) return undefined;
  const header = layout.sizer.wordSize === 8 ? 48 : 32;
  const each = header + Math.min(...makes.map((make) => reservedBy(make, field)));
  if (!profile) {
    if (each < layout.shape.size * LEAST_OF_STRUCT || !mayStayEmpty(makes, uses)) return undefined;
    return {
      outside: { each },
      sentence: `That frees ${bytes(each)} for each ${site.node.name} in which it stays empty.`,
    };
  }
  // Room that a hint has reserved looks the same in a profile, whether it is used or not.
  const blocks = each === header ? blocksOf(field, profile) : [];
  const { made, empty } = counted(blocks, makes);
  const chance = LEAST_STANDARD_ERRORS * standardError(blocks, profile.sampleRate);
  if (empty <= Math.max(made * LEAST_EMPTY_SHARE, chance)) return undefined;
  const all = Number(made.toPrecision(2)).toLocaleString('en-US');
  return {
    outside: { each, inProfile: empty * header },
    sentence: `About ${Math.round((100 * empty) / made)}% of its ${all} maps stay empty, and take ${header} bytes each.`,
  };
}

/** Every map has a header, and gets its first group on the first write. */
function counted(blocks: MapBlocks, makes: readonly Make[]): { made: number; empty: number } {
  const places = makes.map(({ use: { declaration }, value }) =>
    placeIn(declaration.file, declaration.spanOf(value)),
  );
  const count = (part: string, among = blocks): number =>
    among.reduce((sum, each) => sum + (each.part === part ? each.blocks : 0), 0);
  const atMakes = blocks.filter(({ place: { path, range } }) =>
    places.some((each) => each.path === path && each.range.start.line === range.start.line),
  );
  const made = count('header', atMakes);
  const filled = count('firstGroup') + count('growth') / BLOCKS_OF_GROWN_MAP;
  return { made, empty: Math.min(made, Math.round(count('header') - filled)) };
}

/** Of the count of empty maps. Each block is sampled by itself, with a chance that grows with its size. */
function standardError(all: MapBlocks, rate = 0): number {
  if (rate <= 1) return 0;
  const variances = all.map(({ part, blocks, bytes: total }) => {
    const weight = part === 'growth' ? 1 / BLOCKS_OF_GROWN_MAP : 1;
    return total > 0 ? (weight ** 2 * blocks) / Math.expm1(total / blocks / rate) : 0;
  });
  return Math.sqrt(variances.reduce((sum, each) => sum + each, 0));
}

/** Some function writes to it, and none of those that make it touches it again. */
function mayStayEmpty(makes: readonly Make[], uses: readonly FieldUse[]): boolean {
  const later = uses.filter((use) => makes.every((make) => make.use !== use));
  return (
    later.some(isWrite) &&
    !later.some((use) => makes.some((make) => make.use.declaration === use.declaration))
  );
}

/** The size hint, where that is a constant. It is evaluated as an array's length would be. */
export function constantHint({ use: { sizer, env }, hint }: Make): number | undefined {
  if (!hint) return 0;
  const node = { kind: 'array', length: hint, element: hint, start: hint.start, end: hint.end } as const;
  const shape = sizer.shapeOf({ kind: 'array', node, env, element: () => basic('uint8') });
  return isUnknown(shape) ? undefined : shape.size;
}

/** The groups that `make` allocates at once. It leaves one slot in eight free, and rounds up to a power of two. */
function reservedBy(make: Make, { type }: FieldLayout): number {
  const { sizer } = make.use;
  const { wordSize } = sizer;
  const hint = constantHint(make) ?? 0;
  const map = sizer.resolver.underlying(type);
  if (hint <= SLOTS_IN_GROUP || map.kind !== 'map') return 0;
  const pointer = { size: wordSize, align: wordSize, pointerBytes: wordSize };
  const slot = place(
    [map.key(), map.element()]
      .map((part) => sizer.shapeOf(part))
      .map((shape) => (isUnknown(shape) || shape.size > LARGEST_IN_SLOT ? pointer : shape)),
  );
  const slots = 2 ** Math.ceil(Math.log2(Math.floor((hint * SLOTS_IN_GROUP) / (SLOTS_IN_GROUP - 1))));
  // Each slot has a control byte, and the table and its directory come to five words.
  return (
    heapBytes({ size: slots * (slot.size + 1), pointerBytes: slot.pointerBytes }, wordSize) + 5 * wordSize
  );
}
