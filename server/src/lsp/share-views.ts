// Where a struct's bytes go: its fields by size or, with a heap profile, by all that they take and own there.
import type { FieldView, LayoutView, ShareView } from '../protocol';
import { amount } from '../render/heap-phrases';
import { counted } from '../render/phrases';

const MOST_ROWS = 8;

/** A struct's part in a profile. */
export interface Holdings {
  objects: number;
  /** By the name of a field. */
  owned: ReadonlyMap<string, number>;
}

const sum = <Item>(items: readonly Item[], valueOf: (item: Item) => number): number =>
  items.reduce((total, item) => total + valueOf(item), 0);
const lengthOf = ({ bar }: ShareView): number => bar.inside + bar.owned;

export function shareViews({ size, fields }: LayoutView, holdings: Holdings | undefined): ShareView[] {
  if (!size) return [];
  const barOf = (bytes: number, owned: number): Pick<ShareView, 'size' | 'bar' | 'takes' | 'owns'> => ({
    size: bytes,
    bar: { inside: bytes * (holdings?.objects || 1), owned },
    takes: holdings?.objects ? amount(bytes * holdings.objects) : undefined,
    owns: owned > 0 ? amount(owned) : undefined,
  });

  function rowsOf(siblings: readonly FieldView[], prefix: string): ShareView[] {
    const all = siblings
      .filter((field) => field.size)
      .map(({ name, type, size, location, children, note }, index): ShareView => {
        const path = prefix + name;
        return {
          kind: 'field',
          key: name === '_' ? `${path}#${index}` : path,
          name,
          type,
          location,
          ...barOf(size ?? 0, holdings?.owned.get(path) ?? 0),
          // The words of a string, a slice or an interface come with a note, and are nobody's choice.
          children: children && !note ? rowsOf(children, `${path}.`) : undefined,
        };
      })
      .sort((a, b) => lengthOf(b) - lengthOf(a));
    const rest = all.length > MOST_ROWS + 1 ? all.splice(MOST_ROWS) : [];
    if (rest.length > 0)
      all.push({
        kind: 'rest',
        key: `${prefix}#rest`,
        name: counted(rest.length, 'more field'),
        ...barOf(
          sum(rest, (row) => row.size),
          sum(rest, ({ bar }) => bar.owned),
        ),
        children: rest,
      });
    const padding = sum(siblings, ({ paddingAfter }) => paddingAfter ?? 0);
    if (padding > 0)
      all.push({ kind: 'padding', key: `${prefix}#padding`, name: 'padding', ...barOf(padding, 0) });
    return all;
  }

  // Up to here the bars are in bytes.
  const rows = rowsOf(fields, '');
  const longest = Math.max(...rows.map(lengthOf));
  const scaled = ({ bar, children, ...row }: ShareView): ShareView => ({
    ...row,
    bar: { inside: bar.inside / longest, owned: bar.owned / longest },
    children: children?.map(scaled),
  });
  return rows.map(scaled);
}
