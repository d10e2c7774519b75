// What was found for each struct, and the path from the struct to each use.
import { addNew } from '../../../collections';
import { type Cause, PUBLIC } from '../../reason';
import { HASHED } from '../exposures';
import type { Facts } from '../facts';
import { GLOBAL, isInner, nameOfKey, partsOfKey } from '../keys';
import type { Uses } from '../messages';
import type { Site, Trace } from './graph';

/** The rest of a path, towards the use: a field that holds a value, or all the way that a label came. */
export type Way = ({ site: Site } | { trace: Trace }) & { next: Way | undefined };

export class Findings {
  /** Of each kind of reason, a struct keeps the first. The most certain are found first. */
  readonly reasons: Uses<Site>['reasons'] = {};
  readonly operands: Uses<Site>['operands'] = {};

  hold(struct: string, { code, verdict, message }: Cause, use: Site, way?: Way): void {
    const known = (this.reasons[struct] ??= []);
    if (!known.some(({ cause }) => cause.code === code && cause.verdict === verdict))
      known.push({ cause: { code, verdict, message }, place: use, hops: hopsOf(way) });
  }

  addOperand(field: string, place: Site, isCertain: boolean): void {
    const [known] = this.operands[field] ?? [];
    if (!known || (!known.isCertain && isCertain)) this.operands[field] = [{ place, isCertain }];
  }

  summary(files: readonly Facts[]): Omit<Uses<Site>, 'repeated' | 'sizeMatters'> {
    const { reasons, operands } = this;
    for (const [key, own = []] of Object.entries(reasons)) {
      const isShown = own.some(({ cause }) => cause.verdict === 'visible' && cause.code !== PUBLIC.code);
      reasons[key] = own.flatMap((each) =>
        each.cause.code !== HASHED.code ? each : isShown ? { ...each, cause: HASHED } : [],
      );
    }
    const found: ReturnType<Findings['summary']> = {
      reasons,
      operands,
      literals: {},
      instances: {},
      atomics: {},
    };
    for (const { path, hasSyntaxError, ...facts } of files) {
      for (const { struct, at, names, starts } of facts.literals)
        (found.literals[struct] ??= []).push({ place: { path, at }, names, starts, hasSyntaxError });
      for (const { key, owner, at } of facts.instances)
        (found.instances[key] ??= []).push({ owner, place: { path, at } });
      for (const field of facts.atomics) found.atomics[field] = true;
    }
    return found;
  }
}

function hopsOf(first: Way | undefined): { message: string; place: Site }[] {
  const hops: Site[] = [];
  for (let way = first; way; way = way.next) {
    const trail = 'site' in way ? [way.site] : [];
    const last = 'trace' in way ? way.trace : undefined;
    for (let trace = last; trace; trace = trace.previous)
      if (trace.site.at !== 0) trail.push({ ...trace.site, note: trace.site.note ?? describe(trace) });
    hops.push(...trail.reverse());
  }
  // A function that calls itself is passed once for each level.
  const seen = new Set<string>();
  return hops
    .filter(({ path, at, note }) => at !== 0 && addNew(seen, `${path} ${at} ${note}`))
    .map(({ path, at, note = '' }) => ({ message: note, place: { path, at } }));
}

/** Rule 2: the reason names the place. */
export function describeEscape(place: string): string {
  const { packageName, name, slot } = partsOfKey(place);
  if (name === 'panic' && !packageName) return 'it is thrown by panic, and any code may recover it';
  if (name === 'crowd' && !packageName) return 'it meets too many other types to be followed';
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
