// Before:                  After:
//     type zone int            type zone int8
//     const (                  const (
//         north zone = iota        north zone = iota
//         south                    south
//     )                        )
import { Attached, remembered } from '../../collections';
import { place } from '../../layout/shape';
import type { Hop, Task } from '../../reorder/reason';
import type { TypeBinding } from '../../syntax/ast';
import { basic } from '../../types/predeclared';
import { type Definitions, Sizer } from '../../types/sizer';
import { isUnknown } from '../../types/type';
import { listed } from '../phrases';
import { shapeAfter } from '../price';
import { hopAt, type Search } from '../search';
import type { Change, Idea, Subject } from '../step';
import { definitionsOf, editFor } from './narrow-type/edit';
import {
  type Enumeration,
  enumerationOf,
  innermost,
  type IntegerType,
  integerTypeOf,
} from './narrow-type/enumeration';
import { isQuantity, obstacleTo } from './narrow-type/uses';

/** Many structs hold one type. An empty list stands for an answer of nothing. */
const enumerations = new Attached<Search, Map<TypeBinding, Enumeration[]>>();
const obstacles = new Attached<Enumeration, Map<boolean, Hop[]>>();

export function* narrowType(subject: Subject): Task<Idea[]> {
  const { fields, sizer } = subject.layout;
  const held = fields.flatMap(({ type }) => integerTypeOf(innermost(type, sizer.resolver), sizer) ?? []);
  const candidates = new Map(held.map((type) => [type.binding, type]));
  // No use is sought where even single bytes would gain nothing.
  const asBytes = new Map(held.map(({ binding }) => [binding, basic('int8')]));
  if (sizeWith(asBytes, subject) >= sizeWith(new Map(), subject)) return [];
  const types: Enumeration[] = [];
  for (const type of candidates.values()) types.push(...(yield* asEnumeration(type, subject)));
  if (needed(types, subject).length === 0) return [];
  const stops = new Map<Enumeration, Hop>();
  for (const type of types) for (const hop of yield* obstaclesTo(type, subject)) stops.set(type, hop);
  const free = needed(
    types.filter((type) => !stops.has(type)),
    subject,
  );
  const ideas: Idea[] = [];
  if (free.length > 0) {
    const idea = ideaFor(free, subject);
    ideas.push({ ...idea, ...(yield* editFor(free, shapeAfter(subject.layout, [idea.change]), subject)) });
  }
  const all = needed(types, subject);
  if (sizeWith(definitionsOf(all), subject) < sizeWith(definitionsOf(free), subject))
    ideas.push({ ...ideaFor(all, subject), obstacle: all.map((type) => stops.get(type)).find(Boolean) });
  return ideas;
}

function* asEnumeration(type: IntegerType, subject: Subject): Task<Enumeration[]> {
  const known = remembered(enumerations, subject.search, () => new Map<TypeBinding, Enumeration[]>());
  if (!known.has(type.binding)) {
    const found = yield* enumerationOf(type, subject.search);
    known.set(type.binding, found && !(yield* isQuantity(found, subject)) ? [found] : []);
  }
  return known.get(type.binding) ?? [];
}

function* obstaclesTo(type: Enumeration, subject: Subject): Task<Hop[]> {
  const known = remembered(obstacles, type, () => new Map<boolean, Hop[]>());
  const { isSelfContained } = subject.court;
  if (!known.has(isSelfContained))
    known.set(isSelfContained, [(yield* obstacleTo(type, subject)) ?? []].flat());
  return known.get(isSelfContained) ?? [];
}

/** Leaves out each type without which the struct gets just as small. */
function needed(types: readonly Enumeration[], subject: Subject): readonly Enumeration[] {
  const least = sizeWith(definitionsOf(types), subject);
  return types.reduce((kept, type) => {
    const others = kept.filter((other) => other !== type);
    return sizeWith(definitionsOf(others), subject) === least ? others : kept;
  }, types);
}

function sizeWith(definitions: Definitions, subject: Subject): number {
  return shapeAfter(subject.layout, [changeWith(definitions, subject)]).size;
}

function changeWith(definitions: Definitions, { layout: { fields, sizer } }: Subject): Change {
  const assuming = new Sizer(sizer.expressions, undefined, undefined, definitions);
  const added = fields.flatMap(({ name, type, declaration }) => {
    const element = innermost(type, sizer.resolver);
    const shape = element.kind === 'named' && definitions.has(element.binding) && assuming.shapeOf(type);
    return shape && !isUnknown(shape) ? [{ name: name.name, type: declaration.typeText, shape }] : [];
  });
  return { removed: added.map(({ name }) => name), added };
}

function ideaFor(types: readonly Enumeration[], subject: Subject): Idea {
  const { site, layout } = subject;
  const change = changeWith(definitionsOf(types), subject);
  const shapes = layout.fields.map(
    ({ name, shape }) => change.added.find((each) => each.name === name.name)?.shape ?? shape,
  );
  const inPlace = place(shapes).size;
  const names = listed(types.map(({ binding }) => binding.name));
  const widths = types.map(({ narrow }) => narrow.name);
  const narrow = listed(new Set(widths).size > 1 ? widths : widths.slice(0, 1));
  const [have, take] = types.length > 1 ? ['have', 'they take'] : ['has', 'it takes'];
  return {
    fields: change.removed,
    change,
    message: (size) =>
      `${names} ${have} few constants. As ${narrow}, ${take} ${site.node.name} from ${layout.shape.size} to ${size} bytes${size < inPlace ? ', with its fields reordered' : ''}.`,
    evidence: types.map(({ binding, declaration, wide, values }) =>
      hopAt(
        declaration,
        binding,
        `${binding.name} is ${wide}, with ${values.length} constants from ${values[0]} to ${values.at(-1)}`,
      ),
    ),
    check: `Every value must fit ${narrow}, and no stored or sent data may depend on the width.`,
  };
}
