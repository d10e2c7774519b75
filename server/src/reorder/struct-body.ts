// A struct's body as movable pieces of text: each field declaration with the comments that belong to it.
import type { FieldDeclaration } from '../syntax/ast';
import { commentsIn, lineEnd, type Span } from '../syntax/scanner';
import type { StructSite } from '../syntax/struct-sites';
import { applyEdits, type TextEdit } from './text-edit';

export interface Piece extends Span {
  field: FieldDeclaration;
  /** Pieces with no blank line between them share a number. */
  block: number;
  endsInComment: boolean;
}

const BLANK_LINE = /\n[ \t\r]*\n/;

/** A comment on the opening line, one set off at the top, and remarks below the last field stay in place. */
export function piecesOf({ declaration, node }: StructSite): Piece[] {
  const { text } = declaration.file;
  const body = declaration.spanOf({ start: node.openBrace + 1, end: node.end - 1 });
  const pieces: Piece[] = [];
  const takeTrailing = (comment: Span): void => {
    const last = pieces.at(-1);
    if (last)
      Object.assign(last, {
        end: text[comment.end - 1] === '\r' ? comment.end - 1 : comment.end,
        endsInComment: true,
      });
  };
  for (const field of [...node.fields, undefined]) {
    const span = field ? declaration.spanOf(field) : { start: body.end, end: body.end };
    const previous = pieces.at(-1);
    let at = previous?.end ?? body.start;
    const comments = commentsIn(text, { start: at, end: span.start });
    const isLineEndBefore = lineEnd(text, at) < span.start;
    const gapBefore = (index: number): string =>
      text.slice(comments[index - 1]?.end ?? at, comments[index]?.start ?? span.start);
    let taken = 0;
    // On a line that goes on with another field, only what precedes the semicolon trails this one.
    const trails = (gap: string): boolean =>
      !gap.includes('\n') && (isLineEndBefore || !field || (!!previous && !gap.includes(';')));
    while (taken < comments.length && trails(gapBefore(taken))) taken++;
    // Comments that a blank line sets off from the next field are about what is above them.
    const blanks = Array.from(
      { length: comments.length + 1 },
      (_, index) => index >= taken && BLANK_LINE.test(gapBefore(index)),
    );
    if (field) taken = Math.max(taken, previous ? blanks.indexOf(true) : blanks.lastIndexOf(true));
    comments.slice(0, taken).forEach(takeTrailing);
    if (!field) break;
    at = pieces.at(-1)?.end ?? at;
    const start = comments[taken]?.start ?? span.start;
    const block = previous ? previous.block + Number(BLANK_LINE.test(text.slice(at, start))) : 0;
    pieces.push({ field, start, end: span.end, block, endsInComment: false });
  }
  return pieces;
}

/**
 * Before:              After:
 *     a bool // flag       b int64
 *     b int64              a bool // flag
 *     c bool               c bool
 *
 * `inner` are edits inside the fields, such as those of nested structs, which move along.
 */
export function reorderBody(
  site: StructSite,
  order: readonly FieldDeclaration[],
  guarded: (piece: Piece) => boolean,
  inner: readonly TextEdit[],
): TextEdit {
  const { text } = site.declaration.file;
  const pieces = piecesOf(site);
  const byField = new Map(pieces.map((piece) => [piece.field, piece]));
  const ordered = order.flatMap((field) => byField.get(field) ?? []);
  const gaps = pieces.slice(1).map((piece, index) => text.slice(pieces[index]?.end, piece.start));
  const span = { start: pieces[0]?.start ?? 0, end: pieces.at(-1)?.end ?? 0 };
  const newline = text[lineEnd(text, span.start) - 1] === '\r' ? '\r\n' : '\n';
  const indent = /[ \t]*$/.exec(gaps.find((gap) => gap.includes('\n')) ?? '\t')?.[0] ?? '';
  const blankLines = gaps.flatMap((gap) => /\n([^]*\n)/.exec(gap)?.[1] ?? []);
  const blocks = blocksAfterMoving(ordered, guarded);

  let result = '';
  for (const [index, piece] of ordered.entries()) {
    result += applyEdits(text, inner, piece);
    const gap = gaps[index];
    if (gap === undefined) break;
    const startsBlock = blocks[index] !== blocks[index + 1];
    // What parts two fields on a line may have been part of the piece that stood here.
    if (!gap.includes('\n') && !piece.endsInComment && !startsBlock) {
      result += gap.includes(';') ? gap : '; ';
      continue;
    }
    const [, lineRest = '', ending = newline, nextIndent = indent] =
      /^([^\r\n]*)(\r?\n)(?:[^]*\n)?([^]*)$/.exec(gap) ?? [];
    const blank = startsBlock ? (blankLines.shift() ?? newline) : '';
    result += (piece.endsInComment ? '' : lineRest) + ending + blank + nextIndent;
  }
  // The closing brace, or a semicolon before it, must not end up inside a comment.
  const rest = /^[ \t]*;?[ \t]*/.exec(text.slice(span.end, lineEnd(text, span.end)))?.[0] ?? '';
  if (!ordered.at(-1)?.endsInComment) return { ...span, text: result };
  const endsLine = /[\r\n]/.test(text.charAt(span.end + rest.length));
  return { start: span.start, end: span.end + rest.length, text: endsLine ? result : result + newline };
}

/** A block stays where its longest run is. Fields that left it join a neighbour, unless that has a lock. */
function blocksAfterMoving(ordered: readonly Piece[], guarded: (piece: Piece) => boolean): number[] {
  const runs: { block: number; pieces: Piece[] }[] = [];
  for (const piece of ordered) {
    const run = runs.at(-1);
    if (run?.block === piece.block) run.pieces.push(piece);
    else runs.push({ block: piece.block, pieces: [piece] });
  }
  const homes = new Map<number, Piece[]>();
  for (const { block, pieces } of runs)
    if (pieces.length > (homes.get(block)?.length ?? 0)) homes.set(block, pieces);
  let current = runs.find(({ block, pieces }) => homes.get(block) === pieces)?.block ?? 0;
  return runs.flatMap(({ block, pieces }, index) => {
    if (homes.get(block) === pieces || runs[index - 1]?.pieces.some(guarded)) current = block;
    return pieces.map(() => current);
  });
}
