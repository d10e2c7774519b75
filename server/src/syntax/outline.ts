// The lexical pass: finds a file's top-level declarations and their names without parsing them.
import { plus } from '../collections';
import {
  type Extent,
  lineEnd,
  lineStart,
  scanBrackets,
  scanStatement,
  skipBlank,
  type Span,
  wordEnd,
} from './scanner';

export type Keyword = 'type' | 'const' | 'var' | 'func';

/** A function, or one spec of a type, const or var declaration. The span leaves out the keyword. */
export interface OutlineEntry extends Span {
  keyword: Keyword;
  names: string[];
  /** From the keyword to the end of the group. */
  outer: Span;
  /** The spec's place in its group. */
  index: number;
  balanced: boolean;
  depth: number;
  /** The name of a method's receiver type. */
  receiver?: string;
  /** Where a function's signature ends; for all else, `start`. */
  bodyStart: number;
}

export interface Outline {
  entries: OutlineEntry[];
  /** Stretches that are no declaration, or a group that does not close. */
  strays: Span[];
}

/** Each unclosed bracket costs a scan to the end of the file, so only so many get one. */
export const FULL_SCANS_AFTER_ERRORS = 20;
const KEYWORD_IN_FIRST_COLUMN = /\n(?=(?:func|type|var|const|import)[\s(])/g;
const RECEIVER_TYPE = /([\p{L}\p{N}_]+)\s*(?:\[[^\]]*\])?[\s,)]*$/u;

/** With `stopsAt`, it ends before the first declaration whose start that accepts. */
export function outline(text: string, from: number, stopsAt?: (offset: number) => boolean): Outline {
  const result: Outline = { entries: [], strays: [] };
  let failures = 0;
  for (let at = skipBlank(text, from); at < text.length && !stopsAt?.(at);) {
    const keywordEnd = wordEnd(text, at);
    const keyword = text.slice(at, keywordEnd);
    let end = at + 1;
    if (keyword === 'type' || keyword === 'const' || keyword === 'var' || keyword === 'func') {
      const limit = failures < FULL_SCANS_AFTER_ERRORS ? text.length : recoveryPoint(text, at);
      const extent = scanStatement(text, keywordEnd, limit);
      if (!extent.balanced) {
        failures++;
        extent.end = recoveryPoint(text, at);
      }
      end = extent.end;
      addDeclaration(text, keyword, { start: at, end }, extent, result);
    } else if (text[at] !== ';') {
      end = lineEnd(text, at);
      result.strays.push({ start: at, end });
    }
    at = skipBlank(text, end);
  }
  return result;
}

/** In broken code, the next declaration is taken to start where gofmt would put it. */
function recoveryPoint(text: string, from: number): number {
  KEYWORD_IN_FIRST_COLUMN.lastIndex = from;
  return KEYWORD_IN_FIRST_COLUMN.exec(text)?.index ?? text.length;
}

function addDeclaration(text: string, keyword: Keyword, outer: Span, extent: Extent, result: Outline): void {
  const first = Math.min(skipBlank(text, outer.start + keyword.length), outer.end);
  const add = (start: number, { end, balanced, depth }: Extent, index: number): OutlineEntry => {
    const names = namesAt(text, start, end, keyword);
    const entry = {
      keyword,
      names,
      start,
      end,
      outer,
      index,
      balanced,
      depth,
      bodyStart: start,
      receiver: undefined,
    };
    result.entries.push(entry);
    return entry;
  };
  if (keyword === 'func') {
    const entry = add(first, extent, 0);
    entry.bodyStart = extent.lastBrace >= 0 && extent.lastBrace < outer.end ? extent.lastBrace : outer.end;
    if (text[first] === '(') {
      const receiverEnd = scanBrackets(text, first, outer.end).end;
      entry.receiver =
        RECEIVER_TYPE.exec(text.slice(Math.max(first, receiverEnd - 500), receiverEnd))?.[1] ?? '';
      entry.names = namesAt(text, skipBlank(text, receiverEnd), outer.end, keyword);
    }
  } else if (text[first] === '(') {
    if (!extent.balanced) result.strays.push({ start: outer.start, end: first + 1 });
    specsOf(text, first + 1, outer.end).forEach((spec, index) => add(spec.start, spec.extent, index));
  } else {
    add(first, extent, 0);
  }
}

function specsOf(text: string, from: number, limit: number): { start: number; extent: Extent }[] {
  const specs: { start: number; extent: Extent }[] = [];
  let failures = 0;
  for (let start = skipBlank(text, from); start < limit && text[start] !== ')';) {
    const extent = scanStatement(
      text,
      start,
      failures < FULL_SCANS_AFTER_ERRORS ? limit : nextSpec(text, start, limit),
    );
    if (!extent.balanced) {
      failures++;
      extent.end = nextSpec(text, start, limit);
    }
    if (extent.end > start) specs.push({ start, extent });
    start = skipBlank(text, Math.max(extent.end, start + 1));
  }
  return specs;
}

/** In a broken group, the next spec is taken to be the next name with the same indentation. */
function nextSpec(text: string, start: number, limit: number): number {
  const indent = text.slice(lineStart(text, start), start);
  for (let end = lineEnd(text, start); end < limit; end = lineEnd(text, end + 1)) {
    const name = end + 1 + indent.length;
    if (text[end + 1] === ')' || (text.startsWith(indent, end + 1) && wordEnd(text, name) > name)) return end;
  }
  return limit;
}

function namesAt(text: string, from: number, limit: number, keyword: Keyword): string[] {
  let names: string[] | undefined;
  for (let at = from; at < limit;) {
    const end = wordEnd(text, at);
    if (end > at) names = plus(names, text.slice(at, end));
    if (end === at || keyword === 'type' || keyword === 'func') break;
    at = skipBlank(text, end);
    if (text[at] !== ',') break;
    at = skipBlank(text, at + 1);
  }
  return names ?? [];
}
