// What a comment says about the order of fields.
import { anyOf, MEMBERS, WORDS } from './wordings';

const FIELDS =
  '(?:fields?|members?|variables?|vars|attributes|properties|items|values|counters|ones|those|these|state|data|stuff|everything|anything|all)';
const LONGEST_TITLE = 6;
const MUST = '(?:must|should|shall|has to|have to|needs? to|required to)';

const REORDER = '(?:re-?order|re-?arrang|shuffl)(?:e|ed|ing)?';
const ORDER = 'order(?:ing)?';
const NEVER = "(?:do not|don't|dont|never|must not|mustn't|cannot|can't|should not|shouldn't|not to)";
/** After a verb: it has no object, or the struct's own fields. */
const OF_FIELDS = `(?=[.,;:!)]|$| ${WORDS(3)}(?:${MEMBERS}|struct)\\b| (?:this|these|it|or|without|unless|because|as|since)\\b)`;

const ORDER_MATTERS = anyOf(
  `${NEVER} (?:[\\w'-]+,? ){0,4}${REORDER}${OF_FIELDS}`,
  `${NEVER} (?:change|alter|modify) ${WORDS(2)}(?:${ORDER}|layout)${OF_FIELDS}`,
  `(?:${REORDER} ${WORDS(2)}${MEMBERS}|changing ${WORDS(1)}(?:${ORDER} of ${WORDS(2)}${MEMBERS}|field order|layout)) ${WORDS(3)}break\\w*`,
  `${MEMBERS} ${WORDS(2)}not be moved`,
  `(?:${MEMBERS}'? ${ORDER}|${ORDER} of ${WORDS(3)}${MEMBERS}|layout(?: of ${WORDS(2)}struct\\w*)?) ${WORDS(5)}(?:matters|follows|mirrors|matches|(?:is|are) ${WORDS(1)}(?:important|significant|critical|crucial|fixed|relevant|load-bearing|deliberate|intentional|known to)|${MUST} (?:match|stay|remain|be kept|be preserved|not change|not be changed|be the same|be identical))`,
  `^(?:the )?${ORDER} (?:here )?(?:matters|is ${WORDS(1)}(?:important|significant))(?!:)`,
  `(?:rel(?:y|ies)|depends?) on ${WORDS(1)}(?:field ${ORDER}|${ORDER} of ${WORDS(2)}${MEMBERS})`,
  `(?:struct|type|${MEMBERS}) (?:is|are) order-(?:sensitive|dependent)`,
  `${MEMBERS} (?:are|is) ${WORDS(1)}(?:in ${WORDS(2)}order|(?:ordered|arranged|sorted|laid out) (?:to|by|for|so|as|alphabetically))`,
  `struct\\w* (?:is|was|has been) ${WORDS(1)}(?:laid out|ordered|arranged)`,
  `(?:keep|preserve|maintain) ${WORDS(1)}(?:this|field|exact) ${ORDER}`,
  `(?:keep|${MUST} (?:be|stay|remain)(?: kept)?) ${WORDS(2)}in (?:this|the same|the following|alphabetical|exactly this) order`,
  `keep[ -](?:(?:the|these|this|them|list|${MEMBERS}) )*(?:sorted|alphabeti[sz]ed|alphabetical)`,
  `(?:new ${MEMBERS} ${WORDS(4)}|add ${WORDS(2)}${MEMBERS} ${WORDS(1)})(?:at|to) the (?:end|bottom)|${NEVER} insert ${WORDS(1)}${MEMBERS}`,
  `(?:in sync with|mirrors?|match(?:es)?) ${WORDS(3)}struct [a-z]\\w*_\\w+|in sync with ${WORDS(4)}\\w+\\.[hcs]`,
  `^(?:at )?(?:byte )?offset[: =]+(?:0x[\\da-f]+|\\d+)(?=\\W*$|\\W+size|, \\d+ bytes?\\W*$)|(?<=\\()offset [1-9]\\d*(?=\\))`,
  `(?:same|identical) (?:memory |field )?layout as`,
  `${MUST} (?:match|mirror) ${WORDS(3)}(?:layout|field order)`,
);

/** A verb of what a struct is made of, as against one of what it does, and the words after it. */
const HOLDS = `(?:^|(?:holds|lists|contains|has|mirrors|matches|stores|are|listed|declared) (?:[\\w'.-]+,? ){0,8})`;

/** Over a struct or a block, since a field's own comment may say so of its elements. */
const LISTS_IN_ORDER = anyOf(
  `${HOLDS}(?:columns|${MEMBERS}) (?:[\\w'.-]+,? ){0,6}in (?:the same|that|their) order`,
  `${HOLDS}(?:(?:in )?(?:the )?(?:same )?order (?:as|of) ${WORDS(3)}(?:columns|select)|in (?:column|wire|on-disk) order)`,
  `${HOLDS}(?:from (?:highest|lowest|most|least) to ${WORDS(2)}(?:precedence|significant|important)|in ${WORDS(2)}(?:order of precedence|precedence order))`,
  `mirrors ${WORDS(2)}(?:columns|${MEMBERS}) (?:[\\w'.-]+,? ){0,6}in order(?! to)`,
  `^(?:\\w+ is )?(?:kept )?in alphabetical order`,
  `(?:earlier|later) ${MEMBERS} (?:take|override|win|have)`,
);

const BYTES = '\\d+[ -]bytes?(?! or )';
const STATES_SIZE = anyOf(
  `(?:is|are|takes(?: up)?|occupies|uses|size of|padded to) (?:exactly |just |only |currently |an? )?${BYTES}`,
  `(?<=^|\\()${BYTES}(?=(?: total| in all)?(?:\\)|\\W*$))`,
  `(?:sizeof\\(\\S+\\)|^(?:total |struct )?size|^total)(?: is|:| ==?) \\d+`,
);

const PLACE = '(?:first|last|second|on top|(?:at|to) the (?:very )?(?:top|end|start|beginning|bottom|front))';
const FIXES_PLACE = anyOf(
  `${MUST} (?:always )?(?:be|stay|remain|come|go|appear)(?: kept| placed| declared| listed)? (?:the |as the )?(?:very )?${PLACE}(?! (?:called|set|used|initiali[sz]ed|acquired|locked|closed|released|argument|parameter|call)\\b| in (?!(?:the |this )?(?:struct|type|order|memory)))`,
  `(?:keep|kept|leave|place|placed|put) ${WORDS(3)}(?:as the )?${PLACE}(?= field| member| in (?:the |this )?struct| of (?:the |this )?struct| for| to| so| because|[.,;:!)]|$)`,
  `(?:first|last) (?:field|member|word|element) (?:in|of) (?:the |this |an? )?(?:allocated )?struct\\w*`,
  `${MUST} (?:be|stay|remain|come|go)(?: kept| placed| declared)? (?:immediately |directly |right |just )(?:after|before|above|below)`,
  `(?:${MUST} (?:be|stay|remain)|keep ${WORDS(2)})(?: kept)? ?(?:next to|adjacent|contiguous)`,
  `${MUST} (?:come|stay|remain|be declared|be placed) (?:after|before|above|below)`,
  `${MUST} be at offset`,
  `(?:do not|don't|never) move(?:${OF_FIELDS}| (?:up|down|below|above)\\b)`,
  `^always (?:first|last)|(?:first|last|final) field(?=[.,;:!)]|$)|(?:goes|comes|stays) (?:first|last) (?:on purpose|because|so)`,
  `${NEVER} (?:put|add|place) (?:anything|${WORDS(1)}${MEMBERS}) (?:after|before|above|below)`,
  `data follows|${MUST} (?:immediately |directly )?(?:follow|precede) \\w+(?=[.,;]|$)|(?:intentionally|deliberately) ${WORDS(1)}(?:after|before|first|last)`,
  `(?:first|top|here|start|beginning) ${WORDS(8)}(?:align(?:ed|ment))`,
  `align(?:ed|ment) ${WORDS(8)}(?:first|top|start|beginning)`,
);

const POINTS_AROUND = anyOf(
  'from here on|what follows|the next (?:two|three|four|five|few)(?= are| only| must|[.,:;]|$)',
  '^(?:begin|end)(?! is| of)(?: \\S+){0,3}(?=\\W*$)',
  `${FIELDS} ${WORDS(2)}(?:below|above|(?:from|after|before|past|until|up to) (?:here|this (?:point|line|field|one)))`,
  `(?:following|below|above|preceding|remaining|subsequent|next|previous|rest of the) ${WORDS(2)}(?:fields?|members?|variables?|vars)`,
  `the (?:following|below|above|rest)(?= (?:are|is|need|must|should|can|may|will|only|two|three|four|\\d)|[.,:;]|$)`,
  `(?:guard|protect|lock|cover|synchroni[sz]e)\\w* ${WORDS(4)}(?:below|above|following)`,
  `(?:below|above|following) (?:are|is) (?:all |only )?(?:guarded|protected|used|set|accessed|immutable|read)`,
  `${MEMBERS} (?:that|which) (?:follows?|precedes?)|the (?:next )?one (?:below|above)`,
);

/** Too common to make a heading of a comment, as in `the inode of the device above`. */
const LOOKS_AROUND = /(?<!\b(?:or|and)) (?:above|below)(?=[.,;:)]|$| (?:is|are|was|has|have)\b)/i;

const REFERS_TO_TEXT = anyOf(
  'see|comments?|notes?|docs?|noted|described|defined|documented|explained|mentioned',
);

const REPEATS_ABOVE = anyOf(
  'ditto',
  '(?:same as|as|like|see) (?:the (?:one |field )?)?above',
  'likewise',
  '(?:field|one) above|(?:previous|preceding) field|the above is',
);

/** Without its markers, on one line. */
export function proseOf(comment: string): string {
  return comment
    .replace(/^\s*(?:\/\/|\/\*|\*(?!\/))|\*\/\s*$/gm, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

export function sentencesOf(prose: string): string[] {
  return prose === '' ? [] : prose.split(/(?<=[.!?]) |(?<=^[A-Z]+:) /);
}

function sentenceWith(pattern: RegExp, prose: string): string | undefined {
  return sentencesOf(prose).find(
    (sentence) => pattern.test(sentence) && !/^(?:whether|true if|set if)\b/i.test(sentence),
  );
}

export const saysOrderMatters = (prose: string): string | undefined => sentenceWith(ORDER_MATTERS, prose);
export const listsInOrder = (prose: string): string | undefined => sentenceWith(LISTS_IN_ORDER, prose);
export const fixesPlace = (prose: string): string | undefined => sentenceWith(FIXES_PLACE, prose);
export const pointsAround = (prose: string): boolean => POINTS_AROUND.test(prose);
export const looksAround = (prose: string): boolean =>
  LOOKS_AROUND.test(prose) &&
  sentencesOf(prose).some((sentence) => LOOKS_AROUND.test(sentence) && !REFERS_TO_TEXT.test(sentence));
export const repeatsAbove = (prose: string): boolean => REPEATS_ABOVE.test(prose);

/** The size that a sentence gives for something. A limit is none, since it stays true. */
export function statedSize(sentence: string): number | undefined {
  const [digits] = /\d+(?=\D*$)/.exec(STATES_SIZE.exec(sentence)?.[0] ?? '') ?? [];
  return digits ? Number(digits) : undefined;
}

/** Whether a comment reads as a field's own: `name does...`, `The name is...`, or `If name is set...`. */
export function describes(prose: string, name: string): boolean {
  const words = wordsOf(prose);
  return (
    startsWithName(prose, name) ||
    (words.length > 2 && words.slice(0, looksLikeCode(name) ? undefined : 2).includes(name))
  );
}

/** As Go's doc comments do. */
function startsWithName(prose: string, name: string): boolean {
  const words = wordsOf(prose);
  return words.length > 2 && words[0]?.toLowerCase() === name.toLowerCase();
}

/** `cache holds...`, as against a title such as `cache state, reset on reload`. */
export function isDocOf(prose: string, name: string): boolean {
  const hasVerb = /^\S+ (?:\w+s|are|will|can|may|must|should|if|when|only)\b/.test(prose);
  return startsWithName(prose, name) && (hasVerb || looksLikeCode(name));
}

/** Whether a comment speaks of a field at all. A name that is also a plain word must stand in a list. */
export function mentions(prose: string, name: string): boolean {
  if (looksLikeCode(name)) return wordsOf(prose).includes(name);
  const subject = prose.split(/ (?:is|are|hold|store|track|contain)s? /)[0] ?? '';
  return new RegExp(`^[\\w, /]*?(?:, |/| and | or | & )${name}\\b`).test(subject);
}

/** As `These fields need no lock. state is...`, where a heading and a field's own comment are written as one. */
export function opensAsHeading(prose: string, names: readonly string[]): boolean {
  const [first = ''] = sentencesOf(prose);
  return (
    /^(?:all (?:of )?)?(?:these|those) (?:\S+ )?(?:fields|members|variables)\b|^use these to\b/i.test(
      first,
    ) && !names.some((name) => describes(first, name))
  );
}

/** A title, or a sentence about several things. Any other comment may be about the first field alone. */
export function isSurelyHeading(prose: string): boolean {
  const [first = ''] = prose.split(/(?<=[.!?]) /);
  return (
    wordsOf(prose).length <= LONGEST_TITLE ||
    pointsAround(prose) ||
    /^(?:guarded|protected) by|:$/i.test(prose) ||
    /\b(?:these|those|fields|flags|options|settings|counters)\b/i.test(first)
  );
}

function wordsOf(prose: string): string[] {
  return prose.split(/[^\p{L}\p{N}_]+/u).filter(Boolean);
}

function looksLikeCode(name: string): boolean {
  return /[\p{Lu}_\d]/u.test(name.slice(1));
}
