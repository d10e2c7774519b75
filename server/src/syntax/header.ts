import { constraintIn } from './constraint-lines';
import { commentsIn, lineEnd, quotedEnd, skipBlank, wordEnd } from './scanner';

export interface Import {
  path: string;
  /** As written: a new name, `.` or `_`. */
  name?: string;
}

/** What stands before a file's first declaration. */
export interface Header {
  /** Empty where the package clause is missing. */
  packageName: string;
  imports: Import[];
  /** The comments up to the end of the package clause's line. */
  comments: string[];
  /** The expression of the `//go:build` line, or what the older `// +build` lines amount to. */
  constraint?: string;
  isGenerated: boolean;
  end: number;
}

const GO_MARK = /^\/\/ Code generated .* DO NOT EDIT\.\r?$/m;
const SAYS_GENERATED =
  /\b(auto(matically)?|machine|code|file( is| was)?)[ -]?generated\b|^\W*generated\b|\bgenerated (automatically|file)\b|\bdo not edit\b/im;

export function readHeader(text: string): Header {
  const clause = skipBlank(text, 0);
  const hasClause = text.slice(clause, wordEnd(text, clause)) === 'package';
  const nameStart = hasClause ? skipBlank(text, clause + 'package'.length) : clause;
  const nameEnd = hasClause ? wordEnd(text, nameStart) : clause;
  const spans = commentsIn(text, { start: 0, end: hasClause ? lineEnd(text, nameEnd) : clause });
  const comments = spans.map(({ start, end }) => text.slice(start, end).trimEnd());
  const imports: Import[] = [];
  return {
    packageName: text.slice(nameStart, nameEnd),
    imports,
    comments,
    constraint: constraintIn(
      text,
      spans.filter(({ end }) => end <= clause),
      clause,
    ),
    isGenerated: isGenerated(comments.join('\n')),
    end: readImports(text, nameEnd, imports),
  };
}

/** A package's own documentation may speak of other generated code. */
function isGenerated(comments: string): boolean {
  return GO_MARK.test(comments) || SAYS_GENERATED.test(comments.replace(/^\W*(Package|Command) [^]*/m, ''));
}

function readImports(text: string, from: number, imports: Import[]): number {
  const nextToken = (after: number): number => {
    let at = skipBlank(text, after);
    while (text[at] === ';') at = skipBlank(text, at + 1);
    return at;
  };
  const readSpec = (start: number): number | undefined => {
    const nameEnd = text[start] === '.' ? start + 1 : wordEnd(text, start);
    const quote = skipBlank(text, nameEnd);
    if (
      (text[quote] !== '"' && text[quote] !== '`') ||
      (nameEnd > start && lineEnd(text, nameEnd) < quote && text[start] !== '.')
    )
      return undefined;
    const end = quotedEnd(text, quote);
    imports.push({ path: text.slice(quote + 1, end - 1), name: text.slice(start, nameEnd) || undefined });
    return end;
  };
  let end = from;
  for (let at = nextToken(end); text.slice(at, wordEnd(text, at)) === 'import'; at = nextToken(end)) {
    end = at + 'import'.length;
    at = skipBlank(text, end);
    if (text[at] !== '(') {
      end = readSpec(at) ?? end;
      continue;
    }
    end = at + 1;
    for (at = nextToken(end); at < text.length && text[at] !== ')'; at = nextToken(end)) {
      if (text[at - 1] === '\n' && /^(type|func|var|const|import)$/.test(text.slice(at, wordEnd(text, at))))
        break;
      // A half-typed line must not hide the imports below it.
      end = readSpec(at) ?? lineEnd(text, at);
    }
    if (text[at] === ')') end = at + 1;
  }
  return Math.min(end, text.length);
}
