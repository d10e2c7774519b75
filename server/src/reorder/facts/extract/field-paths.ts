// Which fields of which structs an operand lies in.
import type { Expr, VarBinding } from '../../../syntax/ast';
import type { Expressions } from '../../../types/expressions';
import type { FieldStep } from '../../../types/members';
import type { Env } from '../../../types/type';

interface Typing {
  expressions: Expressions;
  env: Env;
}

export function variableOf(target: Expr | VarBinding): VarBinding | undefined {
  if (target.kind === 'var') return target;
  return target.kind === 'name' && target.binding?.kind === 'var' ? target.binding : undefined;
}

/** The fields that lead to a value, from the last pointer on. */
export function fieldsTo(typing: Typing, expr: Expr): FieldStep[] {
  const { expressions, env } = typing;
  if (expr.kind === 'index') {
    const isArray = expressions.members.core(expressions.typeOf(expr.operand, env)).kind === 'array';
    return (isArray ? fieldsTo : fieldsBehind)(typing, expr.operand);
  }
  const member = expr.kind === 'selector' ? expressions.memberOf(expr, env) : undefined;
  if (expr.kind !== 'selector' || member?.kind !== 'field') return [];
  const last = member.path.findLastIndex(({ isIndirect }) => isIndirect);
  return last >= 0 ? member.path.slice(last) : [...fieldsTo(typing, expr.operand), ...member.path];
}

/** The fields that lead to what a pointer or a slice points to, where that is plain in this declaration. */
export function fieldsBehind(typing: Typing, expr: Expr): FieldStep[] {
  const source = variableOf(expr)?.source;
  if (source?.part === 'whole') return fieldsBehind(typing, source.expr);
  if (expr.kind === 'slicing') return fieldsTo(typing, { ...expr, kind: 'index', args: [] });
  return expr.kind === 'unary' && expr.operator === '&' ? fieldsTo(typing, expr.operand) : [];
}
