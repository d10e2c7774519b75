// What the panel suggests beyond reordering. None of it is ever applied.
import { bytes } from '../bytes';
import { append } from '../collections';
import { smallestSize, totalSize } from '../layout/shape';
import type { CacheNote, Suggestion } from '../protocol';
import { isContended, type Measured, smallestSizeOf } from '../reorder/proposal';
import type { UseFacts } from '../reorder/use-facts';
import { basic } from '../types/predeclared';

/** Either suggestion changes every use of the fields, so it must save this share of the struct. */
const LEAST_SAVING = 0.1;
const MOST_PARALLEL_SLICES = 8;
/** A larger struct is seldom read whole, so it matters little which lines a plain field lies in. */
const MOST_LINES_READ_WHOLE = 4;
const MOST_CACHE_NOTES = 3;

export function suggestionsFor(layout: Measured): Suggestion[] {
  const { fields, sizer } = layout;
  const best = smallestSizeOf(layout);
  const suggestions: Suggestion[] = [];
  const packed = totalSize(fields.map(({ shape }) => shape));
  const isWorthIt = (size: number): boolean => best - size >= Math.max(1, best * LEAST_SAVING);
  const count = fields.filter(({ shape }) => shape.size > 0).length;
  if (isWorthIt(packed) && count <= MOST_PARALLEL_SLICES) {
    const text = `As ${count} parallel slices, one for each field, an element costs ${bytes(packed)} instead of ${best}.`;
    suggestions.push({ kind: 'parallel-slices', text, bytesPerInstance: packed });
  }
  const others = fields.filter(({ type }) => sizer.resolver.underlying(type) !== basic('bool'));
  const boolCount = fields.length - others.length;
  const width = [1, 2, 4, 8].find((size) => size * 8 >= boolCount) ?? Math.ceil(boolCount / 8);
  const flags = { size: width, align: width > 8 ? 1 : Math.min(width, sizer.wordSize), pointerBytes: 0 };
  const withFlags = smallestSize([...others.map(({ shape }) => shape), flags]);
  if (boolCount > 1 && isWorthIt(withFlags)) {
    const type = width > 8 ? `[${width}]byte` : `uint${width * 8}`;
    const text = `With its ${boolCount} bools as bits of one ${type} field, the struct takes ${bytes(withFlags)} instead of ${best}.`;
    suggestions.push({ kind: 'flags-field', text, bytesPerInstance: withFlags });
  }
  return suggestions;
}

export function cacheNotesFor(layout: Measured, facts: UseFacts): CacheNote[] {
  const { cacheLine } = layout.sizer.architecture;
  const lineOf = (offset: number): number => Math.floor(offset / cacheLine);
  const isReadWhole = layout.shape.size <= cacheLine * MOST_LINES_READ_WHOLE;
  const straddling: CacheNote[] = [];
  const contended = new Map<number, string[]>();
  for (const field of layout.fields.filter(({ shape, name }) => shape.size > 0 && name.name !== '_')) {
    const { name, offset, shape } = field;
    const [first, last] = [lineOf(offset), lineOf(offset + shape.size - 1)];
    const isShared = isContended(field, layout, facts);
    if (first !== last && shape.size <= cacheLine && (isReadWhole || isShared)) {
      straddling.push({
        fields: [name.name],
        text: `${name.name} would fit in one cache line, but straddles the boundary at offset ${last * cacheLine}.`,
      });
    }
    if (!isShared) continue;
    for (const line of new Set([first, last])) append(contended, line, name.name);
  }
  const sharing = [...contended]
    .filter(([, names]) => names.length > 1)
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MOST_CACHE_NOTES)
    .map(([line, names]) => ({
      fields: names,
      text: `${new Intl.ListFormat('en').format(names)} are atomics or locks in one cache line, from offset ${line * cacheLine}: writing one slows the others on other cores.`,
    }));
  return [...straddling.slice(0, MOST_CACHE_NOTES - sharing.length), ...sharing];
}
