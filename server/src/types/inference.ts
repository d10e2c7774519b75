// Works out the type arguments of a generic function from the types that its parameters meet.
import type { TypeParamBinding } from '../syntax/ast';
import type { Members } from './members';
import { commonType, defaultType, isUntyped } from './predeclared';
import type { Resolver } from './resolver';
import { type Func, newEnv, type Type, unknown } from './type';

/** Types and method signatures can lead back to themselves. */
const DEEPEST = 12;

export function partsOfSignature(
  { signature, env }: Func,
  resolver: Resolver,
  side: 'params' | 'results',
): Type[] {
  return signature[side].map(({ type }) => (type ? resolver.resolve(type, env) : unknown('it has no type')));
}

/** `results` are known where the function is assigned, and not called. */
export function inferTypeArguments(
  func: Func,
  args: readonly Type[],
  spreads: boolean,
  resolver: Resolver,
  members: Members,
  results: readonly Type[] = [],
): Func {
  if (func.typeParams.length === 0) return func;
  const inferred = new Map<TypeParamBinding, Type>();
  const instance = (): Func => {
    const bound = new Map(func.env.args);
    const env = newEnv(func.env.declaration, bound);
    for (const param of func.typeParams) {
      const type = inferred.get(param);
      // In `[T any, P *T]` and `[T any, P interface{ *T; M() }]`, T gives P.
      const fromConstraint = (): Type | undefined => {
        const [only, ...others] = members.termsOf(param, func.env);
        return only?.kind === 'pointer' && others.length === 0 ? members.termsOf(param, env)[0] : undefined;
      };
      bound.set(param, () =>
        type ? defaultType(type) : (fromConstraint() ?? unknown(`${param.name} cannot be inferred`)),
      );
    }
    return { ...func, env, typeParams: [] };
  };

  const unifyAll = (patterns: readonly Type[], types: readonly Type[], depth: number): void =>
    patterns.forEach((pattern, index) => types[index] && unify(pattern, types[index], depth));

  const unify = (pattern: Type, type: Type, depth: number): void => {
    if (pattern.kind === 'typeParam') {
      const earlier = inferred.get(pattern.binding);
      // Of a defined type and a literal one that it is assignable to, Go takes the defined one.
      const isBetter =
        !earlier ||
        earlier.kind === 'unknown' ||
        (type.kind === 'named' && !/^(named|basic|typeParam)$/.test(earlier.kind));
      return void inferred.set(pattern.binding, isBetter ? type : commonType(earlier, type));
    }
    if (depth > DEEPEST || (pattern.kind === 'named' && pattern.args.length === 0)) return;
    if (pattern.kind === 'named' && type.kind === 'named' && pattern.binding === type.binding)
      return unifyAll(
        pattern.args.map((arg) => arg()),
        type.args.map((arg) => arg()),
        depth + 1,
      );
    const [shape, core] = [resolver.underlying(pattern), members.core(type)];
    if (shape.kind === 'func' && core.kind === 'func') {
      for (const side of ['params', 'results'] as const)
        unifyAll(partsOfSignature(shape, resolver, side), partsOfSignature(core, resolver, side), depth + 1);
    } else if (shape.kind === 'interface') {
      for (const name of depth > 1 ? [] : members.methodsRequiredBy(pattern)) {
        const [wanted, found] = [pattern, type].map((holder) => members.find(holder, name, func.env));
        if (wanted && found && 'type' in wanted && 'type' in found) unify(wanted.type, found.type, depth + 1);
      }
    } else if ('element' in shape && 'element' in core) {
      unify(shape.element(), core.element(), depth + 1);
      if (shape.kind === 'map' && core.kind === 'map') unify(shape.key(), core.key(), depth + 1);
    }
  };
  // In `[S ~[]E, E any]`, S gives E.
  const unifyConstraints = (): void => {
    for (const param of [...(func.env.args?.keys() ?? []), ...func.typeParams]) {
      const type = func.env.args?.get(param)?.() ?? inferred.get(param);
      const [only, ...others] = param.constraint;
      if (!type || isUntyped(type) || !only || others.length > 0) continue;
      const constraint = resolver.resolve(only, func.env);
      const terms = members.termsOf(param, func.env);
      for (const pattern of new Set([constraint, ...(terms.length === 1 ? terms : [])]))
        unify(pattern, type, 0);
    }
  };

  const params = partsOfSignature(func, resolver, 'params');
  const positionOf = (index: number): number => Math.min(index, params.length - 1);
  const isGeneric = (type: Type): type is Func => type.kind === 'func' && type.typeParams.length > 0;
  for (const [index, arg] of args.entries()) {
    const slice = spreads && index === args.length - 1 ? members.core(arg) : undefined;
    const pattern = params[positionOf(index)];
    if (pattern && !isGeneric(arg)) unify(pattern, slice?.kind === 'slice' ? slice.element() : arg, 0);
  }
  unifyAll(results.length > 0 ? partsOfSignature(func, resolver, 'results') : [], results, 0);
  unifyConstraints();
  // A generic function among the arguments takes its own type arguments from those found so far.
  for (const [index, arg] of args.entries()) {
    if (!isGeneric(arg)) continue;
    const [pattern, known] = [params, partsOfSignature(instance(), resolver, 'params')].map(
      (list) => list[positionOf(index)],
    );
    const wanted = known && members.core(known);
    if (pattern && wanted?.kind === 'func')
      unify(
        pattern,
        inferTypeArguments(arg, partsOfSignature(wanted, resolver, 'params'), false, resolver, members),
        0,
      );
  }
  return instance();
}
