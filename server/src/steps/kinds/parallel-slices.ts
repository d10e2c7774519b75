// Before:                              After:
//     []struct{ key int64; ok bool }       keys []int64; oks []bool
import { totalSize } from '../../layout/shape';
import { smallestSizeOf } from '../../reorder/proposal';
import type { Task } from '../../reorder/reason';
import { elementUse } from '../field-uses';
import { namesOf } from '../phrases';
import { hopAt } from '../search';
import type { Idea, Subject } from '../step';

const MOST_SLICES = 4;
/** It changes every use of the struct, so it must save this share. */
const LEAST_SHARE = 0.2;
/** Without a profile, nothing shows that its slices are long. */
const LEAST_SHARE_UNSEEN = 1 / 3;

export function* parallelSlices({ site, layout, search, profile }: Subject): Task<Idea[]> {
  const fields = layout.fields.filter(({ shape }) => shape.size > 0);
  const size = totalSize(fields.map(({ shape }) => shape));
  if (
    fields.length > MOST_SLICES ||
    size > smallestSizeOf(layout) * (1 - (profile ? LEAST_SHARE : LEAST_SHARE_UNSEEN))
  )
    return [];
  const slice = yield* elementUse(site, search, 'slice');
  if (!slice) return [];
  const { name } = site.node;
  return [
    {
      fields: namesOf(fields),
      change: { removed: [], added: [], isSplit: true },
      size,
      message: () =>
        `As ${fields.length} parallel slices, one for each field, a []${name} takes ${size} bytes for each element instead of ${layout.shape.size}.`,
      evidence: [hopAt(slice.declaration, slice.node, `a slice of ${name}`)],
      check: 'The slices must be long, since each has a header and a block of its own.',
    },
  ];
}
