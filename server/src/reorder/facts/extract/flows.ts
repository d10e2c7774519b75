// All the flows of one declaration.
import { isStandardPath } from '../../../packages/modules';
import type { Assignment, Composite, Index } from '../../../syntax/ast';
import { UNREAD } from '../exposures';
import { keyIn, nodeName } from '../keys';
import { ruleFor, rulesOf } from '../known-packages';
import { calleeOf, libraryOf } from './callees';
import { Calls } from './calls';
import { Hashing } from './hashing';
import { readKeptAddress } from './unsafe';
import { ANY, variableOf } from './values';

export class Flows extends Calls {
  read(): void {
    const { nodes, assignments } = this.declaration.parsed;
    // Wholes come first, so that a size is known to be only printed when it is met.
    for (const node of nodes.toReversed()) {
      if (node.kind === 'call') this.resultsOf(node);
      else if (node.kind === 'composite') this.readLiteral(node);
      else if (node.kind === 'index') this.readInstance(node);
    }
    for (const assignment of assignments) this.readAssignment(assignment);
    for (const { variable, node } of this.unfilled) {
      const type = this.expressions.typeOfVariable(variable, this.env);
      for (const source of this.sources.get(variable) ?? [])
        this.put(this.operandFrom(source), type, () => node);
    }
    new Hashing(this).read();
  }

  private readLiteral(literal: Composite): void {
    const type = this.expressions.indirect(this.typeOf(literal));
    const contents = this.ofComposite(literal);
    if (type.kind === 'struct') for (const { value } of literal.elements) readKeptAddress(this, value);
    const importPath = type.kind === 'unknown' ? type.importPath : undefined;
    if (!importPath || isStandardPath(importPath) || rulesOf(importPath)) return;
    for (const exposure of UNREAD) this.writer.use(exposure, contents, this.at(literal));
  }

  /** A generic type's parameters hold the arguments of all its instances. */
  private readInstance(expr: Index): void {
    const {
      writer,
      expressions: { resolver },
    } = this;
    const entity = resolver.denotesType(expr, this.env)
      ? resolver.names.entityOf(expr.operand, this.env)
      : undefined;
    if (!entity) return this.readGenericFunction(expr);
    if (entity.kind !== 'declared' || entity.binding.kind !== 'type' || libraryOf(this, entity.declaration))
      return;
    const key = keyIn(entity.declaration, entity.binding.name);
    for (const [index, arg] of expr.args.entries()) {
      const token = writer.typeToken(resolver.resolve(arg, this.env), this.at(arg));
      if (token.length > 0)
        writer.flow('copy', token, writer.node(nodeName(key, `T${index}`)), this.at(expr));
    }
  }

  /** A function such as pgx's `RowToStructByPos[T]` is told the type alone, and is called by its own library. */
  private readGenericFunction(expr: Index): void {
    const { resolver } = this.expressions;
    if (!expr.args.every((arg) => resolver.denotesType(arg, this.env))) return;
    const callee = calleeOf(this, expr);
    const exposures =
      callee.kind === 'library'
        ? ruleFor(callee.importPath, callee.name)?.exposures
        : callee.kind === 'unread'
          ? UNREAD
          : [];
    for (const exposure of exposures ?? [])
      for (const arg of expr.args)
        this.writer.use(
          exposure,
          this.writer.typeToken(resolver.resolve(arg, this.env), this.at(arg)),
          this.at(expr),
        );
  }

  private readAssignment({ target, source, isSend }: Assignment): void {
    const { writer, expressions, env } = this;
    if ('text' in source.expr && target.kind !== 'index') return;
    const variable = isSend ? undefined : variableOf(target);
    const name = variable && this.names.get(variable);
    // A local is filled only if something reads it.
    if (variable && !name && !variable.type && variable.source === source) return;
    const operand = this.operandFrom(source);
    if (variable) {
      const type = expressions.typeOfVariable(variable, env);
      if (name) this.put(operand, type, () => writer.node(name));
      else this.checkTwins(operand, type);
      return;
    }
    if (target.kind === 'var' || (target.kind === 'name' && target.name === '_')) return;
    const type = this.typeOf(target);
    if (isSend) {
      const channel = expressions.members.core(type);
      return this.store(
        this.convert(operand, channel.kind === 'chan' ? channel.element() : ANY),
        this.of(target),
        operand.at,
      );
    }
    if (target.kind === 'index' || target.kind === 'unary') {
      const map = expressions.members.core(this.typeOf(target.operand));
      const [key] = target.kind === 'index' ? target.args : [];
      const keys = key && map.kind === 'map' ? this.convert(this.operand(key), map.key()) : [];
      const stored = [...keys, ...this.convert(operand, type)];
      if (stored.length > 0) this.store(stored, this.of(target.operand), operand.at);
      // A container that is stored in another stays the same container.
      if (writer.opennessOf(type) === 'container')
        for (const node of this.of(target)) writer.flow('share', operand.nodes(), node);
    } else if (target.kind === 'selector' && this.isCollapsed(this.typeOf(target.operand))) {
      this.store(this.contentsGivenBy(operand, type), this.of(target.operand), operand.at);
    } else {
      if (target.kind === 'selector') readKeptAddress(this, source.expr);
      const [node] = this.of(target);
      if (node === undefined) this.convert(operand, type);
      else this.put(operand, type, () => node);
    }
  }
}
