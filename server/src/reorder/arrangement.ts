// The rules that a struct's paragraphs, locks and comments set for a new order. docs/reordering.md lists them.
import { append } from '../collections';
import type { Unit } from '../layout/order-problem';
import type { StructSite } from '../syntax/struct-sites';
import { wordsIn } from '../syntax/words';
import { isExported } from '../types/names';
import { OF_SEVERAL, type Quote, quoteOnPlace } from './comments';
import { type Piece, piecesOf } from './pieces';

/** How far a field may go. Each allows what those before it do, and the first keeps like-named neighbours together. */
export const REACHES = ['kin', 'paragraph', 'openParagraphs', 'pastLocks', 'anywhere'] as const;
export type Reach = (typeof REACHES)[number];

export interface Placing extends Pick<Unit, 'opensBlock' | 'leads' | 'followsKin'> {
  piece: Piece;
  /** Its paragraph has a lock or a heading, so no field leaves or enters it. */
  isClosed: boolean;
  /** The comment above it is surely about its paragraph, and stays on top of that. */
  hasTitle: boolean;
  /** The furthest reach at which no field passes the top of this one. */
  wall: Reach | undefined;
}

export interface Arrangement {
  placings: Placing[];
  /** The comments that hold a field in its place. */
  fixes: (Quote & { isFirm: boolean })[];
}

const TITLE = /^\p{Lu}\S*( \S+){0,5}$/u;

export function arrangementOf(site: StructSite, isLock: (piece: Piece) => boolean): Arrangement {
  const pieces = piecesOf(site);
  const paragraphs = new Map<number, Piece[]>();
  for (const piece of pieces) append(paragraphs, piece.paragraph, piece);
  const walls: number[] = [];
  const raise = (reach: Reach, ...places: number[]): void =>
    places.forEach((at) => (walls[at] = Math.max(walls[at] ?? 0, REACHES.indexOf(reach))));
  const fixes: Arrangement['fixes'] = [];
  const headings = new Map<Piece, 'title' | 'doubtful'>();
  const closed = new Set<number>();
  let [at, lastKind] = [0, ''];
  for (const [number, members] of paragraphs) {
    const hasBare = members.some(({ above }) => above === '');
    const changes = members.filter((each, index) => kindOf(each) !== kindOf(members[index - 1] ?? each));
    // A sentence over a field, with another comment over the next, is about that field alone.
    const standsAlone = (index: number): boolean =>
      isSentence(members[index]?.above ?? '') && members[index + 1]?.above !== '';
    const hasGuess =
      hasBare && members.some((each, index) => standsAlone(index) && !isDocOf(each, members[index + 1]));
    raise('paragraph', at);
    for (const [index, piece] of members.entries()) {
      const { above, trailing, isSetOff, field } = piece;
      const remark = quoteOnPlace(`${above}. ${trailing}`.replace(/^\. |(?<=\.)\.(?= )|\. $/g, ''));
      const isDoc = above === '' || isDocOf(piece, members[index + 1]);
      // Where every field has a comment, each is most likely that field's own.
      const isHeading = !isDoc && ((hasBare && !standsAlone(index)) || isSetOff || OF_SEVERAL.test(above));
      // It must not come to stand over a field that has no comment.
      if (hasGuess && standsAlone(index) !== standsAlone(index - 1)) raise('anywhere', at);
      if (hasGuess && standsAlone(index) && !members[index + 1]) raise('anywhere', at + 1);
      const isTitle =
        isHeading && index === 0 && isTitleOver(piece, members) && !remark?.isFirm && !quoteOnPlace(trailing);
      if (!isDoc || isLock(piece) || remark) closed.add(number);
      if (isHeading && index === 0) headings.set(piece, isTitle ? 'title' : 'doubtful');
      if (isHeading && index === 0 && !isTitle) raise('kin', at + 1);
      if (remark ?? (isHeading && !isTitle))
        fixes.push({ quote: above, isFirm: false, ...remark, at: piece });
      if (remark ?? (isSetOff || (isHeading && index > 0))) raise('anywhere', at, isTitle ? at : at + 1);
      for (let step = 1; step <= (remark?.radius ?? 0); step++)
        raise('anywhere', at - step, at + step, at + step + 1);
      // It may be about this field alone, and would not read so with another below.
      if (isHeading && hasBare && members[index + 1]?.above) raise('anywhere', at + 1, at + 2);
      // It may be the rest of the trailing comment above it.
      if (!isDoc && members[index - 1]?.endsInComment) raise('anywhere', at - 1, at, at + 1);
      if (isLock(piece)) raise('openParagraphs', at, at + 1);
      // A field that came right under a lock would seem to be what that guards.
      if (isLock(piece) && members[index + 1]) raise('kin', at + 2);
      const kind = changes.length > 1 ? 'mixed' : kindOf(piece);
      if (!field.isEmbedded && lastKind && kind !== lastKind) raise('openParagraphs', at);
      if (!field.isEmbedded) lastKind = kind;
      at++;
    }
  }
  const firstNamed = pieces.findIndex(({ field }) => !field.isEmbedded);
  const placings = pieces.map((piece, index) => ({
    piece,
    isClosed: closed.has(piece.paragraph),
    wall: REACHES[walls[index] ?? -1],
    hasTitle: headings.get(piece) === 'title',
    opensBlock: headings.get(piece) === 'doubtful',
    leads: index < firstNamed,
    followsKin: areKin(pieces[index - 1], piece),
  }));
  return { placings, fixes };
}

function isSentence(comment: string): boolean {
  return comment.split(' ').length > 3 && !TITLE.test(comment);
}

function kindOf({ field }: Piece): string {
  return !field.isEmbedded && isExported(field.names[0]?.name ?? '') ? 'exported' : 'unexported';
}

/** `cache holds...`, as against `cache state, reset on reload` or `min and max are...`. */
function isDocOf({ above, field, isSetOff }: Piece, next: Piece | undefined): boolean {
  const [first = '', second = ''] = above.split(/[^\p{L}\p{N}_]+/u);
  const isNamed = field.names.some(({ name }) => name.toLowerCase() === first.toLowerCase());
  if (!isNamed || isSetOff || next?.above !== '') return isNamed && !isSetOff;
  const namesNext = next.field.names.some(({ name }) => wordsIn(above).includes(name));
  return !namesNext && /^(\w+s|are|will|can|may|must|should|if|when)$/.test(second);
}

function isTitleOver({ above, field, isSetOff }: Piece, members: readonly Piece[]): boolean {
  const isNamed = field.names.some(({ name }) => wordsIn(above).includes(name));
  const isOnlyComment = members.slice(1).every((other) => other.above === '');
  return !isNamed && isOnlyComment && (isSetOff || OF_SEVERAL.test(above) || TITLE.test(above));
}

function wordsOfName({ field }: Piece): string[] {
  return (field.names[0]?.name ?? '').split(/_|(?<=[\p{Ll}\d])(?=\p{Lu})/u).map((word) => word.toLowerCase());
}

/** Such as `readBuf` and `readDone`, or `minSize` and `maxSize`, two with the same remark, or one whose remark names the other. */
function areKin(above: Piece | undefined, piece: Piece): boolean {
  if (above?.paragraph !== piece.paragraph) return false;
  if (piece.trailing !== '' && piece.trailing === above.trailing) return true;
  const names = (from: Piece, { field }: Piece): boolean =>
    field.names.some(
      ({ name }) => /\p{Lu}/u.test(name) && wordsIn(`${from.above} ${from.trailing}`).includes(name),
    );
  if (names(piece, above) || names(above, piece)) return true;
  const [a, b] = [wordsOfName(above), wordsOfName(piece)];
  return (a[0] === b[0] && (a[0]?.length ?? 0) > 2) || (a.at(-1) === b.at(-1) && (a.at(-1)?.length ?? 0) > 2);
}
