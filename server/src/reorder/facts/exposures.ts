// The ways in which a value's field order can matter.
import { type Cause, pinned, unsure, visible } from '../reason';

export interface Exposure extends Cause {
  /**
   * Which parts of a value are affected: `level`, a struct's own fields; `inline`, what lies in it by value;
   * `bytes`, the same behind its outermost pointers and slices; `graph`, all that it points to; `encoded`, the same
   * through exported fields; `printed`, what fmt shows; `name`, the anonymous
   * structs that its type's name spells out; `operand`, one 64-bit word; `output`, what was encoded or
   * printed to make it.
   */
  reach: 'level' | 'inline' | 'bytes' | 'graph' | 'encoded' | 'printed' | 'name' | 'operand' | 'output';
  /** A type with one of these methods presents itself. */
  overrides?: readonly string[];
  /** These count only for the outermost value. */
  topOverrides?: readonly string[];
  /** It calls the methods of a pointer to any value. */
  takesAddresses?: boolean;
  /** What these methods give may be exposed in the value's place. */
  substitutes?: readonly string[];
  /** A struct or a map is a row: it goes by names, with the structs that it embeds, and this applies to each value. */
  columns?: Exposure;
  /** The keys of the library's maps whose values it takes as values of their own. */
  spreads?: RegExp;
  /** It takes each element of an outermost slice as a value of its own. */
  opensSlices?: boolean;
  /** It goes by the types alone, and so not into interfaces. */
  makesValues?: boolean;
  /** The struct tag that names or hides fields. */
  tag?: string;
  /** The results of functions and exported methods are affected too. */
  callsMethods?: boolean;
  /** So are the results of a function that is itself the value. */
  callsFunctions?: boolean;
}

function keysOf(format: string, tag: string, ...overrides: string[]): Exposure {
  return { ...visible(tag, `its ${format} keys change order`), reach: 'encoded', tag, overrides };
}

function gob(encoding: string): Exposure {
  return reaching(
    'encoded',
    visible('gob', `${encoding} changes, but still decodes`),
    'GobEncode',
    'MarshalBinary',
  );
}

function positional(code: string, codec: string): Exposure {
  return { ...pinned(code, `${codec} depends on the order of its fields`), reach: 'encoded', tag: code };
}

function reaching(reach: Exposure['reach'], cause: Cause, ...overrides: string[]): Exposure {
  return { ...cause, reach, overrides };
}

const PRINTED = visible('printed', 'its fields are printed in another order');
const LOGGED = visible('printed', 'its fields are logged in another order');
const UNSEEN = unsure('unread-package', 'it is passed to a package that cannot be read');
const LOST = unsure('trail-lost', 'it is passed as `any` to a function that is not in the workspace');
const UNLISTED = unsure(
  'trail-lost',
  'it is passed to a function of a logger or codec, which may write it out',
);
const COMPOSITE = unsure(
  'composite',
  'pgx may match its fields with those of a composite type by position, or write them as JSON',
);
const SCANNED: Exposure = { ...reaching('encoded', COMPOSITE, 'Scan'), takesAddresses: true };
const GIVEN_BACK = unsure('trail-lost', 'sqlx gives it back as an argument, which is not followed');
const SQL_ARGUMENT = valued(unsure('composite', 'a database driver may write its fields in order'));
const ZAP_METHODS = ['MarshalLogObject', 'MarshalLogArray'];
const LOGGED_TEXT = reaching('printed', LOGGED, 'Format', 'Error', 'String');
const TEMPLATE = unsure('template', 'a template may print its fields in order');

/** A driver asks its argument for a `Value`, but not what lies in a document that it writes as JSON. */
function valued(cause: Cause): Exposure {
  return {
    ...reaching('encoded', cause),
    topOverrides: ['Value'],
    substitutes: ['Value'],
    spreads: /\tpgx\t(Strict)?NamedArgs$/,
  };
}

function rowOf(columns: Exposure): Exposure {
  return { ...columns, reach: 'encoded', topOverrides: undefined, spreads: undefined, tag: 'db', columns };
}

function loggedJson(...topOverrides: string[]): Exposure {
  return { ...keysOf('JSON', 'json', 'MarshalJSON', 'MarshalText'), ...LOGGED, topOverrides };
}

export const EXPOSURES = {
  json: keysOf('JSON', 'json', 'MarshalJSON', 'MarshalJSONTo', 'MarshalText'),
  yaml: { ...keysOf('YAML', 'yaml', 'MarshalYAML', 'MarshalText'), substitutes: ['MarshalYAML'] },
  toml: keysOf('TOML', 'toml', 'MarshalTOML', 'MarshalText'),
  tomlByText: keysOf('TOML', 'toml', 'MarshalText'),
  bson: keysOf('BSON', 'bson', 'MarshalBSON'),
  cbor: keysOf('CBOR', 'cbor', 'MarshalCBOR'),
  msgpack: keysOf('msgpack', 'msgpack'),
  xmlAttributes: { ...keysOf('XML', 'xml'), ...visible('xml-attributes', 'its XML attributes change order') },
  xml: { ...positional('xml', 'its XML encoding'), overrides: ['MarshalXML', 'MarshalText'] },
  gob: gob('its gob encoding'),
  rpc: gob('its encoding by net/rpc'),
  asn1: positional('asn1', 'its ASN.1 encoding'),
  csv: positional('csv', 'its CSV encoding'),
  rlp: positional('rlp', 'its RLP encoding'),
  asArray: positional('array-encoding', 'its encoding as an array'),
  mayBeArray: {
    ...reaching('encoded', unsure('array-encoding', 'its codec goes by position where the data is an array')),
    tag: 'msgpack',
  },
  composite: { ...valued(COMPOSITE), callsFunctions: true },
  compositeTarget: SCANNED,
  compositeColumns: rowOf(SCANNED),
  sqlArgument: SQL_ARGUMENT,
  sqlArgumentsByName: rowOf(SQL_ARGUMENT),
  sqlArgumentsGiven: rowOf(reaching('graph', GIVEN_BACK)),
  packed: positional('packed', 'its packed binary encoding'),
  byPosition: reaching('level', pinned('positional', 'its fields are filled by position')),
  compositeKey: reaching(
    'level',
    pinned('composite-key', 'the columns of a key or an index follow its fields'),
  ),
  grammar: reaching(
    'level',
    pinned('grammar', 'its tags are a grammar, which is read in the order of its fields'),
  ),
  arguments: reaching('level', pinned('arguments', 'its fields are positional arguments of a command')),
  columns: reaching('level', visible('columns', 'the columns of its table change order')),
  help: reaching('level', visible('help', 'its options change order in the help text')),
  binary: reaching('bytes', pinned('binary', 'encoding/binary reads or writes its fields in order')),
  hashed: reaching('output', pinned('hashed', 'its encoded or printed form is hashed')),
  printed: reaching('printed', PRINTED, 'Format', 'Error', 'String'),
  '%d': reaching('printed', PRINTED, 'Format'),
  '%#v': reaching('printed', PRINTED, 'Format', 'GoString'),
  /** fmt reports a pointer that has no text with all that it points to. */
  '%s': reaching('printed', PRINTED, 'Format', 'Error', 'String'),
  '%T': reaching('name', visible('printed', 'its type is printed, which spells out its fields')),
  dumped: reaching('graph', PRINTED),
  /** A structured logger writes text or JSON, as it is set up elsewhere. Each has methods of its own to ask first. */
  loggedText: { ...LOGGED_TEXT, substitutes: ['MarshalLog'], callsFunctions: true },
  loggedJson: { ...loggedJson('Error'), substitutes: ['MarshalLog'] },
  loggedElements: { ...LOGGED_TEXT, opensSlices: true },
  /** logr's own back end walks a value as JSON does, but asks for the methods of fmt. */
  loggedFields: { ...keysOf('JSON', 'json', 'Error', 'String'), ...LOGGED, substitutes: ['MarshalLog'] },
  loggedAsJson: { ...loggedJson(), callsFunctions: true },
  slogText: { ...LOGGED_TEXT, topOverrides: ['LogValue', 'MarshalText'] },
  /** Its handler may be logr's. */
  slogJson: { ...loggedJson('LogValue', 'Error'), substitutes: ['MarshalLog'] },
  zapText: { ...LOGGED_TEXT, topOverrides: ZAP_METHODS },
  zapJson: loggedJson(...ZAP_METHODS, 'Error', 'String'),
  template: { ...reaching('encoded', TEMPLATE), callsMethods: true },
  templateHidden: reaching('printed', TEMPLATE),
  random: {
    ...reaching('encoded', visible('random', 'testing/quick fills its fields in order')),
    makesValues: true,
  },
  notInferred: {
    ...reaching(
      'encoded',
      unsure('trail-lost', 'it is passed to a generic function whose type arguments are not known'),
    ),
    callsMethods: true,
  },
  reflectUnseen: {
    ...reaching('encoded', unsure('reflect', 'reflect makes a function of it, which is not followed')),
    callsMethods: true,
  },
  reflectEverywhere: {
    ...reaching(
      'graph',
      unsure('reflect', 'reflect takes it apart, in code that gets too many types to follow'),
    ),
    callsMethods: true,
  },
  unsafe: reaching('bytes', pinned('unsafe', 'unsafe code depends on its layout')),
  castUnseen: reaching('bytes', unsure('unsafe', 'an unsafe.Pointer of unknown origin is cast to it')),
  addressKept: reaching('bytes', unsure('unsafe', 'its address is kept in an integer field')),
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
  calledBack: reaching('graph', pinned('system-call', 'the system passes it to a callback')),
  cgo: reaching('graph', pinned('cgo', 'it is shared with C code')),
  assembly: reaching('bytes', pinned('assembly', 'assembly or other code outside Go uses it')),
  linkname: reaching('bytes', pinned('linkname', 'go:linkname shares it with another package')),
  reflectIndex: reaching('level', pinned('reflect', 'reflect reads its fields by index')),
  reflectLoop: reaching('level', unsure('reflect', 'reflect goes through its fields in order')),
  reflectOffset: reaching('inline', unsure('reflect', 'reflect reads an offset that its layout is part of')),
  reflectConvert: reaching(
    'level',
    unsure('conversion', 'reflect may convert it to a type with the same fields'),
  ),
  unread: reaching('bytes', UNSEEN),
  unreadEncoded: reaching('encoded', UNSEEN),
  unlisted: { ...reaching('printed', UNLISTED), callsFunctions: true },
  unlistedEncoded: reaching('encoded', UNLISTED),
  lost: reaching('bytes', LOST),
  lostEncoded: reaching('encoded', LOST),
  atomic: reaching(
    'operand',
    pinned('atomic', 'no smaller order keeps its 64-bit atomic operands aligned on 32-bit targets'),
  ),
} satisfies Record<string, Exposure>;

export type ExposureName = keyof typeof EXPOSURES;
export type Verb = Extract<ExposureName, `%${string}`>;

/** The signatures that such a method must have to be called in place of the fields. */
export const OVERRIDE_SIGNATURES: ReadonlyMap<string, readonly string[]> = new Map<string, string[]>([
  ...['String', 'Error', 'GoString'].map((name): [string, string[]] => [name, ['() string']]),
  ...[
    'MarshalJSON',
    'MarshalText',
    'MarshalBinary',
    'MarshalBSON',
    'MarshalCBOR',
    'MarshalTOML',
    'GobEncode',
  ].map((name): [string, string[]] => [name, ['() []uint8,error']]),
  ['MarshalYAML', ['() any,error']],
  ['MarshalXML', ['(*xml.Encoder,xml.StartElement) error']],
  ['MarshalJSONTo', ['(*jsontext.Encoder) error']],
  ['MarshalLogObject', ['(zapcore.ObjectEncoder) error']],
  ['MarshalLogArray', ['(zapcore.ArrayEncoder) error']],
  ['Scan', ['(any) error']],
  ['Value', ['() driver.Value,error']],
  ['LogValue', ['() slog.Value']],
  ['Format', ['(fmt.State,int32) ']],
]);

/** Unlike other methods, it gets its receiver only from a call or an encoding that is seen: few programs have either. */
export const CALLED_BY_NAME_ONLY = 'MarshalXML';

/** Code that cannot be read may cast a value, or encode it. */
export const UNREAD: readonly ExposureName[] = ['unread', 'unreadEncoded'];

export function cannotKey(why: string): Cause {
  return pinned('unkeyed-literal', `an unkeyed literal cannot be given keys: ${why}`);
}
