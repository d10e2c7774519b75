// What each kind of step makes of a token.
import { addNew, gather, remembered } from '../../../collections';
import { isExported } from '../../../types/names';
import type { ExposureName, Verb } from '../exposures';
import type { Step, TermKind } from '../facts';
import { nodeName } from '../keys';
import { LOG_ENTRY } from '../known-packages';
import { type Arrival, type Node, Signal, type Site, type Token } from './graph';
import { isHarmlessCast } from './casts';
import { presumeContainer } from './presumed-containers';
import type { Reach } from './reach';
import type { Receivers } from './receivers';
import { ReflectAssignments } from './reflect-assignments';
import { ReflectBudget, UNTRACED } from './reflect-budget';
import type { StepEdge } from './step-edge';
import { surelyTakesCase } from './type-cases';
import { type Field, nameOfKey, pointee, type TypeNode } from './type-table';
import type { World } from './world';

/** The detail of a step of reflect, as against a selector of the language, starts with this. */
const REFLECTED = '...';

/** What `StructOf` makes counts as an array of this name, once for the type of each field. */
const MADE_STRUCT = 'struct';

const ASKS_FOR_STRING = /(^| )String( |$)/;

function takesApart({ step, detail }: StepEdge): boolean {
  return step === 'field' || step === 'signature' || detail === REFLECTED;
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
  private readonly budget = new ReflectBudget();
  private readonly wrapped = new Map<TypeNode, Signal>();
  private readonly assignments: ReflectAssignments;

  constructor(
    private readonly world: World,
    private readonly reach: Reach,
    private readonly receivers: Receivers,
  ) {
    this.assignments = new ReflectAssignments(world, reach, this.budget);
  }

  link(edge: StepEdge): void {
    edge.site.label = LABELS[edge.step];
    if (edge.step === 'converts') return this.assignments.holdConverted(edge);
    if (edge.step === 'set' || edge.step === 'meets') this.assignments.link(edge);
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

  private feed(edge: StepEdge, node: Node): void {
    const { graph } = this.world;
    // Reflect takes apart whatever it is given, so of a dependency it is given only what leads somewhere.
    const waits = ({ type, matters }: Token): boolean =>
      takesApart(edge) &&
      !matters.isSet &&
      !(type && (type.name === UNTRACED || type.name === MADE_STRUCT || this.world.ownsPartOf(type)));
    graph.watch(node, (arrival) =>
      waits(arrival.token)
        ? graph.once(arrival.token.matters, () => this.apply(edge, arrival))
        : this.apply(edge, arrival),
    );
  }

  private wrappedSignalOf(type: TypeNode): Signal {
    return remembered(this.wrapped, type, () => new Signal());
  }

  private isNewlyJoined(edge: StepEdge, node: Node | undefined): node is Node {
    return node !== undefined && addNew((edge.joined ??= new Set()), node);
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
    if (type.name === UNTRACED) return step === 'value' || step === 'set' ? undefined : give(token);
    if ((takesApart(edge) || step === 'wrap') && !this.budget.mayTakeApart(edge, token)) {
      this.reach.apply('reflectEverywhere', arrival, site);
      return graph.add(to, world.token({ type: types.make('basic', UNTRACED) }), site);
    }
    const ownSlot = (): Node | undefined =>
      slot ?? (types.isOpen(type) ? (edge.made ??= graph.node('', true)) : undefined);
    const shapes = (): readonly TypeNode[] => types.underlying(type);

    switch (step) {
      case 'implements':
        if (ASKS_FOR_STRING.test(detail) && LOG_ENTRY.test(pointee(type).name))
          this.reach.apply('printed', arrival, site);
        // The error that `Errorf` gives back is no argument of that format any more.
        return this.ifImplements(edge, type, () =>
          give(token.verb && detail === 'Error' ? world.token({ ...token, verb: undefined }) : token),
        );
      case 'unbox':
        return target && slot && this.mayBe(type, target) ? giveContents(slot) : undefined;
      case 'method':
        return this.takeMethods(edge, type, slot, give);
      case 'except':
        if (!target || !surelyTakesCase(world, type, target)) return give(token);
        return graph.once(this.wrappedSignalOf(type), () => give(token));
      case 'hides':
        return graph.raise(this.wrappedSignalOf(type));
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
          this.reach.applyToType('unsafe', target, site);
        }
        return giveContents(slot);
      case 'field':
        if (type.name === MADE_STRUCT) for (const part of type.parts) givePart(part, () => slot);
        for (const field of this.fieldsFor(type, detail))
          if (field.type.kind !== 'basic' || types.isOpen(field.type))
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
        if (!this.isWorthWrapping(type, detail)) {
          graph.raise(this.wrappedSignalOf(type));
          return give(token);
        }
        const [kind, name] = detail === MADE_STRUCT ? ['array', MADE_STRUCT] : [detail, ''];
        return give(world.token({ type: types.make(kind as TermKind, name, [type]), slot: ownSlot() }));
      }
      case 'make':
        return give(ownSlot() === slot ? token : world.token({ type, slot: ownSlot() }));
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
        if (this.isNewlyJoined(edge, slot)) graph.whenIdle(() => this.assignments.set(edge, type, slot));
    }
  }

  /** A loop must not add levels for ever. */
  private isWorthWrapping(type: TypeNode, kind: string): boolean {
    const { world } = this;
    if (kind === 'pointer') return type.kind !== 'pointer' || (type.depth <= 1 && world.ownsPartOf(type));
    return type.depth <= 2 && (world.ownsPartOf(type) || world.types.isOpen(type));
  }

  /** A type parameter does once any of its arguments may. */
  private ifImplements({ detail, to }: StepEdge, type: TypeNode, pass: () => void): void {
    const { world } = this;
    const may = (each: TypeNode): boolean =>
      pointee(each).kind === 'param' || each.kind === 'unknown' || world.methods.mayPassFor(each, detail);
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
      // The type that `MapOf` makes has one part, for the key or the element.
      (type.kind === 'map' && type.parts.length === 1 && target.kind === 'map') ||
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
