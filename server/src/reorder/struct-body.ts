// Writes a struct's body in another order.
import { movedItems } from '../layout/best-order';
import type { StructSite } from '../syntax/struct-sites';
import { lineEnd } from '../syntax/scanner';
import type { Placing } from './arrangement';
import { describes } from './comments';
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
  const startOf = (piece: Piece | undefined): number => piece?.heading?.start ?? piece?.start ?? 0;
  const gaps = pieces.slice(1).map((piece, index) => text.slice(pieces[index]?.end, startOf(piece)));
  const span = { start: startOf(pieces[0]), end: pieces.at(-1)?.end ?? 0 };
  const newline = text[lineEnd(text, span.start) - 1] === '\r' ? '\r\n' : '\n';
  const indent = /[ \t]*$/.exec(gaps.find((gap) => gap.includes('\n')) ?? '\t')?.[0] ?? '';
  const blankLines = gaps.flatMap((gap) => /\n([^]*\n)/.exec(gap)?.[1] ?? []);
  const lines = linesOf(order, pieces);

  let result = '';
  for (const [index, { piece, heading }] of lines.entries()) {
    result += (heading ? text.slice(heading.start, heading.end) : '') + applyEdits(text, inner, piece);
    const [gap, next] = [gaps[index], lines[index + 1]];
    if (gap === undefined || !next) break;
    // What parts two fields on a line may have been part of the piece that stood here.
    if (!gap.includes('\n') && !piece.endsInComment && !next.isSetOff && !next.heading && !next.piece.above) {
      result += gap.includes(';') ? gap : '; ';
      continue;
    }
    const [, lineRest = '', ending = newline, nextIndent = indent] =
      /^([^\r\n]*)(\r?\n)(?:[^]*\n)?([^]*)$/.exec(gap) ?? [];
    const blank = next.isSetOff ? (blankLines.shift() ?? newline) : '';
    result += (piece.endsInComment ? '' : lineRest) + ending + blank + nextIndent;
  }
  // The closing brace, or a semicolon before it, must not end up inside a comment.
  const rest = /^[ \t]*;?[ \t]*/.exec(text.slice(span.end, lineEnd(text, span.end)))?.[0] ?? '';
  if (!lines.at(-1)?.piece.endsInComment) return { ...span, text: result };
  const endsLine = /[\r\n]/.test(text.charAt(span.end + rest.length));
  return { start: span.start, end: span.end + rest.length, text: endsLine ? result : result + newline };
}

interface Line {
  piece: Piece;
  heading: Piece['heading'];
  /** A blank line stands above it. */
  isSetOff: boolean;
}

/**
 * A paragraph that moves whole, or a field with a doc comment, stands by itself. Any other that has left its own joins
 * a neighbour's, unless that is a block, which takes no one in.
 */
function linesOf(order: readonly Placing[], pieces: readonly Piece[]): Line[] {
  const indexes = new Map(pieces.map((piece, index) => [piece, index]));
  const moved = movedItems(
    order.map(({ piece }) => indexes.get(piece) ?? 0),
    (index) => pieces[index]?.field.names.length ?? 1,
  );
  const groupOf = ({ piece, block }: Placing): string => `${piece.paragraph} ${block}`;
  const runs: Placing[][] = [];
  for (const placing of order) {
    const above = runs.at(-1)?.[0];
    if (above && groupOf(above) === groupOf(placing)) runs.at(-1)?.push(placing);
    else runs.push([placing]);
  }
  const hasStayed = (run: readonly Placing[] | undefined): boolean =>
    run?.some(({ piece }) => !moved.has(indexes.get(piece) ?? 0)) ?? false;
  const lines: Line[] = [];
  const headed = new Set<number | undefined>();
  let host: Placing | undefined;
  for (const [index, run] of runs.entries()) {
    const [first] = run;
    if (!first) continue;
    const others = runs.filter((other) => other !== run && other[0] && groupOf(other[0]) === groupOf(first));
    const below = runs.slice(index + 1).find(hasStayed)?.[0];
    const isAmid = host && below && groupOf(host) === groupOf(below);
    const isHome =
      hasStayed(run) ||
      ((others.length === 0 || (first.piece.above !== '' && first.block === undefined)) && !isAmid) ||
      (first.block !== undefined && !others.some(hasStayed) && !headed.has(first.block));
    const next = below === runs[index + 1]?.[0] ? below : undefined;
    const isAlike = (other: Placing | undefined): boolean =>
      other?.piece.field.typeText === first.piece.field.typeText;
    const neighbours =
      isAlike(next) && !next?.piece.above && !isAlike(runs[index - 1]?.at(-1)) ? [next, host] : [host, next];
    const open = neighbours.find((other) => other && other.block === undefined);
    const joined = isHome ? first : isAmid ? host : (open ?? first);
    const heading =
      isHome && first.block !== undefined && !headed.has(first.block)
        ? pieces[first.block]?.heading
        : undefined;
    if (isHome) headed.add(first.block);
    const isNewGroup = !!host && !!joined && groupOf(host) !== groupOf(joined);
    // A heading in the middle of a paragraph had no blank line above it, and needs none.
    const isSetOff = isNewGroup && (host?.piece.paragraph !== joined?.piece.paragraph || !heading);
    lines.push(
      ...run.map(({ piece }, at) => ({
        piece,
        heading: at === 0 ? heading : undefined,
        isSetOff: at === 0 && isSetOff,
      })),
    );
    host = joined;
  }
  // A comment that names no field must not come to stand over a second one.
  for (const [index, line] of lines.entries()) {
    const above = lines[index - 1]?.piece;
    const isNewBelow = above && pieces[(indexes.get(above) ?? 0) + 1] !== line.piece;
    const isVague =
      isNewBelow && above.above !== '' && !above.field.names.some(({ name }) => describes(above.above, name));
    const isInBlock = order[index]?.block !== undefined && order[index]?.block === order[index - 1]?.block;
    // Nor must the last line of a remark come to read as the next field's doc comment.
    const hadBlankBelow = above && pieces[(indexes.get(above) ?? 0) + 1]?.paragraph !== above.paragraph;
    if (isNewBelow && hadBlankBelow && above.endsInOwnLine) line.isSetOff = true;
    if (isVague && !isInBlock && !line.heading && line.piece.above === '') line.isSetOff = true;
  }
  return lines;
}
