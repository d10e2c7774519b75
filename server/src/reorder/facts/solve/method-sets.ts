// The methods of a type in all builds: with the promoted ones, and with those that only a pointer to it has.
import { append, remembered } from '../../../collections';
import { isExported } from '../../../types/names';
import { type MethodFact, NONE, UNRELIABLE } from '../facts';
import { type Field, type Located, pointee, type TypeNode, type TypeTable } from './type-table';

export interface Method {
  /** The function's key; absent where it is a method of an embedded interface, or of a type that is not followed. */
  key?: string;
  /** The embedded field that it is promoted from. */
  field?: Field;
  needsAddress: boolean;
  /** It is there in every build, and has the signature that fmt or an encoder wants of one with its name. */
  isReliable: boolean;
  isOwnOnly?: boolean;
  signature?: TypeNode;
}

/** A name has several methods where builds differ in which one it means. */
type MethodSet = ReadonlyMap<string, readonly Method[]>;

interface Embedded {
  type: TypeNode;
  field?: Field;
  isIndirect: boolean;
  isInEveryBuild: boolean;
}

/** Methods, and fields. */
type Members = Map<string, { method?: Method; isInEveryBuild: boolean }[]>;

export class MethodSets {
  private readonly known = new Map<TypeNode, MethodSet>();
  private readonly incomplete = new Set<TypeNode>();

  constructor(private readonly types: TypeTable) {}

  of(type: TypeNode): MethodSet {
    return remembered(this.known, type, () => this.find(type));
  }

  /** Whether it is, or embeds, a type whose methods are not known. */
  isIncomplete(type: TypeNode): boolean {
    return this.of(type) && this.incomplete.has(type);
  }

  /** Whether a type implements an interface. `names` are those of its term. */
  fit(type: TypeNode, names: string): 'yes' | 'no' | 'perhaps' {
    const methods = this.of(type);
    const wanted = names.split(' ');
    const listed = this.types.foreignMethods.get(pointee(type).name)?.replaceAll(UNRELIABLE, '').split(' ');
    if (listed && wanted.some((name) => isExported(name) && !listed.includes(name.replace(UNRELIABLE, ''))))
      return 'no';
    if (!wanted.every((name) => methods.has(name.replace(UNRELIABLE, ''))))
      return this.incomplete.has(type) ? 'yes' : 'no';
    return wanted.every((name) => methods.get(name)?.some(({ isReliable }) => isReliable) ?? true)
      ? 'yes'
      : 'perhaps';
  }

  /** The shallowest member of a name hides the others, and two at one depth hide each other. */
  private find(type: TypeNode): MethodSet {
    const methods = new Map<string, Method[]>();
    const settled = new Set<string>();
    const contested = new Set<string>();
    const seen = new Set<TypeNode>();
    let level: Embedded[] = [{ type, isIndirect: type.kind === 'pointer', isInEveryBuild: true }];
    while (level.length > 0) {
      if (level.some((embedded) => this.hasUnlistedMembers(embedded))) this.incomplete.add(type);
      const found: Members = new Map();
      const next = level.flatMap((embedded) => this.addMembers(embedded, found));
      for (const [name, members] of found) {
        if (settled.has(name)) continue;
        const certain = members.filter(({ isInEveryBuild }) => isInEveryBuild).length;
        if (certain > 0) settled.add(name);
        if (this.incomplete.has(type) || certain < members.length) contested.add(name);
        for (const { method } of certain > 1 ? [] : members)
          if (method) append(methods, name, contested.has(name) ? { ...method, isReliable: false } : method);
      }
      for (const embedded of level) seen.add(pointee(embedded.type));
      level = next.filter((embedded) => !seen.has(pointee(embedded.type)));
    }
    return methods;
  }

  private hasUnlistedMembers({ type, field }: Embedded): boolean {
    const { kind, name } = pointee(type);
    if (kind === 'named') return !this.types.types.has(name) && field?.methods === undefined;
    return kind === 'param' || (kind === 'interface' ? name === '' : name.startsWith('reflect.'));
  }

  /** Gives the fields that it embeds in turn. */
  private addMembers(
    { type, field, isIndirect, isInEveryBuild: isReached }: Embedded,
    found: Members,
  ): Embedded[] {
    const { types } = this;
    const holder = pointee(type);
    const listed =
      holder.kind === 'interface' ? holder.name : types.types.has(holder.name) ? '' : field?.methods;
    for (const name of new Set(field && listed?.split(' '))) {
      const isReliable = !name.endsWith(UNRELIABLE);
      const isInEveryBuild = isReached && (isReliable || holder.kind === 'interface');
      append(found, name.replace(UNRELIABLE, ''), {
        method: { field, needsAddress: false, isReliable },
        isInEveryBuild,
      });
    }
    const declared = holder.kind === 'named' ? types.declaredMethods(holder.name) : [];
    const byName = new Map<string, [Located<MethodFact>, ...Located<MethodFact>[]]>();
    for (const each of declared) append(byName, each.fact.name, each);
    for (const [name, variants] of byName) {
      const [{ fact, facts }] = variants;
      const isBeside = (path: string): boolean => variants.some((each) => each.facts.path === path);
      const isInEveryBuild =
        !fact.isOptional || (types.types.get(holder.name) ?? []).every((each) => isBeside(each.facts.path));
      const method = {
        key: `${holder.name}.${name}`,
        field,
        needsAddress: fact.isOnPointer && !isIndirect,
        isReliable: variants.every((each) => !each.fact.isUnreliable),
        isOwnOnly: variants.every((each) => each.fact.isOwnOnly),
        signature:
          fact.signature === NONE
            ? undefined
            : types.substitute(types.of(facts, fact.signature), holder.parts),
      };
      append(found, name, { method, isInEveryBuild: isReached && isInEveryBuild });
    }
    const shapes = types.underlying(holder);
    const structs = shapes.filter(({ kind }) => kind === 'struct');
    const isOnly = shapes.length === 1 && structs.every(({ name }) => types.structs.get(name)?.length === 1);
    const isInEveryBuild = isReached && isOnly;
    const fields = structs.flatMap((struct) => types.fieldsOf(struct));
    for (const { name } of fields) append(found, name, { isInEveryBuild });
    return fields
      .filter(({ isEmbedded }) => isEmbedded)
      .map((each) => ({
        type: each.type,
        field: each,
        isIndirect: isIndirect || each.type.kind === 'pointer',
        isInEveryBuild,
      }));
  }
}
