// Carries an exposure from a value to the structs in it that it affects.
import { dirname } from 'node:path';
import { isStandardPath } from '../../packages/modules';
import type { FieldDeclaration } from '../../syntax/ast';
import type { StructSite } from '../../syntax/struct-sites';
import { fieldTypesOf, structOf, structsWithin, withoutArrays } from '../../types/contents';
import type { Expressions } from '../../types/expressions';
import { isExported } from '../../types/names';
import type { Interface, Named, Struct, Type, Unknown } from '../../types/type';
import { placeIn } from '../reason';
import { BINARY, type Exposure, REFLECTED, tagEntries } from './exposures';
import { type Demand, type Exposed, isSameDemand, type Value } from './flow-graph';
import type { Implementers } from './implementers';
import type { SearchState } from './search-state';
import type { Slots } from './slots';
import { isOpen } from './spread';

/** Ends the walk through generic types that never stop expanding. */
const MOST_VISITS_OF_A_STRUCT = 200;

type Way = 'value' | 'pointer' | 'definition';

export class Reach {
  private readonly visits = new Map<Type, Demand[]>();
  private readonly visitCounts = new Map<object, number>();
  private readonly guessed = new Map<string, Set<Exposure>>();

  constructor(
    private readonly state: SearchState,
    private readonly slots: Slots,
    private readonly implementers: Implementers,
  ) {}

  apply({ source, demand, isStored }: Exposed): void {
    const value = source();
    if (demand.exposure.reach === 'operand') return this.markOperand(value, demand);
    const { expressions } = this.state.sizerFor(demand.declaration.file);
    const hasDynamicParts = this.walk(value.type, demand, expressions, 'value', new Set());
    if (hasDynamicParts || (isStored && isOpen(value.type, expressions))) this.demandAll(value, demand);
  }

  private demandAll({ slots }: Value, demand: Demand): void {
    for (const slot of slots) this.state.graph.demandOf(slot, demand);
  }

  private markOperand(value: Value, demand: Demand): void {
    if (!value.address) return this.demandAll(value, demand);
    const step = value.address.at(-1);
    if (!step || this.state.operands.has(step.name)) return;
    const { declaration, at } = demand;
    this.state.operands.set(step.name, {
      struct: step.struct,
      call: placeIn(declaration.file, declaration.spanOf(at)),
    });
  }

  /** Tells whether the value has dynamic parts outside any struct, for which its own slots answer. */
  private walk(type: Type, demand: Demand, expressions: Expressions, way: Way, path: Set<object>): boolean {
    const into = (part: Type, by: Way = 'value'): boolean => this.walk(part, demand, expressions, by, path);
    const { reach } = demand.exposure;
    const followsPointers = !demand.isNested || reach === 'graph' || reach === 'encoded';
    switch (type.kind) {
      case 'named': {
        // A type that is defined as another has none of that one's methods.
        if (
          path.has(type.binding) ||
          (way !== 'definition' && this.presentsItself(type, demand, expressions, way === 'pointer'))
        )
          return false;
        if (expressions.resolver.packageOf(type.env).importPath === 'reflect') return true;
        path.add(type.binding);
        const isOpen = this.variantsOf(type, demand, expressions).map((variant) =>
          into(expressions.resolver.definitionOf(variant), 'definition'),
        );
        path.delete(type.binding);
        return isOpen.includes(true);
      }
      case 'pointer':
        return followsPointers && into(type.element(), 'pointer');
      case 'slice':
        return (followsPointers || reach === 'printed') && into(type.element());
      case 'array':
        return into(type.element());
      case 'map':
        return reach !== 'bytes' && [into(type.key()), into(type.element())].includes(true);
      case 'tuple':
        return type.types.map((part) => into(part)).includes(true);
      case 'struct':
        this.visitStruct(type, demand);
        return false;
      case 'typeParam':
        this.state.graph.demandOf(this.slots.typeParameter(type.binding, type.env), demand);
        return true;
      case 'interface':
        return this.walkInterface(type, demand, expressions);
      case 'unknown':
        if (this.mayBeAnything(type, demand)) this.guess(demand);
        return true;
      default:
        return false;
    }
  }

  private walkInterface(type: Interface, demand: Demand, { members }: Expressions): boolean {
    const { exposure, isNested, isHidden, declaration } = demand;
    if (isNested && exposure.reach === 'bytes') return false;
    const methods = members.methodNames(type);
    if (methods.length === 0) return true;
    // A walk by reflection would otherwise reach nearly every type of a program.
    if (
      (isNested && exposure.reach === 'graph') ||
      (!isHidden && exposure.overrides?.some((name) => methods.includes(name)))
    )
      return false;
    if (!this.isFirstVisit(type, demand)) return false;
    for (const held of this.implementers.of(methods, type.source?.env.declaration.file, declaration.file)) {
      this.state.graph.expose(() => ({ type: held, slots: [] }), demand);
    }
    return false;
  }

  private isFirstVisit(type: Type, demand: Demand): boolean {
    const earlier = this.visits.get(type) ?? [];
    const folder = dirname(demand.declaration.file.path);
    // What an interface may hold depends on where it is used.
    if (
      earlier.some(
        (other) =>
          isSameDemand(other, demand) &&
          (type.kind === 'struct' || dirname(other.declaration.file.path) === folder),
      )
    )
      return false;
    this.visits.set(type, [...earlier, demand]);
    return true;
  }

  private presentsItself(
    type: Named,
    demand: Demand,
    { members, resolver }: Expressions,
    viaPointer: boolean,
  ): boolean {
    return (demand.isHidden ? [] : (demand.exposure.overrides ?? [])).some((name) => {
      const member = members.find(type, name, resolver.envOf(demand.declaration));
      if (member.kind !== 'method') return member.kind === 'interfaceMethod';
      return viaPointer || member.binding.receiver?.type?.kind !== 'unary';
    });
  }

  /** The type, and those of its name in files for other targets. */
  private variantsOf(type: Named, { declaration }: Demand, { resolver }: Expressions): Named[] {
    const found = type.binding.isLocal
      ? undefined
      : resolver.names.inPackage(resolver.packageOf(type.env), type.binding.name, declaration.file);
    const others =
      found?.kind === 'declared' && found.variants.length > 0 ? [found.declaration, ...found.variants] : [];
    const variants = others.flatMap((other) =>
      other.parsed.bindings.flatMap((binding) =>
        binding.kind === 'type' ? [resolver.instantiate(binding, other, type.args)] : [],
      ),
    );
    return [...new Set([type, ...variants.filter((variant) => variant.kind === 'named')])];
  }

  private visitStruct(struct: Struct, demand: Demand): void {
    const { node, env } = struct;
    const { exposure } = demand;
    const fields = node.fields.filter((field) => isAffected(field, exposure));
    if (hasOrder(fields, exposure)) this.state.hold(node, exposure, demand.declaration, demand.at);

    const inner = { ...demand, isNested: true };

    const count = env.args ? (this.visitCounts.get(node) ?? 0) : 0;
    if (count > MOST_VISITS_OF_A_STRUCT || !this.isFirstVisit(struct, inner)) return;
    this.visitCounts.set(node, count + 1);
    const { resolver } = this.state.sizerFor(demand.declaration.file);
    for (const field of fields) {
      const isHidden =
        exposure.reach === 'printed' &&
        (demand.isHidden || !field.names.every(({ name }) => isExported(name)));
      const source = (): Value => {
        const type = resolver.resolve(field.type, env);
        // A field whose type is missing holds what is assigned to it, which its slot tells.
        return {
          type: type.kind === 'unknown' ? { kind: 'interface' } : type,
          slots: field.names.map((name) => this.slots.field(struct, name)),
        };
      };
      this.state.graph.expose(source, { ...inner, isHidden });
    }
  }

  /** What comes from a package that cannot be read is followed through its inputs. For a contract that is too little. */
  private mayBeAnything({ importPath }: Unknown, { exposure }: Demand): boolean {
    return (
      importPath === undefined ||
      (!isStandardPath(importPath) && (exposure === BINARY || exposure === REFLECTED))
    );
  }

  /** An operand of unknown type may be any struct that its file can name and that suits the use. */
  private guess(demand: Demand): void {
    const { exposure, declaration, at } = demand;
    const { file } = declaration;
    const done = this.guessed.get(file.path) ?? new Set();
    if (done.has(exposure)) return;
    this.guessed.set(file.path, done.add(exposure));
    const cause = { ...exposure, message: `${exposure.message}, if the value of unknown type here is one` };
    for (const { site } of this.state.subjects.values()) {
      if (this.couldBe(site, demand)) this.state.hold(site.node, cause, declaration, at);
    }
  }

  private couldBe(site: StructSite, { exposure, declaration }: Demand): boolean {
    const home = site.declaration.file;
    const { resolver } = this.state.sizerFor(home);
    const isInSight =
      site.declaration.entry.keyword === 'func'
        ? site.declaration === declaration
        : dirname(home.path) === dirname(declaration.file.path) ||
          declaration.file.header.imports.some(
            ({ path }) => isExported(site.node.name) && path === resolver.loader.packageOf(home).importPath,
          );
    if (
      !isInSight ||
      !hasOrder(
        site.node.fields.filter((field) => isAffected(field, exposure)),
        exposure,
      )
    )
      return false;
    if (exposure !== BINARY) return true;
    const isFixedSize = (type: Type): boolean =>
      type.kind === 'struct' || (type.kind === 'basic' && /\d|bool/.test(type.name));
    return [...structsWithin([structOf(site, resolver)], resolver)].every((struct) =>
      fieldTypesOf(struct, resolver).every((type) => isFixedSize(withoutArrays(type, resolver))),
    );
  }
}

function isAffected({ names, isEmbedded, tag }: FieldDeclaration, exposure: Exposure): boolean {
  if (exposure.reach !== 'encoded') return true;
  const isLeftOut = tagEntries(tag).some(([key, value]) => key === exposure.tag && value === '-');
  return !isLeftOut && (isEmbedded || names.some(({ name }) => isExported(name)));
}

/** An encoding of a single field has no order to change. */
function hasOrder(fields: readonly FieldDeclaration[], { reach }: Exposure): boolean {
  return reach !== 'encoded' || fields.length > 1;
}
