// Comments that ask for a struct or a file to be left alone, or to be checked.
import type { StructType } from '../syntax/ast';
import { commentsIn, lineEnd, lineStart, type Span } from '../syntax/scanner';
import type { Declaration, SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import type { TextEdit } from './text-edit';

const DIRECTIVE =
  /(?:^\/[/*]|\s\/\/)\s*(?:(?:gostruct|betteralign|aligo):ignore|nolint(?=\s*(?:$|\/\/|\*\/))|nolint:\s*(?:[\w-]+\s*,\s*)*(?:govet|fieldalignment|maligned|all))(?![\w-])/;
const OPT_IN = /(?:^\/[/*]|\s\/\/)\s*(?:gostruct|betteralign):check(?![\w-])/;
const ANY_DIRECTIVE = /gostruct:|betteralign:|aligo:|nolint/;

const hasDirectives = new WeakMap<SourceFile, boolean>();

export function ignoreDirective(site: StructSite): Span | undefined {
  return directiveOn(site, DIRECTIVE);
}

export function optsIn(site: StructSite): boolean {
  return directiveOn(site, OPT_IN) !== undefined;
}

/** A comment on a struct's file, on it, or on a struct or declaration around it. */
function directiveOn({ declaration, node }: StructSite, pattern: RegExp): Span | undefined {
  const { file, entry } = declaration;
  if (!hasDirectives.has(file)) hasDirectives.set(file, ANY_DIRECTIVE.test(file.text));
  if (!hasDirectives.get(file)) return undefined;
  const onFile = file.header.comments.find((comment) => pattern.test(comment));
  if (onFile) return { start: file.text.indexOf(onFile), end: file.text.indexOf(onFile) + onFile.length };
  const comments = commentsAround(file.text, entry.outer.start, entry.outer.start);
  for (let struct: StructType | undefined = node; struct; struct = struct.enclosing)
    comments.push(...commentsOnStruct(struct, declaration));
  return comments.find(({ start, end }) => pattern.test(file.text.slice(start, end)));
}

/**
 * Before:             After:
 *     // T is ...         // T is ...
 *     type T struct {     //
 *                         //gostruct:ignore
 *                         type T struct {
 */
export function addDirective({ declaration, anchor }: StructSite, directive: string): TextEdit {
  const { text } = declaration.file;
  const start = Math.max(lineStart(text, anchor.start), Number(text.startsWith('\ufeff')));
  const indent = /^[ \t]*/.exec(text.slice(start, anchor.start))?.[0] ?? '';
  const newline = text[lineEnd(text, start) - 1] === '\r' ? '\r\n' : '\n';
  const above = start > 1 ? text.slice(lineStart(text, start - 1), start) : '';
  // gofmt sets directives off from the prose of a top-level doc comment.
  const separator = indent === '' && above.startsWith('// ') ? `//${newline}` : '';
  return { start, end: start, text: `${separator}${indent}//gostruct:${directive}${newline}` };
}

export function commentsOnStruct(node: StructType, declaration: Declaration): Span[] {
  const { text } = declaration.file;
  const { start, end } = declaration.spanOf(node);
  const afterBrace = commentsIn(text, { start: end, end: lineEnd(text, end) });
  return [...commentsAround(text, declaration.spanOf(node.binding ?? node).start, start), ...afterBrace];
}

/** The comment lines directly above one offset's line, and the comments from another to the end of its line. */
export function commentsAround(text: string, below: number, from: number): Span[] {
  const comments = commentsIn(text, { start: from, end: lineEnd(text, from) });
  for (let end = lineStart(text, below) - 1; end > 0; end = lineStart(text, end) - 1) {
    const line = text.slice(lineStart(text, end), end);
    if (!/^\s*\/[/*]/.test(line)) break;
    comments.push({ start: end - line.trimStart().length, end });
  }
  return comments;
}
