// The ways to shrink a struct, in words and as JSON, for `report`, `heap` and `fix`.
import type { Hop } from '../analysis/results';
import type { StepPlan } from '../analysis/steps/fix';
import type { Step } from '../analysis/steps/results';
import { bytes } from '../bytes';
import type { StepKind } from '../protocol';
import { savingAmount } from './heap-phrases';
import { escapeMarkdown } from './markdown';
import { counted, displayLine, displayPath, displayPlace, printable } from './phrases';

const MOST_PLACES = 3;

const TITLES: Readonly<Record<StepKind, (fields: string) => string>> = {
  reorder: () => 'Reorder the fields',
  'narrow-type': (fields) => `Narrow the type of ${fields}`,
  'lazy-map': (fields) => `Make ${fields} on the first write`,
  'unread-field': (fields) => `Remove ${fields}`,
  'cold-fields': (fields) => `Move ${fields} behind a pointer`,
  'inline-pointer': (fields) => `Hold ${fields} by value`,
  'bool-flags': () => 'Pack the bools into bits',
  'time-as-integer': (fields) => `Store ${fields} as int64`,
  'parallel-slices': () => 'Keep one slice for each field',
};

export function titleOf({ kind, fields }: Pick<Step, 'kind' | 'fields'>): string {
  return TITLES[kind](fields.length > 2 ? counted(fields.length, 'field') : fields.join(' and '));
}

/** `4.8 MB` with a profile, and else `16 bytes each` */
export function worthOf({ saving, savedPerObject }: Step): string {
  return saving ? savingAmount(saving) : `${bytes(savedPerObject)} each`;
}

/** How to take the step, what to check, and where to look. */
function detailsOf(step: Step, struct: string, base: string): string[] {
  const { kind, hasEdit, mayHaveEdit, obstacle, check, evidence } = step;
  const command = `gostruct fix ${kind === 'reorder' ? '' : `--step ${kind} `}--type ${struct} ./...`;
  const places = [...new Set(evidence.map((hop) => displayLine(hop.place, base)))];
  const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : '';
  return [
    hasEdit && (kind !== 'reorder' || !check) && `To apply it: ${command}`,
    obstacle && `No automatic edit, since ${obstacle.message} (${displayLine(obstacle.place, base)}).`,
    check && `Check: ${check}`,
    mayHaveEdit && `To check that and apply it: ${command}`,
    places.length > 0 && `See ${places.slice(0, MOST_PLACES).join(', ')}${more}.`,
  ].filter((line) => typeof line === 'string' && line !== '') as string[];
}

export function stepsAsText(steps: readonly Step[], struct: string, base: string): string[] {
  return steps.flatMap((step) =>
    [
      `${step.kind}, ${worthOf(step)}: ${step.message}`,
      ...detailsOf(step, struct, base).map((line) => `  ${line}`),
    ].map(printable),
  );
}

export function stepsAsMarkdown(steps: readonly Step[], struct: string, base: string): string[] {
  return steps.flatMap((step) => [
    `- **${step.kind}, ${escapeMarkdown(worthOf(step))}:** ${escapeMarkdown(step.message)}`,
    ...detailsOf(step, struct, base).map((line) => `  - ${escapeMarkdown(line)}`),
  ]);
}

export function stepsAsJson(steps: readonly Step[], base: string): object[] {
  const located = ({ message, place }: Hop): object => ({
    message,
    file: displayPath(place.path, base),
    line: place.range.start.line + 1,
  });
  return steps.map(
    ({
      kind,
      fields,
      size,
      sizeClass,
      saving,
      savedPerObject,
      hasEdit,
      message,
      check,
      evidence,
      obstacle,
    }) => ({
      kind,
      fields,
      size,
      sizeClass,
      savedBytes: saving?.bytes ?? savedPerObject,
      hasEdit,
      message,
      check: check || undefined,
      obstacle: obstacle && located(obstacle),
      evidence: evidence.map(located),
    }),
  );
}

export function renderStepSummary({ steps, files }: StepPlan, base: string, isApplied: boolean): string {
  const verb = isApplied ? 'changed' : 'would change';
  const lines = steps.map(({ name, place, step }) => {
    const { obstacle, fields, hasEdit } = step;
    const what = `${fields.map((field) => `${name}.${field}`).join(', ')} (${worthOf(step)})`;
    const because = obstacle ? `, since ${obstacle.message} (${displayLine(obstacle.place, base)})` : '';
    return `${displayPlace(place, base)}: ${printable(hasEdit ? `${verb} ${what}. ${step.message}` : `left ${what}${because}`)}`;
  });
  const made = steps.filter(({ step }) => step.hasEdit);
  const total = `${verb} ${counted(new Set(made.map(({ place }) => displayPlace(place, base))).size, 'struct')} in ${counted(files.length, 'file')}${made.length < steps.length ? `; left ${steps.length - made.length}` : ''}`;
  const [smaller] = made.filter(({ step }) => step.change.removed.length > 0);
  const budget =
    smaller &&
    `To keep it so, put //gostruct:size ${smaller.step.size} on the line above ${printable(smaller.name)}.`;
  return `${[...lines, total, ...(budget ? [budget] : [])].join('\n')}\n`;
}
