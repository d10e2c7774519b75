// What a use asks of the labels that get to it, and how sure that is.
import { type Cause, unsure } from '../../reason';
import { EXPOSURES, type Exposure, type ExposureName, type Mark, marksOf, VERBS } from '../exposures';
import type { Way } from './findings';
import type { Site, Trace } from './graph';

/** An exposure on its way from a use. */
export interface Demand {
  name: ExposureName;
  cause: Cause;
  use: Site;
  way?: Way;
  /** Inside a struct, where fmt shows a pointer as an address and a cast does not follow it. */
  isNested?: boolean;
  /** In a field that is not embedded. */
  isPart?: boolean;
  /** Behind an unexported field, where no method can be called. */
  isHidden?: boolean;
  /** An encoder can call the methods of a pointer to it. */
  isAddressable?: boolean;
}

/** A place with more types than this is shared by many. */
const FEW_TYPES = 8;

export const exposureOf = ({ name }: Pick<Demand, 'name'>): Exposure => EXPOSURES[name];
export const as = (name: ExposureName, demand: Demand): Demand => ({
  name,
  cause: EXPOSURES[name],
  use: demand.use,
  way: demand.way,
});

/** A dependency may call any method of the value that it is given. Its parts it treats as a printer would. */
export function asPart(demand: Demand): Demand {
  if (demand.name === 'escapedWithMethods') return { ...demand, name: 'escaped', isPart: true };
  const { reach, seesMethods } = exposureOf(demand);
  return reach === 'escaped' && !seesMethods ? { ...demand, isPart: true } : demand;
}

/** What a label's marks make of an exposure. */
export function demandsOn(marks: number, demand: Demand): Demand[] {
  const has = (mark: Mark): boolean => (marks & marksOf(mark)) !== 0;
  const { name } = demand;
  const { reach } = exposureOf(demand);
  if (name === 'size' && (has('field') || has('element'))) return demandsOn(marks, as('reflected', demand));
  if (reach === 'escaped' && has('raw')) return [as('addressPassed', demand)];
  // A pointer in a field is followed by fmt, and by whoever else gets its `reflect.Value`.
  const isDeep = name === 'reflected' ? has('behind') : name !== 'reflectedIfExported' && has('field');
  if (reach === 'escaped' && isDeep)
    return [as(has('behindBox') ? 'reflectedDeeply' : 'reflectedBehindPointers', demand)];
  if (reach !== 'printed') return [demand];
  const verbs = VERBS.filter((verb) => has(verb) || verb === name);
  return (verbs.length > 0 || has('%T') ? verbs : ['%v' as const]).map((verb) => ({ ...demand, name: verb }));
}

/** Rule 8. A closure hands what any call gives it back to all its calls. */
export function isShared(last: Trace, { verdict }: Cause): boolean {
  if ((last.label.marks ?? 0) & marksOf('doubted')) return true;
  for (let trace: Trace | undefined = last; trace; trace = trace.previous) {
    const { isShared, traces = [], name } = trace.node;
    if (verdict === 'pinned' && (trace.site.isGuess || (isShared && traces.length > FEW_TYPES))) return true;
    if (isShared && /\tr\d+$/.test(name) && /\tp\d+$/.test(trace.previous?.node.name ?? '')) return true;
  }
  return false;
}

export function doubted(cause: Cause): Cause {
  return /^(pinned|visible)$/.test(cause.verdict)
    ? unsure(cause.code, `it may get to a place where ${cause.message}`)
    : cause;
}
