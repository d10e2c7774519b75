import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fieldTree } from '../../client/webview/field-tree';
import { quietStretches, segmentsOf } from '../../client/webview/folds';
import { movesIn } from '../../client/webview/moves';
import { movedItems } from '../../server/src/layout/best-order';
import { place } from '../../server/src/layout/shape';
import { SEED } from '../support/go';

function nodesOf(sizes, order, moved = new Set()) {
  const { offsets, size } = place(
    order.map((index) => ({ size: sizes[index], align: Math.min(8, sizes[index]), pointerBytes: 0 })),
  );
  const fields = order.map((index, at) => ({
    name: `f${index}`,
    size: sizes[index],
    offset: offsets[at],
    paddingAfter: (offsets[at + 1] ?? size) - offsets[at] - sizes[index],
    moved: moved.has(index),
  }));
  return fieldTree(fields, () => false);
}

describe('the folds of a long struct', () => {
  it('hide the words between two holes, and nothing of a short struct', () => {
    const foldsOf = (sizes) =>
      quietStretches([nodesOf(sizes, [...sizes.keys()])], 8).map((keys) => `${keys[0]}-${keys.at(-1)}`);
    assert.deepEqual(foldsOf([1, ...Array(20).fill(8), 4, 4, 2, 1, 8]), ['f1-f22']);
    assert.deepEqual(foldsOf([1, ...Array(10).fill(8)]), []);
  });

  it('hide whole words of the same fields in both layouts, and never a hole or a move', () => {
    const structs = fc.array(fc.constantFrom(1, 2, 4, 8, 8, 8, 16, 24), {
      minLength: 17,
      maxLength: 60,
      size: 'max',
    });
    let folded = 0;
    fc.assert(
      fc.property(structs, fc.array(fc.tuple(fc.nat(16), fc.nat(60)), { maxLength: 4 }), (sizes, moves) => {
        const order = [...sizes.keys()];
        for (const [from, to] of moves) order.splice(to, 0, ...order.splice(from, 1));
        const moved = movedItems(order, () => 1);
        const layouts = [nodesOf(sizes, [...sizes.keys()], moved), nodesOf(sizes, order, moved)];
        const folds = quietStretches(layouts, 8);
        folded += folds.length;
        for (const nodes of layouts) {
          const segments = segmentsOf(nodes, folds);
          const hidden = segments.filter(({ isFolded }) => isFolded).map((segment) => segment.nodes);
          assert.deepEqual(
            segments.flatMap((segment) => segment.nodes),
            nodes,
          );
          assert.deepEqual(
            hidden.map((each) => each.map(({ key }) => key)),
            folds,
          );
          for (const fields of hidden.map((each) => each.map(({ field }) => field))) {
            assert.ok(fields.every((field) => !field.moved && field.paddingAfter === 0));
            assert.deepEqual([fields[0].offset % 8, (fields.at(-1).offset + fields.at(-1).size) % 8], [0, 0]);
          }
        }
      }),
      { seed: SEED },
    );
    assert.ok(folded > 100);
  });
});

describe('the moves in words', () => {
  it('join the fields that move together, and name the one that they follow', () => {
    const fields = [...'AbCDe'].map((name) => ({ name, moved: name < 'a' }));
    assert.deepEqual(
      movesIn(fields).map((move) => `${move.fields.map(({ name }) => name)} ${move.after?.name}`),
      ['A undefined', 'C,D b'],
    );
  });
});
