// What changed in size between two reports, and which field did it.
import { append } from '../../collections';
import { likelyName } from '../../packages/loader';
import { type Pair, pairsOf } from './report-pairs';
import { qualifiedName } from '../results';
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

export interface StructChange extends Pair {
  /** `unknown` where one of the reports has no size for it, or has it for another architecture. */
  change: 'grew' | 'shrank' | 'size-class' | 'pointer-bytes' | 'unknown';
  causes: FieldChange[];
}

export interface ReportDiff {
  /** Most growth first. */
  changes: StructChange[];
  added: SavedStruct[];
  removed: SavedStruct[];
}

const MOST_CAUSES = 50;

export function isForOneArchitecture({ before, after }: Pair): boolean {
  return before.target.arch === after.target.arch;
}

function isComparable(pair: Pair): boolean {
  return pair.before.size !== null && pair.after.size !== null && isForOneArchitecture(pair);
}

export function growthOf(pair: Pair): number {
  return isComparable(pair) ? (pair.after.size ?? 0) - (pair.before.size ?? 0) : 0;
}

function kindOf(pair: Pair): StructChange['change'] {
  if (!isComparable(pair)) return 'unknown';
  if (growthOf(pair) !== 0) return growthOf(pair) > 0 ? 'grew' : 'shrank';
  return pair.before.sizeClass === pair.after.sizeClass ? 'pointer-bytes' : 'size-class';
}

export function changesPointerBytes(pair: Pair): boolean {
  const [old, now] = [pair.before.pointerBytes, pair.after.pointerBytes];
  return typeof old === 'number' && typeof now === 'number' && old !== now && isComparable(pair);
}

export function diffReports(before: SavedReport, after: SavedReport): ReportDiff {
  const pairs = pairsOf(before.structs, after.structs);
  const changed = pairs.filter(
    (pair) =>
      pair.before.size !== pair.after.size ||
      pair.before.sizeClass !== pair.after.sizeClass ||
      changesPointerBytes(pair),
  );
  const byName = new Map<string, Pair[]>();
  for (const pair of changed.filter(isComparable))
    for (const name of [pair.after.name, qualifiedName(pair.after)]) append(byName, name, pair);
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
  const paired = new Set(pairs.flatMap((pair) => [pair.before, pair.after]));
  return {
    changes: changed
      .map((pair) => ({
        ...pair,
        change: kindOf(pair),
        causes: isForOneArchitecture(pair) ? causesOf(pair) : [],
      }))
      .sort((a, b) => growthOf(b) - growthOf(a)),
    added: after.structs.filter((struct) => !paired.has(struct)),
    removed: before.structs.filter((struct) => !paired.has(struct)),
  };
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
  const struct = after.fieldsOf ?? qualifiedName(after);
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
  const weightOf = ({ oldSize, newSize }: FieldChange): number => Math.abs((newSize ?? 0) - (oldSize ?? 0));
  const resized = withoutRenames(changes)
    .filter(({ oldSize, newSize, change }) => oldSize !== newSize || change === 'reordered')
    .sort((a, b) => weightOf(b) - weightOf(a));
  const kept = (first: Map<string, SavedField>, second: Map<string, SavedField>): string =>
    [...first.keys()].filter((key) => second.has(key)).join();
  const moves: FieldChange[] =
    kept(olds, nows) === kept(nows, olds) ? [] : [{ field: '', struct, change: 'reordered' }];
  return [...(resized.length > 0 ? resized : changes), ...moves];
}

/** A field that goes while one of its type comes, in the same struct, costs nothing. */
function withoutRenames(changes: readonly FieldChange[]): FieldChange[] {
  const rest = new Set(changes);
  for (const removed of changes.filter(({ change }) => change === 'removed')) {
    const renamed = [...rest].find(
      ({ change, struct, newType, newSize }) =>
        change === 'added' &&
        struct === removed.struct &&
        newType === removed.oldType &&
        newSize === removed.oldSize,
    );
    if (renamed && rest.delete(renamed)) rest.delete(removed);
  }
  return [...rest];
}

/** The first release did not say what a field holds, so there the type's text and the sizes must tell. */
function nestedIn(
  { after: holder }: Pair,
  old: SavedField,
  now: SavedField,
  changed: ReadonlyMap<string, Pair[]>,
): Pair | undefined {
  const fits = ({ before, after }: Pair): boolean =>
    (before.size ?? 0) * (now.size ?? 0) === (after.size ?? 0) * (old.size ?? 0);
  const only = (pairs: readonly Pair[]): Pair | undefined => (pairs.length === 1 ? pairs[0] : undefined);
  if (now.holds !== undefined) {
    const held = (changed.get(now.holds) ?? []).filter(fits);
    return only(held.filter(({ after }) => after.within === holder.within)) ?? only(held);
  }
  const [, qualifier, typeName = ''] =
    /^(?:\[[^\]]+\])*(?:([\p{L}\p{N}_]+)\.)?([\p{L}\p{N}_]+)/u.exec(now.type) ?? [];
  const candidates = (
    changed.get(typeName === 'struct' ? `${holder.name}.${now.name}` : typeName) ?? []
  ).filter((pair) => fits(pair) && (qualifier !== undefined) !== (pair.after.package === holder.package));
  const likely = candidates.filter(({ after }) =>
    qualifier === undefined ? after.file === holder.file : likelyName(after.package) === qualifier,
  );
  return only(likely) ?? only(candidates);
}
