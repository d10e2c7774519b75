// A struct's body as its author wrote it: each field declaration with its comments, in paragraphs.
import { Attached, remembered } from '../collections';
import type { FieldDeclaration } from '../syntax/ast';
import { commentsIn, lineEnd, lineStart, type Span } from '../syntax/scanner';
import type { StructSite } from '../syntax/struct-sites';
import { proseOf } from './comments';

export interface Piece extends Span {
  field: FieldDeclaration;
  /** Pieces with no blank line between them share a number. */
  paragraph: number;
  /** The text of the comments above it, and of those beside it. */
  above: string;
  trailing: string;
  /** A blank line parts it from a comment above it. */
  isSetOff: boolean;
  /** Where it starts without the comments on the lines above. */
  ownLine: number;
  endsInComment: boolean;
}

const BLANK_LINE = /\n[ \t\r]*\n/;

const known = new Attached<StructSite, Piece[]>();

/** A comment on the opening line, one set off at the top, and remarks below the last field are in no piece. */
export function piecesOf(site: StructSite): Piece[] {
  return remembered(known, site, readPieces);
}

function readPieces({ declaration, node }: StructSite): Piece[] {
  const { text } = declaration.file;
  const body = declaration.spanOf({ start: node.openBrace + 1, end: node.end - 1 });
  const column = (offset: number): number => offset - lineStart(text, offset);
  const pieces: Piece[] = [];
  for (const field of [...node.fields, undefined]) {
    const span = field ? declaration.spanOf(field) : { start: body.end, end: body.end };
    const previous = pieces.at(-1);
    const at = previous?.end ?? body.start;
    const comments = commentsIn(text, { start: at, end: span.start });
    const gaps = [...comments, span].map(({ start }, index) =>
      text.slice(comments[index - 1]?.end ?? at, start),
    );
    const isLineEndBefore = lineEnd(text, at) < span.start;
    const trails = ({ start }: Span, index: number): boolean => {
      const gap = gaps[index] ?? '';
      // A trailing comment that wraps is indented further than the fields.
      if (gap.includes('\n'))
        return index > 0 && !!previous && !BLANK_LINE.test(gap) && column(start) > column(previous.start);
      // On a line that goes on with another field, only what precedes the semicolon trails this one.
      return isLineEndBefore || !field || (!!previous && !gap.includes(';'));
    };
    let taken = [...comments.map(trails), false].indexOf(false);
    // Comments that a blank line sets off from the next field are about what is above them.
    const blanks = gaps.map((gap) => BLANK_LINE.test(gap));
    if (field) taken = Math.max(taken, previous ? blanks.indexOf(true) : blanks.lastIndexOf(true));
    const last = comments[taken - 1];
    if (previous && last) {
      previous.end = text[last.end - 1] === '\r' ? last.end - 1 : last.end;
      previous.trailing += proseOf(text.slice(comments[0]?.start, last.end));
      previous.endsInComment = true;
    }
    if (!field) break;
    const start = comments[taken]?.start ?? span.start;
    const ownLine =
      comments.slice(taken).find(({ end }) => lineEnd(text, end) > span.start)?.start ?? span.start;
    pieces.push({
      field,
      start,
      end: span.end,
      paragraph: previous ? previous.paragraph + Number(blanks[taken]) : 0,
      above: proseOf(text.slice(start, ownLine)),
      trailing: proseOf(text.slice(ownLine, span.start)),
      isSetOff: blanks.includes(true, taken + 1),
      ownLine,
      endsInComment: false,
    });
  }
  return pieces;
}
