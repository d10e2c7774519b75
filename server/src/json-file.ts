// JSON as editors and shells save it: with a byte order mark, with comments, and with trailing commas.
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';

const ENCODING_OF_MARK: Partial<Record<string, string>> = { fffe: 'utf-16le', feff: 'utf-16be' };

export class JsonError extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }

  /** `name:line: message` */
  about(name: string): string {
    return `${name}${this.line ? `:${this.line}` : ''}: ${this.message}`;
  }
}

/** In the encoding that the byte order mark names, or else in UTF-8. The mark is dropped. */
export function decodeText(bytes: Buffer): string {
  return new TextDecoder(ENCODING_OF_MARK[bytes.toString('hex', 0, 2)]).decode(bytes);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** Gives nothing for a file with no value. Throws, with the line, where it is no JSON. */
export function parseJson(text: string): Node | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return tree;
  // Other encodings leave zeros between the characters.
  if (text.slice(0, 4).includes('\0'))
    throw new JsonError('save the file as UTF-8, or as UTF-16 with a byte order mark');
  const words = printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const problem =
    first.offset >= text.trimEnd().length ? 'the JSON is cut off' : `this is not valid JSON (${words})`;
  throw new JsonError(problem, lineAt(text, first.offset));
}
