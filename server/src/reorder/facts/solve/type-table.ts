// The types of all files in one table: what they are defined as, their fields and their methods.
import { addNew, append, gather, newMap, remembered } from '../../../collections';
import {
  type FieldFact,
  type Facts,
  type MethodFact,
  NONE,
  type StructFact,
  type TermId,
  type TermKind,
  type TypeFact,
} from '../facts';
import { nodeName, partsOfKey } from '../keys';
import { CONTAINERS } from '../known-packages';

export interface TypeNode {
  id: number;
  kind: TermKind;
  name: string;
  /** For a struct, the arguments of the generic type that it defines. */
  parts: readonly TypeNode[];
  depth: number;
  /** Those of the named types and structs that it is written with. */
  keys: readonly string[];
}

export interface Field extends Omit<FieldFact, 'type'> {
  type: TypeNode;
  /** The name of its node. */
  node: string;
  path: string;
}

export interface DeclaredMethod {
  fact: MethodFact;
  isInEveryBuild: boolean;
  /** Over all its declarations. */
  namesake: MethodFact['namesake'];
  library: string | undefined;
  signature: TypeNode | undefined;
}

export interface Located<Fact> {
  fact: Fact;
  facts: Facts;
}

/** Generic types can expand for ever. */
const DEEPEST = 12;
const newList = (): TypeNode[] => [];

export class TypeTable {
  readonly structs = new Map<string, Located<StructFact>[]>();
  readonly types = new Map<string, Located<TypeFact>[]>();
  private readonly methods = new Map<string, Located<MethodFact>[]>();
  private readonly interned = new Map<string, Map<string, TypeNode>>();
  private ids = 0;
  private readonly withMethods = new Set<Facts>();
  private readonly consulted = new Set<string>();
  private readonly byFile = new Map<Facts, TypeNode[]>();
  private readonly underlyings = new Map<TypeNode, TypeNode[]>();
  private readonly variantFields = new Map<TypeNode, Field[][]>();
  private readonly fieldLists = new Map<TypeNode, Field[]>();

  /** `require` has a declaration of a dependency read, and added here. */
  constructor(private readonly require: (lookup: 'named' | 'methods', key: string) => void) {}

  add(facts: Facts): void {
    for (const fact of facts.structs) append(this.structs, fact.key, { fact, facts });
    for (const fact of facts.types) append(this.types, fact.key, { fact, facts });
    this.addMethods(facts);
  }

  addMethods(facts: Facts): void {
    if (facts.methods.length === 0 || !addNew(this.withMethods, facts)) return;
    for (const fact of facts.methods) append(this.methods, fact.owner, { fact, facts });
  }

  /** Whether they add to a type that has been asked about. */
  isOutdatedBy(facts: Facts): boolean {
    const { consulted, withMethods } = this;
    return (
      [...facts.structs, ...facts.types].some(({ key }) => consulted.has(key)) ||
      (!withMethods.has(facts) && facts.methods.some(({ owner }) => consulted.has(owner)))
    );
  }

  private consult(key: string): void {
    this.consulted.add(key);
    this.require('named', key);
  }

  of(facts: Facts, id: TermId): TypeNode {
    return remembered(this.byFile, facts, newList)[id] ?? this.convert(facts, id);
  }

  private convert(facts: Facts, id: TermId): TypeNode {
    const known = remembered(this.byFile, facts, newList);
    const [kind, name, ...parts] = facts.terms[id] ?? ['basic', ''];
    return (known[id] = this.make(
      kind,
      name,
      parts.map((part) => this.of(facts, part)),
    ));
  }

  make(kind: TermKind, name: string, parts: readonly TypeNode[] = []): TypeNode {
    let depth = 0;
    let identity: string = kind;
    for (const part of parts) {
      depth = Math.max(depth, part.depth + 1);
      identity += part.id + ',';
    }
    if (depth > DEEPEST) return this.make('basic', '');
    // Names are long, and one that is no part of a new string is hashed only once.
    return remembered(remembered(this.interned, name, newMap<string, TypeNode>), identity, () => {
      const keys = new Set(kind === 'named' || kind === 'struct' ? [name] : []);
      for (const part of parts) for (const key of part.keys) keys.add(key);
      return { id: this.ids++, kind, name, parts, depth, keys: [...keys] };
    });
  }

  /** One for each target on which it differs. */
  underlying(type: TypeNode): readonly TypeNode[] {
    if (type.kind !== 'named') return [type];
    return remembered(this.underlyings, type, () => {
      this.underlyings.set(type, []);
      this.consult(type.name);
      const definitions = (this.types.get(type.name) ?? []).map(({ facts, fact }) =>
        this.substitute(this.of(facts, fact.definition), type.parts),
      );
      return [...new Set(definitions.flatMap((definition) => this.underlying(definition)))];
    });
  }

  /** Its declarations, one for each build in which it differs. */
  variantsOf({ name }: TypeNode): readonly Located<StructFact>[] {
    this.consult(name);
    return this.structs.get(name) ?? [];
  }

  /** Those of all its variants. */
  fieldsOf(struct: TypeNode): readonly Field[] {
    return remembered(this.fieldLists, struct, () => gather(this.fieldsByVariant(struct), (own) => own));
  }

  fieldsByVariant(struct: TypeNode): readonly (readonly Field[])[] {
    return remembered(this.variantFields, struct, () =>
      this.variantsOf(struct).map(({ facts, fact }) =>
        fact.fields.map(({ name, type, at, tag, isEmbedded }) => ({
          name,
          at,
          tag,
          isEmbedded,
          type: this.substitute(this.of(facts, type), struct.parts),
          node: nodeName(struct.name, `.${name}`),
          path: facts.path,
        })),
      ),
    );
  }

  /** Those that are written with a named type as their receiver, one for each name. */
  declaredMethods(holder: TypeNode): DeclaredMethod[] {
    const declared = holder.kind === 'named' ? this.types.get(holder.name) : undefined;
    if (declared) this.require('methods', holder.name);
    const methods = (declared && this.methods.get(holder.name)) ?? [];
    const isBesideEachVariant = (name: string): boolean =>
      declared?.every(({ facts: { path } }) =>
        methods.some((each) => each.fact.name === name && each.facts.path === path),
      ) ?? false;
    // Of a dependency's method, only its own declaration gives the signature.
    const byName = new Map<string, Located<MethodFact>>();
    const disputed = new Set<string>();
    for (const each of methods) {
      const other = byName.get(each.fact.name);
      if (other && other.fact.namesake !== each.fact.namesake) disputed.add(each.fact.name);
      if (each.fact.signature !== NONE || !other) byName.set(each.fact.name, each);
    }
    return Array.from(byName.values(), ({ fact, facts }) => ({
      fact,
      isInEveryBuild: !fact.isOptional || isBesideEachVariant(fact.name),
      namesake: disputed.has(fact.name) ? 'perhaps' : fact.namesake,
      library: declared?.[0]?.fact.library,
      signature:
        fact.signature === NONE ? undefined : this.substitute(this.of(facts, fact.signature), holder.parts),
    }));
  }

  /** Of an exported method that has been read. */
  signatureOf(owner: string, name: string): TypeNode | undefined {
    const found = this.methods.get(owner)?.find(({ fact }) => fact.name === name && fact.signature !== NONE);
    return found && this.of(found.facts, found.fact.signature);
  }

  /** Has the declaration of a type read, and of those that it embeds. */
  open(type: TypeNode): void {
    const reached = new Set([pointee(type)]);
    for (const holder of reached)
      for (const shape of reached.size > DEEPEST ** 2 ? [] : this.underlying(holder))
        for (const field of shape.kind === 'struct' ? this.fieldsOf(shape) : [])
          if (field.isEmbedded) reached.add(pointee(field.type));
  }

  /** Whether a value of the type has a node. */
  isOpen(type: TypeNode, depth = 0): boolean {
    if (type.kind === 'basic') return ['unsafe.Pointer', 'uintptr', 'reflect.Type'].includes(type.name);
    if (type.kind === 'struct' || depth > DEEPEST) return false;
    const parts = type.kind === 'named' ? this.underlying(type) : type.parts;
    return (
      type.kind === 'interface' || type.kind === 'param' || parts.some((part) => this.isOpen(part, depth + 1))
    );
  }

  /** As `isOpen`, or it is a container of the standard library. */
  hasContents(type: TypeNode, depth = 0): boolean {
    if (this.isOpen(type)) return true;
    const { kind, name, parts } = pointee(type);
    const holds = ({ facts, fact: { library, definition } }: Located<TypeFact>): boolean =>
      library
        ? CONTAINERS.has(`${library}.${partsOfKey(name).name}`) || parts.some((part) => this.isOpen(part))
        : this.hasContents(this.of(facts, definition), depth + 1);
    return kind === 'named' && depth < DEEPEST && (this.types.get(name)?.some(holds) ?? false);
  }

  /** Puts a generic type's arguments in the place of its parameters. */
  private substitute(type: TypeNode, args: readonly TypeNode[]): TypeNode {
    if (args.length === 0) return type;
    if (type.kind === 'param') return args[Number(partsOfKey(type.name).slot.slice(1))] ?? type;
    return this.make(
      type.kind,
      type.name,
      type.kind === 'struct' ? args : type.parts.map((part) => this.substitute(part, args)),
    );
  }
}

export function pointee(type: TypeNode): TypeNode {
  return (type.kind === 'pointer' && type.parts[0]) || type;
}

/** As a user would call it. */
export function nameOfKey(key: string): string {
  const { name } = partsOfKey(key);
  const [outer = '', inner] = name.split('/');
  return inner?.includes('#')
    ? inner.slice(0, inner.indexOf('#'))
    : inner === undefined
      ? name
      : `a function in ${outer}`;
}
