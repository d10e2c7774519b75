// A context's value belongs to the type of its key. Code that is not followed can name any type but the module's own.
import type { Invocation } from './arguments';
import { marksOf } from '../exposures';
import { CONTEXT_VALUES, contextKey, nodeName, typeKey } from '../keys';
import type { Body } from './body';
import type { Results } from './transfers';
import type { Nodes } from './writer';

/** For `WithValue`, or else for `Value`. */
export function readContext(body: Body, isWithValue: boolean, { args, at }: Invocation): Results {
  const { writer } = body;
  const [key, value] = isWithValue ? args.slice(1) : args;
  const type = key?.operand.type.kind === 'pointer' ? key.operand.type.element() : key?.operand.type;
  const isOpen = !type || type.kind === 'typeParam' || body.traits.opennessOf(type) === 'interface';
  const isOwn = !isOpen && type.kind === 'named' && !body.isOfOtherModule(type.env.declaration);
  const own = isOwn && writer.node(nodeName(contextKey(typeKey(type.binding, type.env.declaration)), 'var'));
  const all = writer.node(CONTEXT_VALUES);
  // Constants of one type are different keys.
  const read = (node: number): Nodes =>
    type && body.core(type).kind === 'struct' ? [node] : writer.step(['mark', marksOf('doubted')], [node]);
  if (!isWithValue)
    return () =>
      own === false ? [writer.outside, ...(isOpen ? read(all) : [])] : [...read(own), writer.outside];
  for (const node of [all, own === false ? writer.outside : own])
    writer.flow('copy', value?.nodes() ?? [], node, at);
  return () => [writer.outside, ...(args[0]?.nodes() ?? [])];
}
