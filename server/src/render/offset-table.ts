// The offset table of hovers and text reports. syntaxes/ has the grammar that colours it.
import type { FieldReport, Figures } from '../analysis/results';
import { counted, printable, shorten } from './phrases';

export interface TableLine {
  kind: 'heading' | 'field' | 'padding' | 'boundary' | 'unknown';
  text: string;
}

const LONGEST_TYPE = 60;

/** The largest holes with the field on either side. Without a hole, the first fields. */
export function aroundHoles(fields: readonly FieldReport[], mostHoles: number): Set<FieldReport> {
  const holes = [...fields.entries()]
    .filter(([, { paddingAfter }]) => paddingAfter)
    .sort(([, a], [, b]) => (b.paddingAfter ?? 0) - (a.paddingAfter ?? 0))
    .slice(0, mostHoles)
    .flatMap(([index]) => fields.slice(index, index + 2));
  const firstUnknown = fields.filter(({ unknown }) => unknown).slice(0, 1);
  return new Set([...(holes.length > 0 ? holes : fields.slice(0, mostHoles * 2)), ...firstUnknown]);
}

export function offsetTable({ fields, cacheLine }: Figures, excerpt?: ReadonlySet<FieldReport>): TableLine[] {
  if (fields.length === 0) return [];
  const shown = excerpt ? fields.filter((field) => excerpt.has(field)) : fields;
  const widthOf = (heading: string, figures: (number | null)[]): number =>
    figures.reduce<number>((width, figure) => Math.max(width, String(figure ?? '').length), heading.length);
  const offsetWidth = widthOf(
    'offset',
    shown.map(({ offset, size }) => (offset ?? 0) + (size ?? 0)),
  );
  const sizeWidth = widthOf(
    'size',
    shown.map(({ size }) => size),
  );
  const lines: TableLine[] = [];
  const add = (
    kind: TableLine['kind'],
    offset: string | number,
    size: string | number,
    label: string,
  ): number =>
    lines.push({
      kind,
      text: `${String(offset).padStart(offsetWidth)}  ${String(size).padStart(sizeWidth)}  ${printable(label)}`,
    });

  add('heading', 'offset', 'size', 'field');
  let line = 0;
  let next = 0;
  const passOver = (upTo: number): void => {
    if (upTo > next) add('heading', '', '', `… ${counted(upTo - next, 'more field')}`);
    next = upTo + 1;
  };
  for (const field of shown) {
    const { name, type, offset, size, paddingAfter, unknown } = field;
    passOver(fields.indexOf(field, next));
    if (!excerpt && offset !== null && Math.floor(offset / cacheLine) > line) {
      line = Math.floor(offset / cacheLine);
      lines.push({ kind: 'boundary', text: `------ cache line ${line}, offset ${line * cacheLine} ------` });
    }
    add(
      unknown ? 'unknown' : 'field',
      offset ?? '?',
      size ?? '?',
      `${name} ${shorten(type, LONGEST_TYPE)}${unknown ? ` (unknown: ${unknown})` : ''}`,
    );
    if (paddingAfter) add('padding', (offset ?? 0) + (size ?? 0), paddingAfter, '(padding)');
  }
  passOver(fields.length);
  return lines;
}
