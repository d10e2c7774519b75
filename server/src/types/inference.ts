// Works out the type arguments of a call to a generic function from its arguments.
import type { Expr, TypeParamBinding, VarBinding } from '../syntax/ast';
import type { Members } from './members';
import { commonType, defaultType, isUntyped } from './predeclared';
import type { Resolver } from './resolver';
import { type Func, newEnv, type Type, unknown } from './type';

export function inferTypeArguments(
  func: Func,
  args: readonly Type[],
  spreads: boolean,
  resolver: Resolver,
  members: Members,
): Func {
  if (func.typeParams.length === 0) return func;
  const inferred = new Map<TypeParamBinding, Type>();

  const unifyAll = (patterns: readonly VarBinding[], actual: readonly VarBinding[], { env }: Func): void =>
    patterns.forEach((pattern, index) => {
      const type = actual[index]?.type;
      if (type) unify(pattern.type, resolver.resolve(type, env));
    });

  const unify = (pattern: Expr | undefined, type: Type): void => {
    if (pattern?.kind === 'name' && pattern.binding?.kind === 'typeParam') {
      const earlier = inferred.get(pattern.binding);
      inferred.set(pattern.binding, earlier ? commonType(earlier, type) : type);
      return;
    }
    const core = members.core(type);
    if (pattern?.kind === 'index' && type.kind === 'named') {
      pattern.args.forEach((arg, index) =>
        unify(arg, type.args[index]?.() ?? unknown('a type argument is missing')),
      );
    } else if (pattern?.kind === 'unary') {
      if (pattern.operator === '~') unify(pattern.operand, type);
      else if (core.kind === 'pointer') unify(pattern.operand, core.element());
    } else if (pattern?.kind === 'func' && core.kind === 'func') {
      unifyAll(pattern.params, core.signature.params, core);
      unifyAll(pattern.results, core.signature.results, core);
    } else if (pattern && 'element' in pattern && 'element' in core) {
      unify(pattern.element, core.element());
      if (pattern.kind === 'map' && core.kind === 'map') unify(pattern.key, core.key());
    }
  };

  const { params } = func.signature;
  for (const [index, arg] of args.entries()) {
    const param = params[Math.min(index, params.length - 1)];
    const isSpread = spreads && index === args.length - 1;
    const slice = isSpread ? members.core(arg) : undefined;
    unify(param?.type, slice?.kind === 'slice' ? slice.element() : arg);
  }
  // In `[S ~[]E, E any]`, S gives E.
  for (const param of [...(func.env.args?.keys() ?? []), ...func.typeParams]) {
    const type = func.env.args?.get(param)?.() ?? inferred.get(param);
    if (type && !isUntyped(type) && param.constraint.length === 1) unify(param.constraint[0], type);
  }

  const bound = new Map(func.env.args);
  const env = newEnv(func.env.declaration, bound);
  for (const param of func.typeParams) {
    const [only, ...others] = param.constraint;
    // In `[T any, P *T]`, T gives P.
    const followsFromConstraint = only?.kind === 'unary' && others.length === 0;
    const type = inferred.get(param);
    bound.set(param, () =>
      type
        ? defaultType(type)
        : followsFromConstraint
          ? resolver.resolve(only, env)
          : unknown(`${param.name} cannot be inferred`),
    );
  }
  return { ...func, env, typeParams: [] };
}
