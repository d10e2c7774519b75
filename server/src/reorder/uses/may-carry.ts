// Tells by text whether some expressions can yield a carrier, so that most calls are ruled out without parsing.
// It looks at the last name of each chain such as `a.b().c`, and for a local name at where that is defined.
import { isTestFile } from '../../packages/build-constraints';
import { isWordChar, scanBrackets, scanStatement, skipBlank, type Span, wordEnd } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import type { Carriers, Tier } from './carriers';
import { followsDot } from './word-search';

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|`[^`]*`|'(?:[^'\\\n]|\\.)*'|[\w\u0080-\uffff]+/g;
const OPEN_TYPES = new Set(['any', 'interface', 'reflect']);
/** Whatever their arguments, these give a number or a string. */
const PLAIN_RESULT = /^(len|cap|string|u?int\d*|byte|rune|float\d+|Sprint\w*|Itoa|Quote)$/;
const NEVER_LOCAL =
  /^(\d.*|_|nil|true|false|err|string|int|bool|byte|error|func|range|return|if|else|for|case|var|make|new|map|chan|struct)$/;
/** After a name that is being declared: more names, and then `:=`, `=` or a type. */
const DEFINES =
  /(?:[ \t]*,\s*[\w\u0080-\uffff]+)*(?:[ \t]*:?=(?!=)|[ \t]*\.\.\.[^)]|[ \t]+(?:[\w\u0080-\uffff([]|[*<]\S+)|[*[])/y;
/** Past this many names followed, parsing is the cheaper way to tell. */
const MOST_NAMES = 40;

export interface Sought {
  /** Every name of a chain in the span counts, and not only the last. */
  wholeChains?: boolean;
  /** An empty interface does not count. */
  subjectsOnly?: boolean;
}

export function mayCarry(
  declaration: Declaration,
  span: Span,
  carriers: Carriers,
  { wholeChains, subjectsOnly }: Sought = {},
): boolean {
  const counts = (tier: Tier | undefined): boolean =>
    tier === 'subject' || (tier === 'open' && !subjectsOnly);
  if (declaration.isGenericFunction || !declaration.entry.balanced) return true;
  const { file, entry } = declaration;
  const { text } = file;
  const followed = new Set<string>();
  const spans = [span];
  for (const { start, end } of spans) {
    TOKEN.lastIndex = start;
    for (let match = TOKEN.exec(text); match && match.index < end; match = TOKEN.exec(text)) {
      const { 0: name, index } = match;
      if (!isWordChar(name.charCodeAt(0)) || NEVER_LOCAL.test(name)) continue;
      if (OPEN_TYPES.has(name) && !subjectsOnly) return true;
      const after = index + name.length;
      if (text[after] === '(' && PLAIN_RESULT.test(name)) {
        TOKEN.lastIndex = scanBrackets(text, after, entry.end).end;
        continue;
      }
      const isSelected = followsDot(text, index);
      const qualifier = isSelected
        ? (/([\w\u0080-\uffff]*)\.$/.exec(text.slice(Math.max(0, index - 60), index))?.[1] ?? '')
        : undefined;
      if (!(wholeChains && start === span.start) && !endsChain(text, after, entry.end)) continue;
      if (
        counts(carriers.declaredTier(name, qualifier, file)) ||
        (isSelected && counts(carriers.memberTier(name, file)))
      )
        return true;
      if (followed.has(name)) continue;
      if (followed.add(name).size > MOST_NAMES) return true;
      // A selected name may be a field of a struct that is declared right here.
      spans.push(...definitionsOf(name, declaration));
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

function definitionsOf(name: string, { text: own, file: { text }, entry }: Declaration): Span[] {
  const spans: Span[] = [];
  for (let at = own.indexOf(name); at >= 0; at = own.indexOf(name, at + name.length)) {
    const [start, after] = [entry.start + at, entry.start + at + name.length];
    DEFINES.lastIndex = after;
    if (
      isWordChar(text.charCodeAt(start - 1)) ||
      isWordChar(text.charCodeAt(after)) ||
      text[start - 1] === '.' ||
      !DEFINES.test(text)
    )
      continue;
    const isParameter = start < entry.bodyStart;
    const { end } = scanStatement(text, DEFINES.lastIndex - 1, isParameter ? entry.bodyStart : entry.end);
    spans.push({ start: after, end: Math.max(end, DEFINES.lastIndex) });
  }
  return spans;
}

/** The brackets that follow a name, or nothing where it is neither called nor given a literal. */
export function bracketsAfter(declaration: Declaration, offset: number): Span | undefined {
  const {
    file: { text },
    entry,
  } = declaration;
  const start = skipBlank(text, wordEnd(text, offset));
  let end = start;
  while (/[([{]/.test(text.charAt(end))) {
    const extent = scanBrackets(text, end, entry.end);
    if (!extent.balanced) return { start, end: entry.end };
    end = extent.end;
  }
  return end > start ? { start, end } : undefined;
}

/** Whether a method is called on a test's `t`. What a failing test prints is no output of the program. */
export function isOnTestHandle({ text, path }: SourceFile, offset: number): boolean {
  return (
    isTestFile(path) &&
    /\b(t|b|f|tb)\.(Error|Fatal|Log|Skip)f?\($/.test(
      text.slice(Math.max(0, offset - 4), wordEnd(text, offset) + 1),
    )
  );
}
