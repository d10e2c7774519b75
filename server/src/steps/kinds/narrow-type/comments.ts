// The comments that a narrower type would leave untrue.
import { type Hop, placeIn } from '../../../reorder/reason';
import type { Span } from '../../../syntax/scanner';
import { carries } from '../../carriers';
import { type Code, commentsOn, type Search } from '../../search';
import { type Enumeration, isOf } from './enumeration';

const OF_WIDTH = /\bu?int\d*s?\b|\b(\d+|two|four|eight)[- ]?(bit|byte)s?\b|\b(width|wide|word[- ]sized?)\b/i;
const OF_RANGE =
  /\b(ranges?|reserved?|overflows?|unsigned|signed)\b|\b(from|above|below|over|beyond|up to|at)\s+-?\d|\d\s+(and |or )?(up|above|higher|more)|\d\s*(-|\.\.|to)\s*\d{3}/i;

/** On the type, on its constants, on the groups of either, and on the fields that hold it. */
export function commentAgainst(type: Enumeration, search: Search): Hop | undefined {
  for (const declaration of new Set(type.carried.carriers.map((carrier) => carrier.declaration))) {
    const { file } = declaration;
    const comment = spansIn(search.typed(declaration), type)
      .flatMap((span) => commentsOn(file, span))
      .find(({ start, end }) =>
        [OF_WIDTH, OF_RANGE].some((words) => words.test(file.text.slice(start, end))),
      );
    if (comment)
      return {
        message: `a comment speaks of the width or the range of ${type.binding.name}`,
        place: placeIn(file, comment),
      };
  }
  return undefined;
}

function spansIn({ declaration, sizer, env }: Code, type: Enumeration): Span[] {
  const { entry } = declaration;
  const group = { start: entry.outer.start, end: entry.outer.start };
  if (declaration === type.declaration) return [group, entry];
  // One walk over a group does for all its constants.
  if (entry.keyword === 'const') {
    const isFirst =
      type.carried.carriers.find(
        (each) =>
          each.declaration.file === declaration.file && each.declaration.entry.outer.start === group.start,
      )?.declaration === declaration;
    return isFirst ? [entry.outer] : [];
  }
  return declaration.outward.structs
    .flatMap(({ fields }) => fields)
    .filter((field) => carries(sizer.resolver.resolve(field.type, env), isOf(type), sizer))
    .map((field) => declaration.spanOf(field));
}
