// The offset table of hovers and text reports. syntaxes/ has the grammar that colours it.
import type { Figures } from '../analysis/results';
import { printable, shorten } from './phrases';

export interface TableLine {
  kind: 'heading' | 'field' | 'padding' | 'boundary' | 'unknown';
  text: string;
}

const LONGEST_TYPE = 60;

export function offsetTable({ fields, cacheLine }: Figures, mostFields = Infinity): TableLine[] {
  if (fields.length === 0) return [];
  const shown = fields.length > mostFields + 1 ? fields.slice(0, mostFields) : fields;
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
  for (const { name, type, offset, size, paddingAfter, unknown } of shown) {
    if (offset !== null && Math.floor(offset / cacheLine) > line) {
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
  if (shown !== fields) add('heading', '', '', `… ${fields.length - shown.length} more fields`);
  return lines;
}
