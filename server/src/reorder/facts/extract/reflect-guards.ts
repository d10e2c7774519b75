// The tests that code makes before a step of reflect, where they surely narrow what that step takes.
import type { Branch, Expr, Selector } from '../../../syntax/ast';
import type { Span } from '../../../syntax/scanner';
import { endsByLeaving } from '../../../syntax/words';
import type { Values } from './values';

export function selectors({ declaration }: Values, ...names: string[]): Selector[] {
  return declaration.parsed.nodes.filter(
    (node): node is Selector => node.kind === 'selector' && names.includes(node.name),
  );
}

function isWithin(inner: Span, outer: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The whole expressions in front of a branch's body, but for those that are only assigned. */
function conditionsOf({ declaration: { parsed } }: Values, { start, body }: Branch): Expr[] {
  const head = parsed.nodes.filter((node) => isWithin(node, { start, end: body.start }));
  return head.filter(
    (node, index) =>
      !head.slice(index + 1).some((whole) => isWithin(node, whole)) &&
      !parsed.assignments.some(({ source, target }) => source.expr === node || target === node),
  );
}

/** The kinds that a condition or the value of a case leaves, if it names any. */
function kindsLeftBy(values: Values, expr: Expr): string[] | undefined {
  if (expr.kind === 'selector')
    return values.writer.standardName(values.typeOf(expr)) === 'reflect.Kind' &&
      values.expressions.resolver.names.entityOf(expr, values.env)
      ? [expr.name]
      : undefined;
  if (expr.kind !== 'binary' || !['==', '&&', '||'].includes(expr.operator)) return undefined;
  const [left, right] = [expr.left, expr.right].map((side) => kindsLeftBy(values, side));
  const both = left && right && [...left, ...right];
  return expr.operator === '||' ? both : (both ?? left ?? right);
}

/** Whether `Elem` is called on a value only where that is known to be a pointer, and no interface. */
export function isOnlyForPointers(values: Values, call: Span, receiver: Expr): boolean {
  const { parsed, text } = values.declaration;
  const textOf = ({ start, end }: Span): string => text.slice(start, end);
  const isAsked = selectors(values, 'Kind').some(
    ({ operand, end }) => end <= call.start && textOf(operand) === textOf(receiver),
  );
  // The test may be made on its type, but says nothing of what is taken from it afterwards.
  if (receiver.kind !== 'name' && !isAsked) return false;
  const variable = receiver.kind === 'name' ? receiver.binding : undefined;
  const isSetIn = (stretch: Span): boolean =>
    parsed.assignments.some(
      ({ target, source }) =>
        variable !== undefined &&
        (target === variable || (target.kind === 'name' && target.binding === variable)) &&
        isWithin(source.expr, stretch),
    );
  return parsed.branches.some((branch) => {
    if (!isWithin(call, { start: branch.start, end: branch.body.end })) return false;
    const before = conditionsOf(values, branch).filter(({ end }) => end <= call.start);
    const kinds = before.map((condition) => kindsLeftBy(values, condition));
    return (
      kinds.flat().some((kind) => kind === 'Pointer' || kind === 'Ptr') &&
      !kinds.flat().some((kind) => kind === undefined || kind === 'Interface') &&
      !isSetIn({ start: before.at(-1)?.end ?? 0, end: call.start })
    );
  });
}

/** Whether the loop or function around a call of `Field` leaves, with the field unused, where that is not exported. */
export function skipsUnexported(values: Values, call: Span): boolean {
  const { parsed, text } = values.declaration;
  if (selectors(values, 'UnsafeAddr', 'UnsafePointer').length > 0) return false;
  const tests = selectors(values, 'CanSet', 'IsExported');
  return parsed.branches.some((guard) => {
    if (!tests.some((test) => isWithin(test, { start: guard.start, end: guard.body.start }))) return false;
    const around = parsed.branches.findLast((other) => other !== guard && isWithin(guard, other));
    const stretch = around?.body ?? { start: 0, end: text.length };
    const handsOnValue = (node: Expr): boolean =>
      node.kind === 'call' &&
      isWithin(node, { start: stretch.start, end: guard.body.end }) &&
      node.args.some((arg) => isField(values, arg));
    return (
      isWithin(call, stretch) &&
      conditionsOf(values, guard).some((condition) => holdsIfUnexported(values, condition)) &&
      endsByLeaving(text.slice(guard.body.start, guard.body.end)) &&
      !parsed.nodes.some(handsOnValue)
    );
  });
}

/** An embedded field is followed in any case. */
function holdsIfUnexported(values: Values, expr: Expr): boolean {
  if (expr.kind === 'binary') {
    const sides = [expr.left, expr.right];
    const isNotEmbedded = (side: Expr): boolean =>
      side.kind === 'unary' && side.operand.kind === 'selector' && side.operand.name === 'Anonymous';
    return (
      (expr.operator === '||' || (expr.operator === '&&' && sides.some(isNotEmbedded))) &&
      sides.some((side) => holdsIfUnexported(values, side))
    );
  }
  const test = expr.kind === 'unary' && expr.operator === '!' ? expr.operand : undefined;
  const method = test?.kind === 'call' && test.callee.kind === 'selector' ? test.callee : undefined;
  return method?.name === 'IsExported'
    ? values.writer.standardName(values.typeOf(method.operand)) === 'reflect.StructField'
    : method?.name === 'CanSet' && isField(values, method.operand);
}

/** A call of `Field`, or a variable that starts as one. */
function isField(values: Values, expr: Expr): boolean {
  const source = expr.kind === 'name' && expr.binding?.kind === 'var' ? expr.binding.source?.expr : expr;
  return (
    source?.kind === 'call' &&
    source.callee.kind === 'selector' &&
    source.callee.name === 'Field' &&
    values.writer.standardName(values.typeOf(expr)) === 'reflect.Value'
  );
}
