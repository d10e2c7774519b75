// What the index knows beyond verdicts: the fields that atomic functions work on, and the instances of generic
// structs. On 32-bit targets a 64-bit atomic operand must be 8-aligned, and the compiler does not see to it.
import { Attached, newMap, remembered } from '../collections';
import type { StructSite } from '../syntax/struct-sites';
import { structsWithin } from '../types/contents';
import type { Resolver } from '../types/resolver';
import type { Sizer } from '../types/sizer';
import type { Struct, Type } from '../types/type';
import { keyOfStruct, nodeName, partsOfKey } from './facts/keys';
import type { Uses } from './facts/messages';
import { type Instance, instancesOf } from './instances';
import type { Place } from './reason';

export class UseFacts {
  private readonly instances = new Attached<Resolver, Map<StructSite, Instance[]>>();

  /** The keys of the structs that have an operand. */
  private readonly owners: ReadonlySet<string>;

  constructor(private readonly uses: Uses) {
    this.owners = new Set(Object.keys(uses.operands).map((field) => partsOfKey(field).owner));
  }

  /** Differs where proposals may. */
  get summary(): string {
    const { atomics, operands, sizeMatters, instances } = this.uses;
    const counts = Object.entries(instances).map(([key, places]) => `${key} ${places?.length}`);
    return [...[atomics, operands, sizeMatters].map(Object.keys), counts].join();
  }

  withoutOperands(): UseFacts {
    return new UseFacts({ ...this.uses, operands: {}, sizeMatters: {} });
  }

  /** A 64-bit atomic call that works on the field, or code that is not followed and may make one. */
  callOn(struct: Struct, field: string): { place: Place; isCertain: boolean } | undefined {
    return this.uses.operands[nodeName(keyOfStruct(struct), `.${field}`)]?.[0];
  }

  /** Whether an atomic function of any width works on the field. */
  isAtomic(struct: Struct, field: string): boolean {
    const isNamed = nodeName(keyOfStruct(struct), `.${field}`) in this.uses.atomics;
    return isNamed || this.callOn(struct, field)?.isCertain === true;
  }

  /** A 64-bit call on any field whose bytes lie within the type. */
  callWithin(type: Type, resolver: Resolver): ReturnType<UseFacts['callOn']> {
    if (this.owners.size === 0) return undefined;
    for (const struct of structsWithin([type], resolver)) {
      if (!this.owners.has(keyOfStruct(struct))) continue;
      const calls = struct.node.fields.flatMap(({ names }) =>
        names.map(({ name }) => this.callOn(struct, name)),
      );
      if (calls.some(Boolean)) return calls.find(Boolean);
    }
    return undefined;
  }

  /** Whether its size decides where an operand lies: it is in front of one, or repeated in an array with one. */
  sizeMatters(struct: Struct): boolean {
    return keyOfStruct(struct) in this.uses.sizeMatters;
  }

  /** For a struct with an operand, a slice or an array of it. */
  repeatedAt(struct: Struct): Place | undefined {
    return this.uses.repeated[keyOfStruct(struct)]?.[0]?.place;
  }

  instancesOf(site: StructSite, sizer: Sizer): Instance[] {
    if (!site.node.binding?.typeParams.length) return [];
    const known = remembered(this.instances, sizer.resolver, newMap<StructSite, Instance[]>);
    return remembered(known, site, () => instancesOf(site, this.uses.instances, sizer));
  }
}

export const NO_USES: Uses = {
  reasons: {},
  literals: {},
  operands: {},
  atomics: {},
  sizeMatters: {},
  repeated: {},
  instances: {},
};
export const NO_FACTS = new UseFacts(NO_USES);
