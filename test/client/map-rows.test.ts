import assert from 'node:assert/strict';
import { fieldTree } from '../../client/webview/field-tree';
import { mapRows } from '../../client/webview/map-rows';
import type { Cell } from '../../client/webview/map-rows';
import type { FieldView } from '../../server/src/protocol';

function field(
  name: string,
  offset: number | null,
  size: number | null,
  rest?: Partial<FieldView>,
): FieldView {
  return { name, type: 'T', offset, size, align: 1, paddingAfter: 0, pointers: 'none', ...rest };
}

/** A row as `offset name:width ...`, with `-` for padding and `*` on pointers. */
function sketch(fields: FieldView[], { wordSize = 8, expanded = false } = {}): string[] {
  const cell = ({ node, width, pointers }: Cell) =>
    `${node?.path ?? '-'}:${width}${pointers === 'all' ? '*' : ''}`;
  return mapRows(
    fieldTree(fields, () => expanded),
    wordSize,
  ).map((row) => {
    if (row.kind === 'word') return [row.offset, ...row.cells.map(cell)].join(' ');
    return `${row.kind} ${row.kind === 'skipped' ? row.words : row.node.path}`;
  });
}

describe('the rows of the byte map', () => {
  it('has one word to a row', () => {
    const fields = [field('a', 0, 1, { paddingAfter: 3 }), field('b', 4, 8), field('c', 12, 4)];
    assert.deepEqual(sketch(fields), ['0 a:1 -:3 b:4', '8 b:4 c:4']);
    assert.deepEqual(sketch(fields, { wordSize: 4 }), ['0 a:1 -:3', '4 b:4', '8 b:4', '12 c:4']);
  });

  it('marks pointer words when collapsed, and shows inner padding when expanded', () => {
    const children = [field('ok', 0, 1, { paddingAfter: 7 }), field('p', 8, 8, { pointers: 'all' })];
    const fields = [field('in', 0, 16, { pointers: 'some', children })];
    assert.deepEqual(sketch(fields), ['0 in:8', '8 in:8*']);
    assert.deepEqual(sketch(fields, { expanded: true }), ['0 in.ok:1 -:7', '8 in.p:8*']);
  });

  it('leaves out the middle of a long field', () => {
    assert.deepEqual(sketch([field('data', 0, 2 ** 20)]), ['0 data:8', 'skipped 131070', '1048568 data:8']);
    assert.deepEqual(sketch([field('a', 0, 1), field('data', 1, 80), field('z', 81, 7)]), [
      '0 a:1 data:7',
      '8 data:8',
      'skipped 8',
      '80 data:1 z:7',
    ]);
  });

  it('names a field of no size without breaking its row', () => {
    const fields = [field('a', 0, 4), field('none', 4, 0, { paddingAfter: 4 })];
    assert.deepEqual(sketch(fields), ['0 a:4 -:4', 'zero-size none']);
  });

  it('stops at a field that cannot be placed', () => {
    assert.deepEqual(sketch([field('a', 0, 8), field('c', null, null), field('d', null, 4)]), [
      '0 a:8',
      'unknown c',
    ]);
    assert.deepEqual(sketch([field('vast', 0, 2 ** 60)]), ['unknown vast']);
  });

  it('tells blank fields apart', () => {
    const [first, second] = fieldTree([field('_', 0, 1), field('_', 1, 1)], () => false);
    assert.notEqual(first?.key, second?.key);
  });
});
