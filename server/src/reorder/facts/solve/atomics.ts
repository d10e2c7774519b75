// On 32-bit targets a 64-bit atomic operand must be 8-aligned, and the compiler does not see to it.
import { remembered } from '../../../collections';
import type { Facts } from '../facts';
import type { ByKey, Uses } from '../messages';
import type { Site } from './graph';
import type { Field, TypeNode } from './type-table';
import type { World } from './world';

const MAY_BE_WORD = /^(basic|array|param|named)$/;

/** For a type parameter, all that it is given as an argument. */
function argumentsFor(type: TypeNode, world: World): TypeNode[] {
  const nodes = new Set(type.kind === 'param' ? [world.node(type.name)] : []);
  const types = nodes.size > 0 ? [] : [type];
  for (const node of nodes)
    for (const { label } of node.traces ?? []) {
      if (label.members) nodes.add(label.members);
      if (label.type) types.push(label.type);
    }
  return types;
}

/** Every struct whose bytes lie inside a value of one of the types. */
function structsWithin(roots: readonly TypeNode[], world: World): TypeNode[] {
  const { types } = world;
  const reached = new Set(roots);
  for (const type of reached) {
    const parts =
      type.kind === 'struct'
        ? types.fieldsOf(type).map((field) => field.type)
        : type.kind === 'array' || (type.kind === 'named' && !world.isOwn(type.name))
          ? type.parts
          : argumentsFor(type, world).flatMap((each) => types.underlying(each));
    for (const part of parts) reached.add(part);
  }
  return [...reached].filter(({ kind }) => kind === 'struct');
}

/** A size matters where a struct is in front of an operand, or repeated in an array with one. */
export function atomicLayouts(
  files: readonly Facts[],
  world: World,
  operands: ByKey<unknown>,
): Pick<Uses<Site>, 'sizeMatters' | 'repeated'> {
  const repeated: Uses<Site>['repeated'] = {};
  if (Object.keys(operands).length === 0) return { sizeMatters: {}, repeated };
  const { types } = world;
  const answers = new Map<TypeNode, boolean>();
  // A field of a type parameter is an operand only in the instances where that is a word.
  const hasOne = ({ node, type, operands: inside }: Field): boolean =>
    inside !== undefined ||
    (node in operands && types.underlying(type).some(({ kind }) => MAY_BE_WORD.test(kind)));
  const holdsOperand = (type: TypeNode): boolean =>
    remembered(answers, type, () =>
      structsWithin([type], world).some((struct) => types.fieldsOf(struct).some(hasOne)),
    );
  const isOperand = (field: Field): boolean => hasOne(field) || holdsOperand(field.type);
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
      if (kind === 'struct' && site.at > 0) repeated[name] ??= [{ place: site }];
  const inFront = [...types.structs.keys()].flatMap((key) => {
    const fields = types.fieldsOf(types.make('struct', key));
    return fields.slice(0, Math.max(0, fields.findLastIndex(isOperand))).map(({ type }) => type);
  });
  const sized = structsWithin([...inFront, ...elements.map(({ type }) => type)], world);
  return { sizeMatters: Object.fromEntries(sized.map(({ name }) => [name, true])), repeated };
}
