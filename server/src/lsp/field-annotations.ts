import type { Annotated, FieldReport } from '../analysis/results';
import type { Position } from '../protocol';
import { fieldSummary, shorten } from '../render/phrases';

export interface FieldAnnotation {
  id: string;
  /** The end of the line. */
  position: Position;
  label: string;
  unknown?: string;
}

/** One for each line on which fields of a struct start. */
export function fieldAnnotations(
  { id, fields, lineEnds }: Annotated,
  showPadding: boolean,
): FieldAnnotation[] {
  const lines = new Map<number, { position: Position; fields: FieldReport[] }>();
  for (const [index, position] of lineEnds.entries()) {
    const line = lines.get(position.line) ?? { position, fields: [] };
    line.fields.push(...fields.slice(index, index + 1));
    lines.set(position.line, line);
  }
  return Array.from(lines.values(), (line) => {
    const labels = line.fields.map(
      (field) => `${line.fields.length > 1 ? `${field.name} ` : ''}${fieldSummary(field, showPadding)}`,
    );
    return {
      id,
      position: line.position,
      label: shorten(labels.join(', '), 100),
      unknown: line.fields.find((field) => field.unknown)?.unknown,
    };
  });
}
