// Turns planned reorders into the edits of one file, and checks them.
import { remembered } from '../collections';
import { gofmtLike } from '../syntax/gofmt';
import { commentsIn, lineEnd, lineStart, type Span } from '../syntax/scanner';
import { SourceFile } from '../syntax/source-file';
import type { Proposal } from './proposal';
import { reorderBody } from './struct-body';
import { applyEdits, type TextEdit } from './text-edit';

type Move = Pick<Proposal, 'site' | 'placings'>;

/** Gives nothing if the result would not parse or would lose a comment. */
export function rewriteFile(
  file: SourceFile,
  keys: readonly TextEdit[],
  moves: readonly Move[],
): TextEdit[] | undefined {
  const byParagraph = new Map<Span, { edits: TextEdit[]; moves: Move[] }>();
  const paragraphs = paragraphsOf(file);
  const workAt = (offset: number): { edits: TextEdit[]; moves: Move[] } => {
    const paragraph = paragraphs.get(file.declarationAt(offset)?.entry.outer) ?? {
      start: 0,
      end: file.text.length,
    };
    return remembered(byParagraph, paragraph, () => ({ edits: [], moves: [] }));
  };
  for (const key of keys) workAt(key.start).edits.push(key);
  for (const move of moves) workAt(move.site.anchor.start).moves.push(move);

  const result: TextEdit[] = [];
  for (const [paragraph, work] of byParagraph) {
    const before = file.text.slice(paragraph.start, paragraph.end);
    const after = formatLike(before, applyEdits(file.text, withMoves(work.edits, work.moves), paragraph));
    if (!isFaithful(before, after)) return undefined;
    result.push(changedLines(before, after, paragraph.start));
  }
  return result.sort((a, b) => a.start - b.start);
}

function withMoves(keys: readonly TextEdit[], moves: readonly Move[]): TextEdit[] {
  const length = ({ site }: Move): number => site.node.end - site.node.start;
  // Inner structs go first, and each edit swallows those inside it.
  return moves
    .toSorted((a, b) => length(a) - length(b))
    .reduce(
      (edits, { site, placings }) => {
        const edit = reorderBody(site, placings, edits);
        return [...edits.filter(({ start, end }) => start < edit.start || end > edit.end), edit];
      },
      [...keys],
    );
}

/** gofmt aligns across declarations on adjacent lines, so those are formatted together. */
function paragraphsOf({ text, declarations }: SourceFile): Map<Span | undefined, Span> {
  const paragraphs = new Map<Span | undefined, Span>();
  let paragraph: Span | undefined;
  const unclosed = new Set(
    declarations.filter(({ entry }) => !entry.balanced).map(({ entry }) => entry.outer),
  );
  for (const outer of new Set(declarations.map(({ entry }) => entry.outer))) {
    const comments = commentsIn(text, { start: outer.end, end: lineEnd(text, outer.end) });
    const lastLineEnd = lineEnd(text, comments.at(-1)?.end ?? outer.end);
    const restOfLine = text.slice(outer.end, comments[0]?.start ?? lastLineEnd);
    const end = restOfLine.trim() === '' ? lastLineEnd - Number(text[lastLineEnd - 1] === '\r') : outer.end;
    if (paragraph && !unclosed.has(outer) && !/\n[^]*\n/.test(text.slice(paragraph.end, outer.start)))
      paragraph.end = end;
    else paragraph = { start: outer.start, end };
    paragraphs.set(outer, paragraph);
    if (unclosed.has(outer)) paragraph = undefined;
  }
  return paragraphs;
}

/** Formats the new text only if the old one was as gofmt would have it, and keeps its line endings. */
function formatLike(before: string, after: string): string {
  const unix = (text: string): string => text.replaceAll('\r\n', '\n');
  const formatted = gofmtLike(unix(before), unix(after));
  if (formatted === undefined) return after;
  const endings = after.match(/\r?\n/g) ?? [];
  let line = 0;
  return formatted.replace(/\n/g, () => endings[line++] ?? endings.at(-1) ?? '\n');
}

function isFaithful(before: string, after: string): boolean {
  const comments = (text: string): string =>
    commentsIn(text, { start: 0, end: text.length })
      .map(({ start, end }) => text.slice(start, end).replace(/\s+/g, ''))
      .sort()
      .join('\n');
  return (
    comments(before) === comments(after) &&
    countProblems(new SourceFile('', after)) <= countProblems(new SourceFile('', before))
  );
}

function countProblems({ declarations, strays }: SourceFile): number {
  return strays.length + declarations.filter(({ parsed }) => parsed.problem).length;
}

function changedLines(before: string, after: string, offset: number): TextEdit {
  let head = 0;
  while (head < before.length && before[head] === after[head]) head++;
  head = lineStart(before, head);
  let tail = 0;
  while (tail < Math.min(before.length, after.length) - head && before.at(-1 - tail) === after.at(-1 - tail))
    tail++;
  // The edit ends at the start of a line, so that it never splits a character or a CRLF.
  tail = Math.max(0, before.length - lineEnd(before, before.length - tail) - 1);
  return {
    start: offset + head,
    end: offset + before.length - tail,
    text: after.slice(head, after.length - tail),
  };
}
