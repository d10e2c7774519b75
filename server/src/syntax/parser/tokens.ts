// Go's tokens, one at a time, with the semicolons that line ends imply.
import { commentEnd, isWordChar, quotedEnd, wordEnd } from '../scanner';
import type { TreeNode } from '../tree';

/** Thrown at the first token that Go's grammar does not allow. It is made once, since a stack trace is slow. */
export const NOT_GO = new Error('this is not valid Go');

const KEYWORDS =
  `break case chan const continue default defer else fallthrough for func go goto if import interface
  map package range return select struct switch type var`.split(/\s+/);
const OPERATORS = `<<= >>= &^= ... && || <- ++ -- == != <= >= := += -= *= /= %= &= |= ^= << >> &^
  + - * / % & | ^ < > = ! ~ ( ) [ ] { } , ; . :`.split(/\s+/);

export const LITERALS = ['int', 'float', 'imaginary', 'rune', 'raw_string', 'interpreted_string'].map(
  (kind) => `${kind}_literal`,
);
const ENDS_A_LINE = new Set([
  ...LITERALS,
  ...'identifier break continue fallthrough return ++ -- ) ] }'.split(' '),
]);

/** By first character, the longest first. As keys of an object they are interned, and so compared by address. */
const FIXED = Array.from({ length: 128 }, (_, code) =>
  Object.keys(Object.fromEntries([...KEYWORDS, ...OPERATORS].map((token) => [token, true]))).filter(
    (token) => token.charCodeAt(0) === code,
  ),
);

/** By first character, a bit for the length of each keyword. */
const KEYWORD_LENGTHS = Int32Array.from(FIXED, (tokens) =>
  tokens.reduce((bits, { length }) => bits | (1 << length), 0),
);
const ASCII_WORD = Uint8Array.from(FIXED, (_, code) => Number(isWordChar(code)));

const DIGITS = String.raw`\d(?:_?\d)*`;
const HEX = String.raw`[\da-f](?:_?[\da-f])*`;
const NUMBER = new RegExp(
  String.raw`0x(?:_?${HEX}(?:\.(?:${HEX})?)?|\.${HEX})p[+-]?${DIGITS}i?|0x_?${HEX}i?|0b(?:_?[01])+i?|0o(?:_?[0-7])+i?|` +
    String.raw`(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?i?`,
  'iy',
);
const PLAIN_NUMBER = /(?:0|[1-9]\d*)(?=[ ,;:)\]}\n])/y;
const IS_FLOAT = /^0x.*p|^(?!0x).*[.e]/i;
const BAD_OCTAL = /^0[\d_]*[89][\d_]*$/;
const RUNE = /^'([^'\\]|\\([abfnrtv\\']|[0-7]{3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}))'$/u;
const IDENTIFIER = /[\p{L}_][\p{L}\p{Nd}_]*/uy;
const NO_CHILDREN: TreeNode[] = [];

type Mark = readonly [token: string, start: number, end: number, previousEnd: number];

export class Tokens {
  /** A keyword or an operator as written, a node type for a name or a literal, or empty at the end. */
  protected token = '';
  protected start = 0;
  private end = 0;
  private previousEnd = 0;

  constructor(protected readonly text: string) {}

  protected next(): void {
    const { text } = this;
    if (this.end > this.start) this.previousEnd = this.end;
    for (let at = this.end; ;) {
      const code = at < text.length ? text.charCodeAt(at) : 10;
      if (code === 32 || code === 9 || code === 13) {
        at++;
        continue;
      }
      const after = code === 10 ? at + 1 : code === 47 ? commentEnd(text, at) : at;
      if (after === at) return this.scan(at, code);
      if (code !== 10 && after > text.length) throw NOT_GO;
      if (ENDS_A_LINE.has(this.token) && (code === 10 || text.slice(at, after).includes('\n')))
        return this.set(';', at, at);
      if (at >= text.length) return this.set('', at, at);
      at = after;
    }
  }

  protected is(token: string): boolean {
    return this.token === token;
  }

  protected takes(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  protected expect(token: string): void {
    if (!this.takes(token)) throw NOT_GO;
  }

  protected mark(): Mark {
    return [this.token, this.start, this.end, this.previousEnd];
  }

  protected backTo(mark: Mark): void {
    [this.token, this.start, this.end, this.previousEnd] = mark;
  }

  /** The token after this one, or the first from an offset on. */
  protected peek(from = this.end): string {
    const mark = this.mark();
    this.end = from;
    if (from !== mark[2]) this.token = ']';
    this.next();
    const { token } = this;
    this.backTo(mark);
    return token;
  }

  /** Takes the token as a node. */
  protected leaf(field?: string): TreeNode {
    const { token: type, start, end } = this;
    this.next();
    return { type, field, start, end, children: NO_CHILDREN, hasError: false };
  }

  protected identifier(field?: string): TreeNode {
    if (this.token !== 'identifier') throw NOT_GO;
    return this.leaf(field);
  }

  /** A node that ends with the last token taken. */
  protected node(type: string, start: number, children: TreeNode[]): TreeNode {
    return { type, field: undefined, start, end: this.previousEnd, children, hasError: false };
  }

  /** Items up to a closing bracket, which is taken too. The last separator may be left out. */
  protected listUntil(closer: string, separator: string, item: () => TreeNode): TreeNode[] {
    const items: TreeNode[] = [];
    while (!this.takes(closer)) {
      items.push(item());
      if (this.token !== closer) this.expect(separator);
    }
    return items;
  }

  private set(token: string, start: number, end: number): void {
    this.token = token;
    this.start = start;
    this.end = end;
  }

  private scan(at: number, code: number): void {
    const { text } = this;
    if (code > 127 || ASCII_WORD[code] === 1)
      return code > 57 ? this.scanWord(at, code) : this.scanNumber(at);
    if (code === 46 && isDigit(text.charCodeAt(at + 1))) return this.scanNumber(at);
    if (code === 34 || code === 39 || code === 96) return this.scanQuoted(at, code);
    const operator = this.fixedAt(at, code, 0);
    if (!operator) throw NOT_GO;
    this.set(operator, at, at + operator.length);
  }

  /** The operator that stands there, or else the keyword of that length. */
  private fixedAt(at: number, code: number, length: number): string | undefined {
    const { text } = this;
    const candidates = FIXED[code] ?? [];
    for (let rank = 0; rank < candidates.length; rank++) {
      const token = candidates[rank] ?? '';
      if (length > 0 && token.length !== length) continue;
      let same = 1;
      while (
        same < token.length &&
        at + same < text.length &&
        token.charCodeAt(same) === text.charCodeAt(at + same)
      )
        same++;
      if (same === token.length) return token;
    }
    return undefined;
  }

  private scanWord(at: number, code: number): void {
    const { text } = this;
    let end = at + 1;
    let bits = code;
    for (; end < text.length; end++) {
      const next = text.charCodeAt(end);
      if (next < 128 && ASCII_WORD[next] === 0) break;
      bits |= next;
    }
    if (bits > 127) {
      IDENTIFIER.lastIndex = at;
      if (!IDENTIFIER.test(text) || IDENTIFIER.lastIndex !== end) throw NOT_GO;
    }
    const mayBeKeyword = bits < 128 && ((KEYWORD_LENGTHS[code] ?? 0) >> (end - at)) & 1;
    this.set((mayBeKeyword ? this.fixedAt(at, code, end - at) : undefined) ?? 'identifier', at, end);
  }

  private scanNumber(at: number): void {
    const { text } = this;
    PLAIN_NUMBER.lastIndex = at;
    if (PLAIN_NUMBER.test(text)) return this.set('int_literal', at, PLAIN_NUMBER.lastIndex);
    NUMBER.lastIndex = at;
    const number = NUMBER.exec(text)?.[0] ?? '';
    const end = at + number.length;
    if (wordEnd(text, end) > end || BAD_OCTAL.test(number)) throw NOT_GO;
    if (number.endsWith('i')) this.set('imaginary_literal', at, end);
    else this.set(IS_FLOAT.test(number) ? 'float_literal' : 'int_literal', at, end);
  }

  private scanQuoted(at: number, quote: number): void {
    const { text } = this;
    const end = quotedEnd(text, at);
    if (end - at < 2 || text.charCodeAt(end - 1) !== quote || endsInEscape(text, at, end - 1)) throw NOT_GO;
    if (quote !== 39) this.set(quote === 34 ? 'interpreted_string_literal' : 'raw_string_literal', at, end);
    else if (RUNE.test(text.slice(at, end))) this.set('rune_literal', at, end);
    else throw NOT_GO;
  }
}

/** Gives a node its role in its parent. */
export function as(field: string, node: TreeNode): TreeNode {
  node.field = field;
  return node;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** As in `"a\"`, which the end of its line cuts off. */
function endsInEscape(text: string, open: number, close: number): boolean {
  let at = close;
  while (text[at - 1] === '\\') at--;
  return text[open] !== '`' && (close - at) % 2 === 1;
}
