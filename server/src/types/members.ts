// Fields and methods, promoted ones included, and the types that a constraint allows.
import { Attached, gather, newMap, remembered } from '../collections';
import { hasConstraint } from '../packages/build-constraints';
import type {
  FieldDeclaration,
  FieldName,
  FuncBinding,
  InterfaceMethod,
  Signature,
  StructType,
  TypeBinding,
  TypeParamBinding,
} from '../syntax/ast';
import type { SourceFile } from '../syntax/source-file';
import { isExported } from './names';
import { bind, type Resolver } from './resolver';
import {
  type Env,
  type Func,
  type Interface,
  type Named,
  newEnv,
  type Struct,
  type Type,
  unknown,
  type Unknown,
} from './type';

/** A step from a struct to one of its fields. */
export interface FieldStep {
  struct: Struct;
  field: FieldDeclaration;
  name: FieldName;
  /** The struct was reached through a pointer. */
  isIndirect: boolean;
}

/** `path` leads through the embedded fields, and for a field ends with the field itself. */
export type Member =
  | { kind: 'field'; type: Type; path: FieldStep[] }
  | { kind: 'method'; type: Func; path: FieldStep[]; binding: FuncBinding; owner: Named }
  | { kind: 'interfaceMethod'; type: Type; path: FieldStep[] }
  | Unknown;

/** Embedding and constraints can be cyclic in code that does not compile. */
const MOST_TYPES_SEARCHED = 500;

const ERROR_METHOD: Signature = {
  params: [],
  results: [
    { kind: 'var', name: '_', role: 'result', type: { kind: 'name', name: 'string', start: 0, end: 0 } },
  ],
};

export class Members {
  private readonly onValues = new Map<SourceFile, Map<Type, Map<string, Member>>>();
  private readonly onPointers = new Map<SourceFile, Map<Type, Map<string, Member>>>();

  constructor(private readonly resolver: Resolver) {}

  find(type: Type, name: string, from: Env): Member {
    const holder = type.kind === 'pointer' ? type.element() : type;
    const byFile = holder === type ? this.onValues : this.onPointers;
    const byType = remembered(byFile, from.declaration.file, newMap<Type, Map<string, Member>>);
    const known = remembered(byType, holder, newMap<string, Member>);
    let member = known.get(name);
    if (!member) known.set(name, (member = this.inThisBuild(type, name, from)));
    return member;
  }

  private inThisBuild(type: Type, name: string, from: Env): Member {
    const { names, loader } = this.resolver;
    const member = this.search(type, name, from);
    if (member.kind !== 'method' || !loader.everyFile) return member;
    const { file } = member.type.env.declaration;
    if (!hasConstraint(file) || file === from.declaration.file || file === member.owner.env.declaration.file)
      return member;
    const hidden = this.search(type, name, from, member.owner.binding);
    if (hidden.kind === 'unknown') return member;
    names.isChangedByTaggedMethods = true;
    return names.build.lacksTaggedMethods ? hidden : member;
  }

  /** The methods of `skipped` are passed over. */
  private search(type: Type, name: string, from: Env, skipped?: TypeBinding): Member {
    const queue = [{ type, path: [] as FieldStep[] }];
    const seen = new Set<object>();
    let unreadable: Unknown | undefined;
    for (const { type: reached, path } of queue) {
      const pointer = this.core(reached);
      const isIndirect = pointer.kind === 'pointer';
      const holder = isIndirect ? pointer.element() : reached;
      const identity = holder.kind === 'named' ? holder.binding : holder;
      if (seen.has(identity) || seen.size > MOST_TYPES_SEARCHED) continue;
      seen.add(identity);
      const method =
        holder.kind === 'named' && identity !== skipped ? this.methodOf(holder, name, from, path) : undefined;
      if (method) return method;
      // In `P interface{ *T; M() }`, the method is the pointer's.
      const interfaces = this.interfacesOf(reached.kind === 'typeParam' ? reached : holder);
      const declared = gather(interfaces, (found) => interfaceMethod(found, name, from))[0];
      if (declared) return { kind: 'interfaceMethod', type: declared, path };
      const struct = this.core(holder);
      if (struct.kind === 'unknown') unreadable ??= struct;
      if (holder.kind === 'named' && !(struct.kind === 'struct' && fieldsOf(struct.node).byName.has(name)))
        this.resolver.names.noteMissing(
          this.resolver.packageOf(holder.env),
          `${holder.binding.name}.${name}`,
        );
      if (struct.kind !== 'struct') continue;
      this.dependOn(struct, name);
      // Another package's unexported name is a different name.
      const isInSight =
        isExported(name) || struct.env.declaration.file.folder === from.declaration.file.folder;
      const { byName, embedded } = fieldsOf(struct.node);
      const own = isInSight ? byName.get(name) : undefined;
      for (const { field, name: fieldName } of own ? [own] : embedded) {
        const next = {
          type: this.resolver.resolve(field.type, struct.env),
          path: [...path, { struct, field, name: fieldName, isIndirect }],
        };
        if (own) return { kind: 'field', type: next.type, path: next.path };
        queue.push(next);
      }
    }
    return unreadable ?? unknown(`there is no field or method ${name}`);
  }

  /** The methods that an interface or a constraint asks for. */
  methodsRequiredBy(type: Type, spell?: (method: InterfaceMethod, env: Env) => string): string[] {
    return gather(this.interfacesOf(type), ({ source, isError }) =>
      isError
        ? ['Error']
        : (source?.node.methods.map((method) => spell?.(method, source.env) ?? method.name) ?? []),
    );
  }

  /** Notes that an answer rests on one field of a struct, or with `*` on all of them. */
  dependOn({ env: { declaration } }: Struct, field: string): void {
    const { file, entry } = declaration;
    const { loader } = this.resolver;
    if (entry.keyword === 'type' && loader.questions)
      loader.noteQuestion(loader.packageOf(file), `${entry.names[0]}#${field}`);
  }

  /** The underlying type; for a type parameter, that of the first type that it allows. */
  core(type: Type): Type {
    const term = type.kind === 'typeParam' ? this.termsOf(type.binding, type.env)[0] : undefined;
    return this.resolver.underlying(term ?? type);
  }

  /** The types that a parameter's constraint lists. */
  termsOf(param: TypeParamBinding, env: Env): Type[] {
    return this.flatten(this.constraintOf(param, env)).filter(
      (type) => this.resolver.underlying(type).kind !== 'interface',
    );
  }

  /** A receiver's type parameter stands for the one that its type declares. */
  declaredParameter(param: TypeParamBinding, env: Env): { param: TypeParamBinding; env: Env } {
    const { names } = this.resolver;
    const owner =
      param.constraint.length === 0
        ? names.inPackage(this.resolver.packageOf(env), param.owner, env.declaration.file)
        : undefined;
    if (owner?.kind !== 'declared' || owner.binding.kind !== 'type') return { param, env };
    return {
      param: owner.binding.typeParams[param.index] ?? param,
      env: this.resolver.envOf(owner.declaration),
    };
  }

  private constraintOf(binding: TypeParamBinding, where: Env): Type[] {
    const { param, env } = this.declaredParameter(binding, where);
    return param.constraint.map((term) => this.resolver.resolve(term, env));
  }

  private interfacesOf(type: Type): Interface[] {
    const isParameter = type.kind === 'typeParam';
    if (!isParameter && this.resolver.underlying(type).kind !== 'interface') return [];
    return this.flatten(isParameter ? this.constraintOf(type.binding, type.env) : [type])
      .map((found) => this.resolver.underlying(found))
      .filter((found) => found.kind === 'interface');
  }

  /** The types with all that their interfaces embed. */
  private flatten(types: readonly Type[]): Type[] {
    const all = new Set(types);
    for (const type of all) {
      const underlying = this.resolver.underlying(type);
      if (underlying.kind !== 'interface' || !underlying.source || all.size > MOST_TYPES_SEARCHED) continue;
      for (const union of underlying.source.node.embedded)
        for (const term of union) all.add(this.resolver.resolve(term, underlying.source.env));
    }
    return [...all];
  }

  private methodOf(owner: Named, name: string, from: Env, path: FieldStep[]): Member | undefined {
    const isInSight = isExported(name) || owner.env.declaration.file.folder === from.declaration.file.folder;
    if (owner.binding.isLocal || !isInSight) return undefined;
    const found = this.resolver.names.inPackage(
      this.resolver.packageOf(owner.env),
      `${owner.binding.name}.${name}`,
      from.declaration.file,
    );
    if (found?.kind !== 'declared' || found.binding.kind !== 'function') return undefined;
    const { binding, declaration } = found;
    const env =
      owner.args.length > 0
        ? newEnv(declaration, bind(receiverParameters(binding), owner.args))
        : this.resolver.envOf(declaration);
    return {
      kind: 'method',
      binding,
      owner,
      path,
      type: { kind: 'func', signature: binding, env, typeParams: binding.typeParams },
    };
  }
}

type NamedField = Pick<FieldStep, 'field' | 'name'>;

const indexes = new Attached<StructType, { byName: Map<string, NamedField>; embedded: NamedField[] }>();

function fieldsOf(struct: StructType): { byName: Map<string, NamedField>; embedded: NamedField[] } {
  return remembered(indexes, struct, () => {
    const all = gather(struct.fields, (field) => field.names.map((name) => ({ field, name })));
    return {
      byName: new Map(all.toReversed().map((each) => [each.name.name, each])),
      embedded: all.filter(({ field }) => field.isEmbedded),
    };
  });
}

function receiverParameters({ receiver }: FuncBinding): TypeParamBinding[] {
  const type = receiver?.type?.kind === 'unary' ? receiver.type.operand : receiver?.type;
  const args = type?.kind === 'index' ? type.args : [];
  return args.flatMap((arg) =>
    arg.kind === 'name' && arg.binding?.kind === 'typeParam' ? [arg.binding] : [],
  );
}

function interfaceMethod({ source, isError }: Interface, name: string, from: Env): Type[] {
  if (isError && name === 'Error')
    return [{ kind: 'func', signature: ERROR_METHOD, env: from, typeParams: [] }];
  const method = source?.node.methods.find((candidate) => candidate.name === name);
  return source && method
    ? [{ kind: 'func', signature: method.signature, env: source.env, typeParams: [] }]
    : [];
}
