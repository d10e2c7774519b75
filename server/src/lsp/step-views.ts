// The ways to shrink a struct, in the panel's words.
import type { Annotated } from '../analysis/results';
import type { Review } from '../analysis/findings/review';
import type { Combined, Step } from '../analysis/steps/results';
import { hopView } from '../analysis/panel/struct-view';
import { bytes } from '../bytes';
import type { LayoutView, SampleKind, StepsView } from '../protocol';
import { savingAmount, verbOf } from '../render/heap-phrases';
import { titleOf } from '../render/steps';
import type { Scope, Session } from './session';

/** `frees 4.8 MB`, or without a profile `saves 16 bytes each` */
export function gainOf({ saving, savedPerObject }: Step, sample: SampleKind = 'inuse'): string {
  return saving ? `${verbOf(sample)} ${savingAmount(saving)}` : `saves ${bytes(savedPerObject)} each`;
}

function change(before: number | null, after: number): string {
  return before === after ? `${after}` : `${before} → ${after}`;
}

export function stepsView(
  session: Session,
  scope: Scope,
  struct: Annotated,
  review: Review | undefined,
  ticked: readonly string[],
): StepsView {
  const { steps, isSearching } = session.steps.known(scope, struct, review);
  const sample = session.heap.whatIf(struct)?.ranked.ranking.sample;
  const chosen = steps.filter(({ id }) => ticked.includes(id));
  const combined =
    chosen.length > 0
      ? scope.analysis().combined(scope.path, struct.id, chosen, session.steps.profileOf(struct))
      : undefined;
  const isRounded = ({ saving, savedPerObject, size }: Step): boolean =>
    !saving && savedPerObject !== (struct.size ?? 0) - size;
  const outside = chosen.reduce((sum, step) => sum + step.outside.each, 0);
  return {
    isSearching,
    steps: steps.map((step) => ({
      id: step.id,
      kind: step.kind,
      title: titleOf(step),
      summary: `${change(struct.size, step.size)} bytes · ${gainOf(step, sample)}${isRounded(step) ? ' on the heap' : ''}`,
      message: step.message,
      check: step.check,
      evidence: step.evidence.map((hop) => hopView(hop, session.locate)),
      hasEdit: step.hasEdit,
      obstacle: step.obstacle && hopView(step.obstacle, session.locate),
    })),
    together: combined && {
      summary: [
        `${change(struct.size, combined.size)} bytes`,
        `size class ${change(struct.sizeClass, combined.sizeClass)}`,
        combined.saving && sample
          ? `${verbOf(sample)} ${savingAmount(combined.saving)}`
          : outside > 0 && `and up to ${bytes(outside)} each outside the struct`,
      ]
        .filter(Boolean)
        .join(' · '),
      layout: chosen.some((step) => step.change.isSplit) ? undefined : layoutOf(combined),
    },
  };
}

function layoutOf({ size, sizeClass, fields }: Combined): LayoutView {
  return {
    size,
    sizeClass,
    align: null,
    padding: null,
    pointerBytes: null,
    heapBytes: null,
    fields: fields.map((field, index) => ({
      ...field,
      paddingAfter: (fields[index + 1]?.offset ?? size) - field.offset - field.size,
      pointers: 'none',
    })),
  };
}
