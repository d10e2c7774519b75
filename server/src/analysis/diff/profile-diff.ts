// What each struct and field holds in one heap profile and in another.
import { qualifiedName } from '../results';
import type { SavedHeap, SavedOwner } from './saved-report';

export interface BytesChange {
  oldBytes: number;
  newBytes: number;
}

export interface OwnerChange extends BytesChange, Pick<SavedOwner, 'package' | 'name' | 'file' | 'line'> {
  oldObjects: number;
  newObjects: number;
  oldSize: number | null;
  newSize: number | null;
  fields: (BytesChange & { name: string })[];
}

export interface ProfileDiff extends BytesChange {
  sample: string;
  /** The largest change first. */
  changes: OwnerChange[];
  remarks: string[];
}

const BY_TYPE =
  "An earlier gostruct saved one of these files. It counts a field's maps and slices under their own types, so only the totals and the sizes compare well.";

export const growthIn = ({ oldBytes, newBytes }: BytesChange): number => newBytes - oldBytes;

export function diffProfiles(before: SavedHeap, after: SavedHeap): ProfileDiff {
  const changes = paired(before.structs, after.structs, qualifiedName).map(([struct, olds, nows]) => {
    const fieldsOf = (all: SavedOwner[]): NonNullable<SavedOwner['fields']> =>
      all.flatMap(({ fields = [] }) => fields);
    const fields = paired(fieldsOf(olds), fieldsOf(nows), ({ name }) => name).map(([{ name }, old, now]) => ({
      name,
      oldBytes: sum(old, 'bytes'),
      newBytes: sum(now, 'bytes'),
    }));
    return {
      package: struct.package,
      name: struct.name,
      file: struct.file,
      line: struct.line,
      oldBytes: sum(olds, 'bytes'),
      newBytes: sum(nows, 'bytes'),
      oldObjects: sum(olds, 'objects'),
      newObjects: sum(nows, 'objects'),
      oldSize: olds[0]?.size ?? null,
      newSize: nows[0]?.size ?? null,
      fields: largestFirst(fields.filter((field) => growthIn(field) !== 0)),
    };
  });
  const formats = new Set([...before.structs, ...after.structs].map(({ fields }) => fields === undefined));
  return {
    sample: after.sample,
    oldBytes: before.totalBytes,
    newBytes: after.totalBytes,
    changes: largestFirst(changes.filter((each) => growthIn(each) !== 0 || each.fields.length > 0)),
    remarks: formats.size > 1 ? [BY_TYPE] : [],
  };
}

/** Local structs can share a name, and then count as one. */
function paired<Item>(olds: Item[], nows: Item[], keyOf: (item: Item) => string): [Item, Item[], Item[]][] {
  const found = new Map<string, [Item, Item[], Item[]]>();
  for (const [side, items] of [
    [2, nows],
    [1, olds],
  ] as const)
    for (const item of items) {
      const entry = found.get(keyOf(item)) ?? [item, [], []];
      found.set(keyOf(item), entry);
      entry[side].push(item);
    }
  return [...found.values()];
}

function sum<Key extends string>(items: readonly Record<Key, number>[], key: Key): number {
  return items.reduce((total, item) => total + item[key], 0);
}

function largestFirst<Change extends BytesChange>(changes: Change[]): Change[] {
  return changes.sort((a, b) => Math.abs(growthIn(b)) - Math.abs(growthIn(a)));
}
