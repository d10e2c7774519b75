// Conversions, and package unsafe. An unsafe.Pointer or a uintptr holds the pointer types that it was made from, so
// a layout matters only where one is cast to another type, moved by arithmetic, or handed to the system.
import type { Call, Expr } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { type At, NONE } from '../facts';
import { fieldsBehind, fieldsTo } from './field-paths';
import { readTwins } from './twins';
import { ANY, type Operand } from './transfers';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

function basicName({ expressions }: Values, type: Type): string | undefined {
  const core = expressions.members.core(type);
  return core.kind === 'basic' ? core.name : undefined;
}

function isRaw(values: Values, type: Type): boolean {
  return ['uintptr', 'unsafe.Pointer'].includes(basicName(values, type) ?? '');
}

/** Memory of no Go type. */
export function rawMemory({ writer }: Values, at: At): Nodes {
  return writer.box(writer.intern(['basic', 'memory']), NO_NODES, at);
}

function convertedBy({ expressions, env }: Values, expr: Expr | undefined): Expr | undefined {
  return expr?.kind === 'call' && expressions.resolver.denotesType(expr.callee, env)
    ? expr.args[0]
    : undefined;
}

/** What an argument points to, whichever integer type it was turned into. */
export function rawAddresses(values: Values, operand: Operand): Nodes {
  if (isRaw(values, operand.type)) return operand.nodes();
  const inner = convertedBy(values, operand.expr);
  return inner ? rawAddresses(values, values.operand(inner)) : values.convert(operand, ANY);
}

/** An address in a field of type uint64, say, is how some kernel interfaces take a pointer. */
export function readKeptAddress(values: Values, value: Expr): void {
  const inner = convertedBy(values, value);
  if (
    inner &&
    isRaw(values, values.typeOf(inner)) &&
    /^u?int\d*$/.test(basicName(values, values.typeOf(value)) ?? '')
  )
    values.writer.use('addressKept', values.of(inner), values.at(value));
}

export function readConversion(values: Values, call: Call, operand: Operand): Nodes {
  const { writer, expressions } = values;
  const target = values.typeOf(call);
  const at = values.at(call);
  const [from, to] = [basicName(values, operand.type), basicName(values, target)];
  if (to === 'unsafe.Pointer' && from !== to) {
    if (expressions.members.core(operand.type).kind === 'pointer') return pointerToken(values, operand, at);
    return movedAddress(values, operand.nodes(), at);
  }
  const core = expressions.members.core(target);
  const isFromOutside = operand.type.kind === 'unknown' && operand.type.importPath !== undefined;
  if (core.kind !== 'pointer' || (from !== 'unsafe.Pointer' && !isFromOutside)) {
    readTwins(writer, operand.type, target, at, 'converted');
    return writer.traits.isOpen(target) ? values.convert(operand, target) : NO_NODES;
  }
  const addresses = isFromOutside ? rawMemory(values, at) : operand.nodes();
  // Seeing a pointer as an unsafe.Pointer, as sync/atomic needs, says nothing of what it points to.
  if (basicName(values, core.element()) === 'unsafe.Pointer')
    return writer.step('element', 'pointer', addresses);
  return writer.step('cast', writer.term(core), addresses.length > 0 ? addresses : [writer.node()], at);
}

function pointerToken(values: Values, operand: Operand, at: At): Nodes {
  const { type, expr } = operand;
  const { writer, expressions } = values;
  const [outermost] = expr ? fieldsBehind(values, expr) : [];
  const contents = operand.nodes();
  return writer.box(
    writer.term(expressions.members.core(type)),
    contents,
    at,
    outermost ? writer.term(outermost.struct) : NONE,
  );
}

function movedAddress(values: Values, addresses: Nodes, at: At): Nodes {
  values.writer.use('unsafe', addresses, at);
  return rawMemory(values, at);
}

export function readUnsafeCall(values: Values, name: string, call: Call, isPrinted: boolean): Nodes {
  const { writer } = values;
  const [first] = call.args;
  if (!first) return NO_NODES;
  const at = values.at(call);
  const holderOf = (field: Expr): Nodes => {
    const [outermost] = fieldsTo(values, field);
    return outermost ? writer.typeToken(outermost.struct, at) : NO_NODES;
  };
  if (name === 'Add') return movedAddress(values, values.of(first), at);
  if (name === 'Sizeof')
    writer.use(isPrinted ? 'sizePrinted' : 'size', writer.typeToken(values.typeOf(first), at), at);
  else if (name === 'Offsetof') readOffset(values, first, at);
  // A slice that starts at an array's element stays in the array, but one that starts at a field leaves it.
  else if (first.kind === 'unary' && first.operand.kind === 'selector')
    writer.use('unsafe', holderOf(first.operand), at);
  return name.startsWith('Slice') ? values.of(first) : NO_NODES;
}

function readOffset({ writer, expressions, env }: Values, field: Expr, at: At): void {
  const member = field.kind === 'selector' ? expressions.memberOf(field, env) : undefined;
  for (const { struct } of member?.kind === 'field' ? member.path : []) {
    const token = writer.typeToken(struct, at);
    writer.use('offset', token, at);
    writer.use('offsetAround', token, at);
  }
}
