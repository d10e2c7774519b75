// What the mocks and matchers of tests do with a value, besides comparing it. `pool` has what their library keeps.
import { gather } from '../../../collections';
import { partsOfSignature } from '../../../types/inference';
import type { At, NodeId } from '../facts';
import { globalNode, PANIC } from '../keys';
import { poolOf, type Rule } from '../rules';
import { type Invocation, resultType } from './arguments';
import type { Library } from './callees';
import { seekErrorsIn } from './errors';
import { callByReflect } from './reflect';
import { ANY, type Operand } from './transfers';
import type { Values } from './values';

const CONTAINERS = 'chan slice array map';

export function readMatching(values: Values, callee: Library, invocation: Invocation, rule: Rule): void {
  const { writer } = values;
  const { effect, matchesBy, feeds, seeks } = rule;
  const pool = (): NodeId => writer.node(poolOf(callee.importPath, rule));
  if (matchesBy) readMatchers(values, callee, invocation, pool, matchesBy);
  if (feeds) writer.flow('copy', [pool()], writer.node(globalNode(feeds)), invocation.at);
  if (seeks)
    seekErrorsIn(values, seeks === 'pool' ? [pool()] : (invocation.args[0]?.nodes() ?? []), invocation.at);
  if (effect === 'converts') readConverted(values, invocation, pool);
  if (effect === 'callsBack')
    for (const { operand } of invocation.args) readCalledBack(values, operand, invocation.at, pool);
  if (effect === 'receives') readReceived(values, invocation, pool());
  if (effect === 'recovers') writer.flow('copy', [writer.node(PANIC)], pool(), invocation.at);
}

function readConverted({ writer }: Values, { args, at }: Invocation, pool: () => NodeId): void {
  const compared = gather(args, ({ isData, isPacked, nodes }) => (isData && !isPacked ? nodes() : []));
  if (compared.length === 0) return;
  const others = writer.merge([...compared, pool()]);
  writer.facts.flows.push(['step', 'converts', '', writer.merge(compared), others, at]);
}

function readMatchers(
  values: Values,
  { receiver }: Library,
  { args, at }: Invocation,
  pool: () => NodeId,
  method: string,
): void {
  const { writer } = values;
  const matchers = [...(receiver?.nodes() ?? []), ...gather(args, ({ nodes }) => nodes())];
  if (matchers.length > 0) values.call(() => writer.step('method', method, matchers), [pool()], at);
}

function readReceived(values: Values, { args, at }: Invocation, pool: NodeId): void {
  const { writer } = values;
  const received = writer.merge(writer.step('value', '', writer.step('element', CONTAINERS, [pool])));
  writer.flow('copy', [received], pool, at);
  const targets = gather(args, ({ operand }) => values.convert(operand, ANY));
  const variables = writer.step('element', 'pointer', targets);
  for (const variable of [...variables, ...writer.step('element', CONTAINERS, variables)])
    writer.facts.flows.push(['step', 'set', '', variable, received, at]);
}

/** The function is passed as `any`, so its own type says what it can take, where the call shows that. */
function readCalledBack(values: Values, callback: Operand, at: At, pool: () => NodeId): void {
  const { writer, expressions } = values;
  const func = expressions.members.core(callback.type);
  if (func.kind !== 'func') return readUntyped(values, callback, at, pool);
  const kept = pool();
  const params = partsOfSignature(func, expressions.resolver, 'params').map((param) =>
    writer.merge(values.convert({ type: ANY, nodes: () => [kept], at }, param)),
  );
  const results = values.call(() => callback.nodes(), params, at);
  for (const index of func.signature.results.keys()) {
    const result = { type: resultType(values, func, index), nodes: () => results(index), at };
    values.put(result, ANY, () => kept);
  }
}

function readUntyped(values: Values, operand: Operand, at: At, pool: () => NodeId): void {
  const { writer } = values;
  if (operand.type.kind !== 'typeParam' && !writer.traits.isAny(operand.type)) return;
  const callback = values.convert(operand, ANY);
  if (callback.length === 0) return;
  const kept = pool();
  callByReflect(values, () => callback, kept, at);
  writer.flow('copy', writer.step('value', '', writer.step('signature', 'out', callback, at)), kept, at);
}
