// Text is not followed. So a value that is turned into text may be hashed, if that happens where a hash is computed.
import type { Type } from '../../../types/type';
import { typeName } from '../../../types/type-name';
import { type Invocation, resultType } from './arguments';
import type { Body } from './body';
import type { Operand } from './transfers';

/** To take a function for a hash by its name only holds more back. */
const HASH_CALL =
  /(hash|digest|checksum|fingerprint|\.Sum|\b(fnv|md5|sha\d+|hmac|crc\d+|xxh\w+)\.)\w{0,40}\((?!\))|\.Sum\d*\(/i;
const TEXT = /^(string|\[\](byte|uint8)|\*?(\w+\.)?(Writer|Buffer|Builder|Hash\d*))$/;

/** A variable's text may be hashed by any function of its file. */
export function computesHash({ declaration: { entry, file, text } }: Body): boolean {
  const isImported = ({ path }: { path: string }): boolean => /hash|md5|sha\d|hmac/.test(path);
  return HASH_CALL.test(text) || (entry.keyword === 'var' && file.header.imports.some(isImported));
}

export function noteNearHash(
  body: Body,
  { func, args, at }: Invocation,
  receiver: Operand | undefined,
): void {
  const { writer, traits } = body;
  const isText = (type: Type): boolean => TEXT.test(typeName(type));
  const isWriter = (type: Type): boolean => isText(type) && type.kind !== 'basic' && type.kind !== 'slice';
  if (!isText(resultType(body, func, 0)) && !args.some(({ target }) => isWriter(target))) return;
  for (const operand of [...args.map((arg) => arg.operand), ...(receiver ? [receiver] : [])]) {
    const nodes = [
      ...writer.typeLabel(operand.type, at),
      ...(traits.isOpen(operand.type) ? operand.nodes() : []),
    ];
    for (const exposure of ['encodedNearHash', 'heldNearHash'] as const) writer.use(exposure, nodes, at);
  }
}
