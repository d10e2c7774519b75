import type { Span } from '../syntax/scanner';

export interface TextEdit extends Span {
  text: string;
}

/** A stretch of text with the edits that lie inside it applied. They must not overlap. */
export function applyEdits(
  text: string,
  edits: readonly TextEdit[],
  { start, end }: Span = { start: 0, end: text.length },
): string {
  let result = '';
  let at = start;
  for (const edit of edits
    .filter((inner) => inner.start >= start && inner.end <= end)
    .sort((a, b) => a.start - b.start)) {
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at, end);
}
