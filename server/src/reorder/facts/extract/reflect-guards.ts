// The tests that code makes before a step of reflect, where they surely narrow what that step takes.
import type { Branch, Call, Expr, Selector } from '../../../syntax/ast';
import { blockEnd, type Span } from '../../../syntax/scanner';
import { endsByLeaving, mayFallThrough } from '../../../syntax/words';
import { constantText } from './formats';
import type { Values } from './values';

const SURFACE = [
  ...['Name', 'PkgPath', 'Tag', 'Anonymous', 'IsExported', 'Type', 'Elem', 'Kind'],
  ...['CanAddr', 'CanInterface', 'CanSet', 'IsNil', 'IsValid', 'IsZero'],
];

export function selectors({ declaration }: Values, ...names: string[]): Selector[] {
  return declaration.parsed.nodes.filter(
    (node): node is Selector => node.kind === 'selector' && names.includes(node.name),
  );
}

function isWithin(inner: Span, outer: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function textOf({ declaration }: Values, { start, end }: Span): string {
  return declaration.text.slice(start, end);
}

/** Such as `Value`, for an expression whose type is reflect's. */
export function reflectName(values: Values, expr: Expr): string {
  const name = values.writer.traits.standardName(values.typeOf(expr));
  return name?.startsWith('reflect.') ? name.slice('reflect.'.length) : '';
}

/** For a local variable, what it starts as. */
function originOf(expr: Expr): Expr {
  return (expr.kind === 'name' && expr.binding?.kind === 'var' && expr.binding.source?.expr) || expr;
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
    return reflectName(values, expr) === 'Kind' &&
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
  const isReceiver = (expr: Expr): boolean => textOf(values, expr) === textOf(values, receiver);
  const isAsked = selectors(values, 'Kind').some(
    ({ operand, end }) => end <= call.start && isReceiver(operand),
  );
  // The test may be made on its type, but says nothing of what is taken from it afterwards.
  if ((receiver.kind !== 'name' && !isAsked) || mayFallThrough(text)) return false;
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
    const asked = valuesAskedBy(values, before);
    return (
      (asked.length === 0 || asked.some(isReceiver)) &&
      kinds.flat().some((kind) => kind === 'Pointer' || kind === 'Ptr') &&
      !kinds.flat().some((kind) => kind === undefined || kind === 'Interface') &&
      !isSetIn({ start: before.at(-1)?.end ?? 0, end: call.start })
    );
  });
}

/** The values whose kind a branch asks for, in its own head, in its switch's, or through a variable. */
function valuesAskedBy(values: Values, conditions: readonly Expr[]): Expr[] {
  const { nodes, switches } = values.declaration.parsed;
  const tags = switches.filter((each) => each.values.some((value) => conditions.includes(value)));
  const heads = [...conditions, ...tags.map(({ tag }) => tag)];
  const parts = nodes.filter((node) => heads.some((head) => isWithin(node, head))).map(originOf);
  return parts.flatMap((part) =>
    part.kind === 'call' &&
    part.callee.kind === 'selector' &&
    part.callee.name === 'Kind' &&
    reflectName(values, part.callee.operand) === 'Value'
      ? part.callee.operand
      : [],
  );
}

/** Whether the loop or function around a call of `Field` leaves, with that field unused, where it is not exported. */
export function skipsUnexported(values: Values, call: Call): boolean {
  const { parsed, text, entry } = values.declaration;
  // On such a field it panics.
  if (selectors(values, 'Interface').some(({ operand }) => operand === call)) return true;
  if (selectors(values, 'UnsafeAddr', 'UnsafePointer').length > 0) return false;
  const tests = selectors(values, 'CanSet', 'CanInterface', 'IsExported', 'PkgPath').filter((test) =>
    isTestOf(values, test, call),
  );
  return parsed.branches.some((guard) => {
    if (!tests.some((test) => isWithin(test, { start: guard.start, end: guard.body.start }))) return false;
    const around = parsed.branches.findLast((other) => other !== guard && isWithin(guard, other));
    const stretch = around?.body ?? { start: entry.bodyStart - entry.start, end: text.length };
    return (
      isWithin(call, stretch) &&
      isWithin(guard, stretch) &&
      blockEnd(text, guard.end) === blockEnd(text, stretch.start + 1) &&
      conditionsOf(values, guard).some((condition) => holdsIfUnexported(values, condition, tests)) &&
      endsByLeaving(text.slice(guard.body.start, guard.body.end)) &&
      onlyAsksOfFields(values, { start: stretch.start, end: guard.body.end })
    );
  });
}

/** Whether all that `Field` gives there is only given a name, or asked what says nothing of its inside. */
function onlyAsksOfFields(values: Values, stretch: Span): boolean {
  const { nodes, assignments } = values.declaration.parsed;
  const harmless = new Set<Expr>(selectors(values, ...SURFACE).map(({ operand }) => operand));
  for (const { target, source } of assignments)
    if (target.kind === 'var' && target.role === 'local' && !target.type) harmless.add(source.expr);
  return !nodes.some(
    (node) =>
      isWithin(node, stretch) &&
      !harmless.has(node) &&
      /^(Value|Type|StructField)$/.test(reflectName(values, node)) &&
      comesOfField(node),
  );
}

function comesOfField(written: Expr): boolean {
  const expr = originOf(written);
  if (expr.kind === 'call') return comesOfField(expr.callee);
  if (expr.kind === 'selector') return expr.name === 'Field' || comesOfField(expr.operand);
  return expr !== written && comesOfField(expr);
}

/** Whether it tests the field at the call's index, of the same value or of its type. */
function isTestOf(values: Values, test: Selector, call: Call): boolean {
  const tested = originOf(test.operand);
  if (tested.kind !== 'call' || tested.callee.kind !== 'selector' || tested.callee.name !== 'Field')
    return false;
  const [[index], [own]] = [tested.args, call.args];
  return (
    index?.kind === 'name' &&
    own?.kind === 'name' &&
    index.binding === own.binding &&
    call.callee.kind === 'selector' &&
    subjectOf(values, tested.callee.operand) === subjectOf(values, call.callee.operand)
  );
}

/** The struct, or else the variable or the text, that a value or a type is of. Pointers to it count as the same. */
function subjectOf(values: Values, written: Expr): object | string {
  const expr = originOf(written);
  if (expr.kind === 'call' && expr.callee.kind === 'selector' && reflectName(values, expr)) {
    const inner = expr.args[0] ?? expr.callee.operand;
    if (/^(Type|Elem|Indirect|ValueOf|TypeOf)$/.test(expr.callee.name)) return subjectOf(values, inner);
  }
  const type = reflectName(values, written) ? undefined : values.expressions.indirect(values.typeOf(written));
  if (type?.kind === 'struct') return type.node;
  return (written.kind === 'name' ? written.binding : undefined) ?? textOf(values, written);
}

/** An embedded field is followed in any case. */
function holdsIfUnexported(values: Values, expr: Expr, tests: readonly Expr[]): boolean {
  if (expr.kind !== 'binary')
    return expr.kind === 'unary' && expr.operand.kind === 'call' && tests.includes(expr.operand.callee);
  if (expr.operator === '!=' && tests.includes(expr.left)) return constantText(values, expr.right) === '';
  const sides = [expr.left, expr.right];
  const isNotEmbedded = (side: Expr): boolean =>
    side.kind === 'unary' && side.operand.kind === 'selector' && side.operand.name === 'Anonymous';
  return (
    (expr.operator === '||' || (expr.operator === '&&' && sides.some(isNotEmbedded))) &&
    sides.some((side) => holdsIfUnexported(values, side, tests))
  );
}
