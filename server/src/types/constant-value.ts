// Go's exact arithmetic on constant values, apart from their types.
import Fraction from 'fraction.js';
import type { Literal } from '../syntax/ast';

export interface Complex {
  re: Fraction;
  im: Fraction;
}

/** A string holds one character for each byte. */
export type Value = Complex | string | boolean;

/** The expression is no valid constant, or is beyond what is computed. */
export class NotConstant extends Error {}

/** Past this the compiler rounds fractions; its integers end at 512 bits. */
const LARGEST_PART = 1n << 4096n;
const LARGEST_SHIFT = 1074n;
const LONGEST_STRING = 1 << 26;
const ZERO = new Fraction(0n);
const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

export function real(value: Fraction | bigint | number): Complex {
  return { re: new Fraction(value), im: ZERO };
}

export function asNumber(value: Value): Complex {
  if (typeof value !== 'object') throw new NotConstant('a number is expected');
  return value;
}

export function asInteger(value: Value): bigint {
  const { re, im } = asNumber(value);
  if (re.d !== 1n || im.n !== 0n) throw new NotConstant('a whole number is expected');
  return re.s * re.n;
}

function utf8Bytes(text: string): string {
  return Buffer.from(text, 'utf8').toString('latin1');
}

export function encodeRune(code: bigint): string {
  return utf8Bytes(String.fromCodePoint(code < 0n || code > 0x10ffffn ? 0xfffd : Number(code)));
}

export function parseLiteral({ kind, text }: Literal): Value {
  if (kind === 'string')
    return text.startsWith('`')
      ? utf8Bytes(text.slice(1, -1).replaceAll('\r', ''))
      : unescape(text.slice(1, -1));
  if (kind === 'rune') {
    const bytes = Buffer.from(unescape(text.slice(1, -1)), 'latin1');
    return real((bytes.length === 1 ? bytes[0] : bytes.toString('utf8').codePointAt(0)) ?? 0);
  }
  const digits = text.replaceAll('_', '').toLowerCase();
  if (digits.length > 10_000) throw new NotConstant('a number is too long');
  if (kind === 'imaginary') return { re: ZERO, im: parseNumber(digits.slice(0, -1)) };
  return real(parseNumber(kind === 'int' ? digits.replace(/^0(?=\d)/, '0o') : digits));
}

/** Gives bytes, one to a character. */
export function unescape(body: string): string {
  return utf8Bytes(body).replace(
    /\\(x[\da-fA-F]{2}|[0-7]{3}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/g,
    (_, escape: string) => {
      if (escape.length === 1) return ESCAPES[escape] ?? escape;
      const code = /^\d/.test(escape) ? parseInt(escape, 8) : parseInt(escape.slice(1), 16);
      return /^u/i.test(escape) ? encodeRune(BigInt(code)) : String.fromCharCode(code);
    },
  );
}

function parseNumber(digits: string): Fraction {
  if (/^0[bo]/.test(digits)) return new Fraction(BigInt(digits));
  const isHex = digits.startsWith('0x');
  const [mantissa = '', written = '0'] = digits.split(isHex ? 'p' : 'e');
  const fractionDigits = mantissa.split('.')[1]?.length ?? 0;
  const exponent = Number(written) - fractionDigits * (isHex ? 4 : 1);
  if (Math.abs(exponent) > 4096) throw new NotConstant('a number is out of range');
  const scale = (isHex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const whole = BigInt(mantissa.replace('.', ''));
  return exponent < 0 ? new Fraction(whole, scale) : new Fraction(whole * scale);
}

/** To the nearest floating-point number with so many bits of mantissa, ties to even. */
export function roundToBits(value: Fraction, bits: 24 | 53): Fraction {
  if (value.n === 0n) return value;
  const length = (part: bigint): number => part.toString(2).length;
  const power = (exponent: number): Fraction => new Fraction(2n).pow(exponent);
  let magnitude = length(value.n) - length(value.d);
  if (value.abs().gte(power(magnitude))) magnitude++;
  const [smallest, largest] = bits === 24 ? [-149, 128] : [-1074, 1024];
  if (magnitude > largest) throw new NotConstant('a constant overflows its type');
  const unit = power(Math.max(magnitude - bits, smallest));
  const { n, d, s } = value.div(unit);
  const twiceRest = 2n * (n % d);
  const roundsUp = twiceRest > d || (twiceRest === d && (n / d) % 2n === 1n);
  return unit.mul(new Fraction(s * (n / d + BigInt(roundsUp))));
}

export function compare(operator: string, a: Value, b: Value): boolean {
  if (typeof a !== typeof b) throw new NotConstant('the operands do not match');
  const order =
    typeof a === 'object'
      ? a.re.compare(asNumber(b).re) || a.im.compare(asNumber(b).im)
      : Number(a > b) - Number(a < b);
  if (operator === '!=') return order !== 0;
  return operator.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
}

export function shift(operator: string, value: Value, count: Value): Complex {
  const places = asInteger(count);
  if (places < 0n || places > LARGEST_SHIFT) throw new NotConstant('a shift count is out of range');
  return real(operator === '<<' ? asInteger(value) << places : asInteger(value) >> places);
}

const INTEGER_OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&^': (a, b) => a & ~b,
};

export function operate(operator: string, a: Value, b: Value, isInteger: boolean): Value {
  if (typeof a === 'boolean' && typeof b === 'boolean' && /^(&&|\|\|)$/.test(operator))
    return operator === '&&' ? a && b : a || b;
  if (typeof a === 'string' && typeof b === 'string' && operator === '+') {
    if (a.length + b.length > LONGEST_STRING) throw new NotConstant('a string is too long');
    return a + b;
  }
  const [x, y] = [asNumber(a), asNumber(b)];
  if ((operator === '/' || operator === '%') && y.re.n === 0n && y.im.n === 0n)
    throw new NotConstant('it divides by zero');
  const onIntegers = isInteger ? INTEGER_OPERATIONS[operator] : undefined;
  const result = onIntegers ? real(onIntegers(asInteger(x), asInteger(y))) : arithmetic(operator, x, y);
  if ([result.re, result.im].some(({ n, d }) => n > LARGEST_PART || d > LARGEST_PART))
    throw new NotConstant('a constant is too large');
  return result;
}

function arithmetic(operator: string, x: Complex, y: Complex): Complex {
  switch (operator) {
    case '+':
      return { re: x.re.add(y.re), im: x.im.add(y.im) };
    case '-':
      return { re: x.re.sub(y.re), im: x.im.sub(y.im) };
    case '*':
      return { re: x.re.mul(y.re).sub(x.im.mul(y.im)), im: x.re.mul(y.im).add(x.im.mul(y.re)) };
    case '/': {
      const norm = y.re.mul(y.re).add(y.im.mul(y.im));
      return arithmetic('*', x, { re: y.re.div(norm), im: y.im.neg().div(norm) });
    }
    default:
      throw new NotConstant(`${operator} does not apply to these operands`);
  }
}
