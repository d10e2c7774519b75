// Tells by text whether some expressions can yield a carrier, so that most calls are ruled out without parsing.
// It looks at the last name of each chain such as `a.b().c`, and for a local name at where that is defined.
import { isWordChar, scanBrackets, scanStatement, skipBlank, type Span, wordEnd } from '../../syntax/scanner';
import type { Declaration } from '../../syntax/source-file';
import type { Carriers } from './carriers';
import { isSelection, qualifierAt } from './word-search';

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|`[^`]*`|'(?:[^'\\\n]|\\.)*'|[\w\u0080-\uffff]+/g;
/** Whatever their arguments, these give a number or a string. */
const PLAIN_RESULT = /^(len|cap|string|u?int\d*|byte|rune|float\d+|Sprint\w*|Itoa|Quote)$/;
const NEVER_LOCAL =
  /^(\d.*|_|nil|true|false|err|string|int|bool|byte|error|func|range|return|if|else|for|case|var|make|new|map|chan|struct)$/;
/** After a name that is being declared: more names, and then `:=`, `=` or a type. */
const DEFINES =
  /(?:[ \t]*,\s*[\w\u0080-\uffff]+)*(?:[ \t]*:?=(?!=)|[ \t]*\.\.\.[^)]|[ \t]+(?:[\w\u0080-\uffff([]|[*<]\S)|(?=\*))/y;
/** Past this many names followed, parsing is the cheaper way to tell. */
const MOST_NAMES = 40;

/** The names in a stretch of code, without its strings and comments. */
export function* wordsIn(text: string, { start, end }: Span): Generator<Span & { name: string }> {
  for (const { 0: name, index } of text.slice(start, end).matchAll(TOKEN)) {
    if (isWordChar(name.charCodeAt(0)))
      yield { name, start: start + index, end: start + index + name.length };
  }
}

/** With `wholeChains`, every name of a chain in the span counts, and not only the last. */
export function mayCarry(
  declaration: Declaration,
  span: Span,
  carriers: Carriers,
  wholeChains = false,
): boolean {
  const { file, entry } = declaration;
  const { text } = file;
  const followed = new Set<string>();
  const spans = [span];
  for (const current of spans) {
    let skipTo = 0;
    for (const { name, start, end } of wordsIn(text, current)) {
      if (start < skipTo || NEVER_LOCAL.test(name)) continue;
      if (text[end] === '(' && PLAIN_RESULT.test(name)) skipTo = scanBrackets(text, end, entry.end).end;
      if (start < skipTo || (!(wholeChains && current === span) && !endsChain(text, end, entry.end)))
        continue;
      const qualifier = qualifierAt(text, start);
      if (
        carriers.hasDeclared(name, qualifier, file) ||
        (qualifier !== undefined && carriers.hasMember(name, file) && isSelection(file, start))
      )
        return true;
      // A selected name may be a field of a struct that is declared right here.
      if (followed.has(name) || (qualifier !== undefined && !declaration.text.includes('struct'))) continue;
      if (followed.add(name).size > MOST_NAMES) return true;
      for (const definition of definitionsOf(name, declaration)) spans.push(definition);
    }
  }
  return false;
}

function endsChain(text: string, after: number, limit: number): boolean {
  let at = after;
  while (text[at] === '(' || text[at] === '[') {
    const { end, balanced } = scanBrackets(text, at, limit);
    if (!balanced) return true;
    at = end;
  }
  return text[at] !== '.' || text[at + 1] === '.' || text[skipBlank(text, at + 1)] === '(';
}

function* definitionsOf(name: string, { text: own, file: { text }, entry }: Declaration): Generator<Span> {
  for (let at = own.indexOf(name); at >= 0; at = own.indexOf(name, at + name.length)) {
    const [start, after] = [entry.start + at, entry.start + at + name.length];
    if (
      isWordChar(text.charCodeAt(start - 1)) ||
      isWordChar(text.charCodeAt(after)) ||
      text[start - 1] === '.'
    )
      continue;
    DEFINES.lastIndex = after;
    if (!DEFINES.test(text)) continue;
    yield {
      start: after,
      end: scanStatement(text, after, start < entry.bodyStart ? entry.bodyStart : entry.end).end,
    };
  }
}

export function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === ' ' || text[at] === '\t') at++;
  return at;
}

export function isDefinedIn(declaration: Declaration, name: string): boolean {
  return !NEVER_LOCAL.test(name) && !definitionsOf(name, declaration).next().done;
}

/** The brackets that follow a name, or nothing where it is neither called nor given a literal. */
export function bracketsAfter({ file: { text }, entry }: Declaration, offset: number): Span | undefined {
  const start = skipSpaces(text, wordEnd(text, offset));
  let end = start;
  while (/[([{]/.test(text.charAt(end))) {
    const extent = scanBrackets(text, end, entry.end);
    if (!extent.balanced) return { start, end: entry.end };
    end = extent.end;
  }
  return end > start ? { start, end } : undefined;
}
