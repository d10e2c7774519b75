// Where values of interface type come from. Sources are recorded as code is read, and followed
// backwards only from a use that depends on field order.
import type { Span } from '../../syntax/scanner';
import type { Declaration } from '../../syntax/source-file';
import type { FieldStep } from '../../types/members';
import type { Type } from '../../types/type';
import type { Exposure } from './exposures';

export interface Value {
  type: Type;
  /** Where the dynamic parts of the value, its interfaces, come from. */
  slots: readonly Slot[];
  /** For `&x`: the fields on the way to x, if any. */
  address?: readonly FieldStep[];
}

/** An exposure on its way from the code that causes it to the structs that it affects. */
export interface Demand {
  exposure: Exposure;
  declaration: Declaration;
  at: Span;
  /** Inside another value, where a pointer is only an address. */
  isNested?: boolean;
  /** Below an unexported field, where fmt calls no methods. */
  isHidden?: boolean;
}

/** A variable, field, parameter or result. The elements of a container share their container's slot. */
export class Slot {
  readonly sources: (() => Value)[] = [];
  readonly demands: Demand[] = [];

  /** `findSources` runs once, when the slot first matters. */
  constructor(readonly findSources?: () => void) {}
}

export function isSameDemand(a: Demand, b: Demand): boolean {
  return a.exposure === b.exposure && !a.isNested === !b.isNested && !a.isHidden === !b.isHidden;
}

export class FlowGraph {
  private readonly slots = new Map<object | string, Slot>();
  private readonly pending: { source: () => Value; demand: Demand }[] = [];

  slot(key: object | string, findSources?: () => void): Slot {
    let slot = this.slots.get(key);
    if (!slot) this.slots.set(key, (slot = new Slot(findSources)));
    return slot;
  }

  feed(slot: Slot, source: () => Value): void {
    slot.sources.push(source);
    for (const demand of slot.demands) this.expose(source, demand);
  }

  expose(source: () => Value, demand: Demand): void {
    this.pending.push({ source, demand });
  }

  demandOf(slot: Slot, demand: Demand): void {
    if (slot.demands.some((earlier) => isSameDemand(earlier, demand))) return;
    slot.demands.push(demand);
    for (const source of slot.sources) this.expose(source, demand);
    if (slot.demands.length === 1) slot.findSources?.();
  }

  takePending(): { source: () => Value; demand: Demand }[] {
    return this.pending.splice(0);
  }
}

/** Stands for whatever is in some slots. */
export function contentsOf(...slots: Slot[]): Value {
  return { type: { kind: 'interface' }, slots };
}
