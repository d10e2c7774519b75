// What may tell a nil map from an empty one without naming the field.
import { isTestFile } from '../../../packages/build-constraints';
import type { Hop, Task } from '../../../reorder/reason';
import { isExported } from '../../../types/names';
import type { FieldLayout } from '../../../types/sizer';
import type { Subject } from '../../step';
import { type UnseenUse, unseenUses } from '../../unseen-uses';

const OF_LAYOUT_ALONE = /^(sizeof|size-printed|offsetof|atomic|public)$/;
const ENCODERS = /^(json|yaml|toml|bson|cbor|msgpack|gob|xml|xml-attributes|asn1|csv|rlp)$/;

export interface Witnesses {
  /** The first that rules the edit out. */
  first?: Hop;
  /** A deep comparison of two such structs, which `resets.ts` may leave as it is. */
  comparison?: Hop;
}

export function* witnessesOf(subject: Subject, field: FieldLayout): Task<Witnesses> {
  const { name } = field.name;
  const unseen = yield* unseenUses(subject.site, subject);
  const hop = (use: UnseenUse | undefined): Hop | undefined =>
    use && { place: use.place, message: inWords(use, subject.site.node.name) };
  const comparison = hop(unseen.find(({ code }) => code === 'compared'));
  const first = hop(unseen.find((each) => each.code !== 'compared' && canTell(each, name)));
  return { first, comparison };
}

/** A dependency is trusted to leave unexported fields alone, but one that a test calls may well compare them. */
function canTell({ code, place }: UnseenUse, name: string): boolean {
  if (OF_LAYOUT_ALONE.test(code)) return false;
  if (isExported(name) || code === 'decoded') return true;
  return code === 'escaped' ? isTestFile(place.path) : !ENCODERS.test(code) && code !== 'tag';
}

/** The index words its reasons for a reorder. */
function inWords({ code, message }: UnseenUse, struct: string): string {
  if (code === 'printed' || code === 'template') return `${struct} may be printed, which can show a nil map`;
  if (code.startsWith('compared')) return `${struct} is compared deeply, which tells nil from empty`;
  if (code === 'decoded') return `a decoder may make ${struct} without its map`;
  if (ENCODERS.test(code)) return `${struct} is encoded, which can show a nil map`;
  return code === 'reflect'
    ? `reflect can see the fields of ${struct}`
    : `${struct} is used as a whole: ${message}`;
}
