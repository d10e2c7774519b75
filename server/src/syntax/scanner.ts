// The exact lexical rules of Go, as far as they decide where a declaration ends.

const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const APOSTROPHE = 39;
const OPEN_PAREN = 40;
const CLOSE_PAREN = 41;
const STAR = 42;
const DOT = 46;
const SLASH = 47;
const SEMICOLON = 59;
const OPEN_BRACKET = 91;
const BACKSLASH = 92;
const CLOSE_BRACKET = 93;
const BACKTICK = 96;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;
const BYTE_ORDER_MARK = 0xfeff;

const CONTINUING_KEYWORDS = new Set(['struct', 'interface', 'func', 'chan', 'map']);
const PLAIN = '[^()[\\]{}"\'`/]*';
const STRING = String.raw`"[^"\\\n]*(?:\\[^\n][^"\\\n]*){0,50}"`;
const FLAT_GROUP = String.raw`\(${PLAIN}(?:${STRING}${PLAIN}){0,50}\)|\[${PLAIN}\]`;
/**
 * Text that leaves the level of brackets as it was. A pattern skips it at full speed from the start, where a loop
 * would have to be compiled first. The bounds keep its stack small, and the loop takes what it leaves.
 */
const LEVEL_TEXT = new RegExp(
  String.raw`${PLAIN}(?:(?:${STRING}|//[^\n]*|${FLAT_GROUP})${PLAIN}){0,500}`,
  'y',
);
const NEW_DECLARATION = /(?:type|var|const|import)[\s(]|func[ \t]+[\p{L}_]/uy;

export interface Span {
  start: number;
  end: number;
}

export interface Extent {
  /** Just past the last token. */
  end: number;
  /** Whether every bracket, raw string and comment that opens also closes. */
  balanced: boolean;
  /** How deep its brackets nest, without the innermost if that is a plain `(…)` or `[…]`. */
  depth: number;
  /** The last brace that opens outside all brackets, such as that of a function's body; or -1. */
  lastBrace: number;
}

export function isWordChar(code: number): boolean {
  const letter = code | 32;
  return (letter >= 97 && letter <= 122) || (code >= 48 && code <= 57) || code === 95 || code > 127;
}

export function wordEnd(text: string, from: number): number {
  let at = from;
  while (isWordChar(text.charCodeAt(at))) at++;
  return at;
}

/** The newline that ends the line holding `from`, or the end of the text. */
export function lineEnd(text: string, from: number): number {
  const at = text.indexOf('\n', from);
  return at < 0 ? text.length : at;
}

export function lineStart(text: string, from: number): number {
  return from === 0 ? 0 : text.lastIndexOf('\n', from - 1) + 1;
}

/** Past the comment that starts at `at`, or `at` if none does. One that never closes ends past the text. */
export function commentEnd(text: string, at: number): number {
  if (text.charCodeAt(at) !== SLASH) return at;
  const next = text.charCodeAt(at + 1);
  if (next === SLASH) return lineEnd(text, at);
  if (next !== STAR) return at;
  const close = text.indexOf('*/', at + 2);
  return close < 0 ? text.length + 1 : close + 2;
}

/** The next token at or after `from`. */
export function skipBlank(text: string, from: number): number {
  for (let at = from; at < text.length;) {
    const code = text.charCodeAt(at);
    const isSpace = code === SPACE || code === TAB || code === NEWLINE || code === RETURN;
    const next = isSpace || (code === BYTE_ORDER_MARK && at === 0) ? at + 1 : commentEnd(text, at);
    if (next === at) return at;
    at = next;
  }
  return text.length;
}

/** Past the string or rune that starts at `at`. One that is not raw ends with its line at the latest. */
export function quotedEnd(text: string, at: number): number {
  const quote = text.charCodeAt(at);
  if (quote === BACKTICK) return text.indexOf('`', at + 1) + 1 || text.length + 1;
  for (let end = at + 1; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code === quote) return end + 1;
    if (code === NEWLINE) return end;
    if (code === BACKSLASH && text.charCodeAt(end + 1) !== NEWLINE) end++;
  }
  return text.length;
}

/** The comments in a stretch that starts outside any string or comment. */
export function commentsIn(text: string, { start, end }: Span): Span[] {
  const comments: Span[] = [];
  for (let at = start; at < end;) {
    const code = text.charCodeAt(at);
    const after = commentEnd(text, at);
    if (after > at) comments.push({ start: at, end: Math.min(after, text.length) });
    at =
      code === QUOTE || code === APOSTROPHE || code === BACKTICK
        ? quotedEnd(text, at)
        : Math.max(after, at + 1);
  }
  return comments;
}

const closers: number[] = [];

/** Scans from an opening bracket to just past the one that closes it. */
export function scanBrackets(text: string, open: number, limit: number): Extent {
  let level = 0;
  let depth = 0;
  let at = open;
  while (at < limit) {
    LEVEL_TEXT.lastIndex = at;
    if (level > 0 && LEVEL_TEXT.test(text)) at = LEVEL_TEXT.lastIndex;
    if (at >= limit) break;
    const code = text.charCodeAt(at);
    switch (code) {
      case OPEN_PAREN:
      case OPEN_BRACKET:
      case OPEN_BRACE:
        closers[level++] = code === OPEN_PAREN ? CLOSE_PAREN : code + 2;
        if (level > depth) depth = level;
        at++;
        break;
      case CLOSE_PAREN:
      case CLOSE_BRACKET:
      case CLOSE_BRACE:
        if (level === 0 || closers[--level] !== code)
          return { end: at, balanced: false, depth, lastBrace: -1 };
        at++;
        if (level === 0) return { end: at, balanced: true, depth, lastBrace: -1 };
        break;
      case QUOTE:
      case APOSTROPHE:
      case BACKTICK:
        at = quotedEnd(text, at);
        break;
      default:
        at = Math.max(commentEnd(text, at), at + 1);
    }
  }
  return { end: limit, balanced: false, depth, lastBrace: -1 };
}

/** Scans to the semicolon, written or implied, that ends a statement, or to the bracket that ends its group. */
export function scanStatement(text: string, from: number, limit: number): Extent {
  const extent: Extent = { end: from, balanced: true, depth: 0, lastBrace: -1 };
  let at = from;
  while (at < limit) {
    const code = text.charCodeAt(at);
    if (isWordChar(code)) {
      extent.end = at = Math.min(wordEnd(text, at), limit);
      continue;
    }
    const afterComment = commentEnd(text, at);
    if (code === SEMICOLON || code === CLOSE_PAREN || code === CLOSE_BRACKET || code === CLOSE_BRACE) break;
    if (code === NEWLINE || afterComment > at) {
      const breaksLine = code === NEWLINE || lineEnd(text, at) < afterComment;
      at = Math.max(afterComment, at + 1);
      NEW_DECLARATION.lastIndex = at;
      if (breaksLine && (impliesSemicolon(text, from, extent.end) || NEW_DECLARATION.test(text))) break;
    } else if (code === SPACE || code === TAB || code === RETURN) {
      at++;
    } else if (code === OPEN_PAREN || code === OPEN_BRACKET || code === OPEN_BRACE) {
      const inner = scanBrackets(text, at, limit);
      if (code === OPEN_BRACE) extent.lastBrace = at;
      extent.depth = Math.max(extent.depth, inner.depth);
      extent.end = at = inner.end;
      if (!inner.balanced) return { ...extent, balanced: false };
    } else {
      extent.end = at =
        code === QUOTE || code === APOSTROPHE || code === BACKTICK ? quotedEnd(text, at) : at + 1;
    }
  }
  return extent.end > limit ? { ...extent, end: limit, balanced: false } : extent;
}

function impliesSemicolon(text: string, from: number, end: number): boolean {
  if (end === from) return false;
  const last = text.charCodeAt(end - 1);
  if (text.endsWith('++', end) || text.endsWith('--', end)) return true;
  if (last !== DOT && !isWordChar(last)) return `)]}"'\``.includes(text.charAt(end - 1));
  let start = end - 1;
  while (start > from && isWordChar(text.charCodeAt(start - 1))) start--;
  const word = text.slice(start, end);
  return last === DOT ? /^\d/.test(word) : !CONTINUING_KEYWORDS.has(word);
}
