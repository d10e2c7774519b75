// What a call calls.
import type { Expr } from '../../../syntax/ast';
import type { Declaration } from '../../../syntax/source-file';
import { pointerTo } from '../../../types/type';
import { declarationKey, missingKey } from '../keys';
import { type Entry, entryFor } from '../table';
import { fieldNode } from './body';
import { fieldsTo } from './field-paths';
import type { Operand } from './transfers';
import type { Values } from './values';

export type Callee = { name: string; receiver?: Operand; entry?: Entry } & (
  | { kind: 'builtin'; importPath: string }
  /** `importPath` is set for a function of another module. */
  | { kind: 'declared'; key: string; importPath?: string }
  | { kind: 'interface'; receiver: Operand; isOwnOnly: boolean }
  | { kind: 'value'; value: Operand }
);

/** As in `(*T).Method`. */
export function isMethodExpression({ body: { expressions, env } }: Values, expr: Expr): boolean {
  const { resolver } = expressions;
  return (
    expr.kind === 'selector' && !resolver.names.entityOf(expr, env) && resolver.denotesType(expr.operand, env)
  );
}

/** `given` is the receiver of a method expression. */
export function calleeOf(values: Values, written: Expr, given?: Operand): Callee {
  const { body } = values;
  const { expressions, env } = body;
  const { names, loader } = expressions.resolver;
  const isInstance = written.kind === 'index' && /^(func|unknown)$/.test(body.typeOf(written.operand).kind);
  const expr = isInstance ? written.operand : written;
  const name = 'name' in expr ? expr.name : '';
  const declared = (declaration: Declaration, receiver?: Operand): Callee => ({
    kind: 'declared',
    name,
    receiver,
    key: declarationKey(declaration),
    entry: body.entryOf(declaration, receiver ? `${declaration.entry.receiver}.${name}` : name),
    importPath: body.isOfOtherModule(declaration) ? loader.packageOf(declaration.file).importPath : undefined,
  });

  const entity = names.entityOf(expr, env);
  if (entity?.kind === 'builtin') return entity;
  if (entity?.kind === 'unknown' && entity.importPath) {
    const { importPath } = entity;
    return {
      kind: 'declared',
      name,
      importPath,
      key: missingKey(importPath, name),
      entry: entryFor(importPath, name),
    };
  }
  if (entity?.kind === 'declared' && entity.binding.kind === 'function') return declared(entity.declaration);
  const member = expr.kind === 'selector' ? expressions.memberOf(expr, env) : undefined;
  if (expr.kind !== 'selector' || !member || member.kind === 'field' || member.kind === 'unknown')
    return { kind: 'value', name, value: values.operand(written) };
  if (!given && isMethodExpression(values, expr))
    return { kind: 'value', name, value: values.operand(written) };

  const receiver = values.holderOf(given ?? values.operand(expr.operand), member.path);
  if (member.kind === 'interfaceMethod') {
    const owner = member.type.kind === 'func' ? member.type.env.declaration : undefined;
    const entry = owner && body.entryOf(owner, `${owner.entry.names[0]}.${name}`);
    const isOwnOnly = member.type.kind === 'func' && body.isOwnOnly(name, member.type);
    return { kind: 'interface', name, receiver, entry, isOwnOnly };
  }
  const { declaration } = member.type.env;
  if (!body.traits.holdsWords(receiver.type) || !declaration.hasPointerReceiver)
    return declared(declaration, receiver);
  const field = member.path.at(-1) ?? fieldsTo(body, expr.operand).at(-1);
  const nodes: Operand['nodes'] = () =>
    field ? body.writer.label('address', fieldNode(field), receiver.at) : [];
  return declared(declaration, { type: pointerTo(receiver.type), at: receiver.at, nodes });
}
