// A named integer type, its constants, and the narrowest type that has them all.
import { whyNotEditable } from '../../../reorder/own-reasons';
import type { Task } from '../../../reorder/reason';
import type { TypeBinding } from '../../../syntax/ast';
import { MAX_NESTING } from '../../../syntax/limits';
import type { Declaration } from '../../../syntax/source-file';
import { constantSource } from '../../../types/expressions';
import { basicShape } from '../../../types/predeclared';
import type { Resolver } from '../../../types/resolver';
import type { Sizer } from '../../../types/sizer';
import { type Env, newEnv, type Type } from '../../../types/type';
import { type Carried, carriersOf, type IsSought, typesOf } from '../../carriers';
import type { Code, Search } from '../../search';

export interface IntegerType {
  binding: TypeBinding;
  declaration: Declaration;
  /** What it is declared as, such as `int`. */
  wide: string;
}

export interface Width {
  name: string;
  size: number;
  least: bigint;
  most: bigint;
}

export interface Enumeration extends IntegerType {
  narrow: Width;
  /** Distinct, and rising. */
  values: bigint[];
  carried: Carried;
}

/** Signed comes first, since a slice of a `uint8` type is encoded and printed as bytes. */
const WIDTHS = [1, 2, 4].flatMap((size): Width[] => {
  const count = 1n << BigInt(size * 8);
  return [
    { name: `int${size * 8}`, size, least: -count / 2n, most: count / 2n - 1n },
    { name: `uint${size * 8}`, size, least: 0n, most: count - 1n },
  ];
});

/** The last word of a type whose constants are only some of its values. */
const QUANTITY =
  /^(id|count(er)?|size|len(gth)?|duration|time(out|stamp)?|seq(uence)?|num(ber)?|offset|pos(ition)?|index|idx|bytes|version|port|rate|limit|weight|score|amount|handle)s?$/i;

/** What an array is made of, at any depth, with its name kept. */
export function innermost(type: Type, resolver: Resolver, depth = 0): Type {
  const core = resolver.underlying(type);
  return core.kind === 'array' && depth < MAX_NESTING ? innermost(core.element(), resolver, depth + 1) : type;
}

/** Only a type of the workspace that is declared as a plain integer of more than one byte. */
export function integerTypeOf(type: Type, { resolver }: Sizer): IntegerType | undefined {
  if (type.kind !== 'named' || type.binding.isLocal || type.binding.typeParams.length > 0) return undefined;
  const { binding, env } = type;
  const { declaration } = env;
  const defined = resolver.definitionOf(type);
  const isPlain =
    defined.kind === 'basic' && binding.type.kind === 'name' && binding.type.name === defined.name;
  if (!isPlain || !/^u?int(16|32|64)?$/.test(defined.name)) return undefined;
  const lastWord = /([A-Z]+s?|[A-Z]?[a-z]+)\d*$/.exec(binding.name)?.[1] ?? '';
  const isForeign =
    resolver.packageOf(env).isStandard || whyNotEditable(declaration.file, resolver.loader.modules);
  if (QUANTITY.test(lastWord) || isForeign) return undefined;
  return { binding, declaration, wide: defined.name };
}

export function isOf({ binding }: IntegerType): IsSought {
  return (type) => type.kind === 'named' && type.binding === binding;
}

export function fits(value: bigint | undefined, { least, most }: Width): boolean {
  return value !== undefined && least <= value && value <= most;
}

export function changesSign({ wide, narrow }: Enumeration): boolean {
  return wide.startsWith('u') !== narrow.name.startsWith('u');
}

export function carriedBy(type: IntegerType, search: Search): Task<Carried> {
  return carriersOf({ name: type.binding.name, declaration: type.declaration }, isOf(type), search);
}

/** Gives nothing where it has fewer than two constants, or they need its width. */
export function* enumerationOf(type: IntegerType, search: Search): Task<Enumeration | undefined> {
  const carried = yield* carriedBy(type, search);
  const found = carried.declarations
    .filter(({ entry }) => entry.keyword === 'const')
    .flatMap((declaration) => valuesIn(search.typed(declaration), isOf(type)));
  const values = [...new Set(found)].filter((value) => value !== undefined).sort((a, b) => Number(a - b));
  const narrow = WIDTHS.find((width) => found.every((value) => fits(value, width)));
  const size = basicShape(type.wide, search.typed(type.declaration).sizer.wordSize)?.size ?? 0;
  return narrow && narrow.size < size && values.length > 1 ? { ...type, narrow, values, carried } : undefined;
}

function valuesIn(code: Code, isSought: IsSought): (bigint | undefined)[] {
  return code.declaration.parsed.bindings.flatMap((binding) => {
    if (binding.kind !== 'const' || !typesOf(binding, code).some(isSought)) return [];
    const { value, declaration, iota } = constantSource(binding, code.declaration);
    return [value && code.sizer.constants.integerOf(value, envAt(declaration, iota))];
  });
}

export function envAt(declaration: Declaration, iota: number): Env {
  return { ...newEnv(declaration), iota };
}

/** Whether the constants follow one another with few gaps. */
export function isDense({ values }: Enumeration): boolean {
  return (values.at(-1) ?? 0n) - (values[0] ?? 0n) < BigInt(values.length * 2);
}
