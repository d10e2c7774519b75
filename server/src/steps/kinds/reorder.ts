// Before:         After:
//     a bool          a bool
//     n int64         b bool
//     b bool          n int64
import { movedItems } from '../../layout/best-order';
import { VERDICT_NAMES } from '../../protocol';
import type { Idea, Subject } from '../step';

export function reorder({ site, layout, reorder: proposal, verdict }: Subject): Idea[] {
  if (!proposal || verdict?.kind === 'pinned') return [];
  const { fields, name } = site.node;
  const ranks = new Map(fields.map((field, index) => [field, index]));
  const moved = movedItems(
    proposal.order.map((field) => ranks.get(field) ?? 0),
    () => 1,
  );
  const reasons = verdict?.reasons.filter((reason) => reason.verdict !== 'safe') ?? [];
  return [
    {
      fields: fields
        .filter((_, index) => moved.has(index))
        .flatMap(({ names }) => names.map((each) => each.name)),
      change: { removed: [], added: [] },
      size: proposal.after.size,
      message: (size) =>
        `Another order of its fields takes ${name} from ${layout.shape.size} to ${size} bytes.`,
      evidence: reasons.map(({ message, place }) => ({ message, place })),
      check: verdict && reasons[0] ? `Its ${VERDICT_NAMES[verdict.kind]}: ${reasons[0].message}.` : '',
    },
  ];
}
