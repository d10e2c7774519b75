// The rules that a struct's comments and blocks set for any new order.
import type { Unit } from '../layout/order-problem';
import type { StructSite } from '../syntax/struct-sites';
import {
  describes,
  fixesPlace,
  isSurelyHeading,
  listsInOrder,
  looksAround,
  pointsAround,
  proseOf,
  repeatsAbove,
} from './comments';
import { sidesIn } from './counted-fields';
import { type Piece, piecesOf } from './pieces';
import { type Quote, remarksOn } from './remarks';

export type Placing = Pick<
  Unit,
  'section' | 'block' | 'opensBlock' | 'shunsOpener' | 'leads' | 'followsKin'
> & {
  piece: Piece;
};

export interface Arrangement {
  placings: Placing[];
  /** The comments that fix a field's place. */
  fixes: Quote[];
}

/**
 *     a bool // must be first     a section of its own
 *
 *     // Statistics.              a block, which stays under its heading
 *     hits int64
 *     warm bool
 *
 *     mu sync.Mutex               a block, since it starts with a lock
 *     n  int
 *     // The fields below...      a new section
 */
export function arrangementOf(site: StructSite, isLock: (piece: Piece) => boolean): Arrangement {
  const pieces = piecesOf(site);
  const headingOf = ({ heading }: Piece): string =>
    heading ? proseOf(site.declaration.file.text.slice(heading.start, heading.end)) : '';
  const blocks = blocksOf(pieces, isLock);
  /** Each is the index of a piece that starts a section. */
  const cuts = new Set<number>();
  const fixes: Arrangement['fixes'] = [];
  const fix = (from: number, to = from): void => {
    for (let index = from; index <= to + 1; index++) cuts.add(index);
  };
  const { order, counted } = remarksOn(site);
  if (order) fix(0, pieces.length);
  for (const [index, piece] of pieces.entries()) {
    const own = `${piece.above} ${piece.trailing}`.trim();
    const heading = headingOf(piece);
    if (own === '' && !piece.heading && !isLock(piece)) continue;
    const last = blocks[index] === undefined ? index : blocks.lastIndexOf(blocks[index]);
    const [quote, headingQuote] = [fixesPlace(own), fixesPlace(heading) ?? listsInOrder(heading)];
    if (quote) fixes.push({ quote, at: piece });
    if (headingQuote && piece.heading) fixes.push({ quote: headingQuote, at: piece.heading });
    const isPointing = pointsAround(own);
    if (quote ?? (isPointing || looksAround(own))) fix(index);
    if (isPointing) for (const edge of edgesOfParagraph(pieces, piece, own)) cuts.add(edge);
    if (repeatsAbove(own) || /\b(?:after|follow|below|next to|adjacent)\b/.test(quote ?? ''))
      fix(index - 1, index);
    if (/\b(?:before|precede|above|next to|adjacent)\b/.test(quote ?? '')) fix(index, index + 1);
    if (headingQuote) fix(index, last);
    if (piece.heading?.isSetOff) cuts.add(index);
    // What stands between two locks of a paragraph belongs to the first.
    const lockAbove = isLock(piece) ? pieces.slice(0, index).findLastIndex(isLock) : -1;
    if (lockAbove < index - 1 && pieces[lockAbove]?.paragraph === piece.paragraph) cuts.add(index);
    // The comment stays at the top of what it speaks of, and so its block does.
    if (pointsAround(heading) || (piece.heading?.isSetOff && blocks[index] !== undefined))
      cuts.add(index).add(last + 1);
  }
  for (const { quote, at, stretches } of counted) {
    for (const [first, last] of stretches) fix(Math.max(0, first), Math.min(last, pieces.length));
    if (!fixes.some((each) => each.at.start < at.end && at.start < each.at.end)) fixes.push({ quote, at });
  }
  // The first field has the comment to itself for as long as the next one has its own.
  const isUnderLoneOpener = (index: number): boolean => {
    const top = blocks[index] ?? index;
    return index > top + 1 && pieces[top]?.heading?.isOverOneField === true && pieces[top + 1]?.above !== '';
  };
  let section = 0;
  const firstNamed = pieces.findIndex(({ field }) => !field.isEmbedded);
  const placings = pieces.map((piece, index): Placing => ({
    piece,
    section: (section += Number(cuts.has(index))),
    block: blocks[index],
    opensBlock: piece.heading !== undefined && mayBeOwn(headingOf(piece), piece),
    shunsOpener: piece.above === '' && isUnderLoneOpener(index),
    leads: index < firstNamed,
    followsKin: areKin(pieces[index - 1], piece),
  }));
  return { placings, fixes };
}

/** On the sides that a piece's comment points to, so that no field comes in there from another paragraph. */
function edgesOfParagraph(pieces: readonly Piece[], piece: Piece, comment: string): number[] {
  const { isAbove, isBelow } = sidesIn(comment);
  const isNear = ({ paragraph }: Piece): boolean => paragraph === piece.paragraph;
  return [
    ...(isAbove ? [pieces.findIndex(isNear)] : []),
    ...(isBelow ? [pieces.findLastIndex(isNear) + 1] : []),
  ];
}

/** A block runs from a heading, or from a lock at the top of a paragraph, to the next heading or blank line. */
function blocksOf(pieces: readonly Piece[], isLock: (piece: Piece) => boolean): (number | undefined)[] {
  let block: number | undefined;
  return pieces.map((piece, index) => {
    const startsParagraph = piece.paragraph !== pieces[index - 1]?.paragraph;
    if (piece.heading ?? (startsParagraph && isLock(piece))) block = index;
    else if (startsParagraph) block = undefined;
    return block;
  });
}

function mayBeOwn(heading: string, { field, above, heading: span }: Piece): boolean {
  return (
    above === '' &&
    (span?.isOverOneField === true ||
      !isSurelyHeading(heading) ||
      field.names.some(({ name }) => describes(heading, name)))
  );
}

function wordsOfName({ field }: Piece): string[] {
  return (field.names[0]?.name ?? '').split(/_|(?<=[\p{Ll}\d])(?=\p{Lu})/u).map((word) => word.toLowerCase());
}

/** Such as `readBuf` and `readDone`, or `minSize` and `maxSize`, or two with the same remark. */
function areKin(above: Piece | undefined, piece: Piece): boolean {
  if (above?.paragraph !== piece.paragraph) return false;
  if (piece.trailing !== '' && piece.trailing === above.trailing) return true;
  const [a, b] = [wordsOfName(above), wordsOfName(piece)];
  return (a[0] === b[0] && (a[0]?.length ?? 0) > 2) || (a.at(-1) === b.at(-1) && (a.at(-1)?.length ?? 0) > 2);
}
