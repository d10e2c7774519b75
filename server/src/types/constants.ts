// Evaluates the constant expressions that give arrays their lengths.
import type { Binary, Call, ConstBinding, Expr, Unary } from '../syntax/ast';
import { MAX_NESTING } from '../syntax/limits';
import type { Declaration } from '../syntax/source-file';
import {
  asInteger,
  asNumber,
  compare,
  encodeRune,
  NotConstant,
  operate,
  parseLiteral,
  real,
  roundToBits,
  shift,
  type Value,
} from './constant-value';
import { COMPARISONS, constantSource, type Expressions } from './expressions';
import { basic, basicShape, commonType, defaultType, isUntyped } from './predeclared';
import { TOO_DEEP } from './resolver';
import type { Sized } from './sizer';
import { whyOutdated } from './standard-types';
import {
  type ArrayOf,
  type Env,
  isUnknown,
  newEnv,
  type Struct,
  type Type,
  unknown,
  type Unknown,
} from './type';

interface Constant {
  value: Value;
  type: Type;
}

/** What `unsafe.Sizeof` and its kin need. */
export interface Measures {
  wordSize: number;
  shapeOf(type: Type): Sized | Unknown;
  offsetOf(struct: Struct, fieldName: string): number | Unknown;
}

class Blocked extends NotConstant {
  constructor(override readonly cause: Unknown) {
    super(cause.reason);
  }
}

function known<T extends object | number>(result: T | Unknown): T {
  if (typeof result === 'object' && isUnknown(result)) throw new Blocked(result);
  return result;
}

export class Constants {
  private readonly values = new Map<ConstBinding, { result: Constant | NotConstant; usesLibrary: boolean }>();
  private depth = 0;
  private usesLibrary = false;

  constructor(
    private readonly expressions: Expressions,
    private readonly measures: Measures,
  ) {}

  lengthOf(array: Omit<ArrayOf, 'kind' | 'element'>): { length: number; usesLibrary: boolean } | Unknown {
    const { result, usesLibrary } = this.attempt(() => this.arrayLength(array));
    if (!(result instanceof NotConstant)) return { length: Number(result), usesLibrary };
    if (result instanceof Blocked) return result.cause;
    const { length } = array.node;
    const text = length ? array.env.declaration.text.slice(length.start, length.end).slice(0, 80) : '...';
    return unknown(`the array length ${text} is invalid: ${result.message}`);
  }

  /** Gives nothing for what is no constant, or no whole number. */
  integerOf(expr: Expr, env: Env): bigint | undefined {
    const { result } = this.attempt(() => asInteger(this.evaluate(expr, env).value));
    return result instanceof NotConstant ? undefined : result;
  }

  private attempt<T>(work: () => T): { result: T | NotConstant; usesLibrary: boolean } {
    const { depth, usesLibrary } = this;
    this.usesLibrary = false;
    try {
      return { result: work(), usesLibrary: this.usesLibrary };
    } catch (error) {
      if (!(error instanceof NotConstant)) throw error;
      return { result: error, usesLibrary: false };
    } finally {
      this.depth = depth;
      this.usesLibrary = usesLibrary;
    }
  }

  /** Notes that the value comes from a declaration. */
  private restOn(env: Env): void {
    const { resolver } = this.expressions;
    const outdated = whyOutdated(env, resolver);
    if (outdated) throw new Blocked(outdated);
    this.usesLibrary ||= resolver.packageOf(env).isStandard;
  }

  private arrayLength({ node, env, keys }: Omit<ArrayOf, 'kind' | 'element'>): bigint {
    this.restOn(env);
    const index = (expr: Expr): bigint => {
      const value = asInteger(this.convert(this.evaluate(expr, env).value, basic('int')).value);
      if (value < 0n) throw new NotConstant('it is negative');
      return value;
    };
    if (node.length) return index(node.length);
    if (!keys) throw new NotConstant('only a literal can leave it out');
    let [next, length] = [0n, 0n];
    for (const key of keys) {
      next = (key ? index(key) : next) + 1n;
      if (next > length) length = next;
    }
    return length;
  }

  private evaluate(expr: Expr, env: Env): Constant {
    if (this.depth++ > MAX_NESTING * 2) throw new Blocked(TOO_DEEP);
    const constant = this.compute(expr, env);
    this.depth--;
    return constant;
  }

  private compute(expr: Expr, env: Env): Constant {
    if ('text' in expr) return { value: parseLiteral(expr), type: this.expressions.typeOf(expr, env) };
    if (expr.kind === 'unary') return this.unary(expr, env);
    if (expr.kind === 'binary') return this.chain(expr, env);
    if (expr.kind === 'call') return this.call(expr, env);
    const entity = this.expressions.resolver.names.entityOf(expr, env);
    if (entity?.kind === 'unknown') throw new Blocked(entity);
    if (entity?.kind === 'declared' && entity.binding.kind === 'const')
      return this.declared(entity.binding, entity.declaration);
    if (entity?.kind === 'builtin') {
      if (entity.importPath === 'C')
        throw new Blocked(unknown(`C.${entity.name} is a C constant, which the C compiler decides`));
      if (entity.name === 'iota' && env.iota !== undefined)
        return { value: real(env.iota), type: basic('untyped int') };
      if (entity.name === 'true' || entity.name === 'false')
        return { value: entity.name === 'true', type: basic('untyped bool') };
    }
    throw new NotConstant('it is not constant');
  }

  private declared(binding: ConstBinding, declaration: Declaration): Constant {
    const { resolver } = this.expressions;
    let entry = this.values.get(binding);
    if (!entry) {
      this.values.set(binding, {
        result: new NotConstant(`${binding.name} is defined through itself`),
        usesLibrary: false,
      });
      entry = this.attempt(() => {
        const source = constantSource(binding, declaration);
        if (!source.value) throw new NotConstant(`${binding.name} has no value`);
        // A repeated spec has the same expression, whose array types may differ by `iota`.
        const env = { ...newEnv(source.declaration), iota: source.iota };
        this.restOn(env);
        const constant = this.evaluate(source.value, env);
        return source.type ? this.convert(constant.value, resolver.resolve(source.type, env)) : constant;
      });
      if (entry.result instanceof Blocked && entry.result.cause.isTransient) this.values.delete(binding);
      else this.values.set(binding, entry);
    }
    if (entry.result instanceof NotConstant) throw entry.result;
    this.usesLibrary ||= entry.usesLibrary;
    return entry.result;
  }

  private basicName(type: Type): string {
    const underlying = known(this.expressions.resolver.underlying(type));
    if (underlying.kind !== 'basic') throw new NotConstant('it is not constant');
    return underlying.name;
  }

  private isInteger(type: Type): boolean {
    return /^u?int|^untyped (int|rune)/.test(this.basicName(type));
  }

  private bitsOf(name: string): number {
    return (basicShape(name, this.measures.wordSize)?.size ?? 64) * 8;
  }

  /** Checks that a value fits a type, and rounds it as that type does. */
  private convert(value: Value, type: Type): Constant {
    const name = this.basicName(type);
    if (name === 'string' && typeof value === 'object') return { value: encodeRune(asInteger(value)), type };
    if (/^(float|complex)/.test(name)) {
      const bits = name === 'float32' || name === 'complex64' ? 24 : 53;
      return {
        value: { re: roundToBits(asNumber(value).re, bits), im: roundToBits(asNumber(value).im, bits) },
        type,
      };
    }
    if (this.isInteger(type)) {
      const integer = asInteger(value);
      const bits = isUntyped(type) ? 513 : this.bitsOf(name);
      const wrapped = name.startsWith('uint') ? BigInt.asUintN(bits, integer) : BigInt.asIntN(bits, integer);
      if (wrapped !== integer)
        throw new NotConstant(`a constant overflows ${isUntyped(type) ? '512 bits' : name}`);
    }
    return { value, type };
  }

  private unary({ operator, operand }: Unary, env: Env): Constant {
    const { value, type } = this.evaluate(operand, env);
    if (operator === '!' && typeof value === 'boolean') return { value: !value, type };
    if (operator === '+' || operator === '-')
      return this.convert(operate(operator, real(0), value, false), type);
    if (operator !== '^') throw new NotConstant('it is not constant');
    const name = this.basicName(type);
    const flipped = ~asInteger(value);
    return this.convert(
      real(name.startsWith('uint') ? BigInt.asUintN(this.bitsOf(name), flipped) : flipped),
      type,
    );
  }

  // A loop, since generated strings join thousands of terms.
  private chain(expr: Binary, env: Env): Constant {
    const links: Binary[] = [];
    let first: Expr = expr;
    for (; first.kind === 'binary'; first = first.left) links.push(first);
    return links.reduceRight(
      (left, { operator, right }) => this.binary(operator, left, this.evaluate(right, env)),
      this.evaluate(first, env),
    );
  }

  private binary(operator: string, left: Constant, right: Constant): Constant {
    if (operator === '<<' || operator === '>>') {
      return this.convert(
        shift(operator, left.value, right.value),
        this.isInteger(left.type) ? left.type : basic('untyped int'),
      );
    }
    const type = commonType(left.type, right.type);
    const [a, b] = [this.convert(left.value, type).value, this.convert(right.value, type).value];
    if (COMPARISONS.has(operator)) return { value: compare(operator, a, b), type: basic('untyped bool') };
    return this.convert(operate(operator, a, b, this.isInteger(type)), type);
  }

  private call(call: Call, env: Env): Constant {
    const { resolver } = this.expressions;
    const [first, second] = call.args;
    const entity = resolver.names.entityOf(call.callee, env);
    if (entity?.kind === 'unknown') throw new Blocked(entity);
    if (!first) throw new NotConstant('it is not constant');
    if (resolver.denotesType(call.callee, env))
      return this.convert(this.evaluate(first, env).value, resolver.resolve(call.callee, env));
    const name = entity?.kind === 'builtin' ? entity.name : '';
    const typed = (value: Value): Constant => this.convert(value, this.expressions.typeOf(call, env));
    const number = (expr: Expr): ReturnType<typeof asNumber> => asNumber(this.evaluate(expr, env).value);
    switch (name) {
      case 'len':
      case 'cap': {
        const array = this.expressions.indirect(this.expressions.typeOf(first, env));
        if (array.kind === 'array') return typed(real(this.arrayLength(array)));
        const { value } = this.evaluate(first, env);
        if (typeof value !== 'string') throw new NotConstant('it is not constant');
        return typed(real(value.length));
      }
      case 'min':
      case 'max':
        return typed(
          call.args
            .map((arg) => this.evaluate(arg, env).value)
            .reduce((a, b) => (compare(name === 'min' ? '<' : '>', b, a) ? b : a)),
        );
      case 'real':
      case 'imag':
        return typed(real(number(first)[name === 'real' ? 're' : 'im']));
      case 'complex':
        return typed({ re: number(first).re, im: number(second ?? first).re });
      case 'Sizeof':
      case 'Alignof': {
        const shape = known(this.measures.shapeOf(defaultType(this.expressions.typeOf(first, env))));
        this.usesLibrary ||= shape.usesLibrary;
        return typed(real(name === 'Sizeof' ? shape.size : shape.align));
      }
      case 'Offsetof':
        return typed(real(this.offsetOf(first, env)));
      default:
        throw new NotConstant('it is not constant');
    }
  }

  private offsetOf(selector: Expr, env: Env): number {
    const member = known(
      (selector.kind === 'selector' && this.expressions.memberOf(selector, env)) ||
        unknown('Offsetof needs a field'),
    );
    if (member.kind !== 'field' || member.path.slice(1).some(({ isIndirect }) => isIndirect))
      throw new NotConstant('Offsetof needs a field');
    for (const { struct } of member.path)
      this.usesLibrary ||= known(this.measures.shapeOf(struct)).usesLibrary;
    return member.path.reduce(
      (sum, { struct, name }) => sum + known(this.measures.offsetOf(struct, name.name)),
      0,
    );
  }
}
