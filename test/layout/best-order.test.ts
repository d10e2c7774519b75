import fc from 'fast-check';
import assert from 'node:assert/strict';
import { bestOrder, movedItems } from '../../server/src/layout/best-order';
import {
  compareConventionally,
  fewestPointerBytes,
  place,
  smallestSize,
} from '../../server/src/layout/shape';
import { isFullRun, SEED } from '../support/go';

const runs = { seed: SEED, numRuns: isFullRun ? 3000 : 200 };
const shape = (size, align, pointerBytes = 0) => ({ size, align, pointerBytes });
/** Each type on a 64-bit and on a 32-bit target. */
const TYPES = [
  ...[
    [1, 1],
    [3, 1],
    [2, 2],
    [6, 2],
    [4, 4],
    [12, 4],
    [0, 1],
  ].map(([size, align]) => [shape(size, align), shape(size, align)]),
  [shape(8, 8), shape(8, 4)],
  [shape(0, 8), shape(0, 4)],
  [shape(8, 8, 8), shape(4, 4, 4)],
  [shape(16, 8, 8), shape(8, 4, 4)],
  [shape(24, 8, 8), shape(12, 4, 4)],
  [shape(8, 8), shape(8, 8)],
];
const unit = (shapes, more = {}) => ({
  shapes,
  fieldCount: 1,
  block: 0,
  isLock: false,
  offsetRemainders: [],
  ...more,
});
const units = (limits) =>
  fc.array(fc.constantFrom(...TYPES), limits).map((types) => types.map((shapes) => unit(shapes)));
const lane = (order, index) => order.map(({ shapes }) => shapes[index]);
const sizeOf = (order, index = 0) => place(lane(order, index)).size;
const lanesFor = (fields) => [{ maxSize: smallestSize(lane(fields, 0)) }, { maxSize: sizeOf(fields, 1) }];
const moves = (fields, order) =>
  movedItems(
    order.map((field) => fields.indexOf(field)),
    () => 1,
  ).size;

function permutations(items) {
  return items.length < 2
    ? [items]
    : items.flatMap((item, index) => permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}

describe('the best order', () => {
  it('has the size and the number of moves that brute force finds, and no other target grows where that can be had', () => {
    fc.assert(
      fc.property(units({ minLength: 1, maxLength: 6 }), (fields) => {
        const all = permutations(fields);
        const smallest = Math.min(...all.map((order) => sizeOf(order)));
        const best = all.filter((order) => sizeOf(order) === smallest);
        const harmless = best.filter((order) => sizeOf(order, 1) <= sizeOf(fields, 1));
        const order = bestOrder(fields, lanesFor(fields));
        assert.equal(smallestSize(lane(fields, 0)), smallest);
        assert.equal(sizeOf(order), smallest);
        assert.equal(sizeOf(order, 1) <= sizeOf(fields, 1), harmless.length > 0);
        assert.equal(
          moves(fields, order),
          Math.min(...(harmless.length > 0 ? harmless : best).map((other) => moves(fields, other))),
        );
      }),
      runs,
    );
  });

  it('keeps blocks together whenever brute force can at that size', () => {
    const isTogether = (order) =>
      order.filter((field, index) => field.block !== order[index - 1]?.block).length ===
      new Set(order.map(({ block }) => block)).size;
    fc.assert(
      fc.property(units({ minLength: 2, maxLength: 6 }), fc.nat(), (plain, cuts) => {
        let block = 0;
        const fields = plain.map((field, index) => ({ ...field, block: (block += (cuts >> index) & 1) }));
        const lanes = lanesFor(fields).slice(0, 1);
        const isPossible = permutations(fields).some(
          (order) => isTogether(order) && sizeOf(order) === lanes[0].maxSize,
        );
        assert.equal(isTogether(bestOrder(fields, lanes)), isPossible);
      }),
      runs,
    );
  });

  it('reaches the smallest size on long, ragged structs too', () => {
    fc.assert(
      fc.property(units({ minLength: 60, maxLength: 300 }), (fields) => {
        const order = bestOrder(fields, lanesFor(fields));
        assert.equal(new Set(order).size, fields.length);
        assert.equal(
          sizeOf(order),
          sizeOf(fields.toSorted((a, b) => compareConventionally(a.shapes[0], b.shapes[0]))),
        );
      }),
      { ...runs, numRuns: runs.numRuns / 50 },
    );
  });

  it('moves one field of 300 where one is enough', () => {
    const fields = [TYPES[0], ...Array(298).fill(TYPES[7]), TYPES[0]].map((shapes) => unit(shapes));
    assert.equal(moves(fields, bestOrder(fields, lanesFor(fields))), 1);
  });

  it('sorts to the fewest pointer bytes that the smallest size allows', () => {
    fc.assert(
      fc.property(units({ minLength: 1, maxLength: 6 }), (fields) => {
        const smallest = permutations(lane(fields, 0))
          .map(place)
          .filter(({ size }) => size === smallestSize(lane(fields, 0)));
        assert.equal(
          fewestPointerBytes(lane(fields, 0)),
          Math.min(...smallest.map(({ pointerBytes }) => pointerBytes)),
        );
      }),
      runs,
    );
  });
});
