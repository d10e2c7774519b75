// The steps `set`, `meets` and `converts`, in which reflect makes the values of `to` fit the targets in `from`.
import { addNew, gather, newMap, remembered } from '../../../collections';
import type { Arrival, Node, Site } from './graph';
import type { Reach } from './reach';
import { type ReflectBudget, UNTRACED } from './reflect-budget';
import type { StepEdge } from './step-edge';
import type { Field, TypeNode } from './type-table';
import type { World } from './world';

const DEEPEST_ELEMENT = 3;

/** Each anonymous struct has a term of its own, and a parameter may stand for anything. */
function mayBeSame(one: TypeNode, other: TypeNode): boolean {
  const isExact = ({ kind, name, parts }: TypeNode): boolean =>
    kind === 'basic' ? name !== '' : /^(named|pointer|slice|map)$/.test(kind) && parts.every(isExact);
  return one === other || !isExact(one) || !isExact(other);
}

function areAlike(ours: readonly Field[], theirs: readonly Field[]): boolean {
  return (
    ours.length === theirs.length &&
    ours.every(({ name, type }, index) => name === theirs[index]?.name && mayBeSame(type, theirs[index].type))
  );
}

export class ReflectAssignments {
  /** What a `set` stores, by the target's type and by how many targets had come. */
  private readonly stored = new Map<StepEdge, Map<string, Node>>();
  private readonly structsByType = new Map<TypeNode, TypeNode[]>();
  private readonly doubted = new Set<StepEdge>();

  constructor(
    private readonly world: World,
    private readonly reach: Reach,
    private readonly budget: ReflectBudget,
  ) {}

  link(edge: StepEdge): void {
    this.holdAssigned(edge.from, edge.to, edge.site);
    this.holdAssigned(edge.to, edge.from, edge.site);
    this.world.graph.watch(edge.from, ({ token }) => token.type?.name === UNTRACED && this.doubt(edge));
  }

  /** Targets of one type get the same, so they share the node that gathers it: else the edges grow with the square. */
  set(edge: StepEdge, target: TypeNode, slot: Node): void {
    if (!this.budget.mayStore(edge, edge.to.arrivals?.length ?? 1)) return this.doubt(edge);
    const kind = `${target.kind === 'param' ? '' : target.id} ${edge.from.arrivals?.length}`;
    const known = remembered(this.stored, edge, newMap<string, Node>);
    const stored = remembered(known, kind, () => this.gatherStored(edge, target));
    this.world.graph.store(stored, slot, edge.site);
  }

  holdConverted({ from, to, site }: StepEdge): void {
    const { graph, types } = this.world;
    // A matcher may be applied to the elements of a value.
    const structsIn = (type: TypeNode, depth = 0): TypeNode[] =>
      gather(depth > DEEPEST_ELEMENT ? [] : types.underlying(type), (inner) =>
        inner.kind === 'struct' ? [inner] : gather(inner.parts, (part) => structsIn(part, depth + 1)),
      );
    const watchStructs = (node: Node, take: (struct: TypeNode, arrival: Arrival) => void): void =>
      graph.watch(node, (arrival) => {
        const { type } = arrival.token;
        if (!type || !this.world.ownsPartOf(type)) return;
        for (const struct of remembered(this.structsByType, type, structsIn)) take(struct, arrival);
      });
    watchStructs(from, (one, carrier) =>
      watchStructs(to, (other, otherCarrier) => {
        if (!this.areTwins(one, other)) return;
        this.reach.applyToType('reflectConvert', one, site, carrier);
        this.reach.applyToType('reflectConvert', other, site, otherCarrier);
      }),
    );
  }

  private areTwins(one: TypeNode, other: TypeNode): boolean {
    if (one.kind !== 'struct' || one.name === other.name) return false;
    const { types } = this.world;
    return types
      .fieldsByVariant(one)
      .some((ours) => types.fieldsByVariant(other).some((theirs) => areAlike(ours, theirs)));
  }

  private doubt(edge: StepEdge): void {
    if (addNew(this.doubted, edge)) this.reach.use('reflectEverywhere', edge.to, edge.site);
  }

  /** Reflect assigns between an anonymous struct and a named one with the same fields. */
  private holdAssigned(side: Node, otherSide: Node, site: Site): void {
    const { graph, types } = this.world;
    graph.watch(side, (arrival) => {
      const anonymous = arrival.token.type;
      if (anonymous?.kind !== 'struct' || !this.world.isOwn(anonymous.name)) return;
      const isTwin = (inner: TypeNode): boolean => this.areTwins(inner, anonymous);
      graph.watch(otherSide, (other) => {
        const { type } = other.token;
        if (!type || !this.world.ownsPartOf(type) || !types.underlying(type).some(isTwin)) return;
        for (const each of [arrival, other]) this.reach.apply('reflectConvert', each, site);
      });
    });
  }

  /** A walk that copies or makes values by their types has the same tokens on both sides, and stores nothing new. */
  private gatherStored({ from, to, site }: StepEdge, target: TypeNode): Node {
    const { graph, methods } = this.world;
    const walked = new Set(from.arrivals?.map(({ token }) => token.type));
    const stored = graph.node();
    // A type parameter may stand for an interface or for a container.
    const isParameter = target.kind === 'param';
    graph.watch(to, (arrival) => {
      const { type, slot: contents } = arrival.token;
      if (!type) return;
      if (target.kind !== 'interface' && (isParameter || type === target) && contents)
        graph.copy(contents, stored, site);
      if (
        !walked.has(type) &&
        (isParameter || (target.kind === 'interface' && methods.mayImplement(type, target.name)))
      )
        graph.add(stored, arrival.token, site, arrival);
    });
    return stored;
  }
}
