// The predeclared types, and the C types that cgo maps to them.
import type { Shape } from '../layout/shape';
import type { Type } from './type';

const basics = new Map<string, Type>();

/** Also `unsafe.Pointer`, and the kinds of untyped values, such as `untyped int`. */
export function basic(name: string): Type {
  let type = basics.get(name);
  if (!type) basics.set(name, (type = { kind: 'basic', name }));
  return type;
}

const WORD_SIZED = ['int', 'uint', 'uintptr'];
const SIZED = 'int8 int16 int32 int64 uint8 uint16 uint32 uint64 float32 float64 complex64 complex128'.split(
  ' ',
);

export const PREDECLARED_TYPES: ReadonlyMap<string, Type> = new Map<string, Type>([
  ...['bool', 'string', ...WORD_SIZED, ...SIZED].map((name): [string, Type] => [name, basic(name)]),
  ['byte', basic('uint8')],
  ['rune', basic('int32')],
  ['any', { kind: 'interface' }],
  ['comparable', { kind: 'interface' }],
  ['error', { kind: 'interface', isError: true }],
]);

export const PREDECLARED_VALUES: ReadonlySet<string> = new Set(
  'true false iota nil append cap clear close complex copy delete imag len make max min new panic print println real recover'.split(
    ' ',
  ),
);

const DEFAULT_TYPES: Readonly<Record<string, string>> = {
  'untyped bool': 'bool',
  'untyped int': 'int',
  'untyped rune': 'int32',
  'untyped float': 'float64',
  'untyped complex': 'complex128',
  'untyped string': 'string',
};

export function isUntyped(type: Type): boolean {
  return type.kind === 'basic' && type.name.startsWith('untyped ');
}

export function defaultType(type: Type): Type {
  return type.kind === 'basic' ? basic(DEFAULT_TYPES[type.name] ?? type.name) : type;
}

const UNTYPED_RANK = ['untyped int', 'untyped rune', 'untyped float', 'untyped complex'];

/** The type of an operation on two operands. */
export function commonType(a: Type, b: Type): Type {
  if (!isUntyped(a)) return a;
  if (!isUntyped(b)) return b;
  const rank = (type: Type): number => (type.kind === 'basic' ? UNTYPED_RANK.indexOf(type.name) : -1);
  return rank(b) > rank(a) ? b : a;
}

export function basicShape(name: string, wordSize: number): Shape | undefined {
  if (name === 'string') return { size: 2 * wordSize, align: wordSize, pointerBytes: wordSize };
  if (name === 'unsafe.Pointer') return { size: wordSize, align: wordSize, pointerBytes: wordSize };
  const size =
    name === 'bool' ? 1 : WORD_SIZED.includes(name) ? wordSize : Number(/\d+$/.exec(name)?.[0]) / 8;
  if (Number.isNaN(size)) return undefined;
  return { size, align: Math.min(name.startsWith('complex') ? size / 2 : size, wordSize), pointerBytes: 0 };
}

const C_TYPES = new Map(
  Object.entries({
    int8: 'char schar int8_t',
    uint8: 'uchar uint8_t',
    int16: 'short int16_t',
    uint16: 'ushort uint16_t',
    int32: 'int int32_t',
    uint32: 'uint uint32_t',
    int64: 'longlong int64_t',
    uint64: 'ulonglong uint64_t',
    int: 'long ssize_t intptr_t ptrdiff_t',
    uint: 'ulong size_t uintptr_t',
    float32: 'float',
    float64: 'double',
    complex64: 'complexfloat',
    complex128: 'complexdouble',
    bool: '_Bool',
  }).flatMap(([goName, cNames]) => cNames.split(' ').map((cName) => [cName, goName])),
);

/** The C scalars whose size the target alone fixes. */
export function cScalar(name: string, os: string): Type | undefined {
  const isNarrowLong = os === 'windows' && /^u?long$/.test(name);
  const goName = C_TYPES.get(isNarrowLong ? name.replace('long', 'int') : name);
  return goName === undefined ? undefined : basic(goName);
}
