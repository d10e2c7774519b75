// What the mocks and matchers of tests do with a value, besides comparing it. `pool` has what their library keeps.
import { gather } from '../../../collections';
import { partsOfSignature } from '../../../types/inference';
import { type Invocation, resultType } from './arguments';
import { ANY } from './transfers';
import type { Values } from './values';

export function readConverted({ writer }: Values, { args, at }: Invocation, pool: string): void {
  const compared = gather(args, ({ isData, isPacked, nodes }) => (isData && !isPacked ? nodes() : []));
  if (compared.length === 0) return;
  const others = writer.merge([...compared, writer.node(pool)]);
  writer.facts.flows.push(['step', 'converts', '', writer.merge(compared), others, at]);
}

export function readMatchers(values: Values, { args, at }: Invocation, pool: string, method: string): void {
  const { writer } = values;
  const matchers = gather(args, ({ nodes }) => nodes());
  if (matchers.length > 0)
    values.call(() => writer.step('method', method, matchers), [writer.node(pool)], at);
}

/** The function is passed as `any`, so its own type says what it can take. */
export function readCalledBack(values: Values, { args, at }: Invocation, pool: string): void {
  const { writer, expressions } = values;
  const callback = args.find(
    ({ operand }) => expressions.members.core(operand.type).kind === 'func',
  )?.operand;
  const func = callback && expressions.members.core(callback.type);
  if (!callback || func?.kind !== 'func') return;
  const kept = writer.node(pool);
  const params = partsOfSignature(func, expressions.resolver, 'params').map((param) =>
    writer.merge(values.convert({ type: ANY, nodes: () => [kept], at }, param)),
  );
  const results = values.call(() => callback.nodes(), params, at);
  for (const index of func.signature.results.keys()) {
    const result = { type: resultType(values, func, index), nodes: () => results(index), at };
    values.put(result, ANY, () => kept);
  }
}
