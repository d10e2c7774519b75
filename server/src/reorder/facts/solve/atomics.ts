// On 32-bit targets a 64-bit atomic operand must be 8-aligned, and the compiler does not see to it.
import { remembered } from '../../../collections';
import type { Facts } from '../facts';
import type { Field, TypeNode, TypeTable } from './type-table';
import type { World } from './world';

/** Every struct whose bytes lie inside a value of one of the types. */
function structsWithin(roots: readonly TypeNode[], types: TypeTable): TypeNode[] {
  const reached = new Set(roots);
  for (const type of reached) {
    const parts =
      type.kind === 'struct'
        ? types.fieldsOf(type).map((field) => field.type)
        : type.kind === 'array'
          ? type.parts
          : types.underlying(type);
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
  for (const struct of structsWithin(ownStructs(world), types)) {
    for (const { name, type } of world.isOwn(struct.name) ? [] : types.fieldsOf(struct))
      if (type.name.endsWith('int64') || type.parts[0]?.name.endsWith('int64'))
        world.read('atomic', struct.name, name);
  }
}

/** Those in front of an operand, and those that are repeated in an array with one. */
export function structsWhoseSizeMatters(
  files: readonly Facts[],
  world: World,
  operands: ReadonlyMap<string, unknown>,
): string[] {
  if (operands.size === 0) return [];
  const { types } = world;
  const answers = new Map<TypeNode, boolean>();
  const holdsOperand = (type: TypeNode): boolean =>
    remembered(answers, type, () =>
      structsWithin([type], types).some((struct) =>
        types.fieldsOf(struct).some(({ node }) => operands.has(node)),
      ),
    );
  const isOperand = ({ node, type }: Field): boolean => operands.has(node) || holdsOperand(type);
  const elements = files.flatMap((facts) => facts.repeated.map((term) => types.of(facts, term)));
  const inFront = ownStructs(world).flatMap((struct) => {
    const fields = types.fieldsOf(struct);
    return fields.slice(0, Math.max(0, fields.findLastIndex(isOperand))).map(({ type }) => type);
  });
  return structsWithin([...inFront, ...elements.filter(holdsOperand)], types).map(({ name }) => name);
}
