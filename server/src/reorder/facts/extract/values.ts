// The nodes that an expression's value can come from, within one declaration.
import { remembered } from '../../../collections';
import type { Call, Composite, Expr, Selector, Signature, Source, VarBinding } from '../../../syntax/ast';
import type { Span } from '../../../syntax/scanner';
import type { Declaration } from '../../../syntax/source-file';
import type { FieldStep } from '../../../types/members';
import type { Env, Struct, Type } from '../../../types/type';
import { type At, type NodeId, NONE, packSpan } from '../facts';
import { closureKey, declarationKey, keyIn, nodeName, structKey } from '../keys';
import { ruleFor } from '../known-packages';
import { libraryOf } from './known-declarations';
import { fieldsTo, variableOf } from './field-paths';
import { Locals } from './locals';
import { ANY, type Operand, type Results, Transfers } from './transfers';
import { NO_NODES, type Nodes, type Writer } from './writer';

/** After any other operator, an address is only a number. */
const ADDRESS_OPERATORS = new Set(['+', '-', '|', '^', '&', '&^']);

/** Most operands are passed as a closed type, and are never typed. */
class Written implements Operand {
  constructor(
    readonly expr: Expr,
    private readonly values: Values,
  ) {}

  get type(): Type {
    return this.values.typeOf(this.expr);
  }

  get at(): At {
    return this.values.at(this.expr);
  }

  nodes(): Nodes {
    return this.values.of(this.expr);
  }
}

export abstract class Values extends Transfers {
  readonly env: Env;
  /** The declaration's expressions, without the selectors and the names of values that most of them are. */
  readonly landmarks: Expr[] = [];
  readonly locals: Locals;
  /** The nodes of parameters and results. */
  readonly names = new Map<VarBinding, string>();
  /** Keys are counted, since one made of an offset would change with every edit above it. */
  protected labels = 0;
  private readonly closureKeys = new Map<Expr, string>();
  private readonly known = new Map<Expr | Source, Nodes>();

  constructor(
    writer: Writer,
    readonly declaration: Declaration,
  ) {
    super(writer);
    this.env = this.expressions.resolver.envOf(declaration);
    const { bindings, nodes } = declaration.parsed;
    for (const binding of bindings) {
      if (binding.kind === 'var') this.names.set(binding, nodeName(keyIn(declaration, binding.name), 'var'));
      if (binding.kind !== 'function') continue;
      this.nameSignature(binding, declarationKey(declaration));
      if (binding.receiver) this.names.set(binding.receiver, nodeName(declarationKey(declaration), 'self'));
    }
    for (const node of nodes) {
      const { kind } = node;
      if (kind === 'selector' || (kind === 'name' && (!node.binding || node.binding.kind === 'var')))
        continue;
      this.landmarks.push(node);
      if (node.kind === 'func' && node.isLiteral) this.nameSignature(node, this.closureKeyOf(node));
    }
    this.locals = new Locals(this);
  }

  abstract resultsOf(call: Call): Results;
  /** A function or method that is named and not called. */
  protected abstract functionValue(expr: Expr): Nodes;
  at(span: Span): At {
    return packSpan(span, this.declaration.entry.start);
  }

  typeOf(expr: Expr): Type {
    return this.expressions.typeOf(expr, this.env);
  }

  operand(expr: Expr): Operand {
    return new Written(expr, this);
  }

  operandFrom(source: Source): Operand {
    const { expr, part } = source;
    if (part === 'whole') return this.operand(expr);
    const read = (): Nodes => {
      if (typeof part === 'number') return expr.kind === 'call' ? this.resultsOf(expr)(part) : this.of(expr);
      const isIterator = this.expressions.members.core(this.typeOf(expr)).kind === 'func';
      return isIterator
        ? this.yielded(this.of(expr), this.at(expr), part === 'rangeKey' ? [0] : [1])
        : this.of(expr);
    };
    const nodes = (): Nodes => remembered(this.known, source, read);
    return { type: this.expressions.typeOfSource(source, this.env), nodes, at: this.at(expr) };
  }

  of(expr: Expr): Nodes {
    if ('text' in expr || !this.writer.traits.isOpen(this.typeOf(expr))) return NO_NODES;
    return remembered(this.known, expr, () => this.compute(expr));
  }

  /** A method value has its receiver, whatever its own type. */
  bindMethodValue(expr: Expr): void {
    const member = expr.kind === 'selector' ? this.expressions.memberOf(expr, this.env) : undefined;
    if (member?.kind === 'method' || member?.kind === 'interfaceMethod')
      remembered(this.known, expr, () => this.functionValue(expr));
  }

  /** A function that is not in the source, made to stand for a loop's body or a library's function. */
  newFunction(): { key: string; token: Nodes } {
    const key = closureKey(this.declaration, `made${this.labels++}`);
    return { key, token: this.writer.token('func', key, 0) };
  }

  yielded(iterator: Nodes, at: At, positions: readonly number[]): Nodes {
    if (iterator.length === 0) return NO_NODES;
    const body = this.newFunction();
    this.call(() => iterator, [...body.token], at);
    return positions.map((index) => this.writer.node(nodeName(body.key, `p${index}`)));
  }

  iteratorOver(items: Nodes, at: At): Nodes {
    const { key, token } = this.newFunction();
    const item = this.writer.merge(items);
    this.call(() => [this.writer.node(nodeName(key, 'p0'))], [item, item], at);
    return token;
  }

  noteInstance(key: string, args: readonly Type[], at: At): void {
    const { declaration } = this;
    const isConcrete = (type: Type): boolean =>
      type.kind === 'basic' || (type.kind === 'named' && type.args.length === 0);
    const { receiver } = declaration.entry;
    const owner =
      args.every(isConcrete) || !this.isGeneric()
        ? ''
        : receiver
          ? keyIn(declaration, receiver)
          : declarationKey(declaration);
    if (owner !== key && !this.writer.facts.isDependency)
      this.writer.facts.instances.push({ key, owner, at });
  }

  fieldNode({ node, env }: Struct, name: string): NodeId {
    return this.writer.node(nodeName(structKey(node, env.declaration), `.${name}`));
  }

  /** A library writes out some of its own fields and variables, whoever fills them. */
  private usedByLibrary(node: NodeId, owner: Declaration, name: string, at: At): NodeId {
    const library = libraryOf(this, owner);
    for (const exposure of (library ? ruleFor(library, `.${name}`)?.exposures : undefined) ?? [])
      this.writer.use(exposure, [node], at);
    return node;
  }

  private usedField(struct: Struct, name: string, at: At): NodeId {
    return this.usedByLibrary(this.fieldNode(struct, name), struct.env.declaration, name, at);
  }

  /** The node of a field or a package variable, whatever its type. */
  placeOf(expr: Expr): Nodes {
    const entity = this.expressions.resolver.names.entityOf(expr, this.env);
    if (entity?.kind === 'declared' && entity.declaration.entry.keyword === 'var' && !variableOf(expr))
      return [this.writer.node(nodeName(keyIn(entity.declaration, entity.binding.name), 'var'))];
    const last = expr.kind === 'selector' ? fieldsTo(this, expr).at(-1) : undefined;
    return last ? [this.fieldNode(last.struct, last.name.name)] : NO_NODES;
  }

  addressOf(step: FieldStep | undefined, at: At): Nodes {
    if (!step) return NO_NODES;
    const key = structKey(step.struct.node, step.struct.env.declaration);
    return this.writer.token('address', nodeName(key, `.${step.name.name}`), at);
  }

  /** Whether a struct of the standard library keeps its contents under its own node, as a list's element does. */
  isCollapsed(type: Type): boolean {
    const named = this.writer.traits.originOf(type.kind === 'pointer' ? type.element() : type);
    return this.writer.traits.standardName(named) !== undefined && this.writer.traits.isOpen(named);
  }

  /** The value that a field or a method belongs to: for a promoted one, the embedded field. */
  holderOf(operand: Operand, embedded: readonly FieldStep[]): Operand {
    return embedded.reduce((outer: Operand, { struct, field, name }) => {
      const type = this.expressions.resolver.resolve(field.type, struct.env);
      return { type, at: outer.at, nodes: () => [this.fieldNode(struct, name.name)] };
    }, operand);
  }

  /** Notes that an `any` comes from code that may not have been read. */
  wantedFrom(source: Declaration, type: Type, nodes: Nodes): Nodes {
    const contents = this.expressions.resolver.underlying(type);
    if (
      source.file.folder !== this.writer.file.folder &&
      this.writer.traits.isAny('element' in contents ? contents.element() : type)
    )
      for (const node of nodes) this.writer.facts.flows.push(['want', node]);
    return nodes;
  }

  protected ofComposite(literal: Composite): Nodes {
    return remembered(this.known, literal, () => this.readComposite(literal));
  }

  private isGeneric(): boolean {
    const [binding] = this.declaration.parsed.bindings;
    return (
      (binding !== undefined && 'typeParams' in binding && binding.typeParams.length > 0) ||
      this.landmarks.some((node) => node.kind === 'name' && node.binding?.kind === 'typeParam')
    );
  }

  private closureKeyOf(literal: Expr): string {
    return remembered(this.closureKeys, literal, () => closureKey(this.declaration, `${this.labels++}`));
  }

  private nameSignature({ params, results }: Signature, key: string): void {
    params.forEach((param, index) => this.names.set(param, nodeName(key, `p${index}`)));
    results.forEach((result, index) => this.names.set(result, nodeName(key, `r${index}`)));
  }

  private compute(expr: Expr): Nodes {
    switch (expr.kind) {
      case 'name':
      case 'selector':
        return this.ofName(expr);
      case 'index':
        return this.typeOf(expr.operand).kind === 'func' ? this.functionValue(expr) : this.of(expr.operand);
      case 'slicing':
        return this.of(expr.operand);
      case 'call':
        return this.resultsOf(expr)(0);
      case 'unary':
        return expr.operator === '&' ? this.ofAddress(expr.operand, this.at(expr)) : this.of(expr.operand);
      case 'binary':
        return ADDRESS_OPERATORS.has(expr.operator) && this.typeOf(expr).kind !== 'unknown'
          ? [...new Set([...this.of(expr.left), ...this.of(expr.right)])]
          : NO_NODES;
      case 'composite':
        return this.readComposite(expr);
      case 'func':
        return this.writer.token('func', this.closureKeyOf(expr), this.at(expr));
      case 'assertion':
        return this.convert(this.operand(expr.operand), this.typeOf(expr));
      default:
        return NO_NODES;
    }
  }

  private ofAddress(operand: Expr, at: At): Nodes {
    const type = this.typeOf(operand);
    const address = (): Nodes => this.addressOf(fieldsTo(this, operand).at(-1), at);
    if (this.writer.traits.holdsWords(type))
      return [...address(), ...(operand.kind === 'index' ? this.of(operand.operand) : [])];
    // A type parameter may stand for a 64-bit word.
    const mayBeWord = type.kind === 'typeParam' && !this.writer.facts.isDependency;
    return mayBeWord ? [...address(), ...this.of(operand)] : this.of(operand);
  }

  private ofName(expr: Extract<Expr, { kind: 'name' | 'selector' }>): Nodes {
    const entity = this.expressions.resolver.names.entityOf(expr, this.env);
    if (!entity && expr.kind === 'selector') return this.ofMember(expr);
    if (entity?.kind !== 'declared') return NO_NODES;
    const { binding, declaration } = entity;
    if (binding.kind === 'function') return this.functionValue(expr);
    if (binding.kind !== 'var') return NO_NODES;
    if (binding.role !== 'package') return this.locals.of(expr, binding);
    const node = this.writer.node(nodeName(keyIn(declaration, binding.name), 'var'));
    this.usedByLibrary(node, declaration, binding.name, this.at(expr));
    return this.wantedFrom(declaration, this.typeOf(expr), [node]);
  }

  private ofMember(expr: Selector): Nodes {
    const member = this.expressions.memberOf(expr, this.env);
    if (!member || member.kind === 'unknown') return this.of(expr.operand);
    const last = member.path.at(-1);
    if (member.kind !== 'field' || !last) return this.functionValue(expr);
    const holder = this.holderOf(this.operand(expr.operand), member.path.slice(0, -1));
    if (this.isCollapsed(holder.type)) return holder.nodes();
    return this.wantedFrom(last.struct.env.declaration, member.type, [
      this.usedField(last.struct, expr.name, this.at(expr)),
    ]);
  }

  private readComposite(literal: Composite): Nodes {
    const { writer, expressions } = this;
    const type = this.typeOf(literal);
    const core = expressions.indirect(type);
    const own = writer.traits.isOpen(type) ? writer.node() : NONE;
    const isCollapsed = core.kind === 'struct' && this.isCollapsed(type);
    for (const [position, { key, value }] of literal.elements.entries()) {
      if (core.kind === 'map' && key && !('text' in key)) this.put(this.operand(key), core.key(), () => own);
      if ('text' in value) continue;
      if (core.kind !== 'struct') {
        const target = 'element' in core ? core.element() : ANY;
        if ('element' in core || own !== NONE) this.put(this.operand(value), target, () => own);
        continue;
      }
      expressions.members.dependOn(core, key?.kind === 'name' ? key.name : '*');
      const field = fieldAt(core, key?.kind === 'name' ? key.name : position);
      if (!field) continue;
      const target = expressions.resolver.resolve(field.type, core.env);
      if (isCollapsed) this.store(this.contentsGivenBy(this.operand(value), target), [own], this.at(value));
      else this.put(this.operand(value), target, () => this.usedField(core, field.name, this.at(value)));
    }
    return own === NONE ? NO_NODES : [own];
  }
}

function fieldAt({ node }: Struct, which: string | number): { name: string; type: Expr } | undefined {
  let position = 0;
  for (const { names, type } of node.fields)
    for (const { name } of names) if (name === which || position++ === which) return { name, type };
  return undefined;
}
