// One struct's row: its own blocks, what its fields own, and the structs that lie in those.
import { append, remembered } from '../../collections';
import { hasHeader, sizeClass } from '../../layout/heap';
import type { Measured } from '../../reorder/proposal';
import { placeIn } from '../../reorder/reason';
import type { StructSite } from '../../syntax/struct-sites';
import type { HeapField, HeapPrices, HeapStruct, HeldStruct, MapBlocks } from './results';
import { type Holding, largestFirst, placeOf, sitesOf, totalOf } from './holdings';
import { nextClassOf } from './next-class';
import type { Share } from './shares';

/** A large block is always sampled, but the room in it is still an estimate. */
const LEAST_ERROR = 0.01;

export interface Row {
  site: StructSite;
  layout: Measured;
  /** Wherever the struct lies. */
  shares: readonly Share[];
  /** By its fields. */
  owned: readonly Holding[];
}

export interface Surroundings {
  sharesOf: ReadonlyMap<Holding, readonly Share[]>;
  prices: HeapPrices;
  sampleRate: number;
}

export function describeRow(
  { site, layout, shares, owned }: Row,
  { sharesOf, prices, sampleRate }: Surroundings,
): Omit<HeapStruct, 'package'> {
  const {
    id,
    declaration: { file },
  } = site;
  const {
    shape,
    sizer: { wordSize },
  } = layout;
  const heldIn = (holdings: readonly Holding[]): HeldStruct[] =>
    heldStructs(holdings.flatMap((holding) => sharesOf.get(holding) ?? []).filter(({ isSelf }) => !isSelf));
  const own = shares.filter(({ isSelf }) => isSelf).map(({ holding }) => holding);
  const byField = new Map<string, Holding[]>();
  for (const holding of owned) append(byField, holding.owner?.field ?? '', holding);
  const fields = Array.from(byField, ([name, holdings]): HeapField => ({
    name,
    type:
      layout.fields.find((field) => field.name.name === name)?.declaration.typeText.replace(/\s+/g, ' ') ??
      '',
    bytes: totalOf(holdings),
    sites: sitesOf(holdings),
    holds: heldIn(holdings),
    mapBlocks: mapBlocksOf(holdings),
  }));
  const bytes = totalOf(own) + totalOf(fields);
  return {
    id,
    name: site.node.name,
    place: placeIn(file, site.anchor),
    objects: objectsIn(shares),
    objectsError: Math.max(
      Math.sqrt(shares.reduce((sum, share) => sum + varianceOf(share, sampleRate), 0)),
      sampleRate > 1 ? objectsIn(shares) * LEAST_ERROR : 0,
    ),
    bytes,
    selfBytes: totalOf(own),
    heldBytes: totalOf(shares.filter(({ isSelf }) => !isSelf)),
    isOnlyHeld: own.length === 0 && fields.length === 0,
    fields: largestFirst(fields),
    holds: heldIn(own),
    sites: sitesOf(
      shares.map(({ holding, isSelf, bytes: held }) => ({
        line: holding.line,
        bytes: isSelf ? holding.bytes : held,
      })),
    ),
    allocatedUnder: [...new Set(shares.flatMap(({ holding }) => holding.functions))],
    size: shape.size,
    sizeClass: sizeClass(shape, wordSize),
    hasHeader: hasHeader(shape, wordSize),
    nextClass: nextClassOf(layout, (next) => prices.freedBy([{ path: file.path, id, shape: next }])),
    savedBytes: 0,
  };
}

function objectsIn(shares: readonly Share[]): number {
  return Math.round(shares.reduce((sum, { objects }) => sum + objects, 0));
}

/** Each block is sampled by itself, with a chance that grows with its size. */
function varianceOf({ objects, holding: { block, bytes } }: Share, rate: number): number {
  if (rate <= 1) return 0;
  const chance = 1 - Math.exp(-block / rate);
  return (objects ** 2 * (1 - chance)) / (Math.abs(bytes / block) * chance || 1);
}

function heldStructs(shares: readonly Share[]): HeldStruct[] {
  const bySite = new Map<StructSite, Share[]>();
  for (const share of shares) append(bySite, share.site, share);
  return largestFirst(
    Array.from(bySite, ([{ id, node, declaration, anchor }, own]) => ({
      id,
      name: node.name,
      place: placeIn(declaration.file, anchor),
      objects: objectsIn(own),
      bytes: totalOf(own),
    })),
  );
}

function mapBlocksOf(holdings: readonly Holding[]): MapBlocks[] {
  const found = new Map<string, MapBlocks>();
  for (const holding of holdings) {
    const {
      fit: { mapPart: part },
      owner,
      block,
      bytes,
    } = holding;
    if (!part || !owner?.isDirect) continue;
    const place = placeOf(holding);
    const key = `${part} ${place.range.start.line} ${place.path}`;
    const sum = remembered(found, key, () => ({ place, part, blocks: 0, bytes: 0 }));
    sum.blocks += Math.round(bytes / block);
    sum.bytes += bytes;
  }
  return largestFirst([...found.values()]);
}
