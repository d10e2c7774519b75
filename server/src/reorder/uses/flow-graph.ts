// Where values of interface type come from. Subjects spread forwards through it, which decides what code is
// added to it. Then each use that depends on field order is followed backwards.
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

export interface Flow {
  slot: Slot;
  source: () => Value;
  /** The declaration that it stands in, where the slot's type can hide the source's. */
  boxedIn: Declaration;
}

export interface Exposed {
  source: () => Value;
  demand: Demand;
  /** The value was put into a slot, so the use may concern its elements or results rather than itself. */
  isStored: boolean;
}

export interface SlotHooks {
  /** A subject may be in the slot, so the code that reads it now matters. */
  onFilled?: () => void;
  /** A use wants to know what is in the slot. */
  onDemand?: (demand: Demand) => void;
}

/** A variable, field, parameter or result. The elements of a container share their container's slot. */
export class Slot {
  readonly sources: (() => Value)[] = [];
  readonly demands: Demand[] = [];
  /** The slots that are filled as soon as this one is. */
  readonly followers: Slot[] = [];
  isFilled = false;

  constructor(readonly hooks?: SlotHooks) {}
}

export function isSameDemand(a: Demand, b: Demand): boolean {
  return a.exposure === b.exposure && !a.isNested === !b.isNested && !a.isHidden === !b.isHidden;
}

export class FlowGraph {
  readonly newFlows: Flow[] = [];
  readonly newExposures: Exposed[] = [];
  private readonly slots = new Map<object | string, Slot>();

  has(key: object): boolean {
    return this.slots.has(key);
  }

  slot(key: object | string, hooks?: SlotHooks): Slot {
    let slot = this.slots.get(key);
    if (!slot) this.slots.set(key, (slot = new Slot(hooks)));
    return slot;
  }

  feed(slot: Slot, source: () => Value, boxedIn?: Declaration): void {
    slot.sources.push(source);
    if (boxedIn) this.newFlows.push({ slot, source, boxedIn });
    for (const demand of slot.demands) this.newExposures.push({ source, demand, isStored: true });
  }

  connect(to: Slot, from: Slot): void {
    this.feed(to, () => contentsOf(from));
    this.follow(to, from);
  }

  follow(follower: Slot, leader: Slot): void {
    if (leader.isFilled) this.fill(follower);
    else leader.followers.push(follower);
  }

  fill(first: Slot): void {
    const queue = [first];
    for (const slot of queue) {
      if (slot.isFilled) continue;
      slot.isFilled = true;
      slot.hooks?.onFilled?.();
      for (const follower of slot.followers.splice(0)) queue.push(follower);
    }
  }

  expose(source: () => Value, demand: Demand): void {
    this.newExposures.push({ source, demand, isStored: false });
  }

  demandOf(slot: Slot, demand: Demand): void {
    if (slot.demands.some((earlier) => isSameDemand(earlier, demand))) return;
    slot.demands.push(demand);
    for (const source of slot.sources) this.newExposures.push({ source, demand, isStored: true });
    slot.hooks?.onDemand?.(demand);
  }
}

/** Stands for whatever is in a slot. */
export function contentsOf(slot: Slot): Value {
  return { type: { kind: 'interface' }, slots: [slot] };
}
