// What changed in size between two reports, and which field did it.
import { append } from '../collections';
import { likelyName } from '../packages/loader';
import type { SavedField, SavedReport, SavedStruct } from './saved-report';

export interface FieldChange {
  /** Through the nested structs, such as `config.limits.max`. */
  field: string;
  /** The struct that declares it, as `package.Name`. */
  struct: string;
  change: 'added' | 'removed' | 'retyped' | 'resized' | 'reordered';
  oldType?: string;
  newType?: string;
  oldSize?: number | null;
  newSize?: number | null;
}

interface Pair {
  before: SavedStruct;
  after: SavedStruct;
}

export interface StructChange extends Pair {
  /** `unknown` where one of the reports has no size for it. */
  change: 'grew' | 'shrank' | 'size-class' | 'unknown';
  causes: FieldChange[];
}

export interface ReportDiff {
  /** Most growth first. */
  changes: StructChange[];
  added: SavedStruct[];
  removed: SavedStruct[];
}

const MOST_CAUSES = 50;

export function diffReports(before: SavedReport, after: SavedReport): ReportDiff {
  const pairs = pairsOf(before.structs, after.structs);
  const changed = pairs.filter(
    ({ before, after }) => before.size !== after.size || before.sizeClass !== after.sizeClass,
  );
  const byName = new Map<string, Pair[]>();
  for (const pair of changed) append(byName, pair.after.name, pair);
  const known = new Map<Pair, FieldChange[]>();
  const causesOf = (pair: Pair): FieldChange[] => {
    // A damaged report could have a struct that holds itself.
    if (!known.has(pair))
      known
        .set(pair, [])
        .set(pair, fieldChanges(pair, (old, now) => nestedCauses(pair, old, now)).slice(0, MOST_CAUSES));
    return known.get(pair) ?? [];
  };
  const nestedCauses = (holder: Pair, old: SavedField, now: SavedField): FieldChange[] => {
    const nested = nestedIn(holder, old, now, byName);
    return (nested ? causesOf(nested) : []).map((cause) => ({
      ...cause,
      field: [now.name, cause.field].filter(Boolean).join('.'),
    }));
  };
  const growth = ({ before, after }: Pair): number =>
    before.size === null || after.size === null ? 0 : after.size - before.size;
  const kindOf = (pair: Pair): StructChange['change'] =>
    pair.before.size === null || pair.after.size === null
      ? 'unknown'
      : growth(pair) > 0
        ? 'grew'
        : growth(pair) < 0
          ? 'shrank'
          : 'size-class';
  const paired = new Set(pairs.flatMap((pair) => [pair.before, pair.after]));
  return {
    changes: changed
      .map((pair) => ({ ...pair, change: kindOf(pair), causes: causesOf(pair) }))
      .sort((a, b) => growth(b) - growth(a)),
    added: after.structs.filter((struct) => !paired.has(struct)),
    removed: before.structs.filter((struct) => !paired.has(struct)),
  };
}

/**
 * A struct may have moved to another line or file. Local and anonymous ones can share a name, so the closest likeness
 * goes first, and a new one among them does not make its neighbours seem changed.
 */
function pairsOf(before: readonly SavedStruct[], after: readonly SavedStruct[]): Pair[] {
  const name = (struct: SavedStruct): string => `${struct.package} ${struct.name} ${struct.scope}`;
  const file = (struct: SavedStruct): string => struct.file.slice(struct.file.lastIndexOf('/') + 1);
  const fields = (struct: SavedStruct): string =>
    struct.fields
      .map((field) => field.name)
      .sort()
      .join();
  const keys = [
    (struct: SavedStruct) => `${name(struct)} ${file(struct)} ${fields(struct)} ${struct.size}`,
    (struct: SavedStruct) => `${name(struct)} ${file(struct)} ${fields(struct)}`,
    (struct: SavedStruct) => `${name(struct)} ${fields(struct)}`,
    (struct: SavedStruct) => `${name(struct)} ${file(struct)}`,
    name,
  ];
  const partners = new Map<SavedStruct, SavedStruct>();
  const unpaired = new Set(before);
  for (const keyOf of keys) {
    const waiting = new Map<string, SavedStruct[]>();
    for (const struct of unpaired) append(waiting, keyOf(struct), struct);
    for (const struct of after.filter((each) => !partners.has(each))) {
      const alike = waiting.get(keyOf(struct)) ?? [];
      const sharesField = ({ fields: old }: SavedStruct): boolean =>
        old.some((field) => struct.fields.some((other) => other.name === field.name));
      const index = alike.findIndex((old) => struct.scope === 'package' || sharesField(old));
      const [partner] = index < 0 ? [] : alike.splice(index, 1);
      if (partner && unpaired.delete(partner)) partners.set(struct, partner);
    }
  }
  return after.flatMap((struct) => {
    const partner = partners.get(struct);
    return partner ? [{ before: partner, after: struct }] : [];
  });
}

/** Blank fields are told apart by their turn. */
function byKey(fields: readonly SavedField[]): Map<string, SavedField> {
  let blanks = 0;
  return new Map(fields.map((field) => [field.name === '_' ? `_${blanks++} ` : field.name, field]));
}

function fieldChanges(
  { before, after }: Pair,
  lookInside: (old: SavedField, now: SavedField) => FieldChange[],
): FieldChange[] {
  const [olds, nows] = [byKey(before.fields), byKey(after.fields)];
  const struct = `${after.package}.${after.name}`;
  const changes = [...new Set([...nows.keys(), ...olds.keys()])].flatMap((key): FieldChange[] => {
    const [old, now] = [olds.get(key), nows.get(key)];
    const figures = {
      field: (now ?? old)?.name ?? '',
      struct,
      oldType: old?.type,
      newType: now?.type,
      oldSize: old?.size,
      newSize: now?.size,
    };
    if (!old || !now) return [{ ...figures, change: now ? 'added' : 'removed' }];
    // A type of the same size may have another alignment, or gain a pointer.
    if (old.size === now.size) return old.type === now.type ? [] : [{ ...figures, change: 'retyped' }];
    const isSameType = old.type === now.type || [old, now].every(({ type }) => type.startsWith('struct'));
    const inside = isSameType ? lookInside(old, now) : [];
    return inside.length > 0 ? inside : [{ ...figures, change: isSameType ? 'resized' : 'retyped' }];
  });
  const resized = changes.filter(
    ({ oldSize, newSize, change }) => oldSize !== newSize || change === 'reordered',
  );
  const kept = (first: Map<string, SavedField>, second: Map<string, SavedField>): string =>
    [...first.keys()].filter((key) => second.has(key)).join();
  const moves: FieldChange[] =
    kept(olds, nows) === kept(nows, olds) ? [] : [{ field: '', struct, change: 'reordered' }];
  return [...(resized.length > 0 ? resized : changes), ...moves];
}

/** A report has a field's type as text, so the struct is known by its name, its package's likely name, and its sizes. */
function nestedIn(
  { after: holder }: Pair,
  old: SavedField,
  now: SavedField,
  changed: ReadonlyMap<string, Pair[]>,
): Pair | undefined {
  const [, qualifier, typeName = ''] =
    /^(?:\[[^\]]+\])*(?:([\p{L}\p{N}_]+)\.)?([\p{L}\p{N}_]+)/u.exec(now.type) ?? [];
  const fits = ({ before, after }: Pair): boolean =>
    (before.size ?? 0) * (now.size ?? 0) === (after.size ?? 0) * (old.size ?? 0) &&
    (qualifier !== undefined) !== (after.package === holder.package);
  const candidates = (
    changed.get(typeName === 'struct' ? `${holder.name}.${now.name}` : typeName) ?? []
  ).filter(fits);
  const likely = candidates.filter(({ after }) =>
    qualifier === undefined ? after.file === holder.file : likelyName(after.package) === qualifier,
  );
  return (likely.length === 1 ? likely : candidates.length === 1 ? candidates : [])[0];
}
