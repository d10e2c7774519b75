// What the thing being called is, as far as the flow of values cares.
import type { Expr, FuncBinding } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import type { Expressions } from '../../types/expressions';
import type { Env, Unknown } from '../../types/type';
import { CONTAINERS, knownPackage } from './exposures';
import type { SearchState } from './search-state';
import type { Callee } from './slots';

export type CallTarget =
  /** Its source is part of the search. */
  | { kind: 'followed'; callee: Callee; receiver?: Expr; wantsAddress?: boolean }
  /** Judged by its package and name alone. */
  | { kind: 'outside'; importPath: string; name: string; receiver?: Expr; isUnread: boolean }
  | { kind: 'builtin'; name: string; importPath: string }
  /** A function held in a variable, or anything that is no function. */
  | { kind: 'value' };

const VALUE: CallTarget = { kind: 'value' };

export function withoutTypeArguments(callee: Expr, env: Env, expressions: Expressions): Expr {
  if (callee.kind !== 'index') return callee;
  const { kind } = expressions.typeOf(callee.operand, env);
  return kind === 'func' || kind === 'unknown' ? callee.operand : callee;
}

export function callTargetOf(expr: Expr, env: Env, expressions: Expressions, state: SearchState): CallTarget {
  if (expr.kind !== 'name' && expr.kind !== 'selector') return VALUE;
  const { resolver } = expressions;
  const { name } = expr;
  const importPathOf = ({ file }: Declaration): string => resolver.loader.packageOf(file).importPath;
  const declared = (
    declarations: readonly [Declaration, ...Declaration[]],
    binding: FuncBinding,
    receiver?: Expr,
  ): CallTarget => {
    const importPath = importPathOf(declarations[0]);
    const isFollowed = state.isFollowedFrom(declarations[0].file, env.declaration.file);
    if (!isFollowed) return { kind: 'outside', importPath, name, receiver, isUnread: false };
    return {
      kind: 'followed',
      callee: { declarations },
      receiver,
      wantsAddress: binding.receiver?.type?.kind === 'unary',
    };
  };
  const unread = ({ importPath }: Unknown, receiver?: Expr): CallTarget | undefined =>
    importPath === undefined ? undefined : { kind: 'outside', importPath, name, receiver, isUnread: true };

  const entity = resolver.names.entityOf(expr, env);
  if (entity?.kind === 'builtin') return entity;
  if (entity?.kind === 'unknown') return unread(entity) ?? VALUE;
  if (entity?.kind === 'declared' && entity.binding.kind === 'function')
    return declared([entity.declaration, ...entity.variants], entity.binding);
  const member = expr.kind === 'selector' ? expressions.memberOf(expr, env) : undefined;
  if (expr.kind !== 'selector' || !member || member.kind === 'field') return VALUE;
  if (member.kind === 'method') return declared([member.type.env.declaration], member.binding, expr.operand);
  const home =
    member.kind === 'interfaceMethod' && member.type.kind === 'func'
      ? importPathOf(member.type.env.declaration)
      : '';
  if (knownPackage(home) ?? CONTAINERS.get(home))
    return { kind: 'outside', importPath: home, name, receiver: expr.operand, isUnread: false };
  const dynamic: CallTarget = { kind: 'followed', callee: { methodName: name }, receiver: expr.operand };
  return member.kind === 'unknown' ? (unread(member, expr.operand) ?? dynamic) : dynamic;
}
