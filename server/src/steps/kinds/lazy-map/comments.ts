// The comments that the edit would leave untrue, or with nothing to be about.
import { type Hop, placeIn } from '../../../reorder/reason';
import { lineStart, type Span } from '../../../syntax/scanner';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import type { FieldLayout } from '../../../types/sizer';
import type { FieldUse } from '../../field-uses';
import { commentsOn } from '../../search';
import type { Subject } from '../../step';
import { isWrite } from './forms';
import type { Make } from './makes';

const ALLOCATES = /alloc|\bpre-?(siz|made)|\bup[- ]?front\b|\beager|\binitiali[sz]/i;
const NOT_NIL = /\bnon-?nil\b|(\bnever|not|n't)( be| is)? nil\b|\balways( be| is)? (made|created|set)\b/i;
const OF_STATE = /\b(nil|capacity|sized|reserve[sd]?|empty maps?)\b/i;
/** Most constructors say that they make their struct, so these words count only with the map. */
const MAKES = /\b(makes?|made|creat(e[sd]?|ing)|sets? up|empty)\b/i;

export function commentAgainst(
  { site }: Subject,
  field: FieldLayout,
  makes: readonly Make[],
  uses: readonly FieldUse[],
): Hop | undefined {
  const { name } = field.name;
  const named = new RegExp(`(?<!\\w)${name}(?!\\w)`);
  const isOfMap = (text: string): boolean => named.test(text) || /\bmaps?\b/i.test(text);
  const speaks = (text: string): boolean =>
    [ALLOCATES, NOT_NIL, OF_STATE].some((words) => words.test(text)) || (MAKES.test(text) && isOfMap(text));
  const on = (declaration: Declaration, span: Span, test: (text: string) => boolean): Hop | undefined =>
    first(declaration.file, declaration.spanOf(span), test);
  const first = (file: SourceFile, span: Span, test: (text: string) => boolean): Hop | undefined => {
    const comment = commentsOn(file, span).find(({ start, end }) => test(file.text.slice(start, end)));
    return comment && { place: placeIn(file, comment), message: `a comment speaks of how ${name} is made` };
  };
  const heading = { start: 0, end: 0 };
  return [
    on(site.declaration, field.declaration, (text) => speaks(text) || MAKES.test(text)),
    on(site.declaration, heading, (text) => speaks(text) && isOfMap(text)),
    ...makes.flatMap(({ use: { declaration, node }, value }) => {
      const { text } = declaration;
      const startsLine = text.slice(lineStart(text, node.start), node.start).trim() === '';
      return [
        on(declaration, { start: node.start, end: value.end }, () => startsLine),
        on(declaration, { start: 0, end: text.length }, speaks),
      ];
    }),
    ...uses
      .filter((use) => use.kind === 'write' || isWrite(use))
      .flatMap(({ declaration, node }) => [on(declaration, node, speaks), on(declaration, heading, speaks)]),
    ...[...new Set([site, ...uses].map(({ declaration }) => declaration.file))].map((file) =>
      first(
        file,
        { start: 0, end: file.text.length },
        (text) => named.test(text) && (NOT_NIL.test(text) || ALLOCATES.test(text)),
      ),
    ),
  ].find((hop) => hop !== undefined);
}
