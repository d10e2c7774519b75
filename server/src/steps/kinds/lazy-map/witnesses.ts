// What may tell a nil map from an empty one without naming the field, and comments that would become untrue.
import { isTestFile } from '../../../packages/build-constraints';
import { type Hop, placeIn, type Task } from '../../../reorder/reason';
import { commentsIn, lineEnd, lineStart, type Span } from '../../../syntax/scanner';
import type { SourceFile } from '../../../syntax/source-file';
import { isExported } from '../../../types/names';
import type { FieldLayout } from '../../../types/sizer';
import type { FieldUse } from '../../field-uses';
import { declared } from '../../phrases';
import type { Subject } from '../../step';
import { isImportable, type UnseenUse, unseenUses } from '../../unseen-uses';

const OF_LAYOUT_ALONE = /^(sizeof|size-printed|offsetof|atomic|public)$/;
const ENCODERS = /^(json|yaml|toml|bson|cbor|msgpack|gob|xml|xml-attributes|asn1|csv|rlp)$/;
const SAYS_NOT_NIL =
  /\bnon-?nil\b|(\bnever|not|n't)( be| is)? nil\b|\balways( be| is)? (allocated|initiali[sz]ed|made|created|set)\b/i;

export interface Witnesses {
  /** The first that rules the edit out. */
  first?: Hop;
  /** A deep comparison of two such structs, which `resets.ts` may leave as it is. */
  comparison?: Hop;
}

export function* witnessesOf(
  subject: Subject,
  field: FieldLayout,
  uses: readonly FieldUse[],
): Task<Witnesses> {
  const { name } = field.name;
  if (isExported(name) && isImportable(subject))
    return { first: { ...declared(subject, field), message: `other modules can use ${name}` } };
  const comment = promiseAbout(subject, field, uses);
  if (comment) return { first: comment };
  const unseen = yield* unseenUses(subject.site, subject);
  const hop = (use: UnseenUse | undefined): Hop | undefined =>
    use && { place: use.place, message: inWords(use, subject.site.node.name) };
  const comparison = hop(unseen.find(({ code }) => code === 'compared'));
  const first = hop(unseen.find((each) => each.code !== 'compared' && canTell(each, name)));
  // A decoder makes structs that have no map.
  return {
    first: first ?? (unseen.some(({ code }) => code === 'decoded') ? comparison : undefined),
    comparison,
  };
}

/** A dependency is trusted to leave unexported fields alone, but one that a test calls may well compare them. */
function canTell({ code, place }: UnseenUse, name: string): boolean {
  if (OF_LAYOUT_ALONE.test(code)) return false;
  if (isExported(name)) return true;
  return code === 'escaped' ? isTestFile(place.path) : !ENCODERS.test(code) && !/^(decoded|tag)$/.test(code);
}

/** The index words its reasons for a reorder. */
function inWords({ code, message }: UnseenUse, struct: string): string {
  if (code === 'printed' || code === 'template') return `${struct} may be printed, which can show a nil map`;
  if (code.startsWith('compared')) return `${struct} is compared deeply, which tells nil from empty`;
  if (ENCODERS.test(code)) return `${struct} is encoded, which can show a nil map`;
  return code === 'reflect'
    ? `reflect can see the fields of ${struct}`
    : `${struct} is used as a whole: ${message}`;
}

/** A comment that calls the map never nil: one that names it, or stands with its declaration or where it is set. */
function promiseAbout({ site }: Subject, field: FieldLayout, uses: readonly FieldUse[]): Hop | undefined {
  const { name } = field.name;
  const spots = [
    { declaration: site.declaration, node: field.declaration },
    ...uses.filter(({ kind }) => kind === 'write'),
  ].map(({ declaration, node }) => ({
    file: declaration.file,
    ...linesAround(declaration.file, declaration.spanOf(node)),
  }));
  const named = new RegExp(`(?<!\\w)${name}(?!\\w)`);
  for (const file of new Set([site, ...uses].map(({ declaration }) => declaration.file))) {
    const comment = commentsIn(file.text, { start: 0, end: file.text.length }).find(({ start, end }) => {
      const text = file.text.slice(start, end);
      const isNear = spots.some((spot) => spot.file === file && spot.start < end && start < spot.end);
      return SAYS_NOT_NIL.test(text) && (isNear || named.test(text));
    });
    if (comment)
      return { place: placeIn(file, comment), message: `a comment says that ${name} is never nil` };
  }
  return undefined;
}

/** With the lines of comment above them. */
function linesAround({ text }: SourceFile, span: Span): Span {
  let start = lineStart(text, span.start);
  while (start > 0 && /^\s*(\/\/|\/\*)|\*\/\s*$/.test(text.slice(lineStart(text, start - 1), start)))
    start = lineStart(text, start - 1);
  return { start, end: lineEnd(text, span.end) };
}
