// On 32-bit targets a 64-bit atomic operand must be 8-aligned, and the compiler does not see to it.
import { structsWithin } from '../types/contents';
import type { Resolver } from '../types/resolver';
import type { Struct, Type } from '../types/type';
import { nodeName, structKey } from './facts/keys';
import type { Uses } from './facts/messages';
import type { Place } from './reason';

export class AtomicFacts {
  constructor(private readonly uses: Pick<Uses, 'operands' | 'sizeMatters'>) {}

  /** A 64-bit atomic call that works on the field. */
  callOn({ node, env }: Struct, field: string): Place | undefined {
    return this.uses.operands.get(nodeName(structKey(node, env.declaration), `.${field}`));
  }

  /** A call on any field whose bytes lie within the type. */
  callWithin(type: Type, resolver: Resolver): Place | undefined {
    if (this.uses.operands.size === 0) return undefined;
    return [...structsWithin([type], resolver)]
      .flatMap((struct) =>
        struct.node.fields.flatMap(({ names }) => names.map(({ name }) => this.callOn(struct, name))),
      )
      .find(Boolean);
  }

  /** Whether its size decides where an operand lies: it is in front of one, or repeated in an array with one. */
  sizeMatters({ node, env }: Struct): boolean {
    return this.uses.sizeMatters.has(structKey(node, env.declaration));
  }
}

export const NO_ATOMICS = new AtomicFacts({ operands: new Map(), sizeMatters: new Set() });
