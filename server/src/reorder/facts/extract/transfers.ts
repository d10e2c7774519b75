// The flows that a value makes when it is converted, stored or passed.
import { remembered } from '../../../collections';
import type { Expr } from '../../../syntax/ast';
import type { Func, Type } from '../../../types/type';
import { visible } from '../../reason';
import { type At, type CallFact, CONTEXT, type NodeId, NONE, type Port } from '../facts';
import { BLIND_KEY, CONTEXT_VALUES, type Slot } from '../keys';
import type { Body } from './body';
import { noteForeignMethods } from './foreign-types';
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

/** The wrapper that `fmt.Errorf` or `errors.Join` makes has no label of its own: it stands for what it wraps. */
export const UNWRAP = 'Unwrap';

export const SPELLED_OUT = visible(
  'anonymous',
  'it is put into an interface, where its type spells out its fields',
);

export class Transfers {
  private readonly writer: Writer;
  /** By the place of a value, which is converted once for each version of the variable that it is assigned to. */
  private readonly emptyContainers = new Map<At, Nodes>();

  /** `onFunction` is told of each function that is used as a value, with the type that it is wanted as. */
  constructor(
    private readonly body: Body,
    private readonly onFunction: (expr: Expr, wanted: Func) => void,
  ) {
    this.writer = body.writer;
  }

  /** What a value gives when it is assigned or converted to a type. */
  convert(operand: Operand, target: Type): Nodes {
    const { writer } = this;
    const { traits } = this.body;
    const to = traits.opennessOf(target);
    this.checkAssigned(operand, target);
    if (to === 'closed') return NO_NODES;
    const { type, at } = operand;
    const from = traits.opennessOf(type);
    const isTest = /^testing\.(T|B|TB)$/.test(
      traits.standardName(type.kind === 'pointer' ? type.element() : type) ?? '',
    );
    if (isTest && !traits.isAny(target)) return writer.label('func', BLIND_KEY, 0);
    if (from === 'interface' && type.kind !== 'unknown') {
      const contents = (): Nodes => writer.step(['assert', writer.term(target)], operand.nodes());
      // What a type parameter stands for may be an interface or a container.
      if (to !== 'interface')
        return target.kind === 'typeParam' ? [...operand.nodes(), ...contents()] : contents();
      if (traits.standardName(type) === 'context.Context' && traits.isAny(target))
        return [
          ...operand.nodes(),
          ...writer.box(writer.intern(['basic', CONTEXT]), [writer.node(CONTEXT_VALUES)], at),
        ];
      const has = traits.methodsOf(type);
      const added = traits.methodsOf(target).filter((name) => !has.includes(name) && name !== UNWRAP);
      return added.length > 0
        ? writer.step(['implements', added.join(' ')], operand.nodes())
        : operand.nodes();
    }
    // A struct can be a `reflect.Type` by embedding one.
    if (from === 'closed' && traits.standardName(target) === 'reflect.Type') this.escape(operand);
    if (to !== 'interface' || from === 'interface') return from === 'closed' ? NO_NODES : operand.nodes();
    const given = from === 'closed' ? NO_NODES : operand.nodes();
    if (type.kind === 'typeParam') {
      const asContainer = given.length > 0 ? writer.box(writer.term(type), given, at) : NO_NODES;
      return [...writer.typeLabel(type, at), ...given, ...asContainer];
    }
    if (traits.isInert(type) && given.length === 0) return NO_NODES;
    if (
      traits.standardName(type)?.startsWith('reflect.') &&
      traits.methodsOf(target).some((name) => name !== 'String')
    )
      writer.use('reflected', given, at);
    this.holdAnonymous(type, at);
    noteForeignMethods(this.body, type);
    // An empty container may still be filled through the interface.
    const isEmpty = from === 'container' && given.length === 0;
    const contents = isEmpty ? remembered(this.emptyContainers, at, () => [writer.node()]) : given;
    return writer.box(writer.term(type), contents, at);
  }

  /** Of what generic code gives to all its instances, one takes only what can be of its own type. */
  narrow(nodes: Nodes, type: Type): Nodes {
    const core = this.body.core(type);
    const methods =
      type.kind === 'typeParam' ? [] : this.body.traits.methodsOf(type).filter((name) => name !== UNWRAP);
    if (core.kind === 'func') return this.writer.step(['signature', this.writer.term(core)], nodes);
    return methods.length > 0 ? this.writer.step(['implements', methods.join(' ')], nodes) : nodes;
  }

  holdAnonymous(type: Type, at: At): void {
    if (type.kind === 'struct' && type.node.fields.length > 1) this.writer.hold(type, SPELLED_OUT, at);
    if (type.kind === 'map') this.holdAnonymous(type.key(), at);
    if ('element' in type) this.holdAnonymous(type.element(), at);
    const parts = type.kind === 'func' ? this.body.traits.signatureOf(type) : [];
    for (const part of type.kind === 'named' ? type.args.map((arg) => arg()) : parts)
      this.holdAnonymous(part, at);
  }

  /** Rule 3, for a value that goes into something of a type that is not known. */
  escape(operand: Operand): void {
    this.writer.flow('copy', this.convert(operand, ANY), this.writer.outside, operand.at);
  }

  /** What an assignment says of known types: that two structs must agree, or what a function is wanted as. */
  checkAssigned(operand: Operand, target: Type): void {
    const core = this.body.core(target);
    const inner = 'element' in core ? core.element() : core;
    if (inner.kind !== 'struct' && core.kind !== 'func') return;
    const { type, at, expr } = operand;
    if (expr && core.kind === 'func') this.onFunction(expr, core);
    if (type.kind !== 'func' || type.typeParams.length === 0)
      readTwins(this.writer, type, target, at, 'assigned');
  }

  /** Puts a value into a variable or a field, or into a container that is being made. */
  put(operand: Operand, target: Type, node: () => NodeId): void {
    const nodes = this.convert(operand, target);
    if (nodes.length > 0)
      this.writer.flow(this.isContainer(target) ? 'share' : 'copy', nodes, node(), operand.at);
  }

  /** A container that is stored in another stays the same container. */
  store(type: Type, nodes: Nodes, container: Nodes, at: At): void {
    for (const node of container) {
      this.writer.flow('store', nodes, node, at);
      if (this.isContainer(type)) this.writer.flow('share', nodes, node);
    }
  }

  ports(slot: Slot, nodes: Nodes, type: Type): Port[] {
    if (nodes.length === 0) return [];
    const isGeneric = type.kind === 'named' && type.args.length > 0;
    const isTyped = !isGeneric && this.body.traits.methodsOf(type).length > 0 && !slot.startsWith('r');
    const kind = this.isContainer(type) ? 'container' : isTyped && 'typed';
    return nodes.map((node) => (kind ? [slot, node, kind] : [slot, node]));
  }

  /** `callee` is a key, or gives the nodes of functions. The call is written once it has a port. */
  call(
    callee: string | (() => Nodes),
    ports: Port[],
    at: At,
    resultType: (index: number) => Type = () => ANY,
  ): Results {
    const { writer } = this;
    let fact: CallFact | undefined;
    const write = (): void => {
      if (fact) return;
      const functions = (nodes: Nodes): NodeId => (nodes.length > 0 ? writer.merge(nodes) : writer.node());
      fact = typeof callee === 'string' ? ['call', NONE, ports, at] : ['invoke', NONE, ports, at];
      fact[1] = typeof callee === 'string' ? writer.callee(callee) : functions(callee());
      writer.facts.flows.push(fact);
    };
    if (ports.length > 0) write();
    return (index) => {
      const known = ports.find(([slot]) => slot === `r${index}`);
      const nodes = [known?.[1] ?? writer.node()];
      if (!known) ports.push(...this.ports(`r${index}`, nodes, resultType(index)));
      write();
      return nodes;
    };
  }

  /** What an iterator passes to the body of a loop, in one of its two places. */
  yielded(iterator: Nodes, at: At): Results {
    if (iterator.length === 0) return NO_RESULTS;
    const { label, slot } = this.body.newFunction();
    this.call(() => iterator, this.ports('p0', label, ANY), at);
    return (index) => [slot(`p${index}`)];
  }

  isContainer(type: Type): boolean {
    return this.body.traits.opennessOf(type) === 'container';
  }
}
