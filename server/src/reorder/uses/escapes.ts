// Tells by text what a declaration that mentions a carrier may do with it. Most do nothing that matters.
import { isTestFile } from '../../packages/build-constraints';
import { lineStart, scanStatement, skipBlank, type Span, wordEnd } from '../../syntax/scanner';
import type { Declaration } from '../../syntax/source-file';
import { TAGS_WORTH_READING } from './exposures';
import { bracketsAfter, isDefinedIn, mayCarry, skipSpaces, wordsIn } from './may-carry';
import type { SearchState } from './search-state';
import type { Suspects } from './suspects';
import { qualifierAt } from './word-search';

/** It is `exposed` to a use that depends on field order, or `boxed` into a place that hides its type. */
export type Escape = 'exposed' | 'boxed' | undefined;

/** What a failing test prints is no output of the program. */
const TEST_FAILURE = /^(t|b|f|tb)\.(Error|Fatal|Log|Skip)f?$/;
/** A store into a container, a send, and a call of what a call or an index gave. */
const UNNAMED_DESTINATION = /\] *=(?!=)|<-|[)\]](?=\()/g;

export function escapeIn(
  declaration: Declaration,
  { carriers, openNames }: SearchState,
  suspects: Suspects,
): Escape {
  const { file, entry } = declaration;
  const { text } = file;
  let escape: Escape =
    TAGS_WORTH_READING.test(declaration.text) || declaration.text.includes('HostLayout')
      ? 'exposed'
      : undefined;
  if (entry.keyword === 'type') return escape;
  const carries = (span: Span | undefined, wholeChains = false): boolean =>
    span !== undefined && mayCarry(declaration, span, carriers, wholeChains);
  const restOfStatement = (start: number): Span => ({
    start,
    end: scanStatement(text, start, entry.end).end,
  });

  for (const { name, start, end } of wordsIn(text, entry)) {
    const qualifier = qualifierAt(text, start);
    if (
      name === 'reflect' ||
      (name === 'maps' && text[end] === '.') ||
      openNames.isType(name, qualifier, file)
    )
      return 'boxed';
    if (start < entry.bodyStart) continue;
    // `name (` is a call too, but a brace after a space opens a block.
    const next = text[skipSpaces(text, end)] === '(' ? '(' : text[end];
    if (next === '(' || next === '[') {
      if (isTestFile(file.path) && TEST_FAILURE.test(`${qualifier}.${name}`)) continue;
      const suspicion = suspects.of(name, qualifier, file);
      const operands = (): Span | undefined => bracketsAfter(declaration, start);
      if (suspicion) {
        const span = (): Span | undefined =>
          suspicion === 'receiver' ? { start: lineStart(text, start), end } : operands();
        // A helper of the user's may be named like a printer, so the call can box as well.
        if (suspicion === 'arguments' && openNames.has(name, file) && carries(operands())) return 'boxed';
        if (!escape && carries(span(), suspicion !== 'arguments')) escape = 'exposed';
      } else if (
        openNames.has(name, file) ||
        (next === '(' && qualifier === undefined && isDefinedIn(declaration, name))
      ) {
        if (carries(operands())) return 'boxed';
      }
    } else if (next === '{') {
      const first = skipBlank(text, end + 1);
      if (text[wordEnd(text, first)] !== ':' && carries(bracketsAfter(declaration, start))) return 'boxed';
    } else if (
      /^(:(?!=)| *=(?!=)|, [\w., ]+ = )/.test(text.slice(end, end + 60)) &&
      openNames.has(name, file) &&
      carries(restOfStatement(end))
    ) {
      return 'boxed';
    }
  }
  for (const { 0: written, index } of declaration.text.matchAll(UNNAMED_DESTINATION)) {
    const start = entry.start + index + written.length;
    if (start > entry.bodyStart && carries(restOfStatement(start))) return 'boxed';
  }
  return escape;
}
