// The methods of a type in all builds: with the promoted ones, and with those that only a pointer to it has.
import { append, gather, newMap, remembered } from '../../../collections';
import { NAMESAKE_MARKS } from '../facts';
import { WRAPPER_METHODS } from '../known-packages';
import { type Field, pointee, type TypeNode, type TypeTable } from './type-table';

export interface Method {
  /** The function's key; absent where it is a method of an embedded interface. */
  key?: string;
  /** The embedded field that it is promoted from. */
  field?: Field;
  needsAddress: boolean;
  /** It is there in every build, and is no namesake of one that fmt or an encoder calls. */
  isReliable: boolean;
  /** It is a namesake in every build that has it. */
  isNamesake?: boolean;
  library?: string;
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

/** A method, or a field. */
interface Member {
  method?: Method;
  isInEveryBuild: boolean;
}

export class MethodSets {
  private readonly known = new Map<TypeNode, MethodSet>();
  /** Those that embed a type whose methods are not listed. */
  private readonly blurred = new Set<TypeNode>();
  private readonly implementers = new Map<string, Map<TypeNode, boolean>>();
  private readonly notOfWrappers = new Map<string, string>();

  constructor(private readonly types: TypeTable) {}

  of(type: TypeNode): MethodSet {
    return remembered(this.known, type, () => this.find(type));
  }

  /** `names` are those of an interface's term. */
  mayImplement(type: TypeNode, names: string): boolean {
    const has = (name: string): boolean | undefined =>
      name === '' ||
      this.of(type)
        .get(plain(name))
        ?.some(({ isNamesake }) => !isNamesake || name !== plain(name));
    const known = remembered(this.implementers, names, newMap<TypeNode, boolean>);
    return remembered(known, type, () => names.split(' ').every(has));
  }

  /** As `mayImplement`, or it is an error whose wrapper may, or what it embeds may have the methods. */
  mayPassFor(type: TypeNode, names: string): boolean {
    const own = remembered(this.notOfWrappers, names, withoutWrapperMethods);
    const methods = this.of(type);
    return (
      this.blurred.has(type) || this.mayImplement(type, own !== names && methods.has('Error') ? own : names)
    );
  }

  allOf(type: TypeNode): Method[] {
    return gather([...this.of(type).values()], (methods) => methods);
  }

  /** The shallowest member of a name hides the others, and two at one depth hide each other. */
  private find(type: TypeNode): MethodSet {
    const methods = new Map<string, Method[]>();
    const settled = new Set<string>();
    const contested = new Set<string>();
    const seen = new Set<TypeNode>();
    let level: Embedded[] = [{ type, isIndirect: type.kind === 'pointer', isInEveryBuild: true }];
    while (level.length > 0) {
      if (level.some(hasUnlistedMembers)) this.blurred.add(type);
      const found = new Map<string, Member[]>();
      const next = level.flatMap((embedded) => this.addMembers(embedded, found));
      for (const [name, members] of found) {
        if (settled.has(name)) continue;
        const certain = members.filter(({ isInEveryBuild }) => isInEveryBuild).length;
        if (certain > 0) settled.add(name);
        if (this.blurred.has(type) || certain < members.length) contested.add(name);
        for (const { method } of certain > 1 ? [] : members)
          if (method) append(methods, name, contested.has(name) ? { ...method, isReliable: false } : method);
      }
      for (const embedded of level) seen.add(pointee(embedded.type));
      level = next.filter((embedded) => !seen.has(pointee(embedded.type)));
    }
    return methods;
  }

  /** Gives the fields that it embeds in turn. */
  private addMembers(embedded: Embedded, found: Map<string, Member[]>): Embedded[] {
    const { types } = this;
    const { field: via, isIndirect, isInEveryBuild: isReached } = embedded;
    const holder = pointee(embedded.type);
    const shapes = types.underlying(holder);
    const structs = shapes.filter(({ kind }) => kind === 'struct');
    if (holder.kind === 'interface' && via) {
      for (const name of holder.name.split(' ')) {
        const method = {
          field: via,
          needsAddress: false,
          isReliable: name === plain(name),
          isNamesake: name.endsWith(NAMESAKE_MARKS.surely),
        };
        append(found, plain(name), { method, isInEveryBuild: isReached });
      }
    }
    for (const { fact, isInEveryBuild, namesake, library, signature } of types.declaredMethods(holder)) {
      const method = {
        key: `${holder.name}.${fact.name}`,
        field: via,
        needsAddress: fact.isOnPointer && !isIndirect,
        isReliable: !namesake,
        isNamesake: namesake === 'surely',
        library,
        signature,
      };
      append(found, fact.name, { method, isInEveryBuild: isReached && isInEveryBuild });
    }
    const byName = new Map<string, Field[]>();
    for (const struct of structs)
      for (const field of types.fieldsOf(struct)) append(byName, field.name, field);
    const variants = structs.reduce(
      (sum, struct) => sum + types.variantsOf(struct).length - 1,
      shapes.length,
    );
    const next: Embedded[] = [];
    for (const [name, fields] of byName) {
      append(found, name, { isInEveryBuild: isReached && fields.length >= variants });
      const byType = new Map<TypeNode, Field[]>();
      for (const field of fields) if (field.isEmbedded) append(byType, field.type, field);
      for (const [type, same] of byType)
        next.push({
          type,
          field: same[0],
          isIndirect: isIndirect || type.kind === 'pointer',
          isInEveryBuild: isReached && same.length >= variants,
        });
    }
    return next;
  }
}

/** The terms of `reflect.Type`, `reflect.Value` and a type that is not known name no methods. */
function hasUnlistedMembers({ type, field }: Embedded): boolean {
  const { kind, name } = pointee(type);
  return field !== undefined && name === (kind === 'interface' ? '' : 'reflect.Type');
}

function withoutWrapperMethods(names: string): string {
  return names
    .split(' ')
    .filter((name) => !WRAPPER_METHODS.test(name))
    .join(' ');
}

function plain(name: string): string {
  return name.endsWith(NAMESAKE_MARKS.surely) || name.endsWith(NAMESAKE_MARKS.perhaps)
    ? name.slice(0, -1)
    : name;
}
