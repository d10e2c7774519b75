// Go's tokens, one at a time, with the semicolons that line ends imply.
import type { FieldName } from '../ast';
import { Builder } from '../builder';
import { commentEnd, isWordChar, quotedEnd, wordEnd } from '../scanner';

/** Thrown at the first token that Go's grammar does not allow. It is made once, since a stack trace is slow. */
export const NOT_GO = new Error('this is not valid Go');

const KEYWORDS =
  `break case chan const continue default defer else fallthrough for func go goto if import interface
  map package range return select struct switch type var`.split(/\s+/);
const OPERATORS = `<<= >>= &^= ... && || <- ++ -- == != <= >= := += -= *= /= %= &= |= ^= << >> &^
  + - * / % & | ^ < > = ! ~ ( ) [ ] { } , ; . :`.split(/\s+/);

const ENDS_A_LINE = new Set(
  'identifier int float imaginary rune string break continue fallthrough return ++ -- ) ] }'.split(' '),
);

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

const ZERO = 48;
const NINE = 57;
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

export type Mark = readonly [token: string, start: number, end: number, previousEnd: number];

export abstract class Tokens extends Builder {
  /** A keyword or an operator as written, `identifier`, the kind of a literal, or empty at the end. */
  protected token = '';
  protected start = 0;
  protected end = 0;
  /** Where the last token that was taken ends. */
  protected previousEnd = 0;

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
    if (this.token !== token) throw NOT_GO;
    this.next();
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

  protected identifier(): FieldName {
    const { start, end } = this;
    this.expect('identifier');
    return { name: this.text.slice(start, end), start, end };
  }

  /** Follows an item of a list, and may be left out before the closing bracket. */
  protected separator(separator: string, closer: string): void {
    if (this.token === separator) this.next();
    else if (this.token !== closer) throw NOT_GO;
  }

  private set(token: string, start: number, end: number): void {
    this.token = token;
    this.start = start;
    this.end = end;
  }

  private scan(at: number, code: number): void {
    const { text } = this;
    if (code > 127 || ASCII_WORD[code] === 1)
      return code > NINE ? this.scanWord(at, code) : this.scanNumber(at);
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
    if (PLAIN_NUMBER.test(text)) return this.set('int', at, PLAIN_NUMBER.lastIndex);
    NUMBER.lastIndex = at;
    const number = NUMBER.exec(text)?.[0] ?? '';
    const end = at + number.length;
    if (wordEnd(text, end) > end || BAD_OCTAL.test(number)) throw NOT_GO;
    if (number.endsWith('i')) this.set('imaginary', at, end);
    else this.set(IS_FLOAT.test(number) ? 'float' : 'int', at, end);
  }

  private scanQuoted(at: number, quote: number): void {
    const { text } = this;
    const end = quotedEnd(text, at);
    if (end - at < 2 || text.charCodeAt(end - 1) !== quote || endsInEscape(text, at, end - 1)) throw NOT_GO;
    if (quote !== 39) this.set('string', at, end);
    else if (RUNE.test(text.slice(at, end))) this.set('rune', at, end);
    else throw NOT_GO;
  }
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}

/** As in `"a\"`, which the end of its line cuts off. */
function endsInEscape(text: string, open: number, close: number): boolean {
  let at = close;
  while (text[at - 1] === '\\') at--;
  return text[open] !== '`' && (close - at) % 2 === 1;
}
