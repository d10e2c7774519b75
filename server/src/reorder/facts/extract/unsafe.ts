// Rule 7: conversions, and package unsafe. An unsafe.Pointer or a uintptr holds the pointer types that it was made
// from, so a layout matters only where one is cast to another type, moved by arithmetic, or passed on.
import type { Call, Expr } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { marksOf } from '../exposures';
import { type At, NONE } from '../facts';
import type { Body } from './body';
import { fieldsBehind, variableOf } from './field-paths';
import { exposureOfSize, parentOf } from './sizes';
import { ANY, type Operand, type Transfers } from './transfers';
import { readTwins } from './twins';
import { ADDRESS_OPERATORS, type Values } from './values';
import { NO_NODES, type Nodes } from './writer';

function basicName(body: Body, type: Type): string | undefined {
  const core = body.core(type);
  return core.kind === 'basic' ? core.name : undefined;
}

function isRaw(body: Body, type: Type): boolean {
  return ['uintptr', 'unsafe.Pointer'].includes(basicName(body, type) ?? '');
}

/** What an argument points to, whichever integer type it was turned into. */
export function rawAddresses(values: Values, transfers: Transfers, operand: Operand): Nodes {
  const { body } = values;
  const { expr } = operand;
  if (isRaw(body, operand.type)) return operand.nodes();
  const isConversion = expr?.kind === 'call' && body.expressions.resolver.denotesType(expr.callee, body.env);
  return isConversion && expr.args[0]
    ? rawAddresses(values, transfers, values.operand(expr.args[0]))
    : transfers.convert(operand, ANY);
}

export function readConversion({ body }: Values, transfers: Transfers, call: Call, operand: Operand): Nodes {
  const { writer } = body;
  const target = body.typeOf(call);
  const at = body.at(call);
  const [from, to] = [basicName(body, operand.type), basicName(body, target)];
  if (to === 'unsafe.Pointer' && from !== to)
    return body.core(operand.type).kind === 'pointer'
      ? address(body, operand, at)
      : moved(body, operand.nodes(), at);
  // An address in a uint64, say, is how some interfaces of the kernel take a pointer.
  if (from === 'uintptr' && to !== from && to?.includes('int') && !isOnlyNumber(body, call))
    writer.use(
      parentOf(body, call)?.kind === 'call' ? 'addressAsNumber' : 'addressPassed',
      operand.nodes(),
      at,
    );
  const core = body.core(target);
  const isFromOutside = operand.type.kind === 'unknown' && operand.type.importPath !== undefined;
  if (core.kind !== 'pointer' || (from !== 'unsafe.Pointer' && !isFromOutside)) {
    readTwins(writer, operand.type, target, at, 'converted');
    if (core.kind === 'unknown') transfers.escape(operand);
    return body.traits.isOpen(target) ? transfers.convert(operand, target) : NO_NODES;
  }
  const addresses = isFromOutside ? [writer.outside] : operand.nodes();
  return writer.step(['cast', writer.term(core)], addresses.length > 0 ? addresses : [writer.node()], at);
}

/** As in a hash or a comparison, after which no pointer can be made of it. */
function isOnlyNumber(body: Body, expr: Expr): boolean {
  const parent = parentOf(body, expr);
  return parent?.kind === 'binary' && (!ADDRESS_OPERATORS.has(parent.operator) || isOnlyNumber(body, parent));
}

function address(body: Body, operand: Operand, at: At): Nodes {
  const { writer } = body;
  const { type, expr } = operand;
  const [outermost] = expr ? fieldsBehind(body, expr) : [];
  // A pointer that is made here points to no other field than `outermost`. Any other may.
  const origin = (expr && variableOf(expr)?.source?.expr) ?? expr;
  const isMadeHere =
    origin?.kind === 'unary' ||
    (origin?.kind === 'call' && /^(\(|unsafe\.|new\()/.test(body.declaration.text.slice(origin.start)));
  const whole = isMadeHere ? writer.term(body.core(type)) : NONE;
  const label = writer.box(
    writer.term(body.core(type)),
    operand.nodes(),
    at,
    outermost ? writer.term(outermost.struct) : whole,
  );
  return writer.step(['mark', marksOf('raw')], label);
}

function moved({ writer }: Body, addresses: Nodes, at: At): Nodes {
  writer.use('moved', addresses, at);
  return [writer.outside];
}

export function readUnsafeCall(values: Values, name: string, call: Call): Nodes {
  const { body } = values;
  const { writer, expressions } = body;
  const [first] = call.args;
  if (!first) return NO_NODES;
  const at = body.at(call);
  if (name === 'Add') return moved(body, values.of(first), at);
  if (name === 'Slice' || name === 'String') moved(body, address(body, values.operand(first), at), at);
  const exposure = name === 'Sizeof' && exposureOfSize(values, call);
  if (exposure) writer.use(exposure, writer.typeLabel(body.typeOf(first), at), at);
  const member =
    name === 'Offsetof' && first.kind === 'selector' ? expressions.memberOf(first, body.env) : undefined;
  for (const { struct } of member?.kind === 'field' ? member.path : [])
    for (const each of ['offset', 'offsetAround'] as const)
      writer.use(each, writer.typeLabel(struct, at), at);
  return name.startsWith('Slice') ? values.of(first) : NO_NODES;
}
