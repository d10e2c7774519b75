// What a comment may say about the order of fields. English is not understood here: a keyword holds a field or the
// struct back, since to miss a saving is cheap, and to make a comment false is not.
import { Attached, remembered } from '../collections';
import { commentsIn, type Span } from '../syntax/scanner';
import type { StructSite } from '../syntax/struct-sites';
import { commentsOnStruct } from './directives';

const anyOf = (...phrases: string[]): RegExp => new RegExp(`\\b(?:${phrases.join('|')})\\b`, 'i');
const COUNT = '(?:two|three|four|five|six|few|both|\\d)';

const HOLDS_STRUCT = anyOf('cache[ -]?lines?|false sharing|order matters|offset[: =]+(?:0x\\w+|\\d+)');
/** Only in a comment on the struct as a whole. */
const OF_WHOLE = anyOf(
  '(?:same|wire|alphabetical) order|layout|in sync with|mirrors|precedence',
  '(?:first|second|third|last) fields?|fields (?:before|after)',
);
/** Only in a sentence that has `OF_FIELDS` too. */
const OF_ORDER = anyOf(
  '(?:re-?)?(?:order(?:ed|ing)?|arrang\\w+)(?<!in order(?= to))|layout|laid out|sorted|be moved|added (?:at|to) the end',
);
const OF_FIELDS = anyOf('fields|members|struct|field order');
const COUNTS = anyOf(
  `(?:next|previous|following|preceding|first|last|these) ${COUNT}(?! (?:bytes|bits|seconds))`,
  `${COUNT} (?:(?:\\w+ )?fields|above|below)|the one after`,
);
const POINTS = anyOf(
  '(?<!or |and )(?:above|below)|ditto|likewise|follow(?:s|ing)?|preced(?:es?|ing)|adjacent|contiguous|from here',
  '^(?:begin|end)(?! is| of)|and next|(?:next|previous) (?:field|member|flag|value)',
  '(?:(?:must|should) (?:be|come|stay|go)(?: \\w+ly| right)?|anything) (?:after|before|next to)',
);
/** Only in the first sentence, since a later one refers to that. */
const REFERS_BACK = anyOf(
  '^(?:its|their|that)|(?:when|of|for|from) (?:that|them)(?! (?:is|are|we|the|it)\\b)',
);
const FIXES = anyOf(
  "(?:must|should|has to|needs? to|keep|always|goes|don't|do not|never)(?: \\S+){0,3} (?:first|last|top|end|move)",
  'align(?:ed|ment)|(?:first|last|final) field',
);
export const OF_SEVERAL = /\b(these|those|fields|all|everything|guarded by|protected by)\b|:$/i;
const MOST_COUNTED = 6;

export interface Quote {
  quote: string;
  at: Span;
}

/** Without its markers, on one line. */
export function proseOf(comment: string): string {
  return comment
    .replace(/^\s*(?:\/\/|\/\*|\*(?!\/))|\*\/\s*$/gm, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

function sentencesOf(prose: string): string[] {
  return prose.split(/(?<=[.!?]) |(?<=^[A-Z]+:) /);
}

/** The sentence that may speak of a field's place, with the number of neighbours on each side that it may mean. */
export function quoteOnPlace(prose: string): { quote: string; radius: number; isFirm: boolean } | undefined {
  const sentences = sentencesOf(prose);
  const [counts, points, fixes] = [COUNTS, POINTS, FIXES].map((words) =>
    sentences.find(
      (each, at) => words.test(each) || (words === POINTS && at === 0 && REFERS_BACK.test(each)),
    ),
  );
  const radius = counts ? MOST_COUNTED : Number(points !== undefined && !OF_SEVERAL.test(points));
  const quote = fixes ?? counts ?? points;
  return quote === undefined ? undefined : { quote, radius, isFirm: fixes !== undefined };
}

/** The first sentence that may speak of the whole order, of a stretch of fields, or of a struct of this size. */
export function quoteOnOrder(site: StructSite, size: number | undefined): Quote | undefined {
  const names = new Set(site.node.fields.flatMap((field) => field.names.map(({ name }) => name)));
  const namesStretch = (sentence: string): boolean =>
    [...sentence.matchAll(/(\w+) (?:through|thru) (\w+)|from (\w+) to (\w+)/g)].some(([, ...ends]) =>
      ends.filter(Boolean).every((name) => names.has(name)),
    );
  return remembered(known, site, sentencesOn).find(
    ({ quote, isOnStruct }) =>
      HOLDS_STRUCT.test(quote) ||
      (OF_ORDER.test(quote) && OF_FIELDS.test(quote)) ||
      (isOnStruct && (OF_WHOLE.test(quote) || COUNTS.test(quote))) ||
      (isOnStruct && /byte|size/i.test(quote) && quote.split(/\W/).includes(`${size}`)) ||
      namesStretch(quote),
  );
}

const known = new Attached<StructSite, (Quote & { isOnStruct: boolean })[]>();

function sentencesOn({ declaration, node }: StructSite): (Quote & { isOnStruct: boolean })[] {
  const { text } = declaration.file;
  const around = commentsOnStruct(node, declaration);
  const fields = node.fields.map((field) => declaration.spanOf(field));
  const { start, end } = declaration.spanOf(node);
  // The comments inside a field are those of a nested struct.
  const between = [...fields, { start: end }].flatMap((next, index) =>
    commentsIn(text, { start: fields[index - 1]?.end ?? start, end: next.start }),
  );
  const runs: (Span & { isOnStruct: boolean })[] = [];
  for (const comment of [...around, ...between].sort((a, b) => a.start - b.start)) {
    const last = runs.at(-1);
    const isBelowFields = text.slice(fields.at(-1)?.end, comment.start).includes('\n');
    if (last && text.slice(last.end, comment.start).trim() === '') last.end = comment.end;
    else runs.push({ ...comment, isOnStruct: around.includes(comment) || isBelowFields });
  }
  return runs.flatMap(({ isOnStruct, ...at }) =>
    sentencesOf(proseOf(text.slice(at.start, at.end))).map((quote) => ({ quote, at, isOnStruct })),
  );
}
