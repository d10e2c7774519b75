// What the package errors does with a chain of wrapped errors.
import type { At } from '../facts';
import type { Argument } from './arguments';
import { UNWRAP } from './transfers';
import type { Values } from './values';
import type { Nodes } from './writer';

export function withWrapped(values: Values, errors: Nodes, at: At): Nodes {
  const { writer } = values;
  const chain = writer.node();
  writer.flow(
    'copy',
    [...errors, ...values.call(() => writer.step('method', UNWRAP, [chain]), [], at)(0)],
    chain,
  );
  return [chain];
}

/** `errors.As` stores one of the chain through its target, or has the error's own `As` do that. */
export function readAs(values: Values, errors: Argument, target: Argument, at: At): void {
  const { writer } = values;
  const chain = withWrapped(values, errors.nodes(), at);
  // An error of a dependency can only store what it holds, and has been read if that matters.
  values.call(() => writer.step('method', 'As', writer.widened(chain)), [writer.merge(target.nodes())], at);
  const { operand } = target;
  if (writer.traits.opennessOf(operand.type) !== 'interface') return values.store(chain, operand.nodes(), at);
  // In a wrapper, the pointer is inside an interface.
  for (const variable of writer.step('element', 'pointer', operand.nodes()))
    writer.facts.flows.push(['step', 'set', '', variable, writer.merge(chain), at]);
}
