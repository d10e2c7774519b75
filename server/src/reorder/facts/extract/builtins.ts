// The predeclared functions, and those of the packages unsafe and C.
import type { Call } from '../../../syntax/ast';
import { NONE } from '../facts';
import { missingKey, nodeName } from '../keys';
import { ANY, type Operand, type Transfers } from './transfers';
import { rawAddresses, readUnsafeCall } from './unsafe';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

/** Any code may recover it. */
const PANIC = nodeName(missingKey('', 'panic'), 'var');

export function readBuiltin(
  values: Values,
  transfers: Transfers,
  { importPath, name }: { importPath: string; name: string },
  call: Call,
  operands: Operand[],
): Nodes {
  const { body } = values;
  const { writer } = body;
  const [first, ...rest] = operands;
  const at = body.at(call);
  if (importPath === 'unsafe') return readUnsafeCall(values, name, call);
  if (importPath === 'C')
    for (const each of operands) writer.use('cgo', rawAddresses(values, transfers, each), at);
  if (importPath === 'C' || name === 'recover') return [writer.outside];
  if (!first || name === 'len' || name === 'cap') return NO_NODES;
  if (name === 'panic') transfers.put(first, ANY, () => writer.node(PANIC));
  const list = body.core(first.type);
  const element = 'element' in list ? list.element() : ANY;
  if (name === 'delete' && rest[0] && list.kind === 'map') transfers.checkAssigned(rest[0], list.key());
  if (name === 'copy' && rest[0] && body.traits.isOpen(first.type))
    transfers.store(element, rest[0].nodes(), first.nodes(), at);
  const type = body.typeOf(call);
  const made = body.traits.isOpen(type) ? writer.node() : NONE;
  if (name === 'append') {
    for (const operand of rest) transfers.put(operand, call.spreads ? type : element, () => made);
    // Appending may overwrite what lies beyond the end of the slice.
    if (made !== NONE) transfers.store(ANY, [made], first.nodes(), at);
  }
  if (made === NONE) return NO_NODES;
  const isType =
    name === 'make' ||
    (name === 'new' && body.expressions.resolver.denotesType(call.args[0] ?? call, body.env));
  if (!isType) transfers.put(first, first.type, () => made);
  return [made];
}
