// What was found for each struct, and the path from the struct to each use.
import { addNew, append } from '../../../collections';
import type { Cause } from '../../reason';
import { GLOBAL, isInner, nameOfKey, partsOfKey } from '../keys';
import type { Site, Trace } from './graph';

/** The rest of a path, towards the use: a field that holds a value, or all the way that a label came. */
export type Way = ({ site: Site } | { trace: Trace }) & { next: Way | undefined };

export class Findings {
  /** Of each kind of reason, a struct keeps the first. The most certain are found first. */
  readonly holds = new Map<string, { cause: Cause; use: Site; way: Way | undefined }[]>();
  /** By the node name of a field: a 64-bit atomic call that works on it, or where it goes to code that may make one. */
  readonly operands = new Map<string, Site>();

  hold(struct: string, cause: Cause, use: Site, way?: Way): void {
    const isAlike = (other: Cause): boolean => other.code === cause.code && other.verdict === cause.verdict;
    if (!this.holds.get(struct)?.some((found) => isAlike(found.cause)))
      append(this.holds, struct, { cause, use, way });
  }

  addOperand(field: string, use: Site, isCertain: boolean): void {
    const known = this.operands.get(field);
    if (!known || (known.isGuess && isCertain)) this.operands.set(field, { ...use, isGuess: !isCertain });
  }
}

export function hopsOf(first: Way | undefined): (Site & { note: string })[] {
  const hops: ReturnType<typeof hopsOf> = [];
  for (let way = first; way; way = way.next) {
    const trail = 'site' in way ? [{ note: '', ...way.site }] : [];
    const last = 'trace' in way ? way.trace : undefined;
    for (let trace = last; trace; trace = trace.previous)
      trail.push({ ...trace.site, note: trace.site.note ?? describe(trace) });
    hops.push(...trail.reverse().filter(({ at }) => at !== 0));
  }
  // A function that calls itself is passed once for each level.
  const seen = new Set<string>();
  return hops.filter(({ path, at, note }) => addNew(seen, `${path} ${at} ${note}`));
}

/** Rule 2: the reason names the place. */
export function describeEscape(place: string): string {
  const { packageName, name, slot } = partsOfKey(place);
  if (name === 'panic' && !packageName) return 'it is thrown by panic, and any code may recover it';
  if (!name) return 'it goes to code that is not in sight';
  const qualified = `${packageName.replace(/.*\//, '')}.${name.replace(/\/(\w*).*/, '.$1')}${slot.startsWith('.') ? slot : ''}`;
  return `it goes to ${qualified}, whose code is not followed`;
}

function describe({ node, previous }: Trace): string {
  const { folder, name, slot } = partsOfKey(node.name);
  if (!name) return previous ? 'it is handed on' : 'its type is left behind';
  if (folder === GLOBAL) return name.startsWith('/context') ? 'it is stored in a context' : 'it is handed on';
  const owner = nameOfKey(node.name);
  if (/^[.v]/.test(slot)) return `it is stored in ${owner}${slot === 'var' ? '' : slot}`;
  if (/^[tT]/.test(slot)) return `it is a type argument of ${isInner(name) ? 'a local type' : owner}`;
  return slot.startsWith('r') ? `it is returned by ${owner}` : `it is passed to ${owner}`;
}
