// A struct's body as its author arranged it: each field declaration with its own comments, under headings and in blocks.
import { Attached, remembered } from '../collections';
import type { FieldDeclaration } from '../syntax/ast';
import { commentsIn, lineEnd, lineStart, type Span } from '../syntax/scanner';
import type { StructSite } from '../syntax/struct-sites';
import {
  describes,
  isDocOf,
  isSurelyHeading,
  mentions,
  opensAsHeading,
  pointsAround,
  proseOf,
} from './comments';

export interface Piece extends Span {
  field: FieldDeclaration;
  /** The comments above it that are not its own, up to the start of the piece. They stay when it moves. */
  heading?: Span & { isSetOff: boolean; isOverOneField: boolean };
  /** Pieces with no blank line between them share a number. */
  paragraph: number;
  /** The text of its own comments. */
  above: string;
  trailing: string;
  endsInComment: boolean;
  /** Its last comment has a line to itself. */
  endsInOwnLine?: boolean;
}

const BLANK_LINE = /\n[ \t\r]*\n/;

const known = new Attached<StructSite, Piece[]>();

/** A comment on the opening line, one set off at the top, and remarks below the last field stay in place. */
export function piecesOf(site: StructSite): Piece[] {
  return remembered(known, site, () => readPieces(site));
}

function readPieces({ declaration, node }: StructSite): Piece[] {
  const { text } = declaration.file;
  const body = declaration.spanOf({ start: node.openBrace + 1, end: node.end - 1 });
  const pieces: Piece[] = [];
  const leads: Span[][] = [];
  for (const field of [...node.fields, undefined]) {
    const span = field ? declaration.spanOf(field) : { start: body.end, end: body.end };
    const previous = pieces.at(-1);
    const at = previous?.end ?? body.start;
    const comments = commentsIn(text, { start: at, end: span.start });
    const isLineEndBefore = lineEnd(text, at) < span.start;
    const gapBefore = (index: number): string =>
      text.slice(comments[index - 1]?.end ?? at, comments[index]?.start ?? span.start);
    let taken = 0;
    // On a line that goes on with another field, only what precedes the semicolon trails this one.
    const trails = (gap: string): boolean =>
      !gap.includes('\n') && (isLineEndBefore || !field || (!!previous && !gap.includes(';')));
    while (taken < comments.length && trails(gapBefore(taken))) taken++;
    while (
      previous &&
      taken > 0 &&
      !BLANK_LINE.test(gapBefore(taken)) &&
      isWrapped(text, comments[taken - 1], comments[taken], span, field)
    )
      taken++;
    // Comments that a blank line sets off from the next field are about what is above them.
    const blanks = Array.from(
      { length: comments.length + 1 },
      (_, index) => index >= taken && BLANK_LINE.test(gapBefore(index)),
    );
    if (field) taken = Math.max(taken, previous ? blanks.indexOf(true) : blanks.lastIndexOf(true));
    const last = comments[taken - 1];
    if (previous && last) {
      previous.end = text[last.end - 1] === '\r' ? last.end - 1 : last.end;
      previous.trailing = proseOf(text.slice(comments[0]?.start, last.end));
      previous.endsInComment = true;
      previous.endsInOwnLine = text.slice(lineStart(text, last.start), last.start).trim() === '';
    }
    if (!field) break;
    const start = comments[taken]?.start ?? span.start;
    const paragraph = previous
      ? previous.paragraph + Number(BLANK_LINE.test(text.slice(previous.end, start)))
      : 0;
    pieces.push({ field, start, end: span.end, paragraph, above: '', trailing: '', endsInComment: false });
    leads.push(comments.slice(taken));
  }
  for (const [index, piece] of pieces.entries()) {
    const lead = leads[index] ?? [];
    const end =
      lead.length > 0
        ? pieces.findIndex(
            (other, at) => at > index && (other.paragraph !== piece.paragraph || leads[at]?.length),
          )
        : 0;
    if (lead.length > 0)
      splitHeading(
        text,
        piece,
        lead,
        declaration.spanOf(piece.field).start,
        pieces.slice(index + 1, end < 0 ? undefined : end),
        pieces[index + 1]?.paragraph !== piece.paragraph
          ? 'last'
          : pieces[index - 1]?.paragraph === piece.paragraph
            ? 'amid'
            : 'first',
      );
  }
  return pieces;
}

/** Whether a comment line goes on with the trailing comment above it: it is indented like one, or in mid-sentence. */
function isWrapped(
  text: string,
  above: Span | undefined,
  line: Span | undefined,
  next: Span,
  field: FieldDeclaration | undefined,
): boolean {
  if (!above || !line || lineEnd(text, line.start) >= next.start) return false;
  const column = (offset: number): number => offset - lineStart(text, offset);
  if (field && column(line.start) > column(next.start)) return true;
  const [first, second] = [above, line].map(({ start, end }) => proseOf(text.slice(start, end)));
  const isNextOwn = field?.names.some(
    ({ name }) => describes(second ?? '', name) || second?.startsWith(name),
  );
  const isUnfinished = /(?:,|\b(?:an?|the|of|to|and|or|is|are|for|if|when|that|which|by|in|on|with))$/.test(
    first ?? '',
  );
  return (
    !isNextOwn &&
    (isUnfinished ||
      /^\(.*\)\.?$/.test(second ?? '') ||
      (/^\p{Ll}/u.test(second ?? '') && /\S+ \S+ \S+ \S*[^.!?:)]$/.test(first ?? '')))
  );
}

/** Tells which of the comments above a field are its own. `followers` are the fields under it that have none. */
function splitHeading(
  text: string,
  piece: Piece,
  lead: readonly Span[],
  fieldStart: number,
  followers: readonly Piece[],
  inParagraph: 'first' | 'amid' | 'last',
): void {
  const prose = (from: number, to = lead.length): string =>
    proseOf(text.slice(lead[from]?.start ?? 0, from < to ? lead[to - 1]?.end : 0));
  const isOwn = (from: number): boolean =>
    piece.field.names.some(({ name }) => (followers.length > 0 ? isDocOf : describes)(prose(from), name)) &&
    !followers.some(({ field }) => field.names.some(({ name }) => mentions(prose(from), name)));
  const startOf = (index: number): number => lead[index]?.start ?? fieldStart;
  const setOff =
    lead.findLastIndex(({ end }, index) => BLANK_LINE.test(text.slice(end, startOf(index + 1)))) + 1;
  const isInline = (index: number): boolean => lineEnd(text, lead[index]?.end ?? 0) > fieldStart;
  const names = piece.field.names.map(({ name }) => name);
  const isShared = inParagraph !== 'last' && opensAsHeading(prose(setOff), names);
  const startsOwn = (index: number): boolean =>
    isInline(index) ||
    (index === setOff
      ? !isShared && isOwn(index)
      : names.some((name) => prose(index).startsWith(`${name} `)) &&
        prose(index, index + 1) !== '' &&
        /(?:^|[.:=-])$/.test(prose(index - 1, index)));
  const named = lead.findIndex((_, index) => index >= setOff && startsOwn(index));
  // A comment that names no field is the field's own if it stands over that field alone.
  const isAlone =
    followers.length === 0 &&
    !isShared &&
    !pointsAround(prose(setOff)) &&
    !(inParagraph === 'first' && isSurelyHeading(prose(setOff)));
  const own =
    named >= 0 && (named === setOff || !isInline(named) || !isAlone) ? named : isAlone ? setOff : lead.length;
  piece.above = prose(own);
  piece.start = startOf(own);
  if (own > 0)
    piece.heading = {
      start: startOf(0),
      end: piece.start,
      isSetOff: setOff > 0,
      isOverOneField: followers.length === 0 && own > setOff,
    };
}
