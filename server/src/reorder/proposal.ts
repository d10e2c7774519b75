// The order to propose for a struct, given what its author arranged and what its uses demand.
import { gather, remembered } from '../collections';
import { MAIN_ARCHITECTURES } from '../layout/architectures';
import { bestOrder, sortedOrder } from '../layout/best-order';
import { sizeClass } from '../layout/heap';
import { type Lane, type Problem, sizeIn, type Unit } from '../layout/order-problem';
import { arrayShape, place, type Shape, smallestSize } from '../layout/shape';
import { osFor, type Target } from '../packages/platforms';
import type { FieldDeclaration } from '../syntax/ast';
import type { StructSite } from '../syntax/struct-sites';
import { structOf } from '../types/contents';
import type { Program } from '../types/program';
import type { Resolver } from '../types/resolver';
import { type Definitions, type FieldLayout, type Orders, type Sized, Sizer } from '../types/sizer';
import { isUnknown, type Struct, type Type } from '../types/type';
import type { ReorderGoal } from '../protocol';
import { type Arrangement, arrangementOf, type Placing, type Reach, REACHES } from './arrangement';
import type { UseFacts } from './use-facts';

/**
 * `smallest` keeps all that the author arranged, and `tightest` crosses paragraphs too. `sorted` is the conventional
 * order, and `aligned` one that aligns every 64-bit atomic operand.
 */
export type Goal = ReorderGoal;

const REACH_OF = { sorted: 'openParagraphs', aligned: 'pastLocks', tightest: 'anywhere' } as const;
/** On 64-bit targets. */
const SHORTEST_LINE = 64;

/** A struct's layout on one architecture, where all of it is known. */
export interface Measured {
  struct: Struct;
  sizer: Sizer;
  shape: Sized;
  fields: (FieldLayout & { shape: Sized; offset: number })[];
  /** Such as `Slot[int64]`, where it is one instance of a generic struct. */
  instance?: string;
}

export interface Proposal {
  site: StructSite;
  order: readonly FieldDeclaration[];
  placings: readonly Placing[];
  before: Measured;
  after: Shape;
  /** Summed over the instances of a generic struct. */
  savedInAll: number;
}

export function measureStruct(struct: Struct, sizer: Sizer): Measured | undefined {
  const { shape, fields } = sizer.layoutOf(struct);
  return isUnknown(shape) ? undefined : { struct, sizer, shape, fields: fields as Measured['fields'] };
}

export function measure(site: StructSite, sizer: Sizer): Measured | undefined {
  return measureStruct(structOf(site, sizer.resolver), sizer);
}

export function smallestSizeOf({ fields }: Measured): number {
  return smallestSize(fields.map(({ shape }) => shape));
}

export function hasSlack(layout: Measured): boolean {
  return smallestSizeOf(layout) < layout.shape.size;
}

/** Its instances decide, and only the index knows them. */
export function mayShrinkInInstances({ node }: StructSite): boolean {
  return (node.binding?.typeParams.length ?? 0) > 0 && node.fields.length > 2;
}

export function savingOf(proposal: Proposal | undefined): number {
  return proposal ? proposal.before.shape.size - proposal.after.size : 0;
}

/** The same system and tags on another architecture, or the nearest system that has it. */
export function onArchitecture(target: Target, arch: string): Target {
  return { ...target, arch, os: osFor(arch, target.os) };
}

/** A field is taken for a lock only if its type is written with such a word. */
export const LOCK_HINT = /Mutex|ock/;

function isLock(type: Type, resolver: Resolver): boolean {
  const named = type.kind === 'pointer' ? type.element() : type;
  return (
    named.kind === 'named' &&
    /Mutex$|^(Locker|[sS]pin[lL]ock)$/.test(named.binding.name) &&
    /^(struct|interface)$/.test(resolver.underlying(named).kind)
  );
}

/** An atomic or a lock that lies in the struct itself. */
export function isContended(
  { name, type }: FieldLayout,
  { struct, sizer: { resolver } }: Measured,
  facts: UseFacts,
): boolean {
  if (facts.isAtomic(struct, name.name)) return true;
  return (
    type.kind === 'named' &&
    (/(^|\/)atomic$/.test(resolver.packageOf(type.env).importPath) ||
      (isLock(type, resolver) && resolver.underlying(type).kind === 'struct'))
  );
}

export class Proposer {
  private readonly sizers = new Map<Sizer, Sizer>();
  private readonly shrunk = new Map<StructSite, Proposal[]>();

  /** `orders` are taken as already applied. One may be added until a struct that holds it is measured. */
  constructor(
    private readonly program: Program,
    readonly target: Target,
    readonly facts: UseFacts,
    private readonly orders?: Orders,
    private readonly definitions?: Definitions,
  ) {}

  /** The struct on the target, or for a generic one of no size of its own, each of its instances that differ. */
  layoutsOf(site: StructSite): Measured[] {
    const sizer = this.assumingOrders(this.program.sizerBuilding(site.declaration.file, this.target));
    const own = measure(site, sizer);
    if (own) return [own];
    if (!mayShrinkInInstances(site)) return [];
    const instances = this.facts
      .instancesOf(site, sizer)
      .map(({ struct, name }) => ({ layout: measureStruct(struct, sizer), name }));
    // An instance of unknown size might grow.
    return distinct(
      instances.every(({ layout }) => layout)
        ? instances.flatMap(({ layout, name }) => (layout ? [{ ...layout, instance: name }] : []))
        : [],
    );
  }

  arrangementOf(
    site: StructSite,
    { fields, sizer }: Measured,
  ): Arrangement & { locks: Set<FieldDeclaration> } {
    const mayBeLock = (field: FieldLayout): boolean =>
      LOCK_HINT.test(field.declaration.typeText) && isLock(field.type, sizer.resolver);
    const locks = new Set(fields.filter(mayBeLock).map(({ declaration }) => declaration));
    return { ...arrangementOf(site, ({ field }) => locks.has(field)), locks };
  }

  /** What the fix delivers, if that is smaller. */
  shrink(site: StructSite): Proposal | undefined {
    return remembered(this.shrunk, site, () => [this.propose(site, 'smallest') ?? []].flat()).find(
      (proposal) => savingOf(proposal) > 0,
    );
  }

  /** Gives nothing where the layout is unknown, or no order meets the goal. A proposal may be the order as it is. */
  propose(site: StructSite, goal: Goal): Proposal | undefined {
    const layouts = this.layoutsOf(site);
    const mains = goal === 'smallest' || goal === 'tightest' ? layouts.filter(hasSlack) : layouts.slice(0, 1);
    const within = (reach: Reach): Proposal | undefined =>
      mains
        .flatMap((main) => this.proposeFor(site, goal, reach, main, layouts) ?? [])
        .sort((a, b) => b.savedInAll - a.savedInAll || savingOf(b) - savingOf(a))[0];
    if (goal !== 'smallest') return within(REACH_OF[goal]);
    let best = within('kin');
    const isWorthLeaving = ({ shape, sizer }: Measured, size: number): boolean => {
      const kept = best?.after ?? shape;
      const gainsClass = sizeClass({ ...shape, size }, sizer.wordSize) < sizeClass(kept, sizer.wordSize);
      return gainsClass || kept.size - size >= kept.size / 8;
    };
    for (const reach of ['paragraph', 'openParagraphs'] as const) {
      const far = mains.some((main) => isWorthLeaving(main, smallestSizeOf(main))) && within(reach);
      if (far && isWorthLeaving(far.before, far.after.size)) best = far;
    }
    return best && this.fillsCacheLines(best.before) && best.after.size % SHORTEST_LINE > 0
      ? undefined
      : best;
  }

  /** In an array of such structs, no two share a cache line. */
  fillsCacheLines(layout: Measured): boolean {
    const { shape, fields } = layout;
    return shape.size % SHORTEST_LINE === 0 && fields.some((each) => isContended(each, layout, this.facts));
  }

  private proposeFor(
    site: StructSite,
    goal: Goal,
    reach: Reach,
    main: Measured,
    all: readonly Measured[],
  ): Proposal | undefined {
    const { facts } = this;
    const instances = all.filter((other) => other !== main);
    const layouts = [main, ...instances, ...this.otherLayouts(site, main)];
    const isNarrow = ({ sizer }: Measured): boolean => sizer.wordSize === 4;
    const lanes = layouts.map((layout): Lane => {
      const isMended = goal === 'aligned' && facts.repeatedAt(layout.struct) !== undefined;
      const sizeRemainder = isMended
        ? 0
        : facts.sizeMatters(layout.struct)
          ? layout.shape.size % 8
          : undefined;
      return {
        cacheLine: layout.sizer.architecture.cacheLine,
        sizeRemainder: isNarrow(layout) ? sizeRemainder : undefined,
        isBinding: instances.includes(layout),
      };
    });
    const { placings, locks } = this.arrangementOf(site, main);
    let [position, section, kin] = [0, 0, 0];
    const units = placings.map(({ piece, wall, isClosed, opensBlock, leads, followsKin }, at): Unit => {
      const count = piece.field.names.length;
      const byLane = layouts.map(({ fields }) => fields.slice(position, position + count));
      position += count;
      if (wall && REACHES.indexOf(wall) >= REACHES.indexOf(reach)) section++;
      if (wall || !followsKin) kin++;
      const family = followsKin || placings[at + 1]?.followsKin ? kin : undefined;
      return {
        opensBlock,
        leads,
        followsKin,
        fieldCount: count,
        shapes: gather(byLane, ([first]) => (first ? [arrayShape(first.shape, count)] : [])),
        offsetRemainders: layouts.map((layout, lane) =>
          isNarrow(layout) ? this.remainderFor(byLane[lane] ?? [], layout, goal) : undefined,
        ),
        section,
        block: reach === 'kin' ? family : isClosed && reach !== 'anywhere' ? piece.paragraph : undefined,
        isLock: locks.has(piece.field),
        isContended: byLane[0]?.some((each) => isContended(each, main, facts)) ?? false,
      };
    });
    const problem: Problem = { units, lanes };
    const found = (goal === 'sorted' ? sortedOrder : bestOrder)(problem);
    if (!found) return undefined;
    const placingOf = new Map(units.map((unit, index) => [unit, placings[index]]));
    const ordered = found.flatMap((unit) => placingOf.get(unit) ?? []);
    const after = place(found.flatMap(({ shapes }) => shapes.slice(0, 1)));
    const savedInAll = [main, ...instances].reduce(
      (sum, _, lane) => sum + sizeIn(units, lane) - sizeIn(found, lane),
      0,
    );
    const order = ordered.map(({ piece }) => piece.field);
    return { site, placings: ordered, order, before: main, after, savedInAll };
  }

  /** An operand that is aligned stays so. One that is not may be aligned by the struct around it, and stays too. */
  private remainderFor(
    fields: Measured['fields'],
    { struct, sizer }: Measured,
    goal: Goal,
  ): number | undefined {
    const { facts } = this;
    const [first] = fields;
    const isOperand = fields.some(({ name }) => facts.callOn(struct, name.name));
    if (!first || !(isOperand || facts.callWithin(first.type, sizer.resolver))) return undefined;
    return goal === 'aligned' ? 0 : first.offset % 8;
  }

  /** One layout for each way in which the struct differs among the main architectures. */
  private otherLayouts(site: StructSite, main: Measured): Measured[] {
    const { file } = site.declaration;
    const { modules, target } = main.sizer.resolver.loader;
    const others = MAIN_ARCHITECTURES.filter((name) => name !== target.arch).flatMap((arch) => {
      const sizer = this.assumingOrders(this.program.sizerFor(modules, onArchitecture(target, arch)));
      if (!sizer.resolver.loader.builds(file)) return [];
      const instance =
        main.instance && this.facts.instancesOf(site, sizer).find(({ name }) => name === main.instance);
      return (instance ? measureStruct(instance.struct, sizer) : measure(site, sizer)) ?? [];
    });
    return distinct([main, ...others]).slice(1);
  }

  private assumingOrders(plain: Sizer): Sizer {
    const { sizers, orders, definitions } = this;
    if (!orders && !definitions) return plain;
    return remembered(sizers, plain, () => new Sizer(plain.expressions, orders, undefined, definitions));
  }
}

function distinct(layouts: readonly Measured[]): Measured[] {
  const prints = layouts.map(
    ({ fields, sizer }) =>
      `${sizer.wordSize} ${fields.map(({ shape }) => `${shape.size},${shape.align}`).join()}`,
  );
  return layouts.filter((_, index) => prints.indexOf(prints[index] ?? '') === index);
}
