// The fields that a comment picks out by their place, as in `the next two`, `the last field` or `a through d`.
import { anyOf, MEMBERS, WORDS } from './wordings';

/** Of field declarations, both ends included. It may reach past the struct. */
export type Stretch = readonly [first: number, last: number];

const NUMBERS = 'two three four five six seven eight nine ten'.split(' ');
const ORDINALS = 'first second third fourth fifth sixth'.split(' ');
const UNITS = '(?:bytes?|bits?|words?|(?:milli)?seconds?|ms|minutes?|hours?|days?|times)';
const COUNT = `(?<count>${NUMBERS.join('|')}|\\d\\d?|both|pair|couple)(?![.-]\\w| ${UNITS}\\b)`;
const ONE_FIELD = '(?:field|member|variable|var)';
const SIDE = '(?:next|following|subsequent|previous|preceding|above|below)';
const AT_SIDE =
  '(?:(?<!or |and )(?:below|above)|(?:after|before) (?:this|it)|(?:that|which) (?:follow|precede)s?|(?:that|which) comes? (?:next|after|before))';

const DOWN = /\b(?:next|follow(?:s|ing)?|subsequent|below|after|from here)\b/i;
const UP = /\b(?:previous|preced(?:es?|ing)|above|before|up to|until)\b/i;

const HINT = anyOf(
  SIDE,
  'these|those|follows?|precedes?|after|before|up to|thr(?:ough|u)|from \\w+ (?:down |up )?to|last|final',
  ...ORDINALS,
);

const NEIGHBOURS = [
  `(?:${SIDE}|these|those) ${COUNT}`,
  `${COUNT} (?:${SIDE}|of these|${WORDS(2)}${AT_SIDE})`,
  `${SIDE} (?!env)${WORDS(1)}${ONE_FIELD}|(?:preceding|following) (?:value|one)`,
  '(?:next|previous|preceding|following) (?:flag|bool)|this(?: one| field)? and (?:the )?(?:next|previous)|next value is (?:valid|set|present)',
  `the (?:${ONE_FIELD}|one) (?:\\w+ly |right |just )?${AT_SIDE}`,
].map((pattern) => anyOf(pattern));

/** As in `the next two are set by Open, and the three after them by Close`. */
const FURTHER = anyOf(
  `the (?:${COUNT}|one|field) ${WORDS(1)}(?:after|before|below|above) (?:them|that|those)`,
);

const FROM_END = new RegExp(
  `\\b(?<end>${ORDINALS.join('|')}|last|final) (?:${COUNT}(?: ${WORDS(1)}${MEMBERS}|(?= (?:are|form|make|must|hold|identify)\\b))|${MEMBERS})\\b(?: (?:of|in|from) (?:the |this |each |every |an? )?(?<owner>\\w+))?`,
  'gi',
);
const NAMED_RANGE =
  /\b(\w+) thr(?:ough|u) (\w+)|\b(?:fields|[gG]uard\w+|[pP]rotect\w+) (?:\w+ )?from (\w+) (?:down |up )?to (\w+)/g;

const NAMED_BORDER = new RegExp(`\\b${MEMBERS} (?:(before|above|up to)|after|below) (\\w+)`, 'gi');

function countIn({ groups }: RegExpMatchArray): number {
  const word = groups?.count?.toLowerCase();
  return word ? Number(word) || Math.max(0, NUMBERS.indexOf(word)) + 2 : 1;
}

/** Most comments do not, and are spared the rest. */
export const mayCount = (prose: string): boolean => HINT.test(prose);

/** Both, where the comment does not say. */
export function sidesIn(prose: string): { isAbove: boolean; isBelow: boolean } {
  const [isAbove, isBelow] = [UP.test(prose), DOWN.test(prose)];
  return { isAbove: isAbove || !isBelow, isBelow: isBelow || !isAbove };
}

/** `names` are those of each declaration. `beside` is absent for a comment outside the struct's body. */
export function stretchesIn(
  sentence: string,
  struct: { name: string; names: readonly (readonly string[])[] },
  beside: Stretch | undefined,
): Stretch[] {
  const { names } = struct;
  const stretches: Stretch[] = beside ? around(beside, sentence) : [];
  for (const match of sentence.matchAll(FROM_END)) {
    const { end = '', owner = 'struct' } = match.groups ?? {};
    // As in `the first field of the record`.
    const isOwn = /^(struct|type$)/.test(owner) || / (each|every|this) /.test(match[0]);
    if (!isOwn && !struct.name.toLowerCase().includes(owner.toLowerCase())) continue;
    const place = ORDINALS.indexOf(end.toLowerCase());
    stretches.push(
      place < 0 ? [names.length - countIn(match), names.length] : [0, place + countIn(match) - 1],
    );
  }
  for (const [, ...ends] of sentence.matchAll(NAMED_RANGE)) {
    const places = ends.filter(Boolean).map((name) => names.findIndex((each) => each.includes(name)));
    if (!places.includes(-1)) stretches.push([Math.min(...places), Math.max(...places)]);
  }
  for (const [, isUpward, name = ''] of sentence.matchAll(NAMED_BORDER)) {
    const place = names.findIndex((each) => each.includes(name));
    if (place >= 0) stretches.push(isUpward ? [0, place] : [place, names.length]);
  }
  return stretches;
}

function around([first, last]: Stretch, sentence: string): Stretch[] {
  const counts = NEIGHBOURS.flatMap((pattern) => {
    const match = pattern.exec(sentence);
    return match ? countIn(match) : [];
  });
  if (counts.length === 0) return [];
  const further = FURTHER.exec(sentence);
  const count = Math.max(...counts) + (further ? countIn(further) : 0);
  const { isAbove, isBelow } = sidesIn(sentence);
  return [[first - (isAbove ? count : 0), last + (isBelow ? count : 0)]];
}
