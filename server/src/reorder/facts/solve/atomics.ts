// On 32-bit targets a 64-bit atomic operand must be 8-aligned, and the compiler does not see to it.
import { remembered } from '../../../collections';
import type { Facts } from '../facts';
import type { Site } from './graph';
import type { Field, TypeNode } from './type-table';
import type { World } from './world';

/** Generic types can double at each level. */
const MOST_INSTANCES = 100;

/** For a type parameter, all that it is given as an argument. */
function argumentsFor(type: TypeNode, world: World): TypeNode[] {
  return type.kind === 'param'
    ? (world.node(type.name).arrivals ?? []).flatMap(({ token }) => token.type ?? [])
    : [type];
}

/** Every struct whose bytes lie inside a value of one of the types. */
function structsWithin(roots: readonly TypeNode[], world: World): TypeNode[] {
  const { types } = world;
  const reached = new Set(roots);
  const instances = new Map<string, number>();
  for (const type of reached) {
    const count = type.kind === 'struct' && type.parts.length > 0 ? (instances.get(type.name) ?? 0) + 1 : 0;
    instances.set(type.name, Math.max(count, instances.get(type.name) ?? 0));
    if (count > MOST_INSTANCES) continue;
    const parts =
      type.kind === 'struct'
        ? types.fieldsOf(type).map((field) => field.type)
        : type.kind === 'array'
          ? type.parts
          : argumentsFor(type, world).flatMap((each) => types.underlying(each));
    for (const part of parts) reached.add(part);
  }
  return [...reached].filter(({ kind }) => kind === 'struct');
}

function ownStructs(world: World): TypeNode[] {
  return [...world.types.structs.keys()]
    .filter((key) => world.isOwn(key))
    .map((key) => world.types.make('struct', key));
}

/** A struct of ours decides where the operands lie in a dependency's struct that it holds. */
export function readAtomicsOfDependencies(world: World): void {
  const { types } = world;
  for (const struct of structsWithin(ownStructs(world), world)) {
    for (const { name, type } of world.isOwn(struct.name) ? [] : types.fieldsOf(struct))
      if (type.name.endsWith('int64') || type.parts[0]?.name.endsWith('int64'))
        world.read('atomic', struct.name, name);
  }
}

export interface AtomicLayouts {
  /** The keys of the structs that are in front of an operand, or repeated in an array with one. */
  sizeMatters: string[];
  /** Those that hold an operand, each with a slice or an array of it. */
  repeated: Map<string, Site>;
}

export function atomicLayouts(
  files: readonly Facts[],
  world: World,
  operands: ReadonlyMap<string, unknown>,
): AtomicLayouts {
  const repeated = new Map<string, Site>();
  if (operands.size === 0) return { sizeMatters: [], repeated };
  const { types } = world;
  const answers = new Map<TypeNode, boolean>();
  const holdsOperand = (type: TypeNode): boolean =>
    remembered(answers, type, () =>
      structsWithin([type], world).some((struct) =>
        types.fieldsOf(struct).some(({ node }) => operands.has(node)),
      ),
    );
  const isOperand = ({ node, type }: Field): boolean => operands.has(node) || holdsOperand(type);
  const elements = files
    .flatMap((facts) =>
      facts.repeated.flatMap(({ element, at }) =>
        argumentsFor(types.of(facts, element), world).map((type) => ({
          type,
          site: { path: facts.path, at },
        })),
      ),
    )
    .filter(({ type }) => holdsOperand(type));
  for (const { type, site } of elements)
    for (const { kind, name } of types.underlying(type))
      if (kind === 'struct' && site.at > 0 && !repeated.has(name)) repeated.set(name, site);
  const inFront = ownStructs(world).flatMap((struct) => {
    const fields = types.fieldsOf(struct);
    return fields.slice(0, Math.max(0, fields.findLastIndex(isOperand))).map(({ type }) => type);
  });
  const sized = structsWithin([...inFront, ...elements.map(({ type }) => type)], world);
  return { sizeMatters: sized.map(({ name }) => name), repeated };
}
