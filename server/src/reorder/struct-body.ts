// Writes a struct's body in another order.
import { movedItems } from '../layout/best-order';
import type { StructSite } from '../syntax/struct-sites';
import { lineEnd } from '../syntax/scanner';
import type { Placing } from './arrangement';
import { type Piece, piecesOf } from './pieces';
import { applyEdits, type TextEdit } from './text-edit';

/**
 * Before:              After:
 *     a bool // flag       a bool // flag
 *     b int64              c bool
 *     c bool               b int64
 *
 * `inner` are edits inside the fields, such as those of nested structs, which move along.
 */
export function reorderBody(
  site: StructSite,
  order: readonly Placing[],
  inner: readonly TextEdit[],
): TextEdit {
  const { text } = site.declaration.file;
  const pieces = piecesOf(site);
  const gaps = pieces.slice(1).map((piece, index) => text.slice(pieces[index]?.end, piece.start));
  const span = { start: pieces[0]?.start ?? 0, end: pieces.at(-1)?.end ?? 0 };
  const newline = text[lineEnd(text, span.start) - 1] === '\r' ? '\r\n' : '\n';
  const indent = /[ \t]*$/.exec(gaps.find((gap) => gap.includes('\n')) ?? '\t')?.[0] ?? '';
  const blankLines = gaps.flatMap((gap) => /\n([^]*\n)/.exec(gap)?.[1] ?? []);
  const stayed = stayingIn(order, pieces);
  const paragraphs = paragraphsOf(order, stayed);
  // A title goes above the paragraph that has the first of its fields to stay, or else the first of them.
  const homes = new Map<number, number | undefined>();
  for (const [at, placing] of [...stayed.entries(), ...order.entries()])
    if (placing && !homes.has(placing.piece.paragraph)) homes.set(placing.piece.paragraph, paragraphs[at]);
  const titles = new Map<number | undefined, string>();
  for (const { piece } of order.filter(({ hasTitle }) => hasTitle))
    titles.set(homes.get(piece.paragraph), text.slice(piece.start, piece.ownLine));

  let result = '';
  for (const [index, { piece, hasTitle }] of order.entries()) {
    const start = hasTitle ? piece.ownLine : piece.start;
    if (paragraphs[index] !== paragraphs[index - 1]) result += titles.get(paragraphs[index]) ?? '';
    result += applyEdits(text, inner, { start, end: piece.end });
    const [gap, next] = [gaps[index], order[index + 1]];
    if (gap === undefined || !next) break;
    const isSetOff = paragraphs[index] !== paragraphs[index + 1];
    // What parts two fields on a line may have been part of the piece that stood here.
    if (!gap.includes('\n') && !piece.endsInComment && !isSetOff && !next.piece.above) {
      result += gap.includes(';') ? gap : '; ';
      continue;
    }
    const [, lineRest = '', ending = newline, nextIndent = indent] =
      /^([^\r\n]*)(\r?\n)(?:[^]*\n)?([^]*)$/.exec(gap) ?? [];
    const blank = isSetOff ? (blankLines.shift() ?? newline) : '';
    result += (piece.endsInComment ? '' : lineRest) + ending + blank + nextIndent;
  }
  // The closing brace, or a semicolon before it, must not end up inside a comment.
  const rest = /^[ \t]*;?[ \t]*/.exec(text.slice(span.end, lineEnd(text, span.end)))?.[0] ?? '';
  if (!order.at(-1)?.piece.endsInComment) return { ...span, text: result };
  const endsLine = /[\r\n]/.test(text.charAt(span.end + rest.length));
  return { start: span.start, end: span.end + rest.length, text: endsLine ? result : result + newline };
}

/** The order without the fields that count as moved. */
function stayingIn(order: readonly Placing[], pieces: readonly Piece[]): (Placing | undefined)[] {
  const indexes = new Map(pieces.map((piece, index) => [piece, index]));
  const ranks = order.map(({ piece }) => indexes.get(piece) ?? 0);
  const moved = movedItems(ranks, (index) => pieces[index]?.field.names.length ?? 1);
  return order.map((placing, at) => (moved.has(ranks[at] ?? 0) ? undefined : placing));
}

/**
 * Numbers the paragraphs of the new order. A field that has left its own joins an open neighbour, but not right under
 * another field's comment, where it would read as covered by that. Otherwise it stands alone.
 */
function paragraphsOf(order: readonly Placing[], stayed: readonly (Placing | undefined)[]): number[] {
  const inhabited = new Set(stayed.map((placing) => placing?.piece.paragraph));
  let [number, host]: [number, Placing | undefined] = [0, undefined];
  let nextStaying = 0;
  return order.map((placing, at) => {
    const { piece, isClosed, opensBlock } = placing;
    while (nextStaying < at || (nextStaying < order.length && !stayed[nextStaying])) nextStaying++;
    const [above, below] = [order[at - 1], stayed[nextStaying]];
    const isOf = (other: Placing | undefined): boolean => other?.piece.paragraph === piece.paragraph;
    const isOpen = (other: Placing | undefined): boolean => other?.isClosed === false;
    const isAmid = isOpen(host) && host?.piece.paragraph === below?.piece.paragraph;
    const isGuest = !isOf(host) && !isOf(below) && !isClosed && (isAmid || inhabited.has(piece.paragraph));
    const fitsAbove = isAmid || (isOpen(host) && (above?.piece.above === '' || piece.above !== ''));
    const fitsBelow = isOpen(below) && below?.piece.above === '' && piece.above === '';
    const joined = !isGuest ? placing : fitsAbove ? host : fitsBelow ? below : placing;
    if (joined?.piece.paragraph !== host?.piece.paragraph || opensBlock) number++;
    host = joined;
    return number;
  });
}
