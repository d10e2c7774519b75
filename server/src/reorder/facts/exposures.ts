// The ways in which a value's field order can matter.
import { type Cause, pinned, unsure, visible } from '../reason';

export interface Exposure extends Cause {
  /**
   * Which parts of a value are affected: `level`, a struct's own fields; `inline`, what lies in it by value; `bytes`,
   * the same behind its outermost pointers and slices; `graph`, all that it points to; `encoded`, the same through
   * exported fields; `printed`, what fmt shows; `escaped`, both of those; `operand`, one 64-bit word.
   */
  reach: 'level' | 'inline' | 'bytes' | 'graph' | 'encoded' | 'printed' | 'escaped' | 'operand';
  /** A type with one of these methods presents itself. */
  overrides?: readonly string[];
  /** The struct tag that names or hides fields. */
  tag?: string;
  /** The types in the signatures of exported methods are affected too, since reflect can find them. */
  seesMethods?: boolean;
  callsNothing?: true;
}

function reaching(reach: Exposure['reach'], cause: Cause, ...overrides: string[]): Exposure {
  return { ...cause, reach, overrides };
}

/** For a use that only looks, and holds nothing back by itself. */
function noted(reach: Exposure['reach'], code: string, message: string): Exposure {
  return { code, verdict: 'safe', message, reach, callsNothing: true };
}

function keysOf(format: string, tag: string, ...overrides: string[]): Exposure {
  return { ...reaching('encoded', visible(tag, `its ${format} keys change order`), ...overrides), tag };
}

function positional(code: string, codec: string, ...overrides: string[]): Exposure {
  const cause = pinned(code, `${codec} depends on the order of its fields`);
  return { ...reaching('encoded', cause, ...overrides), tag: code };
}

const PRINTED = visible('printed', 'its fields are printed in another order');
const ESCAPED = unsure('escaped', 'it goes to code that is not followed');
const REFLECTED = unsure('reflect', 'reflect can see the order of its fields');
const WALKED = unsure('reflect', 'reflect walks through its fields, unexported ones too');
const UNSAFE = pinned('unsafe', 'unsafe code depends on its layout');
const GOB = visible('gob', 'its gob encoding changes, but still decodes');
/** For a struct that is near a hash, and is encoded or printed anywhere. */
export const HASHED = unsure('hashed', 'its encoded or printed form may be hashed');

export const EXPOSURES = {
  /** The standard library calls methods by reflect only where the table says so. A dependency may anywhere. */
  escaped: reaching('escaped', ESCAPED),
  escapedWithMethods: { ...reaching('escaped', ESCAPED), seesMethods: true },
  reflected: reaching('escaped', REFLECTED),
  /** Of a `reflect.Value` that is printed or handed on, or whose address is taken. */
  reflectedValue: reaching('escaped', REFLECTED),
  /** It panics on an unexported field, so it never leads behind one. */
  reflectedIfExported: reaching('escaped', REFLECTED),
  reflectedWithMethods: { ...reaching('escaped', REFLECTED), seesMethods: true },
  reflectedDeeply: reaching('graph', WALKED),
  /** The same, where nothing opens an interface, so that its value can only be printed. */
  reflectedBehindPointers: reaching('graph', WALKED),
  template: {
    ...reaching('escaped', unsure('template', 'a template may print its fields in order')),
    seesMethods: true,
  },
  /** It goes by names, and only makes values that are not followed. */
  decoded: reaching('encoded', { code: 'decoded', verdict: 'safe', message: 'a decoder fills it' }),
  /** These two are recorded for the steps. */
  compared: noted('graph', 'compared', 'it is compared deeply'),
  comparedWithZero: noted('bytes', 'compared-with-zero', 'it is tested for zero'),

  json: keysOf('JSON', 'json', 'MarshalJSON', 'MarshalJSONTo', 'MarshalText'),
  yaml: keysOf('YAML', 'yaml', 'MarshalYAML', 'MarshalText'),
  toml: keysOf('TOML', 'toml'),
  bson: keysOf('BSON', 'bson'),
  cbor: keysOf('CBOR', 'cbor'),
  msgpack: keysOf('msgpack', 'msgpack'),
  xmlAttributes: { ...keysOf('XML', 'xml'), ...visible('xml-attributes', 'its XML attributes change order') },
  xml: positional('xml', 'its XML encoding', 'MarshalXML', 'MarshalText'),
  gob: reaching('encoded', GOB, 'GobEncode', 'MarshalBinary'),
  asn1: positional('asn1', 'its ASN.1 encoding'),
  csv: positional('csv', 'its CSV encoding'),
  rlp: positional('rlp', 'its RLP encoding'),
  asArray: positional('array-encoding', 'its encoding as an array'),
  packed: positional('packed', 'its packed binary encoding'),
  tagged: reaching(
    'inline',
    unsure('tag', 'its tags are for a library that may go by the order of its fields'),
  ),
  binary: reaching('bytes', pinned('binary', 'encoding/binary reads or writes its fields in order')),
  encodedNearHash: noted('encoded', HASHED.code, HASHED.message),
  heldNearHash: noted('bytes', HASHED.code, HASHED.message),

  '%v': reaching('printed', PRINTED, 'Format', 'Error', 'String'),
  /** fmt reports a pointer that has no text with all that it points to. */
  '%s': reaching('printed', PRINTED, 'Format', 'Error', 'String'),
  '%d': reaching('printed', PRINTED, 'Format'),
  /** With a verb that does not fit, it calls no method for that. */
  '%f': reaching('printed', PRINTED, 'Format'),
  '%w': reaching('printed', PRINTED, 'Format', 'Error'),
  '%p': reaching('printed', PRINTED),
  '%#v': reaching('printed', PRINTED, 'Format', 'GoString'),
  /** With the verbs that its label is marked with. */
  formatted: reaching('printed', PRINTED),
  dumped: reaching('graph', PRINTED),

  unsafe: reaching('bytes', UNSAFE),
  /** It may leave the value that it points to. */
  moved: reaching('bytes', UNSAFE),
  addressPassed: reaching('graph', pinned('unsafe', 'its address is passed on without its type')),
  addressAsNumber: reaching('bytes', pinned('unsafe', 'its address is passed on without its type')),
  castUnseen: reaching('bytes', unsure('unsafe', 'an unsafe.Pointer of unknown origin is cast to it')),
  offset: reaching('level', pinned('offsetof', 'unsafe.Offsetof reads its layout')),
  offsetAround: reaching(
    'inline',
    unsure('offsetof', 'unsafe.Offsetof reads a layout that its size is part of'),
  ),
  size: reaching('inline', pinned('sizeof', 'code depends on its size')),
  sizePrinted: reaching('inline', visible('size-printed', 'its size is printed')),
  hostLayout: reaching(
    'inline',
    pinned('host-layout', 'structs.HostLayout marks it as shared with the host'),
  ),
  systemCall: reaching('graph', pinned('system-call', 'it is passed to a system call')),
  cgo: reaching('graph', pinned('cgo', 'it is shared with C code')),
  assembly: reaching('bytes', pinned('assembly', 'assembly or other code outside Go uses it')),
  linkname: reaching('bytes', pinned('linkname', 'go:linkname shares it with another package')),
  atomic: reaching(
    'operand',
    pinned('atomic', 'no smaller order keeps its 64-bit atomic operands aligned on 32-bit targets'),
  ),
} satisfies Record<string, Exposure>;

export type ExposureName = keyof typeof EXPOSURES;

export const VERBS = ['%v', '%s', '%d', '%f', '%w', '%p', '%#v'] as const;
/** What has happened to a label on its way: a format's verb, a guess, an unsafe conversion, or a step of reflect. */
const MARKS = [
  ...VERBS,
  '%T',
  'doubted',
  'raw',
  'field',
  'element',
  'unboxed',
  'behind',
  'behindBox',
] as const;
export type Mark = (typeof MARKS)[number];

export function marksOf(...marks: readonly Mark[]): number {
  return marks.reduce((all, mark) => all | (1 << MARKS.indexOf(mark)), 0);
}

const [FIELD, OPENING] = [marksOf('field'), marksOf('element', 'unboxed')];

/** After a field, each of the two marks that open something brings the one two places on: it may be unexported. */
export function withMarks(marks: number, added: number): number {
  return marks | added | (marks & FIELD ? (added & OPENING) << 2 : 0);
}

export function cannotKey(why: string): Cause {
  return pinned('unkeyed-literal', `an unkeyed literal cannot be given keys: ${why}`);
}
