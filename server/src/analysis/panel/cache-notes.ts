// The fields that share a cache line, or lie in two, where that costs time.
import { append } from '../../collections';
import type { CacheNote } from '../../protocol';
import { isContended, type Measured } from '../../reorder/proposal';
import type { UseFacts } from '../../reorder/use-facts';

/** A larger struct is seldom read whole, so it matters little which lines a plain field lies in. */
const MOST_LINES_READ_WHOLE = 4;
const MOST_CACHE_NOTES = 3;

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
