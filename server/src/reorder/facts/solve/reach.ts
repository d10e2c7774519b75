// Carries an exposure from a token to the structs that it affects, and on to the nodes of their open fields.
import { addNew } from '../../../collections';
import { tagEntries } from '../../../syntax/words';
import { isExported } from '../../../types/names';
import { unsure } from '../../reason';
import { CALLED_BY_NAME_ONLY, EXPOSURES, type Exposure, type ExposureName } from '../exposures';
import { globalNode, nodeName } from '../keys';
import { LOG_ENTRY } from '../known-packages';
import { type Demand, changed, demandOf, Visits } from './demand';
import type { Findings } from './findings';
import type { Arrival, Node, Site } from './graph';
import type { Method } from './method-sets';
import { type Field, nameOfKey, pointee, type TypeNode } from './type-table';
import type { World } from './world';

export class Reach {
  private readonly visits = new Visits();
  private readonly guesses: { type: TypeNode; demand: Demand }[] = [];

  constructor(
    private readonly world: World,
    private readonly findings: Findings,
  ) {}

  use(name: ExposureName, node: Node, use: Site): void {
    this.world.graph.watch(node, (arrival) => this.apply(name, arrival, use));
  }

  apply(name: ExposureName, arrival: Arrival, use: Site): void {
    this.arrive(arrival, demandOf(EXPOSURES[name], use));
  }

  /** `carrier` is what brought the type to the use, if anything did. */
  applyToType(name: ExposureName, type: TypeNode, use: Site, carrier?: Arrival): void {
    const way = carrier && { arrival: carrier, next: undefined };
    this.walk(type, undefined, demandOf(EXPOSURES[name], use, way));
  }

  private arrive(arrival: Arrival, given: Demand): void {
    const { type, slot, holder, key, verb, output } = arrival.token;
    let { exposure } = given;
    if (exposure.reach === 'operand') return key ? this.findings.addOperand(key, given.use) : undefined;
    if (!type)
      return key && callsFunction(given)
        ? this.follow(this.world.node(nodeName(key, 'r0')), given)
        : undefined;
    if ((exposure.reach === 'output') !== (output !== undefined)) return;
    if (output) exposure = EXPOSURES[output];
    if (verb && exposure === EXPOSURES.printed) exposure = EXPOSURES[verb];
    const cause = exposure.reach === 'name' && !output ? exposure : given.cause;
    // A token of an interface is a `reflect.Value`, or what one stands for. fmt takes what the latter holds as one level down.
    const isInValue = exposure.reach === 'printed' && type.kind === 'interface';
    const isNested = given.isNested || (isInValue && given.isInValue);
    const demand = changed(given, {
      exposure,
      cause,
      isNested,
      isInValue,
      way: { arrival, next: given.way },
    });
    if (arrival.node.isCrowded && !this.visits.mayGiveReason(arrival.token, demand)) return;
    this.walk(type, slot, demand);
    if (holder) this.walk(holder, undefined, demand);
  }

  private follow(node: Node | undefined, demand: Demand): void {
    if (node && this.visits.isFirst(`node ${node.id}`, demand))
      this.world.graph.later(() => this.world.graph.watch(node, (arrival) => this.arrive(arrival, demand)));
  }

  /** `slot` has the contents of the type's open parts. */
  private walk(type: TypeNode, slot: Node | undefined, demand: Demand): void {
    const { exposure } = demand;
    const { reach } = exposure;
    if (reach === 'name') return this.walkName(type, demand);
    // A handler that prints an entry's value shows it as fmt would, without the methods that slog's own handlers call.
    if (reach === 'printed' && !exposure.topOverrides && this.isLibraryType(pointee(type), LOG_ENTRY))
      return this.follow(this.world.node(globalNode('log/slog')), changed(demand, { isNested: false }));
    if (exposure.spreads && this.isLibraryType(type, exposure.spreads)) return this.follow(slot, demand);
    if (!this.presentsItself(type, slot, demand)) this.walkShape(type, slot, demand);
  }

  /** As `walk`, where the type's own methods are not called. */
  private walkShape(type: TypeNode, slot: Node | undefined, demand: Demand): void {
    const { exposure, isNested } = demand;
    const { reach } = exposure;
    const inside = (changes: Partial<Demand>): void =>
      type.parts.forEach((part) => this.walk(part, slot, changed(demand, changes)));
    const goesAnywhere = reach === 'graph' || reach === 'encoded';
    if (type.kind === 'named' || type.kind === 'struct') return this.walkDefinition(type, slot, demand);
    if (type.kind === 'param') this.follow(this.world.node(type.name), demand);
    if (type.kind === 'unknown') return this.guess(type, demand);
    if (reach === 'level') return;
    switch (type.kind) {
      case 'pointer':
        if (reach !== 'printed')
          return goesAnywhere || !isNested ? inside({ isAddressable: true }) : undefined;
        if (!isNested) return this.walkDefinition(pointee(type), slot, changed(demand, { isNested: true }));
        return exposure === EXPOSURES['%s'] && !demand.isHidden
          ? this.walkShape(type, slot, changed(demand, { exposure: EXPOSURES.printed, isNested: false }))
          : undefined;
      case 'func':
      case 'chan':
        if (!(type.kind === 'func' ? callsFunction(demand) : exposure.callsMethods)) return;
        this.follow(slot, demand);
        return inside({});
      case 'slice':
        if (reach === 'printed') return inside({ isNested: isNested || !exposure.opensSlices });
        return goesAnywhere || !isNested
          ? inside({
              isAddressable: true,
              isNested: isNested || (reach === 'encoded' && !exposure.columns),
            })
          : undefined;
      case 'array':
        return inside({ isNested: isNested || reach === 'printed' || exposure.topOverrides !== undefined });
      case 'map':
        if (exposure.columns) return inside({ exposure: exposure.columns, isAddressable: false });
        // fmt sorts the keys field by field, whichever method then prints them.
        if (reach === 'printed' && type.parts[0])
          this.walk(type.parts[0], slot, changed(demand, { isNested: true, isHidden: true }));
        return goesAnywhere || reach === 'printed'
          ? inside({ isNested: true, isAddressable: false })
          : undefined;
      case 'param':
      case 'interface':
        if (exposure.makesValues) return;
        return goesAnywhere || reach === 'printed' || !isNested
          ? this.follow(
              slot,
              changed(demand, { isAddressable: false, isNested: isNested || isBehindPointer(demand) }),
            )
          : undefined;
      case 'basic':
        if (reach === 'printed' && type.name === 'reflect.Type' && !demand.isHidden)
          return this.follow(slot, changed(demand, { exposure: EXPOSURES['%T'] }));
        return reach === 'graph' && exposure.verdict === 'pinned' ? this.follow(slot, demand) : undefined;
      default:
    }
  }

  private walkDefinition(type: TypeNode, slot: Node | undefined, demand: Demand): void {
    if (type.kind !== 'named' && type.kind !== 'struct') return this.walk(type, slot, demand);
    if (demand.exposure.callsMethods && this.visits.isFirst(`methods ${type.id}`, demand))
      this.walkResults(type, demand);
    for (const inner of this.world.types.underlying(type)) {
      // A container of the standard library has its contents in the slot.
      if (
        inner.kind === 'struct' &&
        (demand.exposure.reach === 'printed' || demand.exposure === EXPOSURES.dumped)
      )
        this.follow(slot, changed(demand, { isNested: true, isHidden: true }));
      if (inner.kind === 'struct') this.walkStruct(inner, demand);
      else if (this.visits.isFirst(`${type.id} ${inner.id} ${slot?.id}`, demand))
        this.walkShape(inner, slot, demand);
    }
  }

  private walkStruct(struct: TypeNode, demand: Demand): void {
    const { exposure, cause, use, way } = demand;
    const { world } = this;
    if (
      !exposure.columns &&
      world.isOwn(struct.name) &&
      (exposure.reach !== 'encoded' || exposure.callsMethods || this.countKeys(struct, exposure) > 1)
    )
      this.findings.hold(struct.name, cause, use, way);
    if (
      exposure.reach === 'level' ||
      !this.visits.isFirst(`${struct.id}`, changed(demand, { isNested: true }))
    )
      return;
    for (const field of world.types.fieldsOf(struct)) {
      const isSkipped = exposure.reach === 'encoded' && !isEncoded(field, exposure);
      if (isSkipped && exposure !== EXPOSURES.template) continue;
      if (field.type.kind === 'basic' && !world.types.isOpen(field.type)) continue;
      const site = {
        path: field.path,
        at: field.at,
        label: `it lies in ${nameOfKey(struct.name)}.${field.name}`,
      };
      const isHidden =
        isSkipped || (exposure.reach === 'printed' && (demand.isHidden || this.hides(field, exposure)));
      const column = field.isEmbedded ? undefined : exposure.columns;
      const inner = changed(demand, {
        exposure: isSkipped ? EXPOSURES.templateHidden : (column ?? exposure),
        way: { site, next: way },
        isNested: !exposure.columns,
        isAddressable: demand.isAddressable && !column,
        isHidden,
      });
      world.graph.later(() => this.walkField(field, inner));
    }
  }

  private walkField(field: Field, demand: Demand): void {
    const { world } = this;
    const slot = world.types.hasContents(field.type) ? world.node(field.node) : undefined;
    this.walk(field.type, slot, demand);
    if (!isFlattened(field, demand.exposure)) return;
    const isAddressable = demand.isAddressable || field.type.kind === 'pointer';
    for (const inner of world.types.underlying(pointee(field.type)))
      if (inner.kind === 'struct') this.walkStruct(inner, changed(demand, { isAddressable }));
  }

  private isLibraryType({ kind, name }: TypeNode, keys: RegExp): boolean {
    return kind === 'named' && keys.test(name) && !this.world.isOwn(name);
  }

  /** fmt calls no method of an unexported field, but does those of an embedded struct's exported fields. */
  private hides({ name, isEmbedded, type }: Field, { overrides = [] }: Exposure): boolean {
    const { types, methods } = this.world;
    if (isExported(name) || !isEmbedded) return !isExported(name);
    const isStruct = types.underlying(type).every(({ kind }) => kind === 'struct');
    return !isStruct || overrides.some((method) => methods.of(type).has(method));
  }

  private walkName(type: TypeNode, demand: Demand): void {
    if (type.kind === 'struct' && this.world.isOwn(type.name))
      this.findings.hold(type.name, demand.cause, demand.use, demand.way);
    for (const part of type.parts) this.walkName(part, demand);
  }

  private walkResults(type: TypeNode, demand: Demand): void {
    for (const { key, signature } of this.world.isOwn(type.name) ? this.world.methods.allOf(type) : []) {
      const result = signature?.parts[Number(signature.name)];
      if (key && result)
        this.world.graph.later(() => this.walk(result, this.world.node(nodeName(key, 'r0')), demand));
    }
  }

  /** Also follows what such a method gives back, where that is exposed in the value's place. */
  private presentsItself(type: TypeNode, slot: Node | undefined, demand: Demand): boolean {
    const { exposure, cause, isNested, isHidden, isAddressable } = demand;
    const overrides = [
      ...(isNested || isAddressable ? [] : (exposure.topOverrides ?? [])),
      ...(exposure.overrides ?? []),
    ];
    const { substitutes = [] } = exposure;
    if (isHidden || overrides.length === 0 || !/^(named|struct)$/.test(pointee(type).kind)) return false;
    const methods = this.world.methods.of(type);
    const presents = (name: string, method: Method): boolean => {
      const hasAddress = exposure.takesAddresses ?? (isAddressable && exposure.tag === 'json');
      if (method.needsAddress && !hasAddress) return false;
      const receiver = method.field
        ? this.world.types.isOpen(method.field.type) && this.world.node(method.field.node)
        : slot;
      if (method.key && receiver && this.visits.isFirst(`receiver ${receiver.id} ${method.key}`, demand))
        this.world.graph.copy(
          receiver,
          this.world.node(nodeName(method.key, 'self')),
          { path: '', at: 0 },
          false,
        );
      // Behind an embedded interface it is the contents that have the method.
      if (!method.key && receiver && (name === CALLED_BY_NAME_ONLY || substitutes.includes(name)))
        this.follow(receiver, demand);
      const result = (): Node | undefined =>
        method.key ? this.world.node(nodeName(method.key, 'r0')) : undefined;
      // What stands in for a value is asked for no more methods than what lies in one.
      if (substitutes.includes(name))
        this.follow(result(), changed(demand, { isNested: isNested || exposure.topOverrides !== undefined }));
      else if (cause === EXPOSURES.hashed)
        this.follow(result(), changed(demand, { exposure: EXPOSURES.hashed, isNested: false }));
      return method.isReliable;
    };
    // What a substitute gives counts even where another method comes first, or none hides the fields.
    for (const name of substitutes) for (const method of methods.get(name) ?? []) presents(name, method);
    return overrides.some((name) => methods.get(name)?.some((method) => presents(name, method)));
  }

  /** An encoding with fewer than two keys has no order. An embedded struct counts once if it has any. */
  private countKeys(struct: TypeNode, exposure: Exposure, seen = new Set<TypeNode>()): number {
    const { types } = this.world;
    if (!addNew(seen, struct)) return 0;
    const hasKeys = (inner: TypeNode): boolean =>
      inner.kind !== 'struct' || this.countKeys(inner, exposure, seen) > 0;
    const counts = (field: Field): boolean =>
      !field.isEmbedded ||
      field.tag !== undefined ||
      exposure.tag !== 'json' ||
      types.underlying(pointee(field.type)).some(hasKeys);
    return new Set(
      types
        .fieldsOf(struct)
        .filter((field) => isEncoded(field, exposure) && counts(field))
        .map(({ name }) => name),
    ).size;
  }

  /** For a contract, a value of unknown type may be any struct that its file can name and that suits the use. */
  private guess(type: TypeNode, demand: Demand): void {
    if (demand.exposure.verdict !== 'pinned' || !this.visits.isFirst(`${type.id}`, demand)) return;
    this.guesses.push({ type, demand });
    this.holdInSight(type, demand);
  }

  /** For when more structs have been declared. */
  guessAgain(): void {
    for (const { type, demand } of this.guesses) this.holdInSight(type, demand);
  }

  private holdInSight({ name }: TypeNode, demand: Demand): void {
    const { types } = this.world;
    const [home, ...imported] = name.split('\n');
    const cause = unsure(
      demand.cause.code,
      `${demand.cause.message}, if the value of unknown type here is one`,
    );
    const hasFixedSize = (type: TypeNode, depth = 0): boolean =>
      types.underlying(type).every((inner) => {
        if (inner.kind === 'basic') return /\d|bool/.test(inner.name);
        const parts =
          inner.kind === 'struct'
            ? types.fieldsOf(inner).map((field) => field.type)
            : inner.kind === 'array'
              ? inner.parts
              : undefined;
        return depth < 20 && (parts?.every((part) => hasFixedSize(part, depth + 1)) ?? false);
      });
    for (const [key, [struct]] of [...types.structs]) {
      const folder = key.slice(0, key.indexOf('\t'));
      const isInSight = folder === home || (isExported(struct?.fact.name ?? '') && imported.includes(folder));
      if (isInSight && (demand.exposure !== EXPOSURES.binary || hasFixedSize(types.make('struct', key))))
        this.findings.hold(key, cause, demand.use, undefined);
    }
  }
}

/** A logger asks a pointer to an interface for its methods, and finds none. */
function isBehindPointer({ exposure, isAddressable }: Demand): boolean {
  return isAddressable && exposure.topOverrides !== undefined;
}

function callsFunction({ exposure, isNested }: Demand): boolean {
  return exposure.callsMethods ?? (exposure.callsFunctions === true && !isNested);
}

/** Of two entries with one key, reflect gives the first. */
function valueOfTag(tag: string, exposure: Exposure): string | undefined {
  return tagEntries(tag).find(([key]) => key === exposure.tag)?.[1];
}

function isEncoded({ name, isEmbedded, tag }: Field, exposure: Exposure): boolean {
  const isLeftOut = tag?.includes('-') && valueOfTag(tag, exposure) === '-';
  return !isLeftOut && (isEmbedded === true || isExported(name));
}

/** An encoder puts the fields of such a struct among its holder's, and calls none of its methods. */
function isFlattened({ isEmbedded, tag }: Field, exposure: Exposure): boolean {
  if (!exposure.tag || !exposure.overrides?.length || exposure.columns) return false;
  const [name, ...options] = (tag ? valueOfTag(tag, exposure) : undefined)?.split(',') ?? [];
  // encoding/xml flattens an embedded struct whatever its tag says.
  return options.includes('inline') || (isEmbedded === true && (!name || exposure.tag === 'xml'));
}
