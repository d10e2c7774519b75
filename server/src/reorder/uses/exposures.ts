// The ways in which a value's field order can matter, and the functions and tags that bring them about.
import { withoutVendor } from '../../packages/modules';
import { type Cause, pinned, visible } from '../reason';

export interface Exposure extends Cause {
  /**
   * Which parts of a value are affected: `bytes`, what lies in it by value; `graph`, all that it points to as
   * well; `encoded`, the same through exported fields; `printed`, what fmt shows; `operand`, one 64-bit word.
   */
  reach: 'bytes' | 'graph' | 'encoded' | 'printed' | 'operand';
  /** A type with one of these methods presents itself. */
  overrides?: readonly string[];
  /** The struct tag that names or hides fields. */
  tag?: string;
}

function keysOf(format: string, tag: string, ...overrides: string[]): Exposure {
  return { ...visible(tag, `its ${format} keys change order`), reach: 'encoded', tag, overrides };
}

function positional(code: string, codec: string): Exposure {
  return { ...pinned(code, `${codec} depends on the order of its fields`), reach: 'encoded' };
}

const JSON_KEYS = keysOf('JSON', 'json', 'MarshalJSON', 'MarshalText');
const YAML_KEYS = keysOf('YAML', 'yaml', 'MarshalYAML');
const TOML_KEYS = keysOf('TOML', 'toml', 'MarshalTOML');
const BSON_KEYS = keysOf('BSON', 'bson', 'MarshalBSON');
const CBOR_KEYS = keysOf('CBOR', 'cbor', 'MarshalCBOR');
const MSGPACK_KEYS = keysOf('msgpack', 'msgpack');
const XML_ATTRIBUTES: Exposure = {
  ...visible('xml-attributes', 'its XML attributes change order'),
  reach: 'encoded',
  tag: 'xml',
};
const XML: Exposure = {
  ...positional('xml', 'its XML encoding'),
  tag: 'xml',
  overrides: ['MarshalXML', 'MarshalText'],
};
const GOB: Exposure = {
  ...visible('gob', 'its gob encoding changes, but still decodes'),
  reach: 'encoded',
  overrides: ['GobEncode', 'MarshalBinary'],
};
const ASN1 = positional('asn1', 'its ASN.1 encoding');
const CSV = positional('csv', 'its CSV encoding');
const RLP = positional('rlp', 'its RLP encoding');
const AS_ARRAY = positional('array-encoding', 'its encoding as an array');
const PACKED = positional('packed', 'its packed binary encoding');

export const BINARY: Exposure = {
  ...pinned('binary', 'encoding/binary reads or writes its fields in order'),
  reach: 'bytes',
};
const PRINTED: Exposure = {
  ...visible('printed', 'its fields are printed in another order'),
  reach: 'printed',
  overrides: ['Format', 'Error', 'String'],
};
/** Under `%#v` and `%d`, fmt does not call `String` or `Error`. */
export const PRINTED_RAW: Exposure = { ...PRINTED, overrides: ['Format'] };
export const UNSAFE: Exposure = { ...pinned('unsafe', 'unsafe code depends on its layout'), reach: 'bytes' };
export const OFFSET: Exposure = { ...pinned('offsetof', 'unsafe.Offsetof reads its layout'), reach: 'bytes' };
export const SIZE: Exposure = { ...pinned('sizeof', 'code depends on its size'), reach: 'bytes' };
export const SIZE_PRINTED: Exposure = { ...visible('size-printed', 'its size is printed'), reach: 'bytes' };
export const HOST_LAYOUT: Exposure = {
  ...pinned('host-layout', 'structs.HostLayout marks it as shared with the host'),
  reach: 'bytes',
};
export const SYSTEM_CALL: Exposure = {
  ...pinned('system-call', 'it is passed to a system call'),
  reach: 'graph',
};
export const CGO: Exposure = { ...pinned('cgo', 'it is shared with C code'), reach: 'graph' };
export const ASSEMBLY: Exposure = {
  ...pinned('assembly', 'assembly or other code outside Go uses it'),
  reach: 'bytes',
};
export const LINKNAME: Exposure = {
  ...pinned('linkname', 'go:linkname shares it with another package'),
  reach: 'bytes',
};
export const REFLECTED: Exposure = {
  ...pinned('reflect', 'reflect reads its fields by index'),
  reach: 'graph',
};
export const UNREAD: Exposure = {
  ...pinned('unread-package', 'it is passed to a package that cannot be read'),
  reach: 'bytes',
};
export const ATOMIC: Exposure = {
  ...pinned('atomic', 'no smaller order keeps its 64-bit atomic operands aligned on 32-bit targets'),
  reach: 'operand',
};

export interface CallRule {
  names: RegExp;
  exposure: Exposure;
  /** It is the receiver that is exposed, and not the arguments. */
  onReceiver?: boolean;
}

/** Calls into these packages are judged by name, and their source is not followed. */
interface KnownPackage {
  path: RegExp;
  calls: readonly CallRule[];
}

const PRINT_NAMES =
  '(?:[FS]?[pP]rint|Append|Fatal|Panic|Error|Warn(?:ing)?|Info|Debug|Trace|Log)(?:f|ln|w|Context)?';
const PRINT_METHOD = new RegExp(`^${PRINT_NAMES}$`);
const ENCODES = /^(Marshal\w*|Encode\w*)$/;
const ENCODES_OR_DECODES = /^((Un|Must)?[mM]arshal\w*|(En|De)code\w*|(Un)?[pP]ack\w*|(Des|S)erialize)$/;

function known(path: RegExp, names: RegExp, exposure: Exposure): KnownPackage {
  return { path, calls: [{ names, exposure }] };
}

const KNOWN_PACKAGES: readonly KnownPackage[] = [
  known(/^(fmt|log)$/, PRINT_METHOD, PRINTED),
  // A structured logger writes JSON or text, as it is set up elsewhere.
  known(
    /^log\/slog$|\/(logrus|zap|zerolog|glog|klog|logr|go-spew\/spew)(\/|$)/,
    new RegExp(`^(${PRINT_NAMES}|Any|AnyValue|With|WithField|Group|Interface|Reflect|[FS]?[dD]ump)$`),
    { ...PRINTED, overrides: ['Format', 'LogValue'] },
  ),
  known(/^(text|html)\/template$/, /^Execute(Template)?$/, {
    ...PRINTED,
    message: 'a template may print its fields in another order',
  }),
  known(/^go\/ast$/, /^(Fp|P)rint$/, PRINTED_RAW),
  known(/^encoding\/binary$/, /^(Read|Write|Encode|Decode|Append)$/, BINARY),
  known(/^encoding\/json|[/-]json(iter|-iterator)?(\/|$)|\/sonic$/, ENCODES, JSON_KEYS),
  known(/^encoding\/xml$/, ENCODES, XML),
  known(/^encoding\/gob$/, ENCODES, GOB),
  known(/^encoding\/asn1$/, ENCODES_OR_DECODES, ASN1),
  known(/[/-]yaml([./]|$)/, ENCODES, YAML_KEYS),
  known(/[/-]toml(\/|$)/, ENCODES, TOML_KEYS),
  known(/\/bson$/, ENCODES, BSON_KEYS),
  known(/\/cbor(\/|$)/, ENCODES, CBOR_KEYS),
  known(/\/msgpack([./]|$)/, ENCODES, MSGPACK_KEYS),
  known(/\/(gocsv|csvutil)$/, ENCODES_OR_DECODES, CSV),
  known(/\/rlp$/, ENCODES_OR_DECODES, RLP),
  known(/\/(struc|restruct|go-xdr|xdr\d?|borsh-go|crypto\/ssh)(\/xdr\d?)?$/, ENCODES_OR_DECODES, PACKED),
  known(
    /^syscall$|^golang\.org\/x\/sys\/(unix|windows)$/,
    /^((Raw|AllThreads)?Syscall\w*|Call)$/,
    SYSTEM_CALL,
  ),
  known(/^sync\/atomic$/, /^(Add|And|Or|Load|Store|Swap|CompareAndSwap)(Int|Uint)64$/, ATOMIC),
  {
    path: /^reflect$/,
    calls: [
      {
        names: /^(Field|Fields|FieldByIndex|FieldByIndexErr)$/,
        exposure: REFLECTED,
        onReceiver: true,
      },
      { names: /^Unsafe(Addr|Pointer)$/, exposure: UNSAFE, onReceiver: true },
      { names: /^VisibleFields$/, exposure: REFLECTED },
      { names: /^Size$/, exposure: SIZE, onReceiver: true },
    ],
  },
  // What a failing test prints is no output of the program.
  { path: /^testing$|\/(testify|go-cmp|gomega|quicktest|gomock)(\/|$)|^gotest\.tools/, calls: [] },
];

const knownByPath = new Map<string, KnownPackage | undefined>();

export function knownPackage(importPath: string): KnownPackage | undefined {
  if (!knownByPath.has(importPath)) {
    const unvendored = withoutVendor(importPath);
    knownByPath.set(
      importPath,
      KNOWN_PACKAGES.find(({ path }) => path.test(unvendored)),
    );
  }
  return knownByPath.get(importPath);
}

/** A method of that name on an interface may be one of the known ones. */
export function exposureOfInterfaceMethod(name: string): Exposure | undefined {
  return PRINT_METHOD.test(name) && !name.startsWith('Append')
    ? PRINTED
    : name === 'Encode'
      ? ANY_ENCODER
      : undefined;
}

const ANY_ENCODER: Exposure = {
  ...pinned('encoder', 'it is passed to an encoder that may depend on the order of its fields'),
  reach: 'encoded',
};

/** Standard packages that hand back the values they were given, with the names that take them in and give them out. */
export const CONTAINERS: ReadonlyMap<string, { inlets: readonly string[]; outlets: readonly string[] }> =
  new Map(
    Object.entries({
      sync: ['Put Store LoadOrStore Swap CompareAndSwap', 'Get Load LoadOrStore LoadAndDelete Swap Range'],
      'sync/atomic': ['Store Swap CompareAndSwap', 'Load Swap'],
      context: ['WithValue', 'Value'],
      'container/list': ['PushFront PushBack InsertBefore InsertAfter Value', 'Value Remove'],
      'container/ring': ['Value', 'Value Do'],
      'container/heap': ['Push', 'Pop Remove'],
    }).map(([path, [inlets = '', outlets = '']]) => [
      path,
      { inlets: inlets.split(' '), outlets: outlets.split(' ') },
    ]),
  );

const BY_TAG = new Map<string, Exposure>([
  ...[JSON_KEYS, YAML_KEYS, TOML_KEYS, BSON_KEYS, CBOR_KEYS, MSGPACK_KEYS, XML].map(
    (exposure): [string, Exposure] => [exposure.code, exposure],
  ),
  ...[ASN1, CSV, RLP].map((exposure): [string, Exposure] => [exposure.code, exposure]),
  ...['struc', 'struct', 'binary', 'bin', 'xdr', 'borsh', 'sshtype', 'tls', 'ssz-size', 'ssz-max'].map(
    (key): [string, Exposure] => [key, PACKED],
  ),
]);

export function tagEntries(tag: string | undefined): [string, string][] {
  const content = tag?.startsWith('"') ? tag.replaceAll('\\"', '"') : (tag ?? '');
  return Array.from(
    content.slice(1, -1).matchAll(/([^\s:"]+):"((?:[^"\\]|\\.)*)"/g),
    ([, key = '', value = '']) => [key, value],
  );
}

/** A tag shows that a struct is encoded, even where the call is out of sight. */
export function exposuresOfTag(tag: string | undefined): Exposure[] {
  return tagEntries(tag).flatMap(([key, value]) => {
    if (/(^|,)(toarray|as_array|asArray)(,|$)/.test(value)) return [AS_ARRAY];
    if (key === 'xml' && /,attr\b/.test(value)) return [XML_ATTRIBUTES];
    return value === '-' ? [] : (BY_TAG.get(key) ?? []);
  });
}

export const TAGS_WORTH_READING = new RegExp(`(?:${[...BY_TAG.keys(), 'codec'].join('|')}):\\\\?"`);
