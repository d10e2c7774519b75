// Which struct of one report is which of another.
import { append } from '../../collections';
import type { SavedStruct } from './saved-report';

export interface Pair {
  before: SavedStruct;
  after: SavedStruct;
}

const nameOf = (struct: SavedStruct): string => `${struct.package} ${struct.name} ${struct.scope}`;
const fileOf = ({ file }: SavedStruct): string => file.slice(file.lastIndexOf('/') + 1);
const homeOf = (struct: SavedStruct): string => struct.within ?? '';
const fieldNamesOf = ({ fields }: SavedStruct): string =>
  fields
    .map(({ name }) => name)
    .sort()
    .join();
const fieldsOf = ({ fields }: SavedStruct): string =>
  fields.map(({ name, type }) => `${name} ${type}`).join();

/** What must agree besides the name, the closest likeness first. */
const LIKENESSES = [
  [fileOf, homeOf, fieldsOf],
  [homeOf, fieldsOf],
  [fileOf, homeOf, fieldNamesOf],
  [fileOf, homeOf],
  [homeOf],
  [fileOf, fieldsOf],
  [fieldsOf],
  [fileOf, fieldNamesOf],
  [fieldNamesOf],
  [fileOf],
  [],
];

/** Local and anonymous structs share names, so a changed one is the same only in the same declaration. */
function mayBeSame(before: SavedStruct, after: SavedStruct): boolean {
  if ((after.scope === 'package' && after.name !== '_') || fieldsOf(before) === fieldsOf(after)) return true;
  if (before.within && after.within && before.within !== after.within) return false;
  return before.fields.some((old) => after.fields.some(({ name }) => name === old.name));
}

/** A struct may have moved to another line or file, and a new namesake must not make its neighbours seem changed. */
export function pairsOf(before: readonly SavedStruct[], after: readonly SavedStruct[]): Pair[] {
  const partners = new Map<SavedStruct, SavedStruct>();
  const unpaired = new Set(before);
  for (const parts of LIKENESSES) {
    const keyOf = (struct: SavedStruct): string => [nameOf, ...parts].map((part) => part(struct)).join('\n');
    const waiting = new Map<string, SavedStruct[]>();
    for (const struct of unpaired) append(waiting, keyOf(struct), struct);
    for (const struct of after.filter((each) => !partners.has(each))) {
      const alike = waiting.get(keyOf(struct)) ?? [];
      const index = alike.findIndex((old) => mayBeSame(old, struct));
      const [partner] = index < 0 ? [] : alike.splice(index, 1);
      if (partner && unpaired.delete(partner)) partners.set(struct, partner);
    }
  }
  return after.flatMap((struct) => {
    const partner = partners.get(struct);
    return partner ? [{ before: partner, after: struct }] : [];
  });
}
