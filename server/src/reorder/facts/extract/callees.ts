// What a call calls.
import { isStandardPath } from '../../../packages/modules';
import type { Expr } from '../../../syntax/ast';
import type { Declaration } from '../../../syntax/source-file';
import { pointerTo } from '../../../types/type';
import { declarationKey } from '../keys';
import { hasOnlyKnownUses, reportsToTest, ruleFor, rulesOf } from '../known-packages';
import { fieldsTo } from './field-paths';
import { libraryOf } from './known-declarations';
import type { Operand } from './transfers';
import type { Values } from './values';

export type Callee =
  | { kind: 'builtin'; importPath: string; name: string }
  /** A function or method whose source is followed. */
  | { kind: 'followed'; key: string; declaration: Declaration; receiver?: Operand }
  | { kind: 'library'; importPath: string; name: string; receiver?: Operand }
  | { kind: 'unread'; receiver?: Operand }
  /** What a test reports is no output, unless a method of the workspace takes it. */
  | { kind: 'interface'; name: string; receiver: Operand; isReport?: boolean }
  | { kind: 'value'; value: Operand };

export type Library = Extract<Callee, { kind: 'library' }>;

/** As in `(*T).Method`. */
export function isMethodExpression({ expressions: { resolver }, env }: Values, expr: Expr): boolean {
  return (
    expr.kind === 'selector' && !resolver.names.entityOf(expr, env) && resolver.denotesType(expr.operand, env)
  );
}

/** `given` is the receiver of a method expression. */
export function calleeOf(values: Values, written: Expr, given?: Operand): Callee {
  const { expressions, env } = values;
  const isInstance = written.kind === 'index' && /^(func|unknown)$/.test(values.typeOf(written.operand).kind);
  const expr = isInstance ? written.operand : written;
  const name = 'name' in expr ? expr.name : '';
  const declared = (declaration: Declaration, receiver?: Operand): Callee => {
    const importPath = libraryOf(values, declaration);
    return importPath
      ? { kind: 'library', importPath, name, receiver }
      : { kind: 'followed', key: declarationKey(declaration), declaration, receiver };
  };
  const missing = (importPath: string, receiver?: Operand): Callee =>
    rulesOf(importPath) || isStandardPath(importPath)
      ? { kind: 'library', importPath, name, receiver }
      : { kind: 'unread', receiver };

  const entity = expressions.resolver.names.entityOf(expr, env);
  if (entity?.kind === 'builtin') return entity;
  if (entity?.kind === 'unknown' && entity.importPath) return missing(entity.importPath);
  if (entity?.kind === 'declared' && entity.binding.kind === 'function') return declared(entity.declaration);
  // A package that stands for one of several codecs has their functions in variables.
  if (entity?.kind === 'declared' && entity.binding.kind === 'var' && entity.binding.role === 'package') {
    const importPath = libraryOf(values, entity.declaration);
    if (importPath && !isStandardPath(importPath)) return { kind: 'library', importPath, name };
  }
  const member = expr.kind === 'selector' ? expressions.memberOf(expr, env) : undefined;
  if (
    expr.kind !== 'selector' ||
    !member ||
    member.kind === 'field' ||
    (!given && isMethodExpression(values, expr))
  )
    return { kind: 'value', value: values.operand(written) };

  const operand = given ?? values.operand(expr.operand);
  if (member.kind === 'unknown')
    return member.importPath
      ? missing(member.importPath, operand)
      : { kind: 'interface', name, receiver: operand };
  const receiver = values.holderOf(operand, member.path);
  if (member.kind === 'method') {
    const { declaration } = member.type.env;
    if (!values.writer.traits.holdsWords(receiver.type) || !declaration.hasPointerReceiver)
      return declared(declaration, receiver);
    const field = member.path.at(-1) ?? fieldsTo(values, expr.operand).at(-1);
    const address = {
      type: pointerTo(receiver.type),
      at: receiver.at,
      nodes: () => values.addressOf(field, receiver.at),
    };
    return declared(declaration, address);
  }
  const importPath = member.type.kind === 'func' ? libraryOf(values, member.type.env.declaration) : undefined;
  if (importPath && reportsToTest(importPath, name))
    return { kind: 'interface', name, receiver, isReport: true };
  return importPath && (ruleFor(importPath, name) ?? hasOnlyKnownUses(importPath))
    ? { kind: 'library', importPath, name, receiver }
    : { kind: 'interface', name, receiver };
}
