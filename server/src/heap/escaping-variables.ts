// A variable that escapes is allocated on the line that declares it, whichever line lets it out.
import { roundUp } from '../layout/shape';
import type { Expr, VarBinding } from '../syntax/ast';
import type { Span } from '../syntax/scanner';
import type { Sizer } from '../types/sizer';
import { type Env, isUnknown, type Type } from '../types/type';

/** A larger variable is never on the stack, and a closure copies no larger one. */
const LARGEST_ON_STACK = 128 * 2 ** 10;
const LARGEST_COPIED = 128;

function declaredAt({ source, type }: VarBinding): number {
  return source?.expr.start ?? type?.start ?? -1;
}

/** The most that a function literal takes: its code's address, each variable that it uses, and a generic one's types. */
export function closureBytes({ start, end }: Span, env: Env, sizer: Sizer): number {
  const used = env.declaration.parsed.nodes.flatMap((node) =>
    node.kind === 'name' &&
    node.start >= start &&
    node.end <= end &&
    node.binding?.kind === 'var' &&
    declaredAt(node.binding) < start
      ? node.binding
      : [],
  );
  const sizes = Array.from(new Set(used), (variable) => {
    const shape = sizer.shapeOf(sizer.expressions.typeOfVariable(variable, env));
    return roundUp(Math.min(isUnknown(shape) ? Infinity : shape.size, LARGEST_COPIED) || 1, sizer.wordSize);
  });
  return sizes.length > 0 ? sizes.reduce((sum, size) => sum + size, 2 * sizer.wordSize) : 0;
}

/** The types of the variables of a line whose address is taken, or that a closure shares. */
export function escapingVariables(line: Span, env: Env, sizer: Sizer): Type[] {
  const { expressions } = sizer;
  const { nodes, assignments } = env.declaration.parsed;
  const declaredHere = (expr: Expr | VarBinding): VarBinding | undefined => {
    const variable = expr.kind === 'name' && expr.binding?.kind === 'var' ? expr.binding : undefined;
    const at = variable ? declaredAt(variable) : -1;
    return at >= line.start && at <= line.end ? variable : undefined;
  };
  const coreOf = (expr: Expr): Type['kind'] => expressions.members.core(expressions.typeOf(expr, env)).kind;
  /** The variable whose own bytes an operand lies in. */
  const holderOf = (expr: Expr): VarBinding | undefined => {
    if (expr.kind !== 'selector' && expr.kind !== 'index') return declaredHere(expr);
    const holder = holderOf(expr.operand);
    return holder && coreOf(expr.operand) === (expr.kind === 'index' ? 'array' : 'struct')
      ? holder
      : undefined;
  };
  const sizeOf = (variable: VarBinding): number => {
    const shape = sizer.shapeOf(expressions.typeOfVariable(variable, env));
    return isUnknown(shape) ? 0 : shape.size;
  };
  const isChanged = (variable: VarBinding): boolean =>
    assignments.some(
      ({ target, source }) =>
        source !== variable.source &&
        (target === variable || (target.kind !== 'var' && holderOf(target) === variable)),
    ) ||
    nodes.some(
      (node) =>
        holderOf(node) === variable && /^(\+\+|--)/.test(env.declaration.text.slice(node.end, node.end + 2)),
    );
  const isCaptured = (use: Expr, variable: VarBinding): boolean =>
    nodes.some(
      (node) =>
        node.kind === 'func' &&
        node.isLiteral &&
        node.start <= use.start &&
        use.end <= node.end &&
        node.start > declaredAt(variable),
    );

  const escaping = new Set<VarBinding | undefined>();
  for (const node of nodes) {
    if (node.kind === 'unary' && node.operator === '&') escaping.add(holderOf(node.operand));
    if (node.kind === 'slicing' && holderOf(node.operand) && coreOf(node.operand) === 'array')
      escaping.add(holderOf(node.operand));
    if (node.kind === 'selector' && holderOf(node.operand) && coreOf(node.operand) !== 'pointer') {
      const member = expressions.memberOf(node, env);
      if (member?.kind === 'method' && member.type.env.declaration.hasPointerReceiver)
        escaping.add(holderOf(node.operand));
    }
    const variable = declaredHere(node);
    if (!variable || escaping.has(variable)) continue;
    const size = sizeOf(variable);
    if (
      size > LARGEST_ON_STACK ||
      (isCaptured(node, variable) && (size > LARGEST_COPIED || isChanged(variable)))
    )
      escaping.add(variable);
  }
  return [...escaping].flatMap((variable) => (variable ? expressions.typeOfVariable(variable, env) : []));
}
