// Type expressions to types.
import type { Loader } from '../packages/loader';
import type { Package } from '../packages/package';
import { type Expr, isTypeLiteral, type TypeBinding, type TypeParamBinding } from '../syntax/ast';
import { MAX_NESTING } from '../syntax/limits';
import { SYNTAX_ERROR } from '../syntax/parse';
import type { Declaration } from '../syntax/source-file';
import { type Build, DeclaredValue, type Entity, Names } from './names';
import { basic, cScalar, PREDECLARED_TYPES } from './predeclared';
import { type Env, type LazyType, type Named, newEnv, type Type, unknown, type Unknown } from './type';

export const TOO_DEEP: Unknown = {
  kind: 'unknown',
  reason: `its definition goes more than ${MAX_NESTING} levels deep, or never ends`,
  isTransient: true,
};

const OWN_ALIAS = unknown('it is an alias of itself');

/** Instances of one generic type, by their arguments in turn. */
interface Instances {
  type?: Type;
  next?: Map<LazyType, Instances>;
}

export class Resolver {
  readonly names: Names;
  private readonly envs = new Map<Declaration, Env>();
  private readonly instances = new Map<TypeBinding, Instances>();
  private depth = 0;

  constructor(
    readonly loader: Loader,
    build?: Build,
  ) {
    this.names = new Names(loader, build);
  }

  envOf(declaration: Declaration): Env {
    let env = this.envs.get(declaration);
    if (!env) this.envs.set(declaration, (env = newEnv(declaration)));
    return env;
  }

  /** Lets go of a declaration's expressions, which are cheapest to collect while they are new. */
  forget(declaration: Declaration): void {
    const env = this.envs.get(declaration);
    env?.denoted.clear();
    if (env) env.valued = undefined;
  }

  packageOf({ declaration }: Env): Package {
    return this.loader.packageOf(declaration.file);
  }

  resolve(expr: Expr, env: Env): Type {
    const known = env.denoted.get(expr);
    if (known) return known;
    if (this.depth > MAX_NESTING) return TOO_DEEP;
    env.denoted.set(expr, OWN_ALIAS);
    this.depth++;
    const type = this.denote(expr, env);
    this.depth--;
    if (type === TOO_DEEP) env.denoted.delete(expr);
    else env.denoted.set(expr, type);
    return type;
  }

  underlying(type: Type): Type {
    if (type.kind !== 'named') return type;
    if (type.underlying) return type.underlying;
    let current: Type = type;
    for (let steps = 0; current.kind === 'named'; steps++) {
      if (steps > MAX_NESTING) return unknown(`${current.binding.name} is defined through itself`);
      current = this.definitionOf(current);
    }
    if (current.kind !== 'unknown') type.underlying = current;
    return current;
  }

  /** What stands to the right of a type's name. */
  definitionOf({ binding, env }: Pick<Named, 'binding' | 'env'>): Type {
    if (binding.type.kind !== 'bad') return this.resolve(binding.type, env);
    return unknown(`${binding.name} is not understood: ${env.declaration.parsed.problem ?? SYNTAX_ERROR}`);
  }

  /** A declared type. Without arguments, a generic one keeps its own parameters. */
  instantiate(binding: TypeBinding, declaration: Declaration, args: readonly LazyType[] = []): Type {
    let entry = this.instances.get(binding);
    if (!entry) this.instances.set(binding, (entry = {}));
    for (const arg of args) {
      const next: Map<LazyType, Instances> = (entry.next ??= new Map<LazyType, Instances>());
      next.set(arg, (entry = next.get(arg) ?? {}));
    }
    if (entry.type) return entry.type;
    const env =
      args.length > 0 ? newEnv(declaration, bind(binding.typeParams, args)) : this.envOf(declaration);
    const type: Type = binding.isAlias
      ? this.definitionOf({ binding, env })
      : { kind: 'named', binding, env, args, underlying: undefined };
    if (type !== TOO_DEEP) entry.type = type;
    return type;
  }

  /** A parameter passed on stays the same argument, so that instances are shared. */
  lazy(expr: Expr, env: Env): LazyType {
    const passedOn =
      expr.kind === 'name' && expr.binding?.kind === 'typeParam' ? env.args?.get(expr.binding) : undefined;
    if (passedOn) return passedOn;
    let known: Type | undefined;
    return () => (known && known.kind !== 'unknown' ? known : (known = this.resolve(expr, env)));
  }

  /** Whether an expression is a type rather than a value. */
  denotesType(expr: Expr, env: Env): boolean {
    switch (expr.kind) {
      case 'name':
      case 'selector': {
        if (expr.kind === 'name' && expr.binding?.kind === 'var') return false;
        const entity = this.names.entityOf(expr, env);
        if (entity instanceof DeclaredValue) return false;
        if (entity?.kind === 'builtin')
          return (
            this.builtinType(entity) !== undefined ||
            (entity.importPath === 'C' && /^(struct|union|enum)_/.test(entity.name))
          );
        return (
          entity?.kind === 'declared' &&
          (entity.binding.kind === 'type' || entity.binding.kind === 'typeParam')
        );
      }
      case 'index':
        return this.denotesType(expr.operand, env);
      case 'unary':
        return expr.operator === '*' && this.denotesType(expr.operand, env);
      default:
        return isTypeLiteral(expr);
    }
  }

  private denote(expr: Expr, env: Env): Type {
    switch (expr.kind) {
      case 'name':
      case 'selector':
        return this.named(expr, [], env);
      case 'index':
        return this.named(
          expr.operand,
          expr.args.map((arg) => this.lazy(arg, env)),
          env,
        );
      case 'unary':
        if (expr.operator === '~') return this.resolve(expr.operand, env);
        return expr.operator === '*'
          ? { kind: 'pointer', element: this.lazy(expr.operand, env), written: expr.operand, env }
          : unknown('this is not a type');
      case 'array':
        return { kind: 'array', element: this.lazy(expr.element, env), node: expr, env };
      case 'slice':
      case 'chan':
        return { kind: expr.kind, element: this.lazy(expr.element, env) };
      case 'map':
        return { kind: 'map', key: this.lazy(expr.key, env), element: this.lazy(expr.element, env) };
      case 'func':
        return { kind: 'func', signature: expr, env, typeParams: [] };
      case 'interface':
        return { kind: 'interface', source: { node: expr, env } };
      case 'struct':
        return { kind: 'struct', node: expr, env };
      default:
        return unknown(
          expr.kind === 'bad' ? (env.declaration.parsed.problem ?? SYNTAX_ERROR) : 'this is not a type',
        );
    }
  }

  private named(expr: Expr, args: readonly LazyType[], env: Env): Type {
    const entity = this.names.entityOf(expr, env);
    if (entity?.kind === 'unknown') return entity;
    const notAType = (): Type => unknown(`${env.declaration.text.slice(expr.start, expr.end)} is not a type`);
    if (entity?.kind === 'builtin') {
      const isC = entity.importPath === 'C';
      return (
        this.builtinType(entity) ??
        (isC ? unknown(`C.${entity.name} is a C type, whose size the C compiler decides`, 'C') : notAType())
      );
    }
    if (entity?.kind !== 'declared') return notAType();
    const { binding, declaration } = entity;
    if (binding.kind === 'typeParam')
      return env.args?.get(binding)?.() ?? { kind: 'typeParam', binding, env };
    if (binding.kind !== 'type') return notAType();
    if (args.length === binding.typeParams.length) return this.instantiate(binding, declaration, args);
    return unknown(`${binding.name} takes ${binding.typeParams.length} type arguments, not ${args.length}`);
  }

  private builtinType({ importPath, name }: Extract<Entity, { kind: 'builtin' }>): Type | undefined {
    if (importPath === 'C') return cScalar(name, this.loader.target.os);
    if (importPath === 'unsafe') return name === 'Pointer' ? basic('unsafe.Pointer') : undefined;
    return PREDECLARED_TYPES.get(name);
  }
}

export function bind(
  params: readonly TypeParamBinding[],
  args: readonly LazyType[],
): Map<TypeParamBinding, LazyType> {
  const bound = new Map<TypeParamBinding, LazyType>();
  for (const param of params) {
    const arg = args[param.index];
    if (arg) bound.set(param, arg);
  }
  return bound;
}
