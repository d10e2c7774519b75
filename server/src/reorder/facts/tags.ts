// A tag shows what a struct is used for, even where the call is out of sight.
import { tagEntries } from '../../syntax/words';
import type { ExposureName } from './exposures';

const BY_KEY: readonly [keys: RegExp, ExposureName | 'itself'][] = [
  [/^(json|yaml|toml|bson|cbor|msgpack|xml|asn1|csv|rlp)$/, 'itself'],
  [/^(struc|struct|binary|bin|xdr|borsh|sshtype|tls|ssz-size|ssz-max|serialize)$/, 'packed'],
  [/^(gorm|xorm|bun|pg|parquet|parser|arg|kong|help|long|hcl|positional-arg.*)$/, 'tagged'],
];

export function exposuresOfTag(tag: string | undefined): ExposureName[] {
  const entries = tagEntries(tag);
  // A grammar, and the argument of a command, may be written with no key.
  if (entries.length === 0) return /@|\barg\b/.test(tag ?? '') ? ['tagged'] : [];
  return entries.flatMap(([key, value]): ExposureName[] => {
    const options = value.split(',');
    if (['toarray', 'as_array', 'asArray'].some((option) => options.includes(option))) return ['asArray'];
    if (key === 'xml' && options.includes('attr', 1)) return ['xmlAttributes'];
    const [, exposure] = BY_KEY.find(([keys]) => keys.test(key)) ?? [];
    return !exposure || value === '-' ? [] : [exposure === 'itself' ? (key as ExposureName) : exposure];
  });
}
