// What the package errors does with a chain of wrapped errors.
import type { Type } from '../../../types/type';
import type { At, NodeId } from '../facts';
import { globalNode } from '../keys';
import type { Argument, Invocation } from './arguments';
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

/**
 * A target follows the error, which an assertion takes after the test and before its messages. Where no signature
 * tells, any argument may be the error.
 */
function withTargets({ writer }: Values, { args }: Invocation): [error: Argument, target: Argument][] {
  const error = args.find(({ target }) => writer.traits.methodsOf(target).includes('Error'));
  return args.flatMap((target, index) => {
    const before = error ?? args[index - 1];
    return before && (!error || target.position === error.position + 1) ? [[before, target]] : [];
  });
}

export function readIs(values: Values, invocation: Invocation): void {
  const { at } = invocation;
  for (const [, { isData, operand, nodes }] of withTargets(values, invocation))
    if (isData) seekErrorsIn(values, values.convert(operand, ANY), at);
    else values.writer.flow('copy', nodes(), targetsOfIs(values), at);
}

/** Makes those that are errors targets of `errors.Is`. */
export function seekErrorsIn(values: Values, nodes: Nodes, at: At): void {
  const { writer } = values;
  writer.flow('copy', writer.step('implements', 'Error', nodes), targetsOfIs(values), at);
}

export function readAs(values: Values, invocation: Invocation): void {
  for (const [error, target] of withTargets(values, invocation))
    storeFound(values, error, target, invocation.at);
}

/** `errors.As` stores one of the chain through its target, or has the error's own `As` do that. */
function storeFound(values: Values, errors: Argument, target: Argument, at: At): void {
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
  return writer.node(globalNode('errors.Is'));
}
