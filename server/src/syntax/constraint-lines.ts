// Finds a file's build constraint. The go command reads its header by lines, and not as the compiler would.
import { lineStart, type Span } from './scanner';

/** No expression, and so true of no target. */
const MALFORMED = '!';
const MOST_LEGACY_OPERATORS = 100;

/** The expression of the `//go:build` line, or what the `// +build` lines amount to. `comments` are those before `clause`. */
export function constraintIn(text: string, comments: readonly Span[], clause: number): string | undefined {
  if (!text.slice(0, clause).includes('build')) return undefined;
  const lines = comments.filter(({ start }) => text.slice(lineStart(text, start), start).trim() === '');
  const textOf = ({ start, end }: Span): string => text.slice(start, end).trimEnd();
  const [modern, second] = lines.map(textOf).filter((line) => /^\/\/go:build(\s|$)/.test(line));
  if (modern) return second ? MALFORMED : modern.slice('//go:build'.length).trim();
  // The older form counts only above a blank line, with nothing but line comments above that.
  const top = comments.find(({ start }) => text[start + 1] === '*')?.start ?? clause;
  const legacy = lines
    .filter(({ end }) => end < top && /\n[^\S\n]*\n/.test(text.slice(end, top)))
    .flatMap((line) => /^\/\/\s*\+build(\s.*|$)/s.exec(textOf(line))?.[1]?.trim() ?? [])
    .filter((options) => options.split(/\s+|,/).length <= MOST_LEGACY_OPERATORS + 1)
    .map((options) => `(${options.split(/\s+/).map(allOf).join(' || ')})`);
  return legacy.length > 0 ? legacy.join(' && ') : undefined;
}

/** Go reads whatever is no tag as the tag `ignore`. */
function allOf(option: string): string {
  return option
    .split(',')
    .map((term) => (/^!?[\p{L}\p{Nd}_.]+$/u.test(term) ? term : /^![^!]/.test(term) ? '!ignore' : 'ignore'))
    .join(' && ');
}
