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

/** Without the messages of an assertion. Where the signature is not known, any of them may be the target. */
function beforeMessages({ func, args }: Invocation): Argument[] {
  return args.filter(({ position }) => !func?.signature.params[position]?.isVariadic);
}

/** The target is the last error among the arguments, or any error in a library's `pool`. */
export function readIs(values: Values, invocation: Invocation, pool: string | undefined): void {
  const { writer } = values;
  const errorsIn = (nodes: Nodes): Nodes => writer.step('implements', 'Error', nodes);
  const candidates = beforeMessages(invocation).filter(({ target }) => writer.traits.isOpen(target));
  const targets = pool
    ? errorsIn([writer.node(pool)])
    : candidates
        .slice(invocation.func ? -1 : 0)
        .flatMap(({ isData, nodes }) => (isData ? errorsIn(nodes()) : nodes()));
  writer.flow('copy', targets, targetsOfIs(values), invocation.at);
}

/** The target is passed as `any`, straight after the error. */
export function readAs(values: Values, invocation: Invocation): void {
  const args = beforeMessages(invocation);
  for (const [index, errors] of args.entries()) {
    const target = args[index + 1];
    if (target?.isData) storeFound(values, errors, target, invocation.at);
  }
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
