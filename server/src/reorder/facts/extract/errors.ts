// What the package errors does with a chain of wrapped errors.
import type { Type } from '../../../types/type';
import type { At, NodeId } from '../facts';
import { globalNode } from '../keys';
import { ERROR_TARGETS } from '../rules';
import type { Argument } from './arguments';
import { ANY, UNWRAP } from './transfers';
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
  callOwnAs(values, chain, target.nodes(), at);
  const { operand } = target;
  if (writer.traits.opennessOf(operand.type) !== 'interface') {
    const pointer = values.expressions.members.core(operand.type);
    const type = pointer.kind === 'pointer' ? pointer.element() : ANY;
    return values.storeAs(type, takenAs(values, chain, type, at), operand.nodes(), at);
  }
  // In a wrapper, the pointer is inside an interface.
  for (const variable of writer.step('element', 'pointer', operand.nodes()))
    writer.facts.flows.push(['step', 'set', '', variable, writer.merge(chain), at]);
}

/** `errors.AsType` is `errors.As` with a variable of its own for a target. */
export function foundByType(values: Values, errors: Argument, type: Type, at: At): Nodes {
  const chain = withWrapped(values, errors.nodes(), at);
  const variable = [values.writer.node()];
  const pointer: Type = { kind: 'pointer', element: () => type };
  callOwnAs(values, chain, values.convert({ type: pointer, nodes: () => variable, at }, ANY), at);
  return [...takenAs(values, chain, type, at), ...variable];
}

/** An error of a map, slice or function type is taken out of its interface. */
function takenAs(values: Values, chain: Nodes, type: Type, at: At): Nodes {
  return values.writer.traits.opennessOf(type) === 'interface'
    ? chain
    : values.convert({ type: ANY, nodes: () => chain, at }, type);
}

function callOwnAs(values: Values, chain: Nodes, target: Nodes, at: At): void {
  const { writer } = values;
  // An error of a dependency can only store what it holds, and has been read if that matters.
  values.call(() => writer.step('method', 'As', writer.widened(chain)), [writer.merge(target)], at);
}

/** Every `Is` method is taken to get all targets of `errors.Is`, which spares each call the search of its chain. */
export function targetsOfIs({ writer }: Values): NodeId {
  return writer.node(globalNode(ERROR_TARGETS));
}
