// Whether a token surely takes a case of a type switch. A term says less than a type, so often that is not known.
import { OVERRIDE_SIGNATURES } from '../exposures';
import type { TypeNode } from './type-table';
import type { World } from './world';

export function surelyTakesCase({ methods, types }: World, type: TypeNode, wanted: TypeNode): boolean {
  // The token of an error also stands for a library's wrapper around it, which is no more than an error.
  const mayBeWrapped = methods.of(type).has('Error');
  // The token of an array stands for reflect's slice of it too.
  const mayBeSliced = types.underlying(type).some(({ kind }) => kind === 'array');
  if (wanted.kind !== 'interface') return type === wanted && isExact(type) && !mayBeWrapped && !mayBeSliced;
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

/** A term lacks an interface's name, an array's length, a channel's direction and what a parameter stands for. */
function isExact({ kind, name, parts }: TypeNode): boolean {
  const isSpelledOut = kind === 'basic' ? name !== '' : /^(named|struct|pointer|slice|map)$/.test(kind);
  return isSpelledOut && parts.every(isExact);
}
