// The order to propose for a struct, given what its uses demand.
import { MAIN_ARCHITECTURES } from '../layout/architectures';
import { bestOrder, sortedOrder } from '../layout/best-order';
import type { Lane, Unit } from '../layout/order-problem';
import { arrayShape, smallestSize } from '../layout/shape';
import { osFor, type Target } from '../packages/platforms';
import type { FieldDeclaration } from '../syntax/ast';
import type { StructSite } from '../syntax/struct-sites';
import { structOf } from '../types/contents';
import type { Program } from '../types/program';
import type { Resolver } from '../types/resolver';
import { type FieldLayout, type Orders, type Sized, Sizer } from '../types/sizer';
import { isUnknown, type Struct, type Type } from '../types/type';
import type { AtomicFacts } from './atomics';
import type { Move } from './rewrite';
import { piecesOf } from './struct-body';

export type Goal = 'smallest' | 'sorted';

/** A struct's layout on one architecture, where all of it is known. */
export interface Measured {
  struct: Struct;
  sizer: Sizer;
  shape: Sized;
  fields: (FieldLayout & { shape: Sized; offset: number })[];
}

export function measure(site: StructSite, sizer: Sizer): Measured | undefined {
  const struct = structOf(site, sizer.resolver);
  const { shape, fields } = sizer.layoutOf(struct);
  return isUnknown(shape) ? undefined : { struct, sizer, shape, fields: fields as Measured['fields'] };
}

export function smallestSizeOf({ fields }: Measured): number {
  return smallestSize(fields.map(({ shape }) => shape));
}

/** The same system and tags on another architecture, or the nearest system that has it. */
export function onArchitecture(target: Target, arch: string): Target {
  return { ...target, arch, os: osFor(arch, target.os) };
}

export function isLock(type: Type, resolver: Resolver): boolean {
  const named = type.kind === 'pointer' ? type.element() : type;
  return (
    named.kind === 'named' &&
    /^(RW)?Mutex$/.test(named.binding.name) &&
    resolver.underlying(named).kind === 'struct'
  );
}

export class Proposer {
  private readonly sizers = new Map<Sizer, Sizer>();

  /** `orders` are taken as already applied. One may be added until a struct that holds it is measured. */
  constructor(
    private readonly program: Program,
    private readonly target: Target,
    private readonly atomics: AtomicFacts,
    private readonly orders?: Orders,
  ) {}

  measure(site: StructSite): Measured | undefined {
    return measure(site, this.assumingOrders(this.program.sizerBuilding(site.declaration.file, this.target)));
  }

  isConstrained(site: StructSite): boolean {
    const { resolver } = this.program.sizerBuilding(site.declaration.file, this.target);
    const struct = structOf(site, resolver);
    return this.atomics.sizeMatters(struct) || this.atomics.callWithin(struct, resolver) !== undefined;
  }

  /** Gives nothing where the layout is unknown, or atomic operands allow no such order. */
  propose(site: StructSite, goal: Goal): Move | undefined {
    const main = this.measure(site);
    if (!main) return undefined;
    const layouts = [main, ...this.otherLayouts(site, main)];
    const isNarrow = ({ sizer }: Measured): boolean => sizer.wordSize === 4;
    const lanes = layouts.map((layout): Lane => ({
      maxSize: layout === main ? smallestSizeOf(main) : layout.shape.size,
      sizeRemainder:
        isNarrow(layout) && this.atomics.sizeMatters(layout.struct) ? layout.shape.size % 8 : undefined,
    }));
    const fieldOf = new Map<Unit, FieldDeclaration>();
    const locks = new Set<FieldDeclaration>();
    let position = 0;
    for (const { field, block } of piecesOf(site)) {
      const firsts = layouts.flatMap((layout) =>
        layout.fields.slice(position, position + 1).map((first) => ({ layout, first })),
      );
      position += field.names.length;
      const type = firsts[0]?.first.type;
      if (type && /Mutex$/.test(field.typeText) && isLock(type, main.sizer.resolver)) locks.add(field);
      const unit: Unit = {
        fieldCount: field.names.length,
        block,
        isLock: locks.has(field),
        shapes: firsts.map(({ first }) => arrayShape(first.shape, field.names.length)),
        offsetRemainders: firsts.map(({ layout, first }) =>
          isNarrow(layout) ? this.remainderFor(first, layout) : undefined,
        ),
      };
      fieldOf.set(unit, field);
    }
    const order = (goal === 'smallest' ? bestOrder : sortedOrder)([...fieldOf.keys()], lanes);
    return order && { site, locks, order: order.flatMap((unit) => fieldOf.get(unit) ?? []) };
  }

  /** An operand that is aligned stays so. One that is not may be aligned by the struct around it, and stays too. */
  private remainderFor(
    { declaration, type, offset }: Measured['fields'][number],
    { struct, sizer }: Measured,
  ): number | undefined {
    const { atomics } = this;
    return declaration.names.some(({ name }) => atomics.callOn(struct, name)) ||
      atomics.callWithin(type, sizer.resolver)
      ? offset % 8
      : undefined;
  }

  /** One layout for each way in which the struct differs among the main architectures. */
  private otherLayouts(site: StructSite, main: Measured): Measured[] {
    const { file } = site.declaration;
    const { modules, target } = main.sizer.resolver.loader;
    const fingerprint = ({ fields, sizer }: Measured): string =>
      `${sizer.wordSize} ${fields.map(({ shape }) => `${shape.size},${shape.align}`).join()}`;
    const distinct = new Map([[fingerprint(main), main]]);
    for (const arch of MAIN_ARCHITECTURES.filter((name) => name !== target.arch)) {
      const sizer = this.program.sizerFor(modules, onArchitecture(target, arch));
      const layout = sizer.resolver.loader.builds(file)
        ? measure(site, this.assumingOrders(sizer))
        : undefined;
      if (layout && !distinct.has(fingerprint(layout))) distinct.set(fingerprint(layout), layout);
    }
    return [...distinct.values()].slice(1);
  }

  private assumingOrders(plain: Sizer): Sizer {
    if (!this.orders) return plain;
    const sizer = this.sizers.get(plain) ?? new Sizer(plain.expressions, this.orders);
    this.sizers.set(plain, sizer);
    return sizer;
  }
}
