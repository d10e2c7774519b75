// What was found for each struct, and the path from the struct to each use.
import { addNew, append } from '../../../collections';
import { type Cause, GRAVITY } from '../../reason';
import { isInner, partsOfKey } from '../keys';
import type { Arrival, Site } from './graph';
import { nameOfKey } from './type-table';

/** The rest of a path, towards the use: a field that holds a value, or all the way that a token came. */
export type Way = ({ site: Site } | { arrival: Arrival }) & { next: Way | undefined };

export interface Found {
  cause: Cause;
  use: Site;
  way: Way | undefined;
}

export const MOST_REASONS_OF_A_KIND = 3;

export class Findings {
  readonly holds = new Map<string, Found[]>();
  /** By the node name of a field: a 64-bit atomic call that works on it. */
  readonly operands = new Map<string, Site>();

  hold(struct: string, cause: Cause, use: Site, way?: Way): void {
    const sameCode = this.holds.get(struct)?.filter((found) => found.cause.code === cause.code) ?? [];
    const alike = sameCode.filter((found) => found.cause.verdict === cause.verdict);
    const isRepeat = sameCode.some(
      (found) =>
        GRAVITY[found.cause.verdict] >= GRAVITY[cause.verdict] &&
        found.use.path === use.path &&
        found.use.at === use.at,
    );
    if (alike.length < MOST_REASONS_OF_A_KIND && !isRepeat) append(this.holds, struct, { cause, use, way });
  }

  addOperand(field: string, use: Site): void {
    if (!this.operands.has(field)) this.operands.set(field, use);
  }
}

export function hopsOf(first: Way | undefined): Required<Site>[] {
  const hops: Required<Site>[] = [];
  for (let way = first; way; way = way.next) {
    const trail = 'site' in way ? [{ label: '', ...way.site }] : [];
    const last = 'arrival' in way ? way.arrival : undefined;
    for (let arrival = last; arrival; arrival = arrival.previous)
      trail.push({ ...arrival.site, label: arrival.site.label ?? describe(arrival) });
    hops.push(...trail.reverse().filter(({ at }) => at !== 0));
  }
  // A function that calls itself is passed once for each level.
  const seen = new Set<string>();
  return hops.filter(({ path, at, label }) => addNew(seen, `${path} ${at} ${label}`));
}

/** Any other node that belongs to no declaration is named for a package. */
const PLACELESS = new Map([
  ['panic', 'it is thrown by panic'],
  ['signature', 'it passes through a function that is held as `any`'],
  ['context', 'it is stored in a context'],
  ['errors.Is', 'it is a target of errors.Is'],
]);

function describe({ node, previous }: Arrival): string {
  if (!node.name) return previous ? 'it is handed on' : 'its type is left behind';
  const { folder, name, slot } = partsOfKey(node.name);
  const owner = nameOfKey(node.name);
  if (!folder) {
    const [keeper = ''] = name.slice(1).split(' ');
    return PLACELESS.get(keeper) ?? `it is kept by ${keeper}`;
  }
  switch (slot.charAt(0)) {
    case '.':
      return `it is stored in ${owner}${slot}`;
    case 'v':
      return isInner(name) ? 'a closure stores it' : `it is stored in ${owner}`;
    case 'r':
      return `it is returned by ${owner}`;
    case 't':
    case 'T':
      return `it is a type argument of ${isInner(name) ? 'a local type' : owner}`;
    default:
      return `it is passed to ${owner}`;
  }
}
