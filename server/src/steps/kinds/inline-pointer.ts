// Before:                        After:
//     stats *stats                   stats stats
//     &conn{stats: &stats{}}         &conn{}
import { heapBytes } from '../../layout/heap';
import { smallestSize } from '../../layout/shape';
import type { Task } from '../../reorder/reason';
import type { Expr } from '../../syntax/ast';
import { isExported } from '../../types/names';
import { isUnknown } from '../../types/type';
import { type FieldUse, type Making, makingsOf, parentOf, usesOf } from '../field-uses';
import { hopAt } from '../search';
import type { Idea, Subject } from '../step';
import { isImportable } from '../unseen-uses';

export function* inlinePointer(subject: Subject): Task<Idea[]> {
  const { site, layout, search } = subject;
  const { sizer, fields, shape: own } = layout;
  const ideas: Idea[] = [];
  for (const field of fields) {
    const { type, declaration } = field;
    const { name } = field.name;
    if (type.kind !== 'pointer' || declaration.isEmbedded || (isExported(name) && isImportable(subject)))
      continue;
    const target = sizer.resolver.underlying(type.element());
    const shape = sizer.shapeOf(target);
    if (target.kind !== 'struct' || target.node === site.node || isUnknown(shape) || shape.size === 0)
      continue;
    const size = smallestSize(fields.map((each) => (each === field ? shape : each.shape)));
    const [apart, pointee] = [own, shape].map((each) => heapBytes(each, sizer.wordSize)) as [number, number];
    if (heapBytes({ size, pointerBytes: 1 }, sizer.wordSize) >= apart + pointee) continue;
    const isShared = (uses: readonly FieldUse[]): boolean => !uses.every(keepsItToItself);
    const { uses, isComplete } = yield* usesOf(site, name, search, { withTests: false, isEnough: isShared });
    const writes = uses.filter(({ kind }) => kind === 'write');
    if (!isComplete || writes.length === 0 || isShared(uses)) continue;
    const makings = yield* makingsOf(site, search);
    const goTogether = (a: { declaration: unknown }[], b: { declaration: unknown }[]): boolean =>
      a.every((one) => b.some((other) => other.declaration === one.declaration));
    // A holder that is made as a value is copied, and its copies share the pointer on purpose.
    const isValue = ({ node, declaration }: Making): boolean =>
      node.kind === 'composite' && parentOf(node, declaration)?.kind !== 'unary';
    if (makings.some(isValue) || !goTogether(makings, writes) || !goTogether(writes, makings)) continue;
    const typeText = declaration.typeText.slice(1);
    ideas.push({
      fields: [name],
      change: { removed: [name], added: [{ name, type: typeText, shape }] },
      outside: { each: pointee },
      message: () =>
        `The ${typeText} behind ${name} is made with its ${site.node.name}, and nothing else points to it. Held by value, the two take one block of ${heapBytes({ size, pointerBytes: 1 }, sizer.wordSize)} bytes instead of ${apart} and ${pointee}.`,
      evidence: writes.map((use) => hopAt(use.declaration, use.node, `${name} is made`)),
      check: `No ${site.node.name} may be copied: the copies share one ${typeText} now, and would not then.`,
    });
  }
  return ideas;
}

/** It is given a new struct, or a field or a method of it is selected. */
function keepsItToItself({ kind, value, node, declaration }: FieldUse): boolean {
  if (kind === 'write') return value !== undefined && isNewStruct(value);
  return kind === 'read' && parentOf(node, declaration)?.kind === 'selector';
}

function isNewStruct(value: Expr): boolean {
  if (value.kind === 'unary') return value.operator === '&' && value.operand.kind === 'composite';
  return value.kind === 'call' && value.callee.kind === 'name' && value.callee.name === 'new';
}
