// A context's value belongs to its key. A key that is known only by its type, or not at all, may be any such key.
import type { Expr } from '../../../syntax/ast';
import { constantSource } from '../../../types/expressions';
import type { Env } from '../../../types/type';
import { globalNode, keyIn, typeKey } from '../keys';
import type { Invocation } from './arguments';
import { constantText } from './formats';
import type { Operand, Results } from './transfers';
import type { Values } from './values';
import { NO_NODES } from './writer';

/** For `WithValue`, and with a receiver for `Value`. */
export function readContext(
  values: Values,
  receiver: Operand | undefined,
  { args, at }: Invocation,
): Results {
  const { writer } = values;
  const [key, value] = receiver ? args : args.slice(1);
  const [type, name, origin = name] = key ? identify(values, key.operand) : [];
  const node = (...parts: (string | undefined)[]): number =>
    writer.node(globalNode(`context ${parts.join(' ')}`));
  if (!receiver) {
    const given = value?.nodes() ?? NO_NODES;
    for (const target of [node('all'), node('all', type), node('only', type, name)])
      writer.flow('copy', given, target, at);
    const declared = [origin, type].find((part) => part?.includes('\t'));
    if (declared && given.length > 0) writer.facts.flows.push(['readers', declared, writer.merge(given)]);
    return () => args[0]?.nodes() ?? NO_NODES;
  }
  return (index) => {
    const custom = values.call(() => writer.step('method', 'Value', receiver.nodes()), [], at)(index);
    if (!type) return [...custom, node('all')];
    const sameType = name ? [node('only', type, name), node('only', type, undefined)] : [node('all', type)];
    return [...custom, ...sameType, node('only', undefined, undefined)];
  };
}

function identify(values: Values, { type, expr }: Operand): [type?: string, name?: string, origin?: string] {
  if (values.writer.traits.opennessOf(type) === 'interface' || type.kind === 'typeParam') return [];
  const named = type.kind === 'pointer' ? type.element() : type;
  if (named.kind !== 'named')
    return ['unnamed', expr?.kind === 'string' ? expr.text.slice(1, -1) : undefined];
  const written = expr?.kind === 'unary' ? expr.operand : expr;
  const origin = written && originOf(values, written, values.env, type.kind === 'pointer');
  // Two constants of one value are one key.
  const text = origin && written && constantText(values, written);
  return [
    typeKey(named.binding, named.env.declaration),
    text === undefined ? origin : JSON.stringify(text),
    origin,
  ];
}

/** The constant or pointer variable that a name comes down to. Any other variable may be a copy of one. */
function originOf(values: Values, expr: Expr, env: Env, isPointer: boolean, depth = 0): string | undefined {
  const { resolver } = values.expressions;
  const entity = resolver.names.entityOf(expr, env);
  if (entity?.kind !== 'declared' || entity.declaration.entry.keyword === 'func' || depth > 20)
    return undefined;
  const { binding, declaration } = entity;
  if (binding.kind !== 'const' && !(binding.kind === 'var' && isPointer && binding.source)) return undefined;
  const value = binding.kind === 'const' ? constantSource(binding, declaration).value : binding.source?.expr;
  return (
    (value && originOf(values, value, resolver.envOf(declaration), isPointer, depth + 1)) ??
    keyIn(declaration, binding.name)
  );
}
