// The flows that a value makes when it is converted, stored or passed.
import { remembered } from '../../../collections';
import type { Expr } from '../../../syntax/ast';
import type { Expressions } from '../../../types/expressions';
import type { Func, Type } from '../../../types/type';
import { type At, type CallFact, type NodeId, NONE } from '../facts';
import { hasKey } from '../keys';
import { LOG_ENTRY } from '../known-packages';
import { readTwins } from './twins';
import { NO_NODES, type Nodes, type Writer } from './writer';

/** A value that is passed or assigned. Its nodes are made only if something needs them. */
export interface Operand {
  type: Type;
  nodes(): Nodes;
  at: At;
  expr?: Expr;
}

export type Results = (index: number) => Nodes;
export const NO_RESULTS: Results = () => NO_NODES;
export const ANY: Type = { kind: 'interface' };

/** A library's wrapper has no token of its own: it stands for the errors that it wraps. */
export const UNWRAP = 'Unwrap';

export abstract class Transfers {
  readonly expressions: Expressions;
  /** By the place of a value, which is converted once for each version of the variable that it is assigned to. */
  private readonly emptySlots = new Map<At, Nodes>();

  constructor(readonly writer: Writer) {
    this.expressions = writer.expressions;
  }

  abstract bindMethodValue(expr: Expr): void;
  /** A generic function that is not called here. It takes the type arguments that it lacks from `wanted`. */
  protected abstract instantiate(expr: Expr, generic: Func, wanted: Func): void;

  /** What a value gives when it is assigned or converted to a type. */
  convert(operand: Operand, target: Type): Nodes {
    const { writer } = this;
    const to = writer.traits.opennessOf(target);
    this.checkAssigned(operand, target);
    if (to === 'closed') return NO_NODES;
    const { type, at } = operand;
    const from = writer.traits.opennessOf(type);
    if (from === 'interface' && type.kind !== 'unknown' && target.kind !== 'typeParam') {
      if (to !== 'interface') return writer.step('unbox', writer.term(target), operand.nodes());
      const has = writer.traits.methodsOf(type);
      const needs = writer.traits.methodsOf(target);
      if (needs.length === 0)
        return has.length === 1 && has[0] === 'Error' ? writer.widened(operand.nodes()) : operand.nodes();
      const added = needs.filter((name) => !has.includes(name) && name !== UNWRAP);
      return added.length > 0 ? writer.step('implements', added.join(' '), operand.nodes()) : operand.nodes();
    }
    // What a type parameter stands for may be a container, whose contents are in its slot.
    if (from === 'interface' && type.kind !== 'unknown')
      return [...operand.nodes(), ...writer.step('unbox', writer.term(target), operand.nodes())];
    if (to !== 'interface' || from === 'interface') return from === 'closed' ? NO_NODES : operand.nodes();
    if (type.kind === 'typeParam') {
      // The argument may be an interface, whose contents go on, or a container, which keeps them in its slot.
      const given = operand.nodes();
      const asContainer = given.length > 0 ? writer.box(writer.term(type), given, at) : NO_NODES;
      return [...writer.typeToken(type, at), ...given, ...asContainer];
    }
    if (
      writer.traits.methodsOf(target).some((name) => name.startsWith('Field')) &&
      writer.traits.standardName(type)?.startsWith('reflect.')
    )
      writer.use('reflectLoop', operand.nodes(), at);
    // slog's entries print their value in `String`, and no flow follows a call that takes and gives only text.
    if (
      writer.traits.methodsOf(target).includes('String') &&
      hasKey(type.kind === 'pointer' ? type.element() : type, LOG_ENTRY)
    )
      writer.use('printed', writer.typeToken(type, at), at);
    const isInert = writer.traits.isInert(type);
    const given = from === 'closed' ? NO_NODES : operand.nodes();
    // An empty container from a library may still be filled through the interface.
    const isEmpty = from === 'container' && given.length === 0 && !isInert;
    const contents = isEmpty ? remembered(this.emptySlots, at, () => [writer.node()]) : given;
    return isInert && contents.length === 0 ? NO_NODES : writer.box(writer.term(type), contents, at);
  }

  /** What an assignment says of known types: that two structs must agree, or what a generic function is made for. */
  checkAssigned(operand: Operand, target: Type): void {
    const core = this.expressions.members.core(target);
    const inner = 'element' in core ? core.element() : core;
    if (inner.kind !== 'struct' && core.kind !== 'func') return;
    const { type, at, expr } = operand;
    if (expr && core.kind === 'func') this.bindMethodValue(expr);
    if (expr && core.kind === 'func' && type.kind === 'func' && type.typeParams.length > 0)
      this.instantiate(expr, type, core);
    else readTwins(this.writer, type, target, at, 'assigned');
  }

  /** Puts a value into a variable or a field, or into a container that is being made. */
  put(operand: Operand, target: Type, node: () => NodeId): void {
    const nodes = this.convert(operand, target);
    const kind = this.writer.traits.opennessOf(target) === 'container' ? 'share' : 'copy';
    if (nodes.length > 0) this.writer.flow(kind, nodes, node(), operand.at);
  }

  store(nodes: Nodes, container: Nodes, at: At): void {
    for (const node of container) this.writer.flow('store', nodes, node, at);
  }

  /** A container that is stored in another stays the same container. */
  storeAs(type: Type, nodes: Nodes, container: Nodes, at: At): void {
    this.store(nodes, container, at);
    if (this.writer.traits.opennessOf(type) === 'container')
      for (const node of container) this.writer.flow('share', nodes, node);
  }

  call(callee: string | (() => Nodes), args: NodeId[], at: At, typeArgs: NodeId[] = []): Results {
    let fact: CallFact | undefined;
    const written = (): CallFact => {
      if (fact) return fact;
      const { writer } = this;
      fact =
        typeof callee === 'string'
          ? ['call', writer.callee(callee), args, [], typeArgs, at]
          : ['invoke', writer.merge(callee()), args, [], typeArgs, at];
      if (fact[1] !== NONE) writer.facts.flows.push(fact);
      return fact;
    };
    if (args.some(isNode) || typeArgs.some(isNode)) written();
    return (index) => {
      const results = written()[3];
      while (results.length <= index) results.push(NONE);
      if (results[index] === NONE) results[index] = this.writer.node();
      return [results[index] ?? NONE];
    };
  }

  /** What a collapsed struct holds once a field is set. A function, such as a pool's `New`, gives its results. */
  contentsGivenBy(operand: Operand, target: Type): Nodes {
    const nodes = this.convert(operand, target);
    return target.kind === 'func' ? this.call(() => nodes, [], operand.at)(0) : nodes;
  }
}

function isNode(node: NodeId): boolean {
  return node !== NONE;
}
