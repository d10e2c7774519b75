// A tag shows what a struct is used for, even where the call is out of sight.
import { tagEntries } from '../../syntax/words';
import type { ExposureName } from './exposures';

function meaning(exposure: ExposureName, keys: string): [string, ExposureName][] {
  return keys.split(' ').map((key) => [key, exposure]);
}

const BY_KEY = new Map<string, ExposureName>([
  ...(['json', 'yaml', 'toml', 'bson', 'cbor', 'msgpack', 'xml', 'asn1', 'csv', 'rlp'] as const).map(
    (name) => [name, name] as const,
  ),
  ...meaning('packed', 'struc struct binary bin xdr borsh sshtype tls ssz-size ssz-max serialize'),
  ...meaning('grammar', 'parser'),
  ...meaning('columns', 'gorm xorm bun pg parquet'),
  ...meaning('help', 'arg kong help long'),
]);

/** Of the fields that have one of these in common, the order counts. A group in the pattern tells sets apart. */
const SETS: readonly [key: RegExp, value: RegExp, ExposureName][] = [
  [/^gorm$/, /(?:^|;)\s*primary_?key\b/gi, 'compositeKey'],
  [/^gorm$/, /(?:^|;)\s*(?:unique_?)?index:(?:,(?:[^;]*,)?composite:)?(\w+)/gi, 'compositeKey'],
  [/^xorm$/, /\bpk\b|\b(?:index|unique)\((\w+)\)/gi, 'compositeKey'],
  [/^xorm$/, /\bextends\b/gi, 'byPosition'],
  [/^(bun|pg|sql|db)$/, /,\s*(?:pk|primarykey)\b|\bunique:(\w+)/g, 'compositeKey'],
  [/^arg$/, /^$|\bpositional\b/g, 'arguments'],
  [/^kong$/, /(?:^|,)arg\b/g, 'arguments'],
  [/^positional-arg-name$/, /^/g, 'arguments'],
  [/^hcl$/, /,label$/g, 'byPosition'],
];

/** A grammar, and a kong argument, may be written with no key. */
function entriesOf(tag: string | undefined): [string, string][] {
  const outside = tag?.slice(1, -1).replace(/[^\s:"]+:"(?:[^"\\]|\\.)*"/g, '') ?? '';
  const bare = /@[@A-Z("'!]/.test(outside) ? 'parser' : /(^|\s)arg(\s|$)/.test(outside) && 'arg';
  return bare ? [[bare, ''], ...tagEntries(tag)] : tagEntries(tag);
}

/** For each of a struct's tags. */
export function exposuresOfTags(tags: readonly (string | undefined)[]): ExposureName[][] {
  const firstMembers = new Map<string, number>();
  return tags.map((tag, field) =>
    (tag ? entriesOf(tag) : []).flatMap(([key, value]) => [
      ...exposuresOfEntry(key, value),
      ...SETS.flatMap(([keys, pattern, exposure], rule) =>
        (keys.test(key) ? [...value.matchAll(pattern)] : []).flatMap(([, name]) => {
          const first = firstMembers.get(`${rule} ${name}`) ?? field;
          firstMembers.set(`${rule} ${name}`, first);
          return first === field ? [] : [exposure];
        }),
      ),
    ]),
  );
}

function exposuresOfEntry(key: string, value: string): ExposureName[] {
  const options = value.split(',');
  if (['toarray', 'as_array', 'asArray'].some((option) => options.includes(option))) return ['asArray'];
  if (key === 'xml' && options.includes('attr', 1)) return ['xmlAttributes'];
  const exposure = BY_KEY.get(key);
  return exposure && value !== '-' ? [exposure] : [];
}

/** With go-flags, the fields of this field's type are the arguments. */
export function marksArguments(tag: string | undefined): boolean {
  return !!tag?.includes('positional-args') && tagEntries(tag).some(([key]) => key === 'positional-args');
}
