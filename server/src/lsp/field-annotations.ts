import { append } from '../collections';
import type { Annotated, FieldReport } from '../analysis/results';
import type { Position } from '../protocol';
import { fieldSummary, shorten } from '../render/phrases';
import type { Scope } from './session';

export interface FieldAnnotation {
  position: Position;
  label: string;
  isPadded: boolean;
  unknown?: string;
}

/** A hint stands after each type, and a lens above each line on which fields start. */
export function fieldAnnotations(
  { id, fields }: Annotated,
  { path, settings, analysis }: Scope,
): FieldAnnotation[] {
  const { showPadding, showPaddedFieldsOnly, inlineAnnotationStyle } = settings;
  const places = new Map<string, { position: Position; field: FieldReport }[]>();
  for (const [index, { start, end }] of analysis().fieldExtents(path, id).entries()) {
    const position = inlineAnnotationStyle === 'inlayHint' ? end : { line: start.line, character: 0 };
    const field = fields[index];
    if (field) append(places, `${position.line} ${position.character}`, { position, field });
  }
  return [...places.values()].flatMap((together) => {
    const shown = together.filter(({ field }) => !showPaddedFieldsOnly || field.paddingAfter);
    const labels = shown.map(
      ({ field }) => `${together.length > 1 ? `${field.name} ` : ''}${fieldSummary(field, showPadding)}`,
    );
    return shown.slice(0, 1).map(({ position }) => ({
      position,
      label: shorten(labels.join(', '), 100),
      isPadded: showPadding && shown.some(({ field }) => field.paddingAfter),
      unknown: shown.find(({ field }) => field.unknown)?.field.unknown,
    }));
  });
}
