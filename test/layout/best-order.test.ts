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
  section: 0,
  offsetRemainders: [],
  ...more,
});
const units = (limits) =>
  fc.array(fc.constantFrom(...TYPES), limits).map((types) => types.map((shapes) => unit(shapes)));
const lane = (order, index) => order.map(({ shapes }) => shapes[index]);
const sizeOf = (order, index = 0) => place(lane(order, index)).size;
const LANES = [{ cacheLine: 16 }, { cacheLine: 16 }];
const orderOf = (fields, lanes = LANES) => bestOrder({ units: fields, lanes });
const moves = (fields, order) =>
  movedItems(
    order.map((field) => fields.indexOf(field)),
    () => 1,
  ).size;

/** Units with sections, blocks, locks, atomics and leading embedded fields. */
const arranged = (limits) =>
  fc.array(fc.tuple(fc.constantFrom(...TYPES), fc.nat(11), fc.nat(7)), limits).map((drawn) => {
    let [section, block, leads] = [0, undefined, true];
    return drawn.map(([shapes, start, role], index) => {
      if (start === 0) section++;
      if (start < 5) block = start % 2 === 0 ? undefined : index;
      leads &&= role > 4;
      const offsetRemainders = role === 2 && shapes === TYPES[7] ? [undefined, 0] : [];
      return unit(shapes, {
        section,
        block,
        leads,
        offsetRemainders,
        isLock: role === 0,
        isContended: role < 2,
      });
    });
  });

function keepsRules(fields, order) {
  const offsets = (each, index) =>
    new Map(place(lane(each, index)).offsets.map((offset, at) => [each[at], offset]));
  const [before, after, narrow] = [offsets(fields, 0), offsets(order, 0), offsets(order, 1)];
  const isApart = (at, a, b) => Math.abs(at.get(a) - at.get(b)) >= LANES[0].cacheLine;
  return fields.every((a, index) => {
    const members = order.flatMap(({ block }, at) => (block === a.block ? [at] : []));
    return (
      (a.block === undefined || members.at(-1) - members[0] === members.length - 1) &&
      (a.offsetRemainders.length === 0 || narrow.get(a) % 8 === 0) &&
      fields.slice(index + 1).every((b) => {
        const mustStayBelow = a.isLock || a.section < b.section;
        const mustStayApart = a.isContended && b.isContended && isApart(before, a, b);
        return (
          (!mustStayBelow || order.indexOf(a) < order.indexOf(b)) && (!mustStayApart || isApart(after, a, b))
        );
      })
    );
  });
}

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
        const order = orderOf(fields);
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

  it('is as small as brute force finds under the rules, and keeps embedded fields first where that is free', () => {
    fc.assert(
      fc.property(arranged({ minLength: 2, maxLength: 7 }), (fields) => {
        const allowed = permutations(fields).filter((order) => keepsRules(fields, order));
        const order = orderOf(fields);
        assert.equal(order !== undefined, allowed.length > 0);
        if (!order) return;
        assert.ok(keepsRules(fields, order));
        assert.equal(sizeOf(order), Math.min(...allowed.map((other) => sizeOf(other))));
        const keepsLeads = (other) => fields.every((field, at) => !field.leads || other[at] === field);
        const grows = (other) => sizeOf(other, 1) > sizeOf(fields, 1);
        const equals = allowed.filter(
          (other) => sizeOf(other) === sizeOf(order) && grows(other) === grows(order),
        );
        assert.equal(keepsLeads(order), equals.some(keepsLeads));
      }),
      runs,
    );
  });

  it('breaks no rule in long structs, makes none larger, and leaves nothing for a second fix', () => {
    fc.assert(
      fc.property(arranged({ minLength: 9, maxLength: 40, size: 'max' }), (drawn) => {
        const fields = drawn.map((field) => ({ ...field, offsetRemainders: [] }));
        const order = orderOf(fields);
        assert.equal(new Set(order).size, fields.length);
        assert.ok(keepsRules(fields, order));
        assert.ok(sizeOf(order) <= sizeOf(fields));
        // A reorder may part two locks, or put a field under one, which binds the next run more and never less.
        if (sizeOf(order) < sizeOf(fields)) assert.equal(sizeOf(orderOf(order)), sizeOf(order));
      }),
      { ...runs, numRuns: runs.numRuns / 2 },
    );
  });

  it('reaches the smallest size on long, ragged structs too', () => {
    fc.assert(
      fc.property(units({ minLength: 60, maxLength: 300 }), (fields) => {
        const order = orderOf(fields);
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
    assert.equal(moves(fields, orderOf(fields)), 1);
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
