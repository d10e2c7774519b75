// The packages whose calls are judged by name, and whose source is not followed. All of the standard library is.
// A call that no rule names uses nothing, and may hand back what it was given. Loggers, codecs and drivers keep
// gaining functions, so their rules end in one for all others.
import { remembered } from '../../collections';
import { withoutVendor } from '../../packages/modules';
import type { ExposureName } from './exposures';
import { LOGGERS } from './known-loggers';
import { ALL, type KnownPackage, otherwise, type Rule, uses, withOnePool } from './rules';

/** `MarshalJSON` and its like are what a codec calls, and belong to whoever implements them. */
const ENCODES =
  /^(?!Marshal(JSON(To)?|YAML|XML(Attr)?|TOML|BSON(Value)?|CBOR|Msgpack)$)((Must)?Marshal\w*|Encode\w*|Dump(All)?|ValueToNode|WriteVal)$/;
const DECODES = /^((Must)?(Unmarshal|Decode)\w*)$/;
const NO_DECODER = /^(?!\w*(nmarshal|Decode)|(Load|Read|Parse)|\w*ToVal(ue)?$)/;
const ENCODES_OR_DECODES = /^((Un|Must)?[mM]arshal\w*|(En|De)code\w*|(Un)?[pP]ack\w*|(Des|S)erialize)$/;
const FOR_TESTS = /^testing$|\/(testify|go-cmp|gomega|quicktest|gomock)(\/|$)|^gotest\.tools/;

function codec(exposure: ExposureName): Rule[] {
  return [uses(ENCODES, exposure), otherwise(NO_DECODER)];
}

const DIFFS: Rule = { ...uses(/^([FLP]diff|Diff|Compare)$/, 'dumped'), isOutsideTests: true };

const CHAINS: readonly Rule[] = [
  { names: /^As$/, effect: 'as' },
  { names: /^AsType$/, effect: 'asType' },
  { names: /^Is(Any)?$/, effect: 'is' },
  { names: /^Unwrap/, effect: 'unwrap' },
];

const RESULTS = [
  ['signature', 'first'],
  ['value', ''],
] as const;

const KNOWN_PACKAGES: readonly KnownPackage[] = [
  ...LOGGERS,
  [/\/go-errors\/errors$/, uses(/f$|^(New|Wrap(Prefix)?)$/, 'printed'), ...CHAINS],
  [
    /\/(pkg|cockroachdb)\/errors(\/|$)|\/xerrors$|\/redact(\/|$)/,
    uses(/f$|^[FS]?[pP]rint|^(Safe|Unsafe)$/, 'printed'),
    ...CHAINS,
  ],
  [
    /\/go-spew\/spew$|\/(kr|godebug)\/pretty$|\/litter$|^go\/ast$/,
    uses(/[pP]rint|[dD]ump|^((New)?Formatter|Errorf|Log(f|ln)?)$/, 'dumped'),
    DIFFS,
  ],
  [
    /^(text|html)\/template$/,
    uses(/^Execute(Template)?$/, 'template'),
    { ...uses(/^Funcs$/, 'template'), through: RESULTS },
    uses(/Escaper$/, 'printed'),
  ],
  [/^net\/textproto$/, uses(/^(PrintfLine|Cmd)$/, 'printed')],
  [/^expvar$/, { ...uses(/^(Publish|Set|String)$/, 'json'), through: RESULTS }],
  [
    /^net\/rpc$/,
    uses(/^(Call|Go)$/, 'rpc'),
    {
      ...uses(/^Register/, 'rpc'),
      through: [
        ['method', ''],
        ['signature', 'in'],
      ],
    },
  ],
  [/^encoding\/binary$/, uses(/^(Read|Write|Encode|Decode|Append)$/, 'binary')],
  [/^encoding\/json/, uses(ENCODES, 'json')],
  [/[/-]json(iter)?(\/v\d+)?$|\/json-iterator\/|\/sonic$/, ...codec('json')],
  [/^encoding\/xml$/, uses(ENCODES, 'xml')],
  [/^encoding\/gob$/, uses(ENCODES, 'gob')],
  [/^encoding\/asn1$/, uses(ENCODES_OR_DECODES, 'asn1')],
  // These go by way of JSON.
  [/^sigs\.k8s\.io\/yaml$|\/ghodss\/yaml$/, ...codec('json')],
  [/[/-]yaml([./]v\d+)?$/, ...codec('yaml')],
  [/\/pelletier\/go-toml\/v2$/, ...codec('tomlByText')],
  [/[/-]toml(\/v\d+)?$/, ...codec('toml')],
  [/\/bson$/, ...codec('bson')],
  [/\/cbor(\/|$)/, ...codec('cbor')],
  [
    /\/msgpack([./]|$)/,
    uses(/^(Marshal|Encode)\w*AsArray$/, 'asArray'),
    { ...uses(/^(UseArrayEncodedStructs|StructAsArray)$/, 'mayBeArray'), exposesKept: true },
    { ...uses(/^Encode(Multi|Value|Map(Sorted)?)?$/, 'msgpack'), pool: 'keeps' },
    uses(DECODES, 'mayBeArray'),
    ...codec('msgpack'),
  ],
  [/\/(ugorji\/go|go-msgpack(\/v\d+)?)\/codec$/, uses(/^(Must)?(En|De)code/, 'mayBeArray'), otherwise()],
  [/\/(gocsv|csvutil)$/, uses(ENCODES_OR_DECODES, 'csv')],
  [/\/rlp$/, uses(ENCODES_OR_DECODES, 'rlp')],
  [/\/(struc|restruct|go-xdr|xdr\d?|borsh-go|crypto\/ssh)(\/xdr\d?)?$/, uses(ENCODES_OR_DECODES, 'packed')],
  [
    /\/jackc\/pgx(\/v\d+)?$/,
    uses(/StructByPos$/, 'byPosition', 'compositeColumns'),
    uses(/StructByName/, 'compositeColumns'),
    uses(/^(RowTo(AddrOf)?|ForEachRow)$/, 'compositeTarget'),
    uses(/^\.Arguments$/, 'composite'),
    { ...uses(/^CopyFrom$/, 'composite'), through: [['method', '...Values'], ...RESULTS] },
    otherwise(/Scan/, ['compositeTarget']),
    otherwise(/^(?!Collect|AppendRows)/, ['composite']),
  ],
  [
    /^syscall$|^golang\.org\/x\/sys\/(unix|windows)$/,
    uses(/^((Raw|AllThreads)?Syscall\w*|Call|\w+Ptr)$/, 'systemCall'),
    { ...uses(/^NewCallback/, 'calledBack'), through: [['signature', 'in']] },
  ],
  [
    /^sync\/atomic$/,
    uses(/^(Add|And|Or|Load|Store|Swap|CompareAndSwap)(Int|Uint)64$/, 'atomic'),
    { names: /^(Store|Swap|CompareAndSwap)/, effect: 'store' },
  ],
  [
    /^sync$/,
    { names: /^Put$/, effect: 'store' },
    { names: /Store$|Swap$/, effect: 'store', hasKeys: true },
    { names: /^Range$/, effect: 'visit', hasKeys: true },
  ],
  [
    /^container\/(list|ring)$/,
    { names: /^(Push|Insert|Link)/, effect: 'store', givesPart: true },
    { names: /^Do$/, effect: 'visit' },
    { names: /^(Front|Back|Next|Prev|Move|Unlink|Init)$/, givesPart: true },
  ],
  [/^container\/heap$/, { names: /^(Push|Pop|Remove)$/, effect: 'heap' }],
  [/^(maps|slices)$/, { names: /^(Copy|Insert|Replace)$/, effect: 'store' }],
  [/^errors$/, ...CHAINS],
  [
    /^context$/,
    { names: /Value$/, effect: 'context' },
    { names: /^With.*Cause$/, pool: 'keeps' },
    { names: /^Cause$/, pool: 'gives' },
  ],
  [
    /^testing\/quick$/,
    { ...uses(/^Value$/, 'random'), through: [] },
    { ...uses(/^Check/, 'random'), through: [['signature', 'in']] },
  ],
  [/^database\/sql$/, uses(/^((Exec|Query(Row)?)(Context)?|Named)$/, 'sqlArgument')],
  [
    /\/sqlx$/,
    { ...uses(/^((Must)?Exec|Query(Row)?x?|In)(Context)?$/, 'sqlArgument'), leading: ['sqlArgumentsByName'] },
    { ...uses(/^(Get|Select)(Context)?$/, 'sqlArgument'), leading: [], last: ['sqlArgumentsByName'] },
    { ...uses(/^Named(Exec|Query)(Context)?$/, 'sqlArgumentsByName'), givesNothingBack: true },
    { ...uses(/^(Bind)?Named$/, 'sqlArgumentsGiven'), givesNothingBack: true },
  ],
  [/^database\/sql\/driver$/, uses(/^ConvertValue$/, 'printed')],
  [/^hash\/(crc|adler)/, { names: /^(Sum|Checksum|Update)/, effect: 'checksum' }],
  [/^reflect$/, { names: ALL, effect: 'reflect' }],
  [
    /^hash(\/(?!maphash)|$)|^crypto\/(md5|sha\d+|hmac)$|\/(xxhash|xxh3|murmur3|blake2[bs]|blake3|highwayhash|sha3)(\/|$)/,
    { names: /^(Sum|Checksum|Hash|Update|Write)/, effect: 'hash' },
  ],
  [
    /\/testify\/mock$/,
    { names: /^(Return|(Method)?Called)$/, pool: 'keeps' },
    { names: /^(Get|Error)$/, pool: 'gives' },
    { names: /^MatchedBy$/, effect: 'callsBack' },
  ],
  [
    /\/testify\/(assert|require|suite)$/,
    { names: /EqualValuesf?$/, effect: 'converts' },
    { names: /ErrorIsf?$/, effect: 'is' },
    { names: /ErrorAsf?$/, effect: 'as' },
    { ...uses(/^(Not)?Regexpf?$/), leading: ['printed'] },
  ],
  [
    /\/gomock$/,
    { names: /^Return$/, pool: 'keeps' },
    { names: /^Call$/, pool: 'exchanges' },
    { names: /^(Do(AndReturn)?|Cond)$/, effect: 'callsBack' },
    { names: /^RecordCall/, matchesBy: 'Matches' },
    { names: /^Matches$/, pool: 'keeps', matchesBy: 'Matches' },
  ],
  [
    /\/gomega(\/|$)/,
    ...withOnePool(
      'gomega',
      { names: /^(Expect(WithOffset)?|Ω|WithArguments)$/, pool: 'keeps' },
      { names: /^(Eventually|Consistently)/, pool: 'keeps', through: RESULTS, effect: 'callsBack' },
      { names: /^(To|Should|NotTo)(Not)?$/, matchesBy: 'Match' },
      { names: /^Match$/, pool: 'keeps', matchesBy: 'Match' },
      { names: /^(Receive|ContainElement)$/, effect: 'receives' },
      { names: /^BeComparableTo$/, pool: 'keeps', feeds: 'cmp' },
      { names: /^MatchError/, seeks: 'argument', effect: 'callsBack' },
      { names: /^PanicWith$/, effect: 'recovers' },
      { names: /^BeEquivalentTo$/, effect: 'converts' },
      { ...uses(/^RespondWithJSONEncoded/, 'json'), givesNothingBack: true },
      { names: ALL, effect: 'callsBack' },
    ),
  ],
  [
    /\/go-cmp\/cmp(\/cmpopts)?$/,
    ...withOnePool(
      'cmp',
      { ...DIFFS, pool: 'keeps' },
      { names: /^Equal$/, pool: 'keeps' },
      { names: /^EquateErrors$/, seeks: 'pool' },
      { names: /^(Comparer|FilterValues|Sort|Ignore(Slice|Map))|Transformer$/, effect: 'callsBack' },
    ),
  ],
  // These go by name, or only compare. What a failing test prints is no output of the program.
  [/\/(mapstructure|scany|protobuf)(\/|$)|\/sqlx\/types$/],
  [FOR_TESTS],
];

/** Its source is followed, since it calls functions with values. What it prints is the report of a test. */
export const TEST_RUNNER = /\/(onsi|bsm)\/ginkgo(\/|$)/;

/** Types of the standard library that hold what is put into them, as a map does. */
export const CONTAINERS: ReadonlySet<string> = new Set([
  ...['sync.Map', 'sync.Pool', 'sync/atomic.Value'],
  ...['container/list.List', 'container/list.Element', 'container/ring.Ring'],
]);

/** A dependency is taken to do nothing with a value of these interfaces but call its methods. */
export const PLUMBING = /^(context|io|io\/fs|net|net\/http)\./;

/** A library's wrapper around an error has no token of its own, and may have these methods where the error has not. */
export const WRAPPER_METHODS =
  /^(Cause|Timeout|Temporary|Format|(Safe)?FormatError|SafeDetails|(Error)?Stack(Trace|Frames)?|Callers)$/;

/** The key of the type in which zap carries a value to a logger. */
export const LOG_FIELD = /\tzapcore\tField$/;

/** The keys of the types in which slog hands a logged value to a handler. */
export const LOG_ENTRY = /\tslog\t(Value|Attr)$/;

interface Library {
  rules: readonly Rule[] | null;
  /** By the name of a function; null where none applies. */
  chosen: Map<string, Rule | null>;
}

const libraries = new Map<string, Library>();

function libraryAt(importPath: string): Library {
  const [pattern, ...rules] = KNOWN_PACKAGES.find(([path]) => path.test(withoutVendor(importPath))) ?? [];
  return { rules: pattern ? rules : null, chosen: new Map() };
}

/** Gives null for a package that is not in the table. */
export function rulesOf(importPath: string): readonly Rule[] | null {
  return remembered(libraries, importPath, libraryAt).rules;
}

/** The rule that names it, or else the one for all others. */
export function anyRuleFor(importPath: string, name: string): Rule | undefined {
  const { rules, chosen } = remembered(libraries, importPath, libraryAt);
  if (!rules) return undefined;
  let rule = chosen.get(name);
  if (rule === undefined) chosen.set(name, (rule = firstFor(name, rules)));
  return rule ?? undefined;
}

/** The rule that names it. */
export function ruleFor(importPath: string, name: string): Rule | undefined {
  const rule = anyRuleFor(importPath, name);
  return rule?.isCatchAll ? undefined : rule;
}

/** Whether even the methods of its interfaces do no more than its rules say. */
export function hasOnlyKnownUses(importPath: string): boolean {
  return rulesOf(importPath)?.length === 0 || isOnlyForTests(importPath);
}

/** go-cmp is not, since programs use it too. */
export function isOnlyForTests(importPath: string): boolean {
  return FOR_TESTS.test(importPath) && !importPath.includes('/go-cmp/');
}

/** Whether it is a method such as `Errorf` of `testing.TB`. */
export function reportsToTest(importPath: string, name: string): boolean {
  return /^(Error|Fatal|Log|Skip)f?$/.test(name) && FOR_TESTS.test(importPath);
}

function firstFor(name: string, rules: readonly Rule[]): Rule | null {
  return rules.find(({ names }) => names.test(name)) ?? null;
}
