// Valid Go that tree-sitter-go 0.25 rejects or misreads is put in words that it takes. Names are read from the
// original text, so a changed letter never shows, and `repair.ts` takes back what is put in.
import { scanBrackets, scanStatement, skipBlank, wordEnd } from './scanner';
import type { Squeezed } from './squeeze';

/** It goes behind the character before `at`, and takes that one's place in the original text. */
interface Insertion {
  at: number;
  text: string;
}

/** The grammar has keywords for some names that a program may declare, and lacks some of Go's letters. */
const NAMES = /\b(?:new|make)\b|\b(?:nil|true|false|iota)(?= *[{[.:])(?<![=!]= \w+)|[\u0080-\uffff]+/g;
/** An empty statement that starts a header. */
const IDLE_SEMICOLON = /;(?<=\b(?:if|switch) *;)/g;
/** In `a[i,]`. Before a name it is an error, and in a type's declaration it tells `[P *C,]` from a length. */
const IDLE_COMMA =
  /,(?=\s*\](?! *\w))(?<![[,]\s*,|\btype(?:\s+|\s*\((?:[^()]|\([^()]{0,200}\)){0,2000}[\n;] *|\s*\( *)\w+ *\[\w+ *[*(][^\n;]{0,200})/g;
/** In `(make)([]T, 1)`. */
const IDLE_PARENTHESES = /\((?<!(?:[)\]]|\w(?<!\breturn)) *\() *(?:new|make) *\)(?= *\()/g;
/** The shape of a type that is no expression too. */
const TYPE_LITERAL =
  /^(?:(?:\[\]|map\[\]|(?:<-)?chan (?:<-)?|func\(\))\**)+(?:[\w.\u0080-\uffff]*(?:\[\])?|\(\)|\w+ \{\})$|^(?:struct|interface) \{\}$/;
/** A part of a header that cannot be the last, so that its braces are a literal's. */
const ASSIGNS = /^[^{']*?[\w :]=(?!=)(?![^{]*(?:\brange\b|\( *type\b))/;

/** How far a part of a header is followed, so that broken code costs no more than its length. */
const LONGEST_PART = 500;

/** Each is given the end of a match of its pattern. */
const RULES: [RegExp, (source: string, at: number, match: string) => Insertion[]][] = [
  // `func (r R) M[T any]()` becomes `func (r R) M(); func _[T any]()`.
  [
    /^func (?=\()/g,
    (source, open) => {
      const name = skipBlank(source, pastBrackets(source, open));
      const at = wordEnd(source, name);
      return at > name && source[skipBlank(source, at)] === '[' ? [{ at, text: '();func _' }] : [];
    },
  ],
  // `x.y.M[A, B]` is known only as a callee.
  [
    /\.(?<=(?:[)\]}"`]|[^.]\.\s*\w+) *\.)\s*\w+ *(?=\[)/g,
    (source, open) => {
      const first = argumentAt(source, open + 1);
      if (source[first.end] !== ',' && !isTypeLiteral(source, open + 1)) return [];
      const at = pastBrackets(source, open);
      return source[at] === '(' ? [] : [{ at, text: '()' }];
    },
  ],
  // `struct{ I }.M` and `(*struct{ I }).M` are known only as conversions.
  [
    /\b(?:struct|interface)\s*(?=\{)/g,
    (source, open, keyword) => {
      const end = pastBrackets(source, open);
      const closers = /^\)*(?=\.(?!\.))/.exec(source.slice(end, end + 10))?.[0];
      if (closers === undefined) return [];
      const before = source.slice(Math.max(0, open - keyword.length - 20), open - keyword.length);
      const isOperand = new RegExp(String.raw`(?<!(?:\.|\bnew) *)(?:\( *\*? *){${closers.length}}$`).test(
        before,
      );
      return isOperand ? [{ at: end + closers.length, text: '(0)' }] : [];
    },
  ],
  // `var (a int)` needs a line end before its parenthesis.
  [
    /\b(?:const|var)\s*(?=\()/g,
    (source, open) => {
      const at = pastBrackets(source, open) - 1;
      return source[at] === ')' && source[at - 1] !== '\n' ? [{ at, text: '\n' }] : [];
    },
  ],
  // `type T [N * p.M]E` is an array, which `N()` leaves no doubt of.
  [
    /\[(?<=(?:\btype|[\n;(]) *\w+ *\[)(?![\w .*|()]*\b(?:chan|func)\b)[A-Za-z_]\w*(?= *[*(][\w .*|()]*\])/g,
    (_, at) => [{ at, text: '()' }],
  ],
  // The parts of a header may end at a line end.
  [/\b(?:if|for|switch)\b(?=[^\n]{0,500}(?<!\{ *)\n|[^\n]{0,500}= *func\b)/g, semicolonsInHeader],
  // An empty statement needs an end besides its semicolon.
  [/;(?<=[{;:\n] *;)/g, (_, at) => [{ at, text: '\n' }]],
  // `if a[i] {}` is no literal where a block follows, and a second label needs a statement.
  [/\}(?= *\n\s*\{)|:\s*\w+ *:(?=\s*\})/g, (_, at) => [{ at, text: ';' }]],
];

/** The brackets of the text must be balanced, and within the limit of nesting. */
export function respell({ source: written, origins }: Squeezed): Squeezed {
  const bare = written.replace(IDLE_PARENTHESES, (name) => name.replace(/[()]/g, ' '));
  const source = bare
    .replace(NAMES, (name: string, at: number) => (takesType(bare, name, at) ? name : plainName(name)))
    .replace(IDLE_SEMICOLON, ' ')
    .replace(IDLE_COMMA, ' ');
  const insertions: Insertion[] = [];
  for (const [pattern, rule] of RULES)
    for (let match = pattern.exec(source); match; match = pattern.exec(source))
      insertions.push(...rule(source, match.index + match[0].length, match[0]));
  return insertions.length > 0 ? insert({ source, origins }, insertions) : { source, origins };
}

function semicolonsInHeader(source: string, start: number): Insertion[] {
  const insertions: Insertion[] = [];
  for (let from = start, part = 0; part < 2; part++) {
    const limit = Math.min(from + LONGEST_PART, source.length);
    const { end, lastBrace, balanced } = scanStatement(source, from, limit);
    const text = source.slice(from, end);
    if ((lastBrace >= 0 && !ASSIGNS.test(text)) || !balanced || /\brange$/.test(text)) break;
    from = skipBlank(source, end);
    if (from >= limit) break;
    if (source[from] === ';' && (text === '' || !source.slice(end, from).includes('\n'))) from++;
    else insertions.push({ at: end, text: ';' });
  }
  return insertions;
}

/** A rune keeps its one character. */
function plainName(name: string): string {
  return name.replace(/[\p{L}\p{Nd}]/gu, (letter) => (letter.length > 1 ? '\u{10400}' : 'Z'));
}

/** The grammar allows only a type after `new(` and `make(`, and only an expression after any other name. */
function takesType(source: string, name: string, at: number): boolean {
  if (name !== 'new' && name !== 'make') return false;
  const open = skipBlank(source, at + name.length);
  return source[open] === '(' && isTypeLiteral(source, open + 1);
}

function isTypeLiteral(source: string, start: number): boolean {
  const shape = argumentAt(source, start).shape.replace(/^\*+/, '');
  return shape === '()' ? isTypeLiteral(source, source.indexOf('(', start) + 1) : TYPE_LITERAL.test(shape);
}

/** Its shape has nothing between brackets, and no blank but after `chan`, `struct` and `interface`. */
function argumentAt(source: string, start: number): { shape: string; end: number } {
  let shape = '';
  let end = skipBlank(source, start);
  while (!',)]'.includes(source.charAt(end))) {
    const first = source.charAt(end);
    const opens = '([{'.includes(first);
    const next = opens ? pastBrackets(source, end) : Math.max(wordEnd(source, end), end + 1);
    const token = opens ? first + source.charAt(next - 1) : source.slice(end, next);
    shape += /^(chan|struct|interface)$/.test(token) ? `${token} ` : token;
    end = skipBlank(source, next);
  }
  return { shape, end };
}

function pastBrackets(source: string, open: number): number {
  return scanBrackets(source, open, source.length).end;
}

function insert({ source, origins }: Squeezed, insertions: Insertion[]): Squeezed {
  const added = insertions.reduce((sum, { text }) => sum + text.length, 0);
  const result = { source: '', origins: new Int32Array(origins.length + added) };
  let copied = 0;
  for (const { at, text } of [...insertions.sort((a, b) => a.at - b.at), { at: source.length, text: '' }]) {
    result.origins.set(origins.subarray(copied, at), result.source.length);
    result.source += source.slice(copied, at) + text;
    result.origins.fill(origins[at - 1] ?? 0, result.source.length - text.length, result.source.length);
    copied = at;
  }
  return result;
}
