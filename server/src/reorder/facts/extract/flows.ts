// All the flows of one declaration.
import { isStandardPath } from '../../../packages/modules';
import type { Assignment, Binary, Composite, Expr, Index, Source, VarBinding } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { UNREAD } from '../exposures';
import type { NodeId } from '../facts';
import { closureKey, keyIn, nodeName } from '../keys';
import { ruleFor, rulesOf } from '../known-packages';
import { calleeOf } from './callees';
import { libraryOf } from './known-declarations';
import { Calls } from './calls';
import { variableOf } from './field-paths';
import { Hashing } from './hashing';
import { readKeptAddress } from './unsafe';
import { ANY, type Operand } from './transfers';

export class Flows extends Calls {
  private readonly called = new Set<Expr>();
  /** Inner ones come first. */
  private readonly closures = this.landmarks.filter((node) => node.kind === 'func' && node.isLiteral);

  read(): void {
    const { assignments, switches } = this.declaration.parsed;
    // Wholes come first, so that a size is known to be only printed when it is met.
    for (const node of this.landmarks.toReversed()) {
      if (node.kind === 'call') this.called.add(node.callee);
      if (node.kind === 'call') this.resultsOf(node);
      else if (node.kind === 'composite') this.readLiteral(node);
      else if (node.kind === 'index') this.readIndex(node);
      else if (node.kind === 'binary') this.readOperation(node);
    }
    for (const assignment of assignments) this.readAssignment(assignment);
    for (const { tag, values } of switches)
      for (const value of values)
        if (!('text' in value)) this.checkAssigned(this.operand(value), this.typeOf(tag));
    for (const { variable, sources, node } of this.locals.unfilled)
      for (const source of sources) this.fill(variable, source, () => node);
    new Hashing(this).read();
  }

  /** What a closure puts into a variable outside it is still there at its next call. */
  private fill(variable: VarBinding, source: Source, node: () => NodeId): void {
    const closure = this.closures.find(
      ({ start, end }) => start <= source.expr.start && source.expr.end <= end,
    );
    const declaredAt = variable.source?.expr ?? variable.type;
    const isOutside =
      closure && declaredAt && (declaredAt.start < closure.start || declaredAt.end > closure.end);
    this.put(this.operandFrom(source), this.expressions.typeOfVariable(variable, this.env), () => {
      if (!isOutside) return node();
      const kept = this.writer.node(nodeName(closureKey(this.declaration, `kept${this.labels++}`), 'var'));
      this.writer.flow('share', [kept], node());
      return kept;
    });
  }

  private readLiteral(literal: Composite): void {
    const type = this.expressions.indirect(this.typeOf(literal));
    const contents = this.ofComposite(literal);
    if (type.kind === 'struct') for (const { value } of literal.elements) readKeptAddress(this, value);
    const importPath = type.kind === 'unknown' ? type.importPath : undefined;
    if (!importPath || isStandardPath(importPath) || rulesOf(importPath)) return;
    for (const exposure of UNREAD) this.writer.use(exposure, contents, this.at(literal));
  }

  private readIndex(expr: Index): void {
    const [key] = expr.args;
    if (key && !('text' in key)) this.checkKey(this.operand(expr.operand), this.operand(key));
    if (key?.kind !== 'composite') this.readInstance(expr);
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
    this.noteInstance(
      key,
      expr.args.map((arg) => resolver.resolve(arg, this.env)),
      this.at(expr),
    );
    for (const [index, arg] of expr.args.entries()) {
      const token = writer.typeToken(resolver.resolve(arg, this.env), this.at(arg));
      if (token.length > 0)
        writer.flow('copy', token, writer.node(nodeName(key, `T${index}`)), this.at(expr));
    }
  }

  /** One that is handed on, as pgx's `RowToStructByPos[T]` is, gets its type arguments here. */
  private readGenericFunction(expr: Index): void {
    const { resolver } = this.expressions;
    if (!expr.args.every((arg) => resolver.denotesType(arg, this.env))) return;
    const func = this.typeOf(expr);
    if (func.kind === 'func')
      return func.typeParams.length === 0 && !this.called.has(expr)
        ? this.instantiate(expr, func, func)
        : undefined;
    const callee = calleeOf(this, expr);
    const known = callee.kind === 'library' ? ruleFor(callee.importPath, callee.name)?.exposures : undefined;
    const tokens = expr.args.flatMap((arg) =>
      this.writer.typeToken(resolver.resolve(arg, this.env), this.at(arg)),
    );
    for (const exposure of callee.kind === 'unread' ? UNREAD : (known ?? []))
      this.writer.use(exposure, tokens, this.at(expr));
  }

  private readOperation(expr: Binary): void {
    const { operator, left, right } = expr;
    const isPlain = (operand: Expr): boolean =>
      'text' in operand || operand.kind === 'binary' || (operand.kind === 'name' && operand.name === 'nil');
    if (isPlain(left) || isPlain(right)) return;
    if (operator === '==' || operator === '!=') this.checkAssigned(this.operand(right), this.typeOf(left));
    // The distance between two addresses is an offset.
    if (operator === '-' && this.of(left).length > 0 && this.of(right).length > 0)
      this.writer.use('unsafe', this.of(expr), this.at(expr));
  }

  private storeElement(operand: Operand, type: Type, container: Expr): void {
    const nodes = this.convert(operand, type);
    if (nodes.length > 0) this.storeAs(type, nodes, this.of(container), operand.at);
  }

  private readAssignment({ target, source, isSend }: Assignment): void {
    const { writer, expressions, env } = this;
    if ('text' in source.expr && target.kind !== 'index') return;
    const variable = isSend ? undefined : variableOf(target);
    const name = variable && this.locals.nameToFill(variable);
    if (variable && !name) this.bindMethodValue(source.expr);
    // A local is filled only if something reads it.
    if (variable && !name && !variable.type && variable.source === source) return;
    const operand = this.operandFrom(source);
    if (variable) {
      if (name) this.fill(variable, source, () => writer.node(name));
      else this.checkAssigned(operand, expressions.typeOfVariable(variable, env));
      return;
    }
    if (target.kind === 'var' || (target.kind === 'name' && target.name === '_')) return;
    const type = this.typeOf(target);
    if (isSend) {
      const channel = expressions.members.core(type);
      return this.storeElement(operand, channel.kind === 'chan' ? channel.element() : ANY, target);
    }
    if (target.kind === 'index' || target.kind === 'unary') {
      const map = expressions.members.core(this.typeOf(target.operand));
      const [key] = target.kind === 'index' ? target.args : [];
      if (key && map.kind === 'map') this.storeElement(this.operand(key), map.key(), target.operand);
      this.storeElement(operand, type, target.operand);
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
