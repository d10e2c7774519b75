// Rule 4: what is known of a function that is not followed. Whatever is given to any other has escaped.
import { remembered } from '../../collections';
import { withoutVendor } from '../../packages/modules';
import type { ExposureName } from './exposures';

export interface Entry {
  /**
   * A `blind` function never sees the order, and keeps nothing. A `container` hands back what it was given. An
   * `observer` prints, encodes or depends on the layout. Any of them may give an argument back, or to a callback.
   */
  kind: 'blind' | 'container' | 'observer';
  /** A pattern for `Function`, `Type.Method` and a generic `Type`. */
  names: string;
  exposure?: ExposureName;
  /** The methods of its arguments that it calls with open values, or for them. `()` is a function in an `any`, and `(any)` one that takes any. */
  calls?: readonly string[];
  /** Where a container keeps things, if not in its receiver: in its arguments, by a context's key, or in its package. */
  keepsIn?: 'arguments' | 'context' | 'package';
  /** Its first argument is a key, and so is that of its callback. */
  hasKey?: boolean;
  /** Its result is a field, or what a pointer points to. */
  mark?: 'field' | 'element';
  /** In a test its text is only the report of a failure. */
  reportsInTests?: boolean;
}

const blind = (names: string, ...calls: string[]): Entry => ({ kind: 'blind', names, calls });
const container = (names: string, more?: Partial<Entry>): Entry => ({ kind: 'container', names, ...more });
const observer = (exposure: ExposureName, names: string, more?: Partial<Entry>): Entry => ({
  kind: 'observer',
  names,
  exposure,
  ...more,
});

const AS: Partial<Entry> = { keepsIn: 'arguments', calls: ['As', 'Unwrap'] };
const COMPARES: Partial<Entry> = { keepsIn: 'package', calls: ['(any)', 'Is'] };
const TEMPLATES = [observer('template', 'Template.(Execute|ExecuteTemplate|Funcs)')];
const KERNEL = [observer('systemCall', '(Raw|AllThreads)?Syscall\\w*|\\w*Proc.Call|\\w+Ptr|NewCallback\\w*')];
const DUMPER = [
  observer('dumped', '(Config.)?(Diff|Compare)', { reportsInTests: true }),
  observer('dumped', '.*'),
];
const YAML = [
  observer('yaml', 'Marshal|Encoder.Encode'),
  observer('decoded', 'Unmarshal\\w*|Decoder.Decode'),
];
const ASSERTIONS = [
  blind(
    '(Assertions.)?((Not)?(Equal|Nil|Empty|Zero|Same|Contains|Subset|Panics|ElementsMatch)|(No|Equal)?Error|' +
      'ErrorContains|Exactly|True|False|Len|IsType|(Greater|Less)(OrEqual)?|Positive|Negative|In(Delta|Epsilon)|' +
      'Eventually|Never|Fail(Now)?|(JSON|YAML)Eq|WithinDuration|(No)?(File|Dir)Exists)f?|New',
  ),
  blind('(Assertions.)?(Not)?ErrorIsf?', 'Is', 'Unwrap'),
  container('(Assertions.)?ErrorAsf?', AS),
];

/** By import path. The first entry that has a name applies. */
export const TABLE: Readonly<Record<string, readonly Entry[]>> = {
  cmp: [blind('Compare|Less|Or')],
  'container/heap': [
    blind('Init|Fix'),
    container('Push', { calls: ['Push'] }),
    container('Pop|Remove', { calls: ['Pop'] }),
  ],
  'container/list': [container('.*')],
  'container/ring': [container('.*')],
  context: [container('WithValue|Context.Value', { keepsIn: 'context' }), container('With\\w+')],
  'encoding/asn1': [observer('asn1', '(Unm|M)arshal\\w*')],
  // Like a test for zero, `Size` visits every field and cannot tell their order. It can tell their widths.
  'encoding/binary': [
    observer('binary', 'Read|Write|Encode|Decode|Append'),
    { ...blind('Size'), exposure: 'comparedWithZero' },
  ],
  'encoding/gob': [observer('gob', 'Encoder.Encode'), observer('decoded', 'Decoder.Decode')],
  'encoding/json': [
    observer('json', 'Marshal|MarshalIndent|Encoder.Encode'),
    observer('decoded', 'Unmarshal|Decoder.Decode'),
  ],
  'encoding/xml': [observer('xml', 'Marshal|MarshalIndent|Encoder.Encode(Element)?')],
  errors: [blind('Is', 'Is', 'Unwrap'), blind('Unwrap', 'Unwrap'), container('Join'), container('As', AS)],
  fmt: [observer('formatted', '([FS]p|P)rint(f|ln)?|Append(f|ln)?|Errorf', { calls: ['Write'] })],
  'html/template': TEMPLATES,
  io: [
    blind(
      'Copy(N|Buffer)?|Read(All|Full|AtLeast)|WriteString',
      'Read',
      'Write',
      'ReadFrom',
      'WriteTo',
      'WriteString',
    ),
  ],
  iter: [container('Seq2?|Pull2?')],
  log: [observer('formatted', '(Logger.)?(Print|Fatal|Panic)(f|ln)?')],
  maps: [container('Copy|Insert', { keepsIn: 'arguments' }), container('.*')],
  'net/rpc': [observer('escapedWithMethods', '(Server.)?Register(Name)?')],
  reflect: [
    blind('DeepEqual|(Value|Type).(Kind|Len|NumField|NumMethod|Comparable|String)'),
    blind('Type.(Name|PkgPath|Implements)|StructField.IsExported'),
    blind('Value.(Is(Nil|Valid|Zero)|Can(Addr|Set|Interface)|Cap|Bool|Int|Uint|Float)'),
    container('ValueOf|TypeOf|TypeFor|PointerTo|Zero|Value.(Type|Index)|Type.Key'),
    container('Indirect|(Value|Type).Elem', { mark: 'element' }),
    observer('reflected', '(Value|Type).Field\\w*|VisibleFields', { mark: 'field' }),
    observer('reflectedIfExported', 'Value.(Interface|Set\\w*)|TypeAssert'),
    observer('size', 'Type.Size'),
    observer('reflectedWithMethods', '(Value|Type).(Method|Call|Recv|TryRecv)\\w*|Select'),
    observer('reflectedValue', 'Value.(Pointer|Unsafe\\w+)|NewAt|SliceAt'),
    observer('reflected', '.*'),
  ],
  runtime: [blind('KeepAlive'), container('SetFinalizer', { calls: ['()'] }), container('AddCleanup')],
  slices: [container('Insert|Replace', { keepsIn: 'arguments' }), container('.*')],
  sort: [blind('Sort|Stable|IsSorted|Slice(Stable|IsSorted)?')],
  sync: [container('Map..*', { hasKey: true }), container('Pool..*|OnceValues?')],
  'sync/atomic': [
    observer('atomic', '(Add|And|Or|Load|Store|Swap|CompareAndSwap)(Int|Uint)64'),
    container('(Add|Store|Swap|CompareAndSwap)(Pointer|Uintptr)', { keepsIn: 'arguments' }),
    container('Load(Pointer|Uintptr)|Value..*|Pointer(..*)?'),
  ],
  syscall: KERNEL,
  testing: [blind('\\w+.(Error|Fatal|Log|Skip)f?')],
  'text/template': TEMPLATES,

  'github.com/davecgh/go-spew/spew': DUMPER,
  'github.com/google/go-cmp/cmp': [
    observer('dumped', 'Diff', { ...COMPARES, reportsInTests: true }),
    container('Equal', COMPARES),
    container('Comparer|Transformer|FilterValues|AllowUnexported', { keepsIn: 'package' }),
  ],
  'github.com/google/go-cmp/cmp/cmpopts': [container('(Ignore|Equate|Sort)\\w+', { keepsIn: 'package' })],
  'github.com/kr/pretty': DUMPER,
  'github.com/kylelemons/godebug/pretty': DUMPER,
  'github.com/sanity-io/litter': DUMPER,
  'github.com/stretchr/testify/assert': ASSERTIONS,
  'github.com/stretchr/testify/require': ASSERTIONS,
  'go.yaml.in/yaml/v2': YAML,
  'go.yaml.in/yaml/v3': YAML,
  'golang.org/x/sys/unix': KERNEL,
  'golang.org/x/sys/windows': KERNEL,
  'gopkg.in/yaml.v2': YAML,
  'gopkg.in/yaml.v3': YAML,
};

/** The functions of the table that look at every field of an `any`, in whatever order. */
export const COMPARES_DEEPLY = /(Equal|Exactly|Diff|Compare|Zero|Empty|Contains|Subset|ElementsMatch)f?$/;

/** The types whose values share one node with their contents, besides generic ones of the table. */
export const CONTAINER_TYPES = /^(sync\.(Map|Pool)|sync\/atomic\.Value|container\/\w+\.(List|Element|Ring))$/;

const found = new Map<string, Entry | null>();

export function entryFor(importPath: string, name: string): Entry | undefined {
  const path = withoutVendor(importPath);
  if (!Object.hasOwn(TABLE, path)) return undefined;
  const matches = ({ names }: Entry): boolean =>
    new RegExp(`^(${names.replace(/\.(?!\*)/g, '\\.')})$`).test(name);
  return remembered(found, `${path} ${name}`, () => TABLE[path]?.find(matches) ?? null) ?? undefined;
}
