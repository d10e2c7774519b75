// The short list. While every value of a type is a constant that fits, and no code can ask for its width, the width
// makes no difference. Each use that may break either is an objection.
import { usesCgo } from '../../../packages/build-constraints';
import type { Binding, Call, Expr } from '../../../syntax/ast';
import { skipBlank, type Span } from '../../../syntax/scanner';
import { COMPARISONS, constantSource } from '../../../types/expressions';
import { basic } from '../../../types/predeclared';
import type { Type } from '../../../types/type';
import { carries, typesOf } from '../../carriers';
import { operatorAfter } from '../../field-uses';
import type { Code } from '../../search';
import { changesSign, type Enumeration, envAt, fits, isOf } from './enumeration';
import { isPortable } from './portable';
import { printsAlike } from './printers';
import { type Transfer, transfersIn } from './transfers';

export interface Objection extends Span {
  /** It follows the type's name. */
  message: string;
  /** What it suggests of the type: that it counts something, has larger values, or gets them from elsewhere. */
  sign?: 'counts' | 'exceeds' | 'converted';
}

const ARITHMETIC = 'is used in arithmetic';
const TYPE_ARGUMENT = 'goes to generic code';
const UNTYPED = 'may be used in code whose types are not known';
const NOT_EVALUATED = 'has a constant whose value is not known';
const COUNTING = /^[-+*/%]/;

/** In the order of the source. `names` are those of the type's carriers. */
export function objectionsIn(code: Code, type: Enumeration, names: ReadonlySet<string>): Objection[] {
  const { declaration } = code;
  if (declaration.parsed.problem)
    return [{ start: 0, end: 1, message: 'may be used in code that does not parse' }];
  if (declaration.entry.keyword !== 'const') return new Forms(code, type, names).all();
  // A constant is checked as the text that it repeats, with its own `iota`.
  return declaration.parsed.bindings.flatMap((binding) => {
    if (binding.kind !== 'const') return [];
    const { declaration: valued, iota } = constantSource(binding, declaration);
    const found = new Forms({ ...code, declaration: valued, env: envAt(valued, iota) }, type, names).all();
    return valued === declaration
      ? found
      : found.map((each) => ({ ...each, start: 0, end: binding.name.length }));
  });
}

class Forms {
  private readonly found: Objection[] = [];
  private readonly isOurs: (type: Type) => boolean;

  constructor(
    private readonly code: Code,
    private readonly type: Enumeration,
    private readonly names: ReadonlySet<string>,
  ) {
    this.isOurs = isOf(type);
  }

  all(): Objection[] {
    const { parsed, file } = this.code.declaration;
    const keys = new Set(parsed.nodes.flatMap((node) => this.fieldKeysOf(node)));
    for (const binding of parsed.bindings) this.checkDeclared(binding);
    for (const node of parsed.nodes) if (!keys.has(node)) this.check(node);
    for (const transfer of transfersIn(this.code)) this.checkTransfer(transfer);
    for (const { source } of parsed.assignments)
      if (source.part === 'rangeKey' && this.isOurs(this.typeOf(source.expr)))
        this.object(source.expr, 'is counted up to by range');
    const inCgo = usesCgo(file) && parsed.nodes.find((node) => this.has(this.typeOf(node)));
    if (inCgo) this.object(inCgo, 'is used beside C code');
    return this.found.sort((a, b) => a.start - b.start);
  }

  private object({ start, end }: Span, message: string, sign?: Objection['sign']): void {
    this.found.push({ start, end, message, sign });
  }

  private typeOf(expr: Expr): Type {
    return this.code.sizer.expressions.typeOf(expr, this.code.env);
  }

  private has(type: Type): boolean {
    return carries(type, this.isOurs, this.code.sizer);
  }

  private valueOf(expr: Expr): bigint | undefined {
    return this.code.sizer.constants.integerOf(expr, this.code.env);
  }

  /** The type that an expression spells, if it is one. */
  private spelledBy(expr: Expr): Type | undefined {
    const { env, sizer } = this.code;
    return sizer.resolver.denotesType(expr, env) ? sizer.resolver.resolve(expr, env) : undefined;
  }

  private checkTypeArguments(args: readonly Expr[]): void {
    for (const arg of args) {
      const type = this.spelledBy(arg);
      if (type && this.has(type)) this.object(arg, TYPE_ARGUMENT);
    }
  }

  /** They are names, but of no value. */
  private fieldKeysOf(node: Expr): Expr[] {
    if (node.kind !== 'composite') return [];
    const isStruct = this.code.sizer.expressions.indirect(this.typeOf(node)).kind === 'struct';
    return isStruct ? node.elements.flatMap(({ key }) => key ?? []) : [];
  }

  private checkDeclared(binding: Binding): void {
    const { entry } = this.code.declaration;
    if ('typeParams' in binding)
      this.checkTypeArguments(binding.typeParams.flatMap(({ constraint }) => constraint));
    if (binding.kind === 'type' && !binding.isAlias) {
      const defined = this.spelledBy(binding.type);
      if (defined && this.isOurs(defined)) this.object(binding.type, `gives its width to ${binding.name}`);
    }
    const declared = binding.kind === 'const' && binding.type && this.spelledBy(binding.type);
    if (declared && this.isOurs(declared) && binding.value) this.checkConstant(binding.value, NOT_EVALUATED);
    if (binding.kind !== 'function' || entry.bodyStart < entry.end) return;
    const receiver = binding.receiver ? typesOf(binding.receiver, this.code) : [];
    if ([...receiver, ...typesOf(binding, this.code)].some((type) => this.has(type)))
      this.object({ start: 0, end: binding.name.length }, 'goes to a function that is not written in Go');
  }

  private check(node: Expr): void {
    const { env, sizer } = this.code;
    if (node.kind === 'name' && node.binding?.kind === 'type' && node.binding.isLocal)
      this.checkDeclared(node.binding);
    if (node.kind === 'index') this.checkTypeArguments(node.args);
    if (node.kind === 'interface') this.checkTypeArguments(node.embedded.flat());
    const spelled = this.spelledBy(node);
    if (spelled) return this.isOurs(spelled) ? this.checkLocalConstant(node) : undefined;
    const type = this.typeOf(node);
    if (this.isUnclear(node, type)) this.object(node, UNTYPED);
    if (node.kind === 'call' && sizer.resolver.denotesType(node.callee, env))
      this.checkConversion(node, type);
    if (node.kind === 'binary' || node.kind === 'unary') this.checkOperation(node, type);
    if (!this.isOurs(type)) return;
    const { declaration } = this.code;
    const operator = operatorAfter({ ...node, end: skipBlank(declaration.text, node.end) }, declaration);
    // A loop over all the constants says nothing against their being all the values.
    const isInLoop = /^\s*(\+\+|--)\s*\{/.test(declaration.text.slice(node.end, node.end + 10));
    if (operator) this.object(node, ARITHMETIC, COUNTING.test(operator) && !isInLoop ? 'counts' : undefined);
    if (node.kind === 'name' && node.binding?.kind === 'const') this.checkConstant(node, NOT_EVALUATED);
  }

  /** A package that cannot be read does not import ours. */
  private isUnclear(node: Expr, type: Type): boolean {
    if (type.kind !== 'unknown' || type.importPath !== undefined) return false;
    if (node.kind === 'composite')
      return node.elements.some(({ key }) => key?.kind === 'name' && this.names.has(key.name));
    if (node.kind !== 'name' && node.kind !== 'selector') return false;
    const { env, sizer } = this.code;
    return this.names.has(node.name) && sizer.resolver.names.entityOf(node, env)?.kind !== 'import';
  }

  /** The parse has a local constant only where it is used, and one that is not used must still fit. */
  private checkLocalConstant(type: Expr): void {
    const { entry, text, parsed } = this.code.declaration;
    if (entry.keyword === 'const' || !/^\s*=(?!=)/.test(text.slice(type.end, type.end + 80))) return;
    const isOfVariable = parsed.assignments.some(
      ({ target }) => target.kind === 'var' && target.type && target.type.end === type.end,
    );
    if (!isOfVariable) this.object(type, 'has a constant inside a function');
  }

  private checkConstant(expr: Expr, otherwise: string, sign?: Objection['sign']): void {
    const value = this.valueOf(expr);
    const { narrow } = this.type;
    if (value === undefined) this.object(expr, otherwise, sign);
    else if (!fits(value, narrow))
      this.object(expr, `meets ${value}, which does not fit ${narrow.name}`, 'exceeds');
    else if (!isPortable(expr, this.code))
      this.object(expr, 'meets a constant that may differ in another build');
  }

  private checkConversion(call: Call, to: Type): void {
    const [operand] = call.args;
    if (!operand) return;
    const from = this.typeOf(operand);
    if (this.isOurs(from) && this.isOurs(to)) return;
    if (this.isOurs(to))
      return this.checkConstant(operand, 'is made from a value that is no constant', 'converted');
    const isPlain = to.kind !== 'typeParam' && this.code.sizer.resolver.underlying(to).kind === 'basic';
    if (!this.isOurs(from) || !isPlain) this.checkTransfer({ value: operand, from, to });
  }

  private checkOperation(node: Extract<Expr, { operator: string }>, type: Type): void {
    const { operator } = node;
    if (node.kind === 'unary' ? /^([&*]|<-)$/.test(operator) : COMPARISONS.has(operator)) return;
    const operands = node.kind === 'unary' ? [node.operand] : [node.left, node.right];
    if (!operands.some((operand) => this.isOurs(this.typeOf(operand)))) return;
    if (this.valueOf(node) === undefined)
      return this.object(node, ARITHMETIC, COUNTING.test(operator) ? 'counts' : undefined);
    // The operands of a constant take its type, but for the count of a shift.
    const typed = /^(<<|>>)$/.test(operator) ? operands.slice(0, 1) : operands;
    if (this.isOurs(type)) for (const part of [node, ...typed]) this.checkConstant(part, ARITHMETIC);
  }

  private checkTransfer({ value, isPart, from, to, passed }: Transfer): void {
    const [gives, takes] = [this.has(from), this.has(to)];
    if (!gives && !takes) return;
    const isGeneric = (type: Type | undefined): boolean =>
      type?.kind === 'func' && type.typeParams.length > 0;
    if (isGeneric(from) || (gives && isGeneric(passed?.func))) return this.object(value, TYPE_ARGUMENT);
    if (from.kind === 'unknown' || to.kind === 'unknown') return this.object(value, UNTYPED);
    if ((gives && takes) || from === basic('untyped nil')) return;
    if (takes) {
      const otherwise = 'is given or compared with a value that is no constant';
      return this.isOurs(to) && !isPart
        ? this.checkConstant(value, otherwise)
        : this.object(value, otherwise);
    }
    if (
      passed &&
      this.isOurs(from) &&
      printsAlike(passed.call, passed.func, this.code, changesSign(this.type))
    )
      return;
    this.object(value, 'goes to code that may depend on its width');
  }
}
