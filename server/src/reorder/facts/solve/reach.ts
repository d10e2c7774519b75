// Rule 5: carries an exposure from a label to the structs that it affects, and on to the nodes of their open fields.
import { addNew } from '../../../collections';
import { tagEntries } from '../../../syntax/words';
import { isExported } from '../../../types/names';
import type { Cause } from '../../reason';
import { EXPOSURES, type Exposure, type ExposureName, marksOf } from '../exposures';
import { CONTEXT, MAP_KEY } from '../facts';
import { contextKey, nameOfKey, partsOfKey } from '../keys';
import { as, asPart, type Demand, demandsOn, doubted, exposureOf, isShared } from './demands';
import type { Findings } from './findings';
import { type Node, NOWHERE, type Site, type Trace } from './graph';
import { type Field, pointee, type TypeNode } from './type-table';
import type { World } from './world';

/** The methods without parameters by which a printer or an encoder asks a part what to show in its place. */
const PRESENTER = /Marshal|Encode|Value|^(Unwrap|Cause|Errors)$/;
/** Addresses, the words of atomic operands, and a type that is too deep to spell out. */
const OPEN_BASIC = /^(uintptr|unsafe.Pointer|\w+64|)$/;
const DECODER = /^Unmarshal|Decode$/;

export class Reach {
  private readonly visited = new Set<string>();
  private arrivals: { trace: Trace; demand: Demand }[] = [];
  private readonly fields: { field: Field; demand: Demand; contents?: Node }[] = [];

  /** `holdersOf` gives the structs in which a pointer to such a type may point to a field. */
  constructor(
    private readonly world: World,
    private readonly findings: Findings,
    private readonly holdersOf: (type: TypeNode) => readonly string[],
  ) {}

  use(name: ExposureName, node: Node, use: Site): void {
    this.world.graph.watch(node, (trace) => this.expose(name, trace, use));
  }

  expose(name: ExposureName, trace: Trace, use: Site, cause: Cause = EXPOSURES[name]): void {
    this.arrivals.push({
      trace,
      demand: { name, cause, use, isHidden: exposureOf({ name }).callsNothing },
    });
  }

  exposeType(name: ExposureName, type: TypeNode, use: Site): void {
    this.walk(type, undefined, { name, cause: EXPOSURES[name], use });
  }

  /** Takes the labels that have got to a use, the shortest paths first. Tells whether there were any. */
  advance(isWanted: (use: Site) => boolean): boolean {
    const ready = this.arrivals.filter(({ demand }) => isWanted(demand.use));
    this.arrivals = this.arrivals.filter(({ demand }) => !isWanted(demand.use));
    for (const { trace, demand } of ready.sort((a, b) => a.trace.depth - b.trace.depth))
      this.arrive(trace, demand);
    const hasWork = ready.length + this.fields.length > 0;
    for (const { field, demand, contents } of this.fields) this.walkField(field, contents, demand);
    this.fields.length = 0;
    return hasWork;
  }

  private isFirst(
    place: string,
    { name, cause, isNested, isPart, isHidden, isAddressable }: Demand,
  ): boolean {
    const manner = (isNested ? 1 : 0) + (isHidden ? 2 : 0) + (isAddressable ? 4 : 0) + (isPart ? 8 : 0);
    return addNew(this.visited, `${place} ${name} ${cause.code} ${cause.verdict} ${manner}`);
  }

  private follow(node: Node | undefined, demand: Demand): void {
    if (node && !node.onEscape && this.isFirst(`node ${node.id}`, demand))
      this.world.graph.watch(node, (trace) => this.arrivals.push({ trace, demand }));
  }

  private arrive(trace: Trace, given: Demand): void {
    const { world } = this;
    const { label } = trace;
    const { type, contents, holder, key, members } = label;
    const cause = isShared(trace, given.cause) ? doubted(given.cause) : given.cause;
    const demand = { ...given, cause, way: { trace, next: given.way } };
    if (!this.isFirst(`label ${label.id}`, demand)) return;
    if (members) return this.follow(world.membersOf(label, members), demand);
    const { reach } = exposureOf(demand);
    if (key && partsOfKey(key).slot) {
      const isCertain = reach === 'operand';
      if (isCertain || (demand.name === 'escapedWithMethods' && !demand.isAddressable))
        this.findings.addOperand(key, demand.use, isCertain);
    } else if (key && (reach === 'escaped' || demand.name.startsWith('reflected')))
      this.callFromOutside(key, demand);
    if (!type || reach === 'operand') return;
    for (const each of demandsOn(label.marks ?? 0, demand)) {
      this.walk(type, contents, { ...each, isNested: each.isNested ?? exposureOf(each).reach === 'inline' });
      if (holder) this.walk(holder, undefined, each);
      else if (each.name === 'moved' && (label.marks ?? 0) & marksOf('raw'))
        for (const struct of this.holdersOf(pointee(type)))
          this.findings.hold(struct, doubted(cause), each.use, each.way);
    }
  }

  /** Rule 2: it may be called with anything, and what it gives or stores goes where the function has gone. */
  private callFromOutside(key: string, { name, cause, use, way, isPart }: Demand, takesResults = true): void {
    const { graph, foreign, nodes } = this.world;
    const demand = { name, cause, use, way, isPart };
    if (!this.world.isOwn(key) || !this.isFirst(`${key} ${takesResults}`, demand)) return;
    for (const [slot, node] of nodes.get(key) ?? []) {
      const isParameter = slot.startsWith('p');
      if (!isParameter && !(takesResults && slot.startsWith('r'))) continue;
      if (isParameter || node.origins) graph.add(isParameter ? node : graph.writesOf(node), foreign, NOWHERE);
      this.follow(isParameter ? graph.writesOf(node) : node, demand);
    }
  }

  /** `contents` has the labels of the type's open parts. */
  private walk(type: TypeNode, contents: Node | undefined, demand: Demand): void {
    const shape = demand.name === '%p' && !demand.isNested && this.world.types.underlying(type)[0]?.kind;
    if (shape && /pointer|slice|map|chan|func/.test(shape)) return;
    if (!this.presentsItself(type, contents, demand)) this.walkShape(type, contents, demand);
  }

  /** As `walk`, where the type's own methods do not stand in for it. */
  private walkShape(type: TypeNode, contents: Node | undefined, demand: Demand): void {
    const { world } = this;
    const { isNested, isHidden } = demand;
    const { reach, verdict, seesMethods, callsNothing } = exposureOf(demand);
    if (contents && demand.name === 'reflectedBehindPointers') {
      this.follow(contents, { ...demand, name: '%#v', isHidden: true, isNested: true });
      return this.walkShape(type, undefined, demand);
    }
    const inside = (changes: Partial<Demand>): void =>
      type.parts.forEach((part) => this.walk(part, contents, { ...demand, ...changes }));
    const entersLists = /^(graph|encoded|printed|escaped)$/.test(reach);
    const isHandedOver = reach === 'graph' || (reach === 'escaped' && !isHidden);
    if (type.kind === 'named' || type.kind === 'struct') return this.walkDefinition(type, contents, demand);
    if (type.kind === 'param') this.follow(world.node(type.name), demand);
    if (
      type.kind === 'param' &&
      contents &&
      !callsNothing &&
      this.isFirst(`${type.id} ${contents.id}`, demand)
    )
      world.watchEach(
        world.node(type.name),
        ({ label }) => label.type && world.bindReceiver(label.type, contents, NOWHERE),
      );
    if (reach === 'level') return;
    switch (type.kind) {
      case 'pointer':
        if (isHandedOver || reach === 'encoded' || (!isNested && reach !== 'printed'))
          return inside({ isAddressable: true });
        if (reach !== 'printed') return;
        if (!isNested) return this.walkShape(pointee(type), contents, { ...demand, isNested: true });
        if (demand.name === '%s' || demand.name === '%f')
          this.walkShape(type, contents, { ...demand, name: '%v', isNested: false, isHidden: true });
        // `%#v` spells out its type.
        return demand.name === '%#v' && pointee(type).kind === 'struct' ? inside({}) : undefined;
      case 'func':
      case 'chan':
        if (
          !isHandedOver ||
          demand.isPart ||
          (isNested && (verdict === 'pinned' || demand.name === 'escaped'))
        )
          return;
        this.follow(contents, demand);
        if (type.kind === 'chan' || verdict === 'pinned') return inside({});
        // Whoever has a function in an `any` can make its arguments by reflect.
        return seesMethods || !isNested
          ? inside(demand.name === 'escapedWithMethods' ? asPart(demand) : {})
          : undefined;
      case 'slice':
        return entersLists || !isNested
          ? inside({ isAddressable: true, isNested: isNested || entersLists })
          : undefined;
      case 'array':
        return inside({ isNested: isNested || entersLists });
      case 'map':
        // fmt sorts the keys field by field, whichever method then prints them.
        if (reach === 'printed')
          this.walk(type.parts[0] ?? type, contents, { ...demand, isNested: true, isHidden: true });
        if (type.parts[1]?.kind === 'interface') this.fill(type.parts[1], contents, demand);
        return entersLists ? inside({ isNested: true, isAddressable: false }) : undefined;
      case 'basic':
        if (
          type.name.startsWith('reflect.') &&
          entersLists &&
          !callsNothing &&
          (type.name !== 'reflect.Type' || reach === 'escaped')
        )
          return this.follow(contents, as('reflectedValue', demand));
        if (type.name === CONTEXT)
          return /%[d#]|dumped/.test(demand.name) ? this.follow(contents, demand) : undefined;
        return (isHandedOver && OPEN_BASIC.test(type.name)) || type.name === MAP_KEY
          ? this.follow(contents, demand)
          : undefined;
      default:
        if (demand.isAddressable) this.fill(type, contents, demand);
        return entersLists || !isNested
          ? this.follow(contents, { ...demand, isAddressable: false })
          : undefined;
    }
  }

  /** Whoever can write to an interface may put anything there. For one with methods, that takes a dependency or reflect. */
  private fill({ name: methods }: TypeNode, contents: Node | undefined, demand: Demand): void {
    const { graph, foreign } = this.world;
    const isWriter = methods
      ? /^(escapedWithMethods|reflectedIfExported)$/.test(demand.name)
      : demand.name === 'decoded' || exposureOf(demand).reach === 'escaped';
    if (contents && isWriter && !demand.isHidden) graph.add(graph.writesOf(contents), foreign, NOWHERE);
  }

  private walkDefinition(type: TypeNode, contents: Node | undefined, demand: Demand): void {
    const { world } = this;
    const { reach } = exposureOf(demand);
    if (!this.isFirst(`${type.id} ${contents?.id}`, demand)) return;
    if (contents && reach !== 'inline' && !demand.isHidden) world.bindReceiver(type, contents, NOWHERE);
    if (!world.isOwn(type.name)) {
      this.follow(reach === 'inline' ? undefined : contents, { ...demand, isNested: true });
      return type.parts.forEach((part) => this.walk(part, undefined, { ...demand, isNested: true }));
    }
    if ((reach === 'escaped' && !demand.isHidden) || demand.name === 'decoded')
      this.walkMethods(type, demand);
    // It may come back, with what lies in its unexported fields.
    if (reach === 'escaped' && contents) world.release(contents, world.escapedContents(type), NOWHERE, true);
    // Whoever has a context's key can get its value.
    if (reach === 'escaped' && !demand.isPart)
      this.follow(world.nodes.get(contextKey(type.name))?.get('var'), demand);
    for (const inner of world.types.underlying(type))
      if (inner.kind === 'struct') this.walkStruct(inner, contents, demand);
      else this.walkShape(inner, contents, demand);
  }

  /** Without reflect, other code can call only a method whose name and signature it can write. */
  private walkMethods(type: TypeNode, demand: Demand): void {
    const { world } = this;
    const { seesMethods } = exposureOf(demand);
    const isDecoded = demand.name === 'decoded';
    for (const [name, methods] of world.methods.of(type))
      for (const { key, signature, isOwnOnly } of isDecoded && !DECODER.test(name) ? [] : methods) {
        const way = { site: { ...NOWHERE, note: `its method ${name} can be called` }, next: demand.way };
        const called = { ...(isDecoded ? as('escaped', demand) : demand), way };
        const isPresenter = !demand.isPart || (signature?.name === '0' && PRESENTER.test(name));
        if (key && isExported(name) && (seesMethods || !isOwnOnly))
          this.callFromOutside(key, { ...asPart(called), isPart: demand.isPart }, isPresenter);
        if (key && isOwnOnly)
          world.graph.add(world.escapedMethods(name), world.graph.label({ key }), NOWHERE);
        const field = signature && seesMethods && { ...NOWHERE, name, node: '', type: signature };
        if (field) this.fields.push({ field, demand: called });
      }
  }

  private walkStruct(struct: TypeNode, contents: Node | undefined, demand: Demand): void {
    const { cause, use, way } = demand;
    const exposure = exposureOf(demand);
    const { reach } = exposure;
    const fields = this.world.types
      .fieldsOf(struct)
      .filter((field) => reach !== 'encoded' || isEncoded(field, exposure));
    // An encoding with fewer than two keys has no order.
    if (cause.verdict !== 'safe' && (reach !== 'encoded' || new Set(fields.map(({ name }) => name)).size > 1))
      this.findings.hold(struct.name, cause, use, way);
    else if (fields.length > 0) this.findings.hold(struct.name, { ...cause, verdict: 'safe' }, use);
    for (const field of reach === 'level' ? [] : fields) {
      const note = `it lies in ${nameOfKey(struct.name)}.${field.name}`;
      const site = { path: field.path, at: field.at, note };
      const isHidden =
        exposure.callsNothing ??
        ((reach === 'printed' || reach === 'escaped') && (demand.isHidden || this.hides(field, exposure)));
      const own = field.isEmbedded || /^(func|chan)$/.test(field.type.kind) ? demand : asPart(demand);
      this.fields.push({
        field,
        contents,
        demand: { ...own, way: { site, next: way }, isNested: true, isHidden },
      });
    }
  }

  private walkField(field: Field, ofStruct: Node | undefined, demand: Demand): void {
    const { owner, slot } = partsOfKey(field.node);
    const { tag, overrides } = exposureOf(demand);
    const isFlattened = field.isEmbedded && tag && overrides?.length && !/^[^,]/.test(tagValue(field, tag));
    const contents = field.isOfInstance ? ofStruct : this.world.nodes.get(owner)?.get(slot);
    this.walk(field.type, contents, demand);
    // An encoder puts the fields of an embedded struct among its holder's, and calls none of its methods.
    const isAddressable = demand.isAddressable || field.type.kind === 'pointer';
    if (isFlattened || field.tag?.includes(',inline'))
      this.walkShape(pointee(field.type), contents, { ...demand, isAddressable });
  }

  /** No method of an unexported field is called, but those of an embedded struct's exported fields are. */
  private hides({ name, isEmbedded, type }: Field, { reach, overrides = [] }: Exposure): boolean {
    const { types, methods } = this.world;
    if (isExported(name) || !isEmbedded || reach === 'escaped') return !isExported(name) && !isEmbedded;
    const isStruct = types.underlying(type).every(({ kind }) => kind === 'struct');
    return !isStruct || overrides.some((method) => methods.of(type).has(method));
  }

  /** Also follows what such a method gives back. */
  private presentsItself(type: TypeNode, contents: Node | undefined, demand: Demand): boolean {
    const { world } = this;
    const { overrides = [], tag, reach } = exposureOf(demand);
    if (demand.isHidden || !/^(named|struct)$/.test(pointee(type).kind)) return false;
    const hasAddress = demand.isAddressable === true && tag === 'json';
    const methods = world.methods.of(type);
    return overrides.some((name) =>
      methods.get(name)?.some(({ key, field, needsAddress, isReliable }) => {
        if (needsAddress && !hasAddress) return false;
        if (contents) world.bindReceiver(type, contents, NOWHERE);
        // Behind an embedded interface it is the contents that have the method.
        if (!key && field) this.follow(world.node(field.node), { ...demand, isNested: false });
        if (key && name === 'MarshalYAML') this.follow(world.slot(key, 'r0'), demand);
        else if (key && reach === 'encoded') this.callFromOutside(key, as('escaped', demand));
        return isReliable;
      }),
    );
  }
}

/** Of two entries with one key, reflect gives the first. */
function tagValue({ tag }: Field, key: string | undefined): string {
  return (tag && tagEntries(tag).find(([name]) => name === key)?.[1]) ?? '';
}

function isEncoded(field: Field, { tag }: Exposure): boolean {
  return tagValue(field, tag) !== '-' && (field.isEmbedded === true || isExported(field.name));
}
