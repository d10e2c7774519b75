// What each kind of step makes of a token.
import { dirname } from 'node:path';
import { addNew, gather, remembered } from '../../../collections';
import { isExported } from '../../../types/names';
import type { ExposureName, Verb } from '../exposures';
import type { Step, TermKind } from '../facts';
import { nodeName } from '../keys';
import type { Arrival, Node, Site, Token } from './graph';
import { isHarmlessCast } from './casts';
import type { Method } from './method-sets';
import { presumeContainer } from './presumed-containers';
import type { Reach } from './reach';
import type { Receivers } from './receivers';
import { type Field, nameOfKey, pointee, type TypeNode } from './type-table';
import type { World } from './world';

export interface StepEdge {
  step: Step;
  detail: string;
  /** The detail, where it is a type. */
  target: TypeNode | undefined;
  from: Node;
  to: Node;
  site: Site;
  /** The nodes that have been joined to this step or to its output. */
  joined?: Set<Node>;
  /** The tokens that a step of reflect has taken apart. */
  taken?: Set<Token>;
  /** What a `set` stores, by the target's type and by how many targets had come. */
  stored?: Map<string, Node>;
}

/** The detail of a step of reflect, as against a selector of the language, starts with this. */
const REFLECTED = '...';

/** An interpreter, such as one of templates, gets from any type to nearly all others, and calls all their methods. */
const MOST_TAKEN_APART = 10_000;

/** Each type that `Set` stores, times each place that it may go to. */
const MOST_STORED = 50_000;

function takesApart({ step, detail }: StepEdge): boolean {
  return step === 'field' || step === 'signature' || detail === REFLECTED;
}

function isSurelyOnValue({ needsAddress, isReliable }: Method): boolean {
  return isReliable && !needsAddress;
}

const LABELS: Partial<Record<Step, string>> = {
  element: 'reflect looks inside',
  key: 'reflect takes a key',
  wrap: 'reflect makes a type of it',
  signature: 'reflect follows a signature',
  value: 'reflect gives the value back',
  method: 'reflect takes a method',
  output: 'it is encoded or printed',
  set: 'reflect stores it',
};

function siteOf({ path, at, node, name }: Field): Site {
  return { path, at, label: `reflect takes ${nameOfKey(node)}.${name}` };
}

export class Steps {
  /** By folder, how much reflect has taken apart or made, and how much it has stored. */
  private readonly spent = new Map<string, number>();

  constructor(
    private readonly world: World,
    private readonly reach: Reach,
    private readonly receivers: Receivers,
  ) {}

  link(edge: StepEdge): void {
    edge.site.label = LABELS[edge.step];
    if (edge.step === 'set' || edge.step === 'meets') {
      this.holdAssigned(edge.from, edge.to, edge.site);
      this.holdAssigned(edge.to, edge.from, edge.site);
    }
    if (edge.step === 'meets') return;
    if (edge.step === 'unbox') presumeContainer(this.world, edge);
    this.world.graph.derive(edge.from, edge.to);
    this.feed(edge, edge.from);
  }

  /** A new node with what a step makes of another. */
  after(step: Step, detail: string, from: Node, site: Site): Node {
    const to = this.world.graph.node();
    this.link({ step, detail, target: undefined, from, to, site: { ...site } });
    return to;
  }

  /** Reflect assigns between an anonymous struct and a named one with the same fields. */
  private holdAssigned(side: Node, otherSide: Node, site: Site): void {
    const { graph, types } = this.world;
    const namesOf = (struct: TypeNode): string =>
      types
        .fieldsOf(struct)
        .map(({ name }) => name)
        .join();
    graph.watch(side, (arrival) => {
      const anonymous = arrival.token.type;
      if (anonymous?.kind !== 'struct' || !this.world.isOwn(anonymous.name)) return;
      const isTwin = (inner: TypeNode): boolean =>
        inner.kind === 'struct' && inner !== anonymous && namesOf(inner) === namesOf(anonymous);
      graph.watch(otherSide, (other) => {
        const { type } = other.token;
        if (!type || !this.world.ownsPartOf(type) || !types.underlying(type).some(isTwin)) return;
        for (const each of [arrival, other]) this.reach.apply('reflectConvert', each, site);
      });
    });
  }

  private feed(edge: StepEdge, node: Node): void {
    const { graph } = this.world;
    // Reflect takes apart whatever it is given, so of a dependency it is given only what leads somewhere.
    const waits = takesApart(edge);
    graph.watch(node, (arrival) =>
      waits &&
      !arrival.token.matters.isSet &&
      !(arrival.token.type && this.world.ownsPartOf(arrival.token.type))
        ? graph.once(arrival.token.matters, () => this.apply(edge, arrival))
        : this.apply(edge, arrival),
    );
  }

  private isNewlyJoined(edge: StepEdge, node: Node | undefined): node is Node {
    return node !== undefined && addNew((edge.joined ??= new Set()), node);
  }

  private affords(edge: StepEdge, token: Token): boolean {
    if (edge.taken?.has(token)) return true;
    if (!this.spends(edge, 1)) return false;
    (edge.taken ??= new Set()).add(token);
    return true;
  }

  private spends({ site, step }: StepEdge, amount: number): boolean {
    const account = `${step === 'set' ? 'stored' : 'taken'} ${dirname(site.path)}`;
    const spent = (this.spent.get(account) ?? 0) + amount;
    this.spent.set(account, spent);
    return spent <= (step === 'set' ? MOST_STORED : MOST_TAKEN_APART);
  }

  private apply(edge: StepEdge, arrival: Arrival): void {
    const { world } = this;
    const { graph, types } = world;
    const { step, detail, target, to, site } = edge;
    const { token } = arrival;
    const { type, slot } = token;
    const give = (given: Token, where = site): void => graph.add(to, given, where, arrival, arrival.entry);
    const giveContents = (node: Node | undefined, where = site): void => {
      if (!this.isNewlyJoined(edge, node)) return;
      graph.copy(node, to, where, false);
      if (step === 'unbox' || step === 'cast') graph.alias(node, to);
    };
    const givePart = (part: TypeNode, contents: () => Node | undefined, where = site): void => {
      if (part.kind === 'param') giveContents(world.node(part.name), where);
      const isOpen = types.isOpen(part);
      if (isOpen || part.kind !== 'basic')
        give(world.token({ type: part, slot: isOpen ? contents() : undefined }), where);
    };
    if (!type) return;
    if ((takesApart(edge) || step === 'wrap') && !this.affords(edge, token))
      return this.reach.apply('reflectEverywhere', arrival, site);
    const shapes = (): readonly TypeNode[] => types.underlying(type);

    switch (step) {
      case 'implements':
        // The error that `Errorf` gives back is no argument of that format any more.
        return this.ifImplements(edge, type, () =>
          give(token.verb && detail === 'Error' ? world.token({ ...token, verb: undefined }) : token),
        );
      case 'unbox':
        return target && slot && this.mayBe(type, target) ? giveContents(slot) : undefined;
      case 'method':
        return this.takeMethods(edge, type, slot, give);
      case 'except': {
        const methods = target?.kind === 'interface' && target.name ? target.name.split(' ') : undefined;
        const isTaken = methods
          ? methods.every((name) => world.methods.of(type).get(name)?.some(isSurelyOnValue))
          : type === target;
        return isTaken ? undefined : give(token);
      }
      case 'mode':
        // The first format decides, unless a later one shows more.
        return give(
          token.verb && (detail === '%s' || detail === '%T')
            ? token
            : world.token({ ...token, verb: detail as Verb }),
        );
      case 'output':
        return give(token.output ? token : world.token({ ...token, output: detail as ExposureName }));
      case 'cast':
        if (target && !isHarmlessCast(types, token, type, target)) {
          this.reach.apply('unsafe', arrival, site);
          this.reach.apply('unsafe', arrival, site, target);
        }
        return giveContents(slot);
      case 'field':
        for (const field of this.fieldsFor(type, detail))
          givePart(field.type, () => world.node(field.node), siteOf(field));
        return;
      case 'element':
      case 'key':
        if (type.kind === 'param') {
          // It may be a container of containers.
          give(token);
          return giveContents(slot);
        }
        for (const { kind, parts } of shapes()) {
          const part = step === 'key' ? kind === 'map' && parts[0] : detail.includes(kind) && parts.at(-1);
          if (part) givePart(part, () => slot);
          else if (kind === 'interface' && detail.includes(kind)) giveContents(slot);
        }
        return;
      case 'wrap': {
        // A loop must not add levels for ever.
        const isWrapped =
          (type.kind === 'pointer' || detail !== 'pointer') && (type.depth > 1 || !world.ownsPartOf(type));
        return give(
          isWrapped ? token : world.token({ type: types.make(detail as TermKind, '', [type]), slot }),
        );
      }
      case 'signature':
        for (const { name, parts } of shapes().filter(({ kind }) => kind === 'func')) {
          const count = Number(name);
          parts.forEach((part, index) => {
            if (detail === 'first' ? index === count : index < count === (detail === 'in'))
              givePart(part, () => this.signatureNode(token, index, count));
          });
        }
        return;
      case 'value':
        return type.kind === 'interface' ? giveContents(slot) : give(token);
      case 'set':
        if (this.isNewlyJoined(edge, slot)) graph.whenIdle(() => this.set(edge, type, slot));
    }
  }

  /** Targets of one type get the same, so they share the node that gathers it: else the edges grow with the square. */
  private set(edge: StepEdge, target: TypeNode, slot: Node): void {
    if (!this.spends(edge, edge.to.arrivals?.length ?? 1)) {
      if (this.isNewlyJoined(edge, edge.to)) this.reach.use('reflectEverywhere', edge.to, edge.site);
      return;
    }
    const kind = `${target.kind === 'param' ? '' : target.id} ${edge.from.arrivals?.length}`;
    const stored = remembered((edge.stored ??= new Map<string, Node>()), kind, () =>
      this.gatherStored(edge, target),
    );
    this.world.graph.store(stored, slot, edge.site);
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

  /** A type parameter does once any of its arguments may. */
  private ifImplements({ detail, to }: StepEdge, type: TypeNode, pass: () => void): void {
    const { world } = this;
    const may = (each: TypeNode): boolean =>
      pointee(each).kind === 'param' || each.kind === 'unknown' || world.methods.mayImplement(each, detail);
    if (type.kind !== 'param') return may(type) ? pass() : undefined;
    const args = world.node(type.name);
    world.graph.derive(args, to);
    const check = ({ token: { type: arg } }: Arrival): void => {
      if (arg && (arg.kind === 'interface' || may(arg))) pass();
    };
    world.graph.later(() => world.graph.watch(args, check));
  }

  private mayBe(type: TypeNode, target: TypeNode): boolean {
    const hasParameter = ({ kind, parts }: TypeNode): boolean => kind === 'param' || parts.some(hasParameter);
    const isAnyFunction = target.kind === 'func' && target.name === '';
    return (
      type === target ||
      hasParameter(type) ||
      hasParameter(target) ||
      (isAnyFunction && this.world.types.underlying(type)[0]?.kind === 'func')
    );
  }

  private takeMethods(
    edge: StepEdge,
    type: TypeNode,
    slot: Node | undefined,
    give: (token: Token) => void,
  ): void {
    const { world } = this;
    const isReflected = edge.detail.startsWith(REFLECTED) || edge.detail === '';
    const wanted = edge.detail.replace(REFLECTED, '');
    const { kind, name: parameter } = pointee(type);
    const refeed = (node: Node | undefined): void => {
      if (!this.isNewlyJoined(edge, node)) return;
      world.graph.derive(node, edge.to);
      world.graph.later(() => this.feed(edge, node));
    };
    if (kind === 'param') refeed(world.node(parameter));
    if (kind === 'interface') refeed(slot);
    const methods = world.methods.of(type);
    const names = wanted ? [wanted] : [...methods.keys()].filter(isExported);
    for (const { key, field, library, signature } of gather(names, (name) => methods.get(name) ?? [])) {
      if (!key) {
        refeed(field && world.node(field.node));
        continue;
      }
      if (slot && !field) this.receivers.bindCalled(key, slot, edge.site);
      const receiver = !library ? undefined : field ? world.node(field.node) : slot;
      give(world.token({ key, library, type: isReflected ? signature : undefined, slot: receiver }));
    }
  }

  /** The node of a function's parameter or result; for a function in an interface, of all that it may be. */
  private signatureNode({ key, slot }: Token, index: number, count: number): Node | undefined {
    const { world } = this;
    const nodeOf = (owner: string): Node =>
      world.node(nodeName(owner, index < count ? `p${index}` : `r${index - count}`));
    if (key || !slot) return key ? nodeOf(key) : undefined;
    const merged = nodeOf(`\t\t/signature ${slot.id}`);
    if (!merged.lastIn) {
      world.graph.derive(slot, merged);
      world.graph.watch(
        slot,
        ({ token, site }) => token.key && world.graph.copy(nodeOf(token.key), merged, site, false),
      );
    }
    return merged;
  }

  private fieldsFor(type: TypeNode, detail: string): Field[] {
    const { types } = this.world;
    const structs = new Set(types.underlying(type).filter(({ kind }) => kind === 'struct'));
    const fields: Field[] = [];
    for (const struct of structs) {
      for (const field of types.fieldsOf(struct)) {
        fields.push(field);
        if (!field.isEmbedded || !detail.startsWith(REFLECTED)) continue;
        for (const inner of types.underlying(pointee(field.type)))
          if (inner.kind === 'struct') structs.add(inner);
      }
    }
    if (detail === 'exported') return fields.filter((field) => field.isEmbedded ?? isExported(field.name));
    const name = detail.replace(REFLECTED, '');
    if (name === '*')
      return fields
        .filter(({ isEmbedded }) => isEmbedded)
        .map((field) => ({ ...field, type: pointee(field.type) }));
    return name ? fields.filter((field) => field.name === name) : fields;
  }
}
