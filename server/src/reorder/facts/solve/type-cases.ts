// Whether a token surely takes a case of a type switch. A term says less than a type, so often that is not known.
import { OVERRIDE_SIGNATURES } from '../exposures';
import type { MethodSets } from './method-sets';
import type { TypeNode } from './type-table';

export function surelyTakesCase(methods: MethodSets, type: TypeNode, wanted: TypeNode): boolean {
  // The token of an error also stands for a library's wrapper around it, which is no more than an error.
  const mayBeWrapped = methods.of(type).has('Error');
  if (wanted.kind !== 'interface') return type === wanted && isExact(type) && !mayBeWrapped;
  // Of other methods, a term has only the names.
  const isChecked = (name: string): boolean =>
    mayBeWrapped ? name === 'Error' : OVERRIDE_SIGNATURES.has(name);
  const isOnValue = (name: string): boolean | undefined =>
    methods
      .of(type)
      .get(name)
      ?.some(({ isReliable, needsAddress }) => isReliable && !needsAddress);
  return wanted.name.split(' ').every((name) => isChecked(name) && isOnValue(name));
}

/** A term lacks an array's length and a channel's direction, and a deep one may stand for what reflect made of it. */
function isExact({ kind, name, parts, depth }: TypeNode): boolean {
  if (depth > 1 || /^(array|chan|func)$/.test(kind)) return false;
  return (kind === 'basic' ? name !== '' : kind !== 'interface' || name === '') && parts.every(isExact);
}
