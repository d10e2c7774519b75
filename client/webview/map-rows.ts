// Cuts the spans that the server sent into rows of one word. Every offset and size is the server's.
import type { FieldView } from '../../server/src/protocol';
import type { FieldNode } from './field-tree';

/** The bytes of a field, or without `node` of padding. */
interface Span {
  node?: FieldNode;
  offset: number;
  size: number;
  moved: boolean;
}

export interface Cell extends Span {
  /** The bytes of the span that lie in this row. */
  width: number;
  first: boolean;
  last: boolean;
  pointers: FieldView['pointers'];
}

export type MapRow =
  | { kind: 'word'; offset: number; cells: Cell[] }
  | { kind: 'skipped'; words: number; cell: Cell }
  | { kind: 'zero-size'; node: FieldNode }
  | { kind: 'unknown'; node: FieldNode };

/** A field of more words than this is drawn with its middle left out. */
const MOST_WORDS = 6;

function pointersAt(field: FieldView, at: number): FieldView['pointers'] {
  if (field.pointers !== 'some' || !field.children?.length) return field.pointers;
  const child = field.children.find(
    ({ offset, size }) => offset !== null && size !== null && offset <= at && at < offset + size,
  );
  return child ? pointersAt(child, at) : 'none';
}

function addSpan(rows: MapRow[], span: Span, wordSize: number): void {
  const end = span.offset + span.size;
  for (let at = span.offset; at < end;) {
    const rowOffset = at - (at % wordSize);
    const width = Math.min(end, rowOffset + wordSize) - at;
    const pointers = span.node ? pointersAt(span.node.field, at) : 'none';
    const cell = { ...span, width, pointers, first: at === span.offset, last: at + width === end };
    const wordsBeforeLast = Math.ceil((end - at) / wordSize) - 1;
    if (span.size > MOST_WORDS * wordSize && at - span.offset >= wordSize && wordsBeforeLast > 0) {
      const skippedPointers = span.node?.field.pointers ?? 'none';
      rows.push({ kind: 'skipped', words: wordsBeforeLast, cell: { ...cell, pointers: skippedPointers } });
      at += wordsBeforeLast * wordSize;
      continue;
    }
    const row = rows.findLast((candidate) => candidate.kind === 'word');
    if (row?.offset === rowOffset) row.cells.push(cell);
    else rows.push({ kind: 'word', offset: rowOffset, cells: [cell] });
    at += width;
  }
}

/** Returns false on reaching a field that cannot be placed, as nothing after it can be. */
function addFields(rows: MapRow[], nodes: FieldNode[], wordSize: number, inMoved: boolean): boolean {
  for (const node of nodes) {
    const { offset, size, paddingAfter } = node.field;
    const moved = inMoved || node.moved;
    // Past 2^53 a byte more or less is lost in rounding, so the rows would never end.
    if (offset === null || size === null || !Number.isSafeInteger(offset + size)) {
      rows.push({ kind: 'unknown', node });
      return false;
    }
    if (size === 0) rows.push({ kind: 'zero-size', node });
    else if (node.children.length === 0) addSpan(rows, { node, offset, size, moved }, wordSize);
    else if (!addFields(rows, node.children, wordSize, moved)) return false;
    if (paddingAfter) addSpan(rows, { offset: offset + size, size: paddingAfter, moved: false }, wordSize);
  }
  return true;
}

export function mapRows(nodes: FieldNode[], wordSize: number): MapRow[] {
  const rows: MapRow[] = [];
  addFields(rows, nodes, wordSize, false);
  return rows;
}
