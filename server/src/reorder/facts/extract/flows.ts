// All the flows of one declaration.
import type { Assignment, Binary, Expr, Index, Selector } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { keyIn, nodeName } from '../keys';
import { type Body, fieldNode } from './body';
import { Calls } from './calls';
import { fieldsTo, variableOf } from './field-paths';
import { ANY, type Operand, Transfers } from './transfers';
import { Values } from './values';

export class Flows {
  private readonly transfers: Transfers;
  private readonly values: Values;
  private readonly calls: Calls;

  constructor(private readonly body: Body) {
    this.transfers = new Transfers(body, (expr, wanted) => this.calls.useAsValue(expr, wanted));
    this.values = new Values(body, this.transfers, () => this.calls);
    this.calls = new Calls(body, this.transfers, this.values);
  }

  read(): void {
    const { body, transfers, values, calls } = this;
    const { assignments, switches } = body.declaration.parsed;
    const called = new Set(body.landmarks.map((node) => node.kind === 'call' && node.callee));
    for (const node of body.landmarks) {
      if (node.kind === 'call') calls.resultsOf(node);
      else if (node.kind === 'composite') values.read(node);
      else if (node.kind === 'index') this.readIndex(node, called.has(node));
      else if (node.kind === 'binary') this.readOperation(node);
      else if (node.kind === 'unary' && node.operator === '&' && node.operand.kind === 'selector')
        body.writer.facts.addressed.push(...fieldsTo(body, node.operand).slice(-1).map(fieldNode));
    }
    for (const assignment of assignments) this.readAssignment(assignment);
    for (const { tag, values: cases } of switches)
      for (const value of cases)
        if (!('text' in value)) transfers.checkAssigned(values.operand(value), body.typeOf(tag));
    for (const { variable, sources, node } of values.locals.unfilled)
      for (const source of sources)
        transfers.put(
          values.operandFrom(source),
          body.expressions.typeOfVariable(variable, body.env),
          () => node,
        );
  }

  private readIndex(expr: Index, isCalled: boolean): void {
    const { body, transfers, values } = this;
    const { resolver } = body.expressions;
    const [key] = expr.args;
    if (!key || 'text' in key) return;
    if (!resolver.denotesType(expr, body.env)) {
      const indexed = body.core(body.typeOf(expr.operand));
      if (indexed.kind === 'map') return transfers.checkAssigned(values.operand(key), indexed.key());
      if (indexed.kind === 'func' && !isCalled) return this.calls.useAsValue(expr);
      if (indexed.kind !== 'unknown') return;
    }
    const entity = resolver.names.entityOf(expr.operand, body.env);
    const generic = entity?.kind === 'declared' && entity.binding.kind === 'type' ? entity : undefined;
    if (generic && body.entryOf(generic.declaration, generic.binding.name)) return;
    const owner = generic && keyIn(generic.declaration, generic.binding.name);
    const types = expr.args.map((arg) => resolver.resolve(arg, body.env));
    if (owner) body.noteInstance(owner, types, body.at(expr));
    // A generic type's parameters hold the arguments of all its instances.
    for (const [index, arg] of expr.args.entries()) {
      const { writer } = body;
      if (!owner && !resolver.denotesType(arg, body.env)) transfers.escape(values.operand(arg));
      const labels = writer.typeLabel(types[index] ?? ANY, body.at(arg));
      writer.flow(
        'copy',
        labels,
        owner ? writer.node(nodeName(owner, `T${index}`)) : writer.outside,
        body.at(expr),
      );
    }
  }

  private readOperation(expr: Binary): void {
    const { body, values } = this;
    const { operator, left, right } = expr;
    const isPlain = (operand: Expr): boolean =>
      'text' in operand || operand.kind === 'binary' || (operand.kind === 'name' && operand.name === 'nil');
    if (isPlain(left) || isPlain(right)) return;
    if (operator === '==' || operator === '!=')
      this.transfers.checkAssigned(values.operand(right), body.typeOf(left));
    // The distance between two addresses is an offset.
    if (operator === '-' && values.of(left).length > 0 && values.of(right).length > 0)
      body.writer.use('unsafe', values.of(expr), body.at(expr));
  }

  private readAssignment({ target, source, isSend }: Assignment): void {
    const { body, transfers, values } = this;
    if ('text' in source.expr && target.kind !== 'index') return;
    const variable = isSend ? undefined : variableOf(target);
    if (variable) {
      const name = values.locals.nameToFill(variable);
      const type = (): Type => body.expressions.typeOfVariable(variable, body.env);
      // A local is filled only if something reads it.
      if (name) transfers.put(values.operandFrom(source), type(), () => body.writer.node(name));
      else if (variable.type || variable.source !== source)
        transfers.checkAssigned(values.operandFrom(source), type());
      else if (source.expr.kind === 'selector') this.calls.useAsValue(source.expr);
      return;
    }
    if (target.kind === 'var' || (target.kind === 'name' && target.name === '_')) return;
    const operand = values.operandFrom(source);
    const type = body.typeOf(target);
    if (isSend) {
      const channel = body.core(type);
      this.storeElement(operand, channel.kind === 'chan' ? channel.element() : ANY, target);
    } else if (target.kind === 'index' || target.kind === 'unary') {
      const map = body.core(body.typeOf(target.operand));
      const [key] = target.kind === 'index' ? target.args : [];
      if (key && map.kind === 'map') this.storeElement(values.operand(key), map.key(), target.operand);
      this.storeElement(operand, type, target.operand);
    } else if (target.kind === 'selector' && this.liesInContainer(target)) {
      transfers.store(type, transfers.convert(operand, type), values.of(target), operand.at);
    } else {
      const [node] = values.of(target);
      transfers.put(operand, type, () => node ?? body.writer.outside);
    }
  }

  private liesInContainer(field: Selector): boolean {
    const { body } = this;
    return (
      body.traits.isCollapsed(body.typeOf(field.operand)) ||
      fieldsTo(body, field)
        .slice(-1)
        .some((last) => body.traits.isOfInstance(last))
    );
  }

  private storeElement(operand: Operand, type: Type, container: Expr): void {
    if (this.body.core(this.body.typeOf(container)).kind === 'unknown') return this.transfers.escape(operand);
    const nodes = this.transfers.convert(operand, type);
    if (nodes.length > 0) this.transfers.store(type, nodes, this.values.of(container), operand.at);
  }
}
