// What can be read off text that has no parse: names, linker directives, tags and format strings.
import { isWordChar } from './scanner';
import type { SourceFile } from './source-file';

const DECLARING = new Set(['func', 'type', 'var', 'const']);

export function wordsIn(text: string): string[] {
  return [...new Set(text.match(/[\p{L}_][\p{L}\p{N}_]*/gu))];
}

/** The next place at or after `from` where it is no part of a longer word, or -1. */
function indexOfWord(text: string, word: string, from: number): number {
  for (let at = text.indexOf(word, from); at >= 0 && at < text.length; at = text.indexOf(word, at + 1))
    if (!isWordChar(text.charCodeAt(at - 1)) && !isWordChar(text.charCodeAt(at + word.length))) return at;
  return -1;
}

/** False only where it surely declares no such name at the top level, or with `isMethod` no such method. */
export function mayDeclare(text: string, name: string, isMethod = false): boolean {
  for (let at = indexOfWord(text, name, 0); at >= 0; at = indexOfWord(text, name, at + 1)) {
    const before = lastInLine(text, at);
    if (isUnclear(text, before) || (isMethod ? text[before] === ')' : leadsToName(text, before))) return true;
  }
  return false;
}

/** The last character before `from` that is no space or tab. */
function lastInLine(text: string, from: number): number {
  let at = from - 1;
  while (at >= 0 && (text[at] === ' ' || text[at] === '\t' || text[at] === '\r')) at--;
  return at;
}

/** Anything may precede the start of a line, or a comment. */
function isUnclear(text: string, last: number): boolean {
  return (
    last < 0 || text[last] === '\n' || text[last] === ';' || (text[last] === '/' && text[last - 1] === '*')
  );
}

/** Whether a declared name can follow: as after `var`, `var (` and `var a,`. */
function leadsToName(text: string, last: number): boolean {
  const isInList = text[last] === ',';
  const end = isInList || text[last] === '(' ? lastInLine(text, last) : last;
  if (isUnclear(text, end)) return true;
  let start = end + 1;
  while (start > 0 && isWordChar(text.charCodeAt(start - 1))) start--;
  if (start > end) return false;
  if (!isInList)
    return DECLARING.has(text.slice(start, end + 1)) && (end === last || !text.startsWith('func', start));
  const before = lastInLine(text, start);
  return text[before] === ',' || isUnclear(text, before) || leadsToName(text, before);
}

/** The names that `//go:linkname`, `//go:wasmexport` and cgo's `//export` share, each with its directive. */
export function sharedNames({ text }: SourceFile): Map<string, string> {
  const directives = text.matchAll(/\n\/\/(go:linkname|go:wasmexport|export) +(\S+)/g);
  return new Map(Array.from(directives, ([, verb = '', name = '']) => [name, verb]));
}

/** Variables appear in assembly as `·name`, and types as the `Type_field` of go_asm.h. */
export function goNamesInAssembly(text: string): string[] {
  return [...new Set(text.match(/·\w+|\b[a-zA-Z_][a-zA-Z0-9]*_\w+/g))].flatMap((word) =>
    word.startsWith('·')
      ? [word.slice(1)]
      : Array.from(word.matchAll(/_/g), ({ index }) => word.slice(0, index)),
  );
}

export function tagEntries(tag: string | undefined): [key: string, value: string][] {
  const content = tag?.startsWith('"') ? tag.replaceAll('\\"', '"') : (tag ?? '');
  return Array.from(
    content.slice(1, -1).matchAll(/([^\s:"]+):"((?:[^"\\]|\\.)*)"/g),
    ([, key = '', value = '']) => [key, value],
  );
}

/** For each argument of a format of package fmt, the verbs that it is printed with, such as `%#v`. */
export function verbsIn(format: string): string[][] {
  const verbs: string[][] = [];
  let next = 0;
  for (const verb of format.match(/%[^a-zA-Z%]*[a-zA-Z%]/g) ?? []) {
    if (verb.length === 2) {
      if (verb !== '%%') (verbs[next++] ??= []).push(verb);
      continue;
    }
    for (const [part, index] of verb.matchAll(/\[(\d{1,3})\]|\*|[a-zA-Z]$/g)) {
      if (index) next = Math.max(0, Number(index) - 1);
      else (verbs[next++] ??= []).push(part === '*' ? '%d' : verb);
    }
  }
  return verbs;
}
