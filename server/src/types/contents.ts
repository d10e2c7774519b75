import type { StructType } from '../syntax/ast';
import { MAX_NESTING } from '../syntax/limits';
import type { StructSite } from '../syntax/struct-sites';
import type { Resolver } from './resolver';
import type { Struct, Type } from './type';

export function structOf({ node, declaration }: StructSite, resolver: Resolver): Struct {
  return resolver.resolve(node, resolver.envOf(declaration)) as Struct;
}

export function fieldTypesOf({ node, env }: Struct, resolver: Resolver): Type[] {
  return node.fields.map((field) => resolver.resolve(field.type, env));
}

/** The underlying type with its arrays peeled off. */
export function withoutArrays(type: Type, resolver: Resolver): Type {
  let inner = resolver.underlying(type);
  for (let depth = 0; inner.kind === 'array' && depth < MAX_NESTING; depth++)
    inner = resolver.underlying(inner.element());
  return inner;
}

/** Generic types that never stop expanding would otherwise be followed for ever. */
const MOST_INSTANCES_OF_A_STRUCT = 20;

/** Every struct whose bytes lie inside a value of one of the types, itself included. */
export function structsWithin(types: readonly Type[], resolver: Resolver): Set<Struct> {
  const found = new Set<Struct>();
  const instances = new Map<StructType, number>();
  const add = (type: Type): void => {
    const inner = withoutArrays(type, resolver);
    if (inner.kind !== 'struct' || found.has(inner)) return;
    const count = instances.get(inner.node) ?? 0;
    instances.set(inner.node, count + 1);
    if (count < MOST_INSTANCES_OF_A_STRUCT) found.add(inner);
  };
  types.forEach(add);
  for (const struct of found) fieldTypesOf(struct, resolver).forEach(add);
  return found;
}
