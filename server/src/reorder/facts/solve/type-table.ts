// The types of the workspace in one table: what they are defined as, their fields and their methods.
import { append, gather, newMap, remembered } from '../../../collections';
import {
  type FieldFact,
  type Facts,
  type MethodFact,
  type StructFact,
  type TermId,
  type TermKind,
  type TypeFact,
} from '../facts';
import { nodeName, partsOfKey } from '../keys';

export interface TypeNode {
  id: number;
  kind: TermKind;
  name: string;
  /** For a struct, the arguments of the generic type that it defines. */
  parts: readonly TypeNode[];
  depth: number;
  /** Those of the named types and structs that it is written with. */
  keys: readonly string[];
  hasParameter: boolean;
}

export interface Field extends Omit<FieldFact, 'type'> {
  type: TypeNode;
  /** The name of its node. */
  node: string;
  path: string;
}

export interface Located<Fact> {
  fact: Fact;
  facts: Facts;
}

/** Generic types can expand for ever, and double at each level. */
const DEEPEST = 12;
const MOST_INSTANCES = 200;

export class TypeTable {
  /** Each has one declaration for each build in which it differs. */
  readonly structs = new Map<string, Located<StructFact>[]>();
  readonly types = new Map<string, Located<TypeFact>[]>();
  readonly foreignMethods = new Map<string, string>();
  private readonly methods = new Map<string, Located<MethodFact>[]>();
  private readonly interned = new Map<string, Map<string, TypeNode>>();
  private ids = 0;
  private readonly byFile = new Map<Facts, TypeNode[]>();
  private readonly underlyings = new Map<TypeNode, TypeNode[]>();
  private readonly fieldLists = new Map<TypeNode, Field[]>();

  add(facts: Facts): void {
    for (const fact of facts.structs) append(this.structs, fact.key, { fact, facts });
    for (const fact of facts.types) append(this.types, fact.key, { fact, facts });
    for (const [key, names] of Object.entries(facts.foreign)) this.foreignMethods.set(key, names);
    for (const fact of facts.methods) append(this.methods, fact.owner, { fact, facts });
  }

  of(facts: Facts, id: TermId): TypeNode {
    const known = remembered(this.byFile, facts, () => []);
    const [kind, name, ...parts] = known[id] ? [] : (facts.terms[id] ?? []);
    return (known[id] ??= this.make(
      kind ?? 'basic',
      name ?? '',
      parts.map((part) => this.of(facts, part)),
    ));
  }

  make(kind: TermKind, name: string, parts: readonly TypeNode[] = []): TypeNode {
    const depth = Math.max(0, ...parts.map((part) => part.depth + 1));
    if (depth > DEEPEST) return this.make('basic', '');
    const identity = `${kind}${parts.map(({ id }) => id).join()}`;
    return remembered(remembered(this.interned, name, newMap<string, TypeNode>), identity, () => {
      const keys = new Set([
        ...(kind === 'named' || kind === 'struct' ? [name] : []),
        ...gather(parts, (part) => part.keys),
      ]);
      const hasParameter = kind === 'param' || parts.some((part) => part.hasParameter);
      return { id: this.ids++, kind, name, parts, depth, keys: [...keys], hasParameter };
    });
  }

  /** One for each target on which it differs. A type that is not declared in the workspace is its own. */
  underlying(type: TypeNode): readonly TypeNode[] {
    const declared = type.kind === 'named' ? this.types.get(type.name) : undefined;
    if (!declared) return [type];
    return remembered(this.underlyings, type, () => {
      this.underlyings.set(type, []);
      const definitions = declared.map(({ facts, fact }) =>
        this.substitute(this.of(facts, fact.definition), type.parts),
      );
      return [...new Set(definitions.flatMap((definition) => this.underlying(definition)))];
    });
  }

  /** Those of all its variants. Past the limit, an instance has the type parameters, which stand for all arguments. */
  fieldsOf(struct: TypeNode): readonly Field[] {
    const args = (): readonly TypeNode[] =>
      (this.interned.get(struct.name)?.size ?? 0) > MOST_INSTANCES ? [] : struct.parts;
    return remembered(this.fieldLists, struct, () =>
      gather(this.structs.get(struct.name) ?? [], ({ facts, fact }) =>
        fact.fields.map((field) => ({
          ...field,
          type: this.substitute(this.of(facts, field.type), args()),
          node: nodeName(struct.name, `.${field.name}`),
          path: facts.path,
        })),
      ),
    );
  }

  /** Those that are written with a named type as their receiver, in any build. */
  declaredMethods(key: string): readonly Located<MethodFact>[] {
    return this.methods.get(key) ?? [];
  }

  /** Puts a generic type's arguments in the place of its parameters. */
  substitute(type: TypeNode, args: readonly TypeNode[]): TypeNode {
    if (args.length === 0) return type;
    if (type.kind === 'param') return args[Number(partsOfKey(type.name).slot.slice(1))] ?? type;
    return this.make(
      type.kind,
      type.name,
      type.kind === 'struct' ? args : type.parts.map((part) => this.substitute(part, args)),
    );
  }
}

/** Whether two types are identical for some type arguments, as far as their terms tell. */
export function mayMatch(a: TypeNode, b: TypeNode): boolean {
  const isAnything = ({ kind, name }: TypeNode): boolean => kind === 'param' || (kind === 'basic' && !name);
  if (a === b || isAnything(a) || isAnything(b)) return true;
  const isNamedAlike = /^(struct|interface|array)$/.test(a.kind) || a.name === b.name;
  return (
    a.kind === b.kind &&
    isNamedAlike &&
    a.parts.every((part, index) => mayMatch(part, b.parts[index] ?? part))
  );
}

export function pointee(type: TypeNode): TypeNode {
  return (type.kind === 'pointer' && type.parts[0]) || type;
}
