// JSON as editors and shells save it: in any Unicode encoding, with comments, and with trailing commas.
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { InputError } from '../packages/platforms';

export function decodeText(bytes: Buffer): string {
  const head = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(head)) {
    const words = Array.from({ length: bytes.length >> 2 }, (_, index) =>
      head.startsWith('00') ? bytes.readUInt32BE(index * 4) : bytes.readUInt32LE(index * 4),
    );
    return words
      .map((word) => String.fromCodePoint(word <= 0x10ffff ? word : 0xfffd))
      .join('')
      .replace(/^\ufeff/, '');
  }
  const even = (): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = /^(fffe|..00)/.test(head)
    ? even().toString('utf16le')
    : /^(feff|00)/.test(head)
      ? even().swap16().toString('utf16le')
      : bytes.toString('utf8');
  return text.replace(/^\ufeff+/, '');
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** Gives nothing for a file with no value. Throws, with the line, where it is no JSON. */
export function parseJson(name: string, text: string): Node | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return tree;
  const words = printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const problem =
    first.offset >= text.trimEnd().length ? 'the JSON is cut off' : `this is not valid JSON (${words})`;
  throw new InputError(`${name}:${lineAt(text, first.offset)}: ${problem}`);
}
