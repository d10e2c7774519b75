// Struct types with the same fields can be converted or assigned to each other, but only while their orders agree.
import { partsOfSignature } from '../../../types/inference';
import type { Type } from '../../../types/type';
import { pinned, unsure } from '../../reason';
import type { At } from '../facts';
import { keyOfStruct, nodeName } from '../keys';
import type { Writer } from './writer';

const CAUSES = {
  converted: pinned('conversion', 'it is converted to or from another struct type with the same fields'),
  assigned: pinned('same-fields', 'it is assigned to or from a struct type that spells out the same fields'),
};
const MAYBE_CONVERTED = unsure('conversion', 'it is converted from a type that is not known');
const DEEPEST = 6;

/** For a value of one type that becomes a value of another. */
export function readTwins(
  writer: Writer,
  from: Type,
  to: Type,
  at: At,
  how: keyof typeof CAUSES,
  depth = 0,
): void {
  if (from === to || from.kind === 'basic' || depth > DEEPEST) return;
  const { resolver, members } = writer.traits.expressions;
  const pair = (a: Type, b: Type): void => readTwins(writer, a, b, at, how, depth + 1);
  // Generic code converts between whichever types its constraints list.
  if (from.kind === 'typeParam')
    return members.termsOf(from.binding, from.env).forEach((term) => pair(term, to));
  if (to.kind === 'typeParam') return members.termsOf(to.binding, to.env).forEach((term) => pair(from, term));
  if (from.kind === 'named' && to.kind === 'named' && (how === 'assigned' || from.binding === to.binding))
    return;
  const [a, b] = [resolver.underlying(from), resolver.underlying(to)];
  if (a.kind === 'unknown' && b.kind === 'struct' && how === 'converted') writer.hold(b, MAYBE_CONVERTED, at);
  if (a.kind === 'func' && b.kind === 'func') {
    const [ours = [], theirs = []] = [a, b].map((func) => [
      ...partsOfSignature(func, resolver, 'params'),
      ...partsOfSignature(func, resolver, 'results'),
    ]);
    ours.forEach((part, index) => pair(part, theirs[index] ?? part));
  }
  if ('element' in a && 'element' in b) pair(a.element(), b.element());
  if (a.kind === 'map' && b.kind === 'map') pair(a.key(), b.key());
  if (
    a.kind !== 'struct' ||
    b.kind !== 'struct' ||
    keyOfStruct(a) === keyOfStruct(b) ||
    a.node.fields.length === 0
  )
    return;
  for (const struct of [a, b]) {
    members.dependOn(struct, '*');
    writer.hold(struct, CAUSES[how], at);
  }
  for (const field of a.node.fields.filter(({ type }) =>
    writer.traits.isOpen(resolver.resolve(type, a.env)),
  )) {
    for (const { name } of field.names) {
      const [source, target] = [a, b].map((struct) => writer.node(nodeName(keyOfStruct(struct), `.${name}`)));
      if (source === undefined || target === undefined) continue;
      // Through a converted pointer, either type can be written to.
      writer.flow('share', [source], target, at);
      if (depth > 0) writer.flow('share', [target], source, at);
    }
  }
}
