// Which structs are worth following into dependencies: those that some order may make smaller, on some target.
import { remembered } from '../../../collections';
import type { StructFact } from '../facts';
import type { Located, TypeNode, TypeTable } from './type-table';

const DEEPEST = 5;

/** Types can double at each level. */
const answers = new WeakMap<TypeNode, boolean>();

/** Whether a type's size is surely a positive multiple of the largest alignment, or it is one or more words. */
function fillsWords(type: TypeNode, types: TypeTable, depth: number): boolean {
  return types.underlying(type).every((inner) => {
    if (inner.kind === 'basic')
      return /^(u?int(64|ptr)?|float64|complex128|string|unsafe\.Pointer|reflect\.Type)$/.test(inner.name);
    if (inner.kind === 'array' || inner.kind === 'param' || depth > DEEPEST) return false;
    // A struct with such a field is aligned, and so padded, to a word. It must have one in every build.
    const hasOne = ({ facts }: Located<StructFact>): boolean =>
      types
        .fieldsOf(inner)
        .some(({ path, type }) => path === facts.path && fillsWords(type, types, depth + 1));
    return inner.kind !== 'struct' || remembered(answers, inner, () => types.variantsOf(inner).every(hasOne));
  });
}

/** Padding that can be saved needs two smaller fields, or a last one that may be empty. */
export function mayShrink(key: string, types: TypeTable): boolean {
  const fields = types.fieldsOf(types.make('struct', key));
  const small = fields.filter(({ type }) => !fillsWords(type, types, 0));
  return (
    fields.length > 1 && (small.length > 1 || small.some(({ type }) => !/^(bool|u?int\d+)$/.test(type.name)))
  );
}
