// The unsafe casts that do not depend on a struct's layout.
import type { Token } from './graph';
import { pointee, type TypeNode, type TypeTable } from './type-table';

/** Back to its own type, or from one scalar or header to another that is no wider. */
export function isHarmlessCast(types: TypeTable, { holder }: Token, from: TypeNode, to: TypeNode): boolean {
  const [[a], [b]] = [types.underlying(pointee(from)), types.underlying(pointee(to))];
  if (from.kind !== 'pointer' || !a || !b) return false;
  if (a === b) return true;
  // The address of a byte is how a whole buffer is handed over.
  if (b.name === 'uint8') return false;
  const bits = ({ kind, name }: TypeNode): number =>
    kind === 'slice'
      ? 192
      : name === 'string'
        ? 128
        : kind === 'basic'
          ? Number(/\d+/.exec(name)?.[0] ?? (name === 'bool' ? 8 : 64))
          : NaN;
  return (
    holder !== undefined &&
    bits(b) <= bits(a) &&
    [...a.parts, ...b.parts].every(({ kind }) => kind === 'basic')
  );
}
