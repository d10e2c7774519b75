// The samples of a profile once each has its type and, where there is one, the field that owns it.
import { remembered } from '../../collections';
import type { Attributed } from '../../heap/attribution';
import type { Line } from '../../heap/frames';
import type { Samples } from '../../heap/profile';
import type { Place } from '../../reorder/reason';
import type { StructSite } from '../../syntax/struct-sites';
import type { Struct } from '../../types/type';
import type { HeapSite } from './results';

export interface Holding extends Attributed, Samples {
  owner?: { site: StructSite; struct: Struct; field: string; isDirect: boolean };
}

/** Gives nothing for a struct that was not asked about. */
export type SiteOf = (struct: Struct) => StructSite | undefined;

const MOST_SITES = 5;

export function keyOf(path: string, id: string): string {
  return `${path}\n${id}`;
}

export function totalOf(items: readonly { bytes: number }[]): number {
  return Math.round(items.reduce((sum, { bytes }) => sum + bytes, 0));
}

export function largestFirst<Item extends { bytes: number }>(items: Item[]): Item[] {
  return items.sort((a, b) => b.bytes - a.bytes);
}

interface Placed {
  line?: Line;
  stack?: Samples['stack'];
  bytes: number;
}

/** A line that is not found here has its place in the profile. */
export function placeOf({ line, stack: [frame] = [] }: Placed): Place {
  const start = { line: line?.number ?? (frame?.line ?? 1) - 1, character: 0 };
  return { path: line?.declaration.file.path ?? frame?.file ?? '', range: { start, end: start } };
}

export function sitesOf(groups: readonly Placed[]): HeapSite[] {
  const sites = new Map<string, HeapSite>();
  for (const group of groups) {
    const place = placeOf(group);
    const key = `${place.path} ${place.range.start.line}`;
    if (place.path) remembered(sites, key, () => ({ place, bytes: 0 })).bytes += group.bytes;
  }
  return largestFirst([...sites.values()])
    .slice(0, MOST_SITES)
    .map((site) => ({ ...site, bytes: Math.round(site.bytes) }));
}
