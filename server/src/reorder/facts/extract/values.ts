// The nodes that an expression's value can come from, within one declaration.
import { remembered } from '../../../collections';
import type { Call, Composite, Element, Expr, Name, Selector, Source } from '../../../syntax/ast';
import type { FieldStep } from '../../../types/members';
import type { Struct, Type } from '../../../types/type';
import { type At, type NodeId, NONE } from '../facts';
import { keyIn, nodeName } from '../keys';
import { type Body, fieldNode } from './body';
import { fieldsTo } from './field-paths';
import { Locals } from './locals';
import { ANY, type Operand, type Results, type Transfers } from './transfers';
import { NO_NODES, type Nodes } from './writer';

/** After any other operator, an address is only a number. */
export const ADDRESS_OPERATORS = new Set(['+', '-', '|', '^', '&', '&^']);

export interface Functions {
  resultsOf(call: Call): Results;
  /** A function or method that is named and not called. */
  valueOf(expr: Expr): Nodes;
}

/** Most operands are passed as a closed type, and are never typed. */
class Written implements Operand {
  constructor(
    readonly expr: Expr,
    private readonly values: Values,
  ) {}

  get type(): Type {
    return this.values.body.typeOf(this.expr);
  }

  get at(): At {
    return this.values.body.at(this.expr);
  }

  nodes(): Nodes {
    return this.values.of(this.expr);
  }
}

export class Values {
  readonly locals: Locals;
  private readonly known = new Map<Expr | Source, Nodes>();

  constructor(
    readonly body: Body,
    private readonly transfers: Transfers,
    private readonly functions: () => Functions,
  ) {
    this.locals = new Locals(body, (source, type) => transfers.convert(this.operandFrom(source), type));
  }

  operand(expr: Expr): Operand {
    return new Written(expr, this);
  }

  operandFrom(source: Source): Operand {
    const { body } = this;
    const { expr, part } = source;
    if (part === 'whole') return this.operand(expr);
    const read = (): Nodes => {
      if (typeof part === 'number')
        return expr.kind === 'call' ? this.functions().resultsOf(expr)(part) : this.of(expr);
      const isIterator = body.core(body.typeOf(expr)).kind === 'func';
      return isIterator
        ? this.transfers.yielded(this.of(expr), body.at(expr))(part === 'rangeKey' ? 0 : 1)
        : this.of(expr);
    };
    const nodes = (): Nodes => remembered(this.known, source, read);
    return { type: body.expressions.typeOfSource(source, body.env), nodes, at: body.at(expr) };
  }

  of(expr: Expr): Nodes {
    if ('text' in expr || !this.body.traits.isOpen(this.body.typeOf(expr))) return NO_NODES;
    return this.read(expr);
  }

  /** Also for an expression whose own type is closed, though its parts may be open. */
  read(expr: Expr): Nodes {
    return remembered(this.known, expr, () => this.compute(expr));
  }

  /** The value that a field or a method belongs to: for a promoted one, the embedded field. */
  holderOf(operand: Operand, embedded: readonly FieldStep[]): Operand {
    const last = embedded.at(-1);
    if (!last) return operand;
    const type = this.body.expressions.resolver.resolve(last.field.type, last.struct.env);
    return { type, at: operand.at, nodes: () => [this.body.writer.node(fieldNode(last))] };
  }

  private compute(expr: Expr): Nodes {
    const { body } = this;
    switch (expr.kind) {
      case 'name':
      case 'selector':
        return this.ofName(expr);
      case 'index':
        return body.typeOf(expr.operand).kind === 'func'
          ? this.functions().valueOf(expr)
          : this.of(expr.operand);
      case 'slicing':
        return this.of(expr.operand);
      case 'call':
        return this.functions().resultsOf(expr)(0);
      case 'unary':
        return expr.operator === '&' ? this.ofAddress(expr.operand, body.at(expr)) : this.of(expr.operand);
      case 'binary':
        return ADDRESS_OPERATORS.has(expr.operator) && body.typeOf(expr).kind !== 'unknown'
          ? [...new Set([...this.of(expr.left), ...this.of(expr.right)])]
          : NO_NODES;
      case 'composite':
        return this.ofComposite(expr);
      case 'func':
        return body.writer.label('func', body.keyOfClosure(expr), body.at(expr), body.typeOf(expr));
      case 'assertion':
        return this.transfers.convert(this.operand(expr.operand), body.typeOf(expr));
      default:
        return NO_NODES;
    }
  }

  private ofAddress(operand: Expr, at: At): Nodes {
    const { body } = this;
    const type = body.typeOf(operand);
    const isWord = body.traits.holdsWords(type);
    // A type parameter may stand for a 64-bit word.
    const field = isWord || type.kind === 'typeParam' ? fieldsTo(body, operand).at(-1) : undefined;
    const contents = this.of(isWord && operand.kind === 'index' ? operand.operand : operand);
    return field ? [...body.writer.label('address', fieldNode(field), at), ...contents] : contents;
  }

  private ofName(expr: Name | Selector): Nodes {
    const { writer, expressions, env } = this.body;
    const entity = expressions.resolver.names.entityOf(expr, env);
    if (!entity && expr.kind === 'selector') return this.ofMember(expr);
    if (entity?.kind === 'unknown') return [writer.outside];
    if (entity?.kind !== 'declared') return NO_NODES;
    const { binding, declaration } = entity;
    if (binding.kind === 'function') return this.functions().valueOf(expr);
    if (binding.kind !== 'var') return NO_NODES;
    if (binding.role !== 'package') return this.locals.of(expr, binding);
    return [writer.node(nodeName(keyIn(declaration, binding.name), 'var'))];
  }

  private ofMember(expr: Selector): Nodes {
    const { writer, expressions, env, traits } = this.body;
    const member = expressions.memberOf(expr, env);
    if (!member || member.kind === 'unknown') return this.ofUnknownMember(expr, member?.importPath);
    const last = member.path.at(-1);
    if (member.kind !== 'field' || !last) return this.functions().valueOf(expr);
    const holder = this.holderOf(this.operand(expr.operand), member.path.slice(0, -1));
    if (!traits.isCollapsed(holder.type))
      return traits.isOfInstance(last) ? holder.nodes() : [writer.node(fieldNode(last))];
    // A function that is given to a container, as a pool's `New` is, fills it.
    if (member.type.kind === 'func') this.fill(holder.nodes(), holder.nodes(), holder.at);
    return holder.nodes();
  }

  /** With an import path it is promoted from a package that cannot be read, which never sees the struct around it. */
  private ofUnknownMember({ operand }: Selector, importPath: string | undefined): Nodes {
    if (this.body.typeOf(operand).kind === 'unknown') this.transfers.escape(this.operand(operand));
    else if (importPath === undefined) this.escapeUnlessUnbuilt(this.operand(operand));
    return [this.body.writer.outside];
  }

  /** For a member that a known type lacks. With the tags of a further typing, that only means that it does not build. */
  private escapeUnlessUnbuilt(operand: Operand): void {
    if (!this.body.expressions.resolver.names.build.isAlone) this.transfers.escape(operand);
  }

  private fill(container: Nodes, functions: Nodes, at: At): void {
    this.transfers.store(ANY, this.transfers.call(() => functions, [], at)(0), container, at);
  }

  private ofComposite(literal: Composite): Nodes {
    const { body, transfers } = this;
    const type = body.typeOf(literal);
    const core = body.expressions.indirect(type);
    const { writer } = body;
    const own = core.kind === 'unknown' ? writer.outside : body.traits.isOpen(type) ? writer.node() : NONE;
    for (const [position, element] of literal.elements.entries()) {
      const { key, value } = element;
      const isField =
        core.kind === 'struct' || (core.kind === 'unknown' && key?.kind === 'name' && !key.binding);
      if (key && !isField && !('text' in key))
        transfers.put(this.operand(key), core.kind === 'map' ? core.key() : body.typeOf(key), () => own);
      if ('text' in value) continue;
      if (core.kind === 'struct') this.setField(core, element, position, own, body.traits.isCollapsed(type));
      else transfers.put(this.operand(value), 'element' in core ? core.element() : ANY, () => own);
    }
    return own === NONE ? NO_NODES : [own];
  }

  /** `own` is the node of a struct that is a container. Since Go 1.27, a key may name a promoted field. */
  private setField(
    struct: Struct,
    { key, value }: Element,
    position: number,
    own: NodeId,
    isCollapsed: boolean,
  ): void {
    const { expressions, env, writer, traits } = this.body;
    if (!key) expressions.members.dependOn(struct, '*');
    const name = key?.kind === 'name' ? key : struct.node.fields.flatMap(({ names }) => names)[position];
    const member = expressions.members.find(struct, name?.name ?? '', key ? env : struct.env);
    const field = member.kind === 'field' ? member.path.at(-1) : undefined;
    const operand = this.operand(value);
    if (member.kind !== 'field' || !field) return this.escapeUnlessUnbuilt(operand);
    const isOwn = own !== NONE && member.path.length === 1 && (isCollapsed || traits.isOfInstance(field));
    if (isCollapsed && member.type.kind === 'func') return this.fill([own], operand.nodes(), operand.at);
    // The instance that a promoted key belongs to lies in an embedded field.
    const holder = (traits.isOfInstance(field) && member.path.at(-2)) || field;
    this.transfers.put(operand, member.type, () => (isOwn ? own : writer.node(fieldNode(holder))));
  }
}
