import { searchFewestMoves } from './move-search';
import { type Lane, satisfies, shapeIn, type Unit } from './order-problem';
import { compareConventionally, largestAlign } from './shape';

/**
 * The order that meets the first lane's size with the fewest moved fields. It gives up the author's
 * groups first and the other lanes' sizes next, each only where it must; remainders always hold.
 */
export function bestOrder(units: readonly Unit[], lanes: readonly Lane[]): Unit[] | undefined {
  for (const wanted of [lanes, withoutOtherSizes(lanes)]) {
    for (const groups of groupings(units)) {
      const order = searchFewestMoves(groups, wanted);
      if (order) return order;
    }
    const order = [gatherLeftovers(units), sortedOrder(units, wanted)].find(
      (found) => found && satisfies(found, wanted),
    );
    if (order) return order;
  }
  return undefined;
}

/** The conventional order, with atomic operands first where they would otherwise lose their alignment. */
export function sortedOrder(units: readonly Unit[], lanes: readonly Lane[]): Unit[] | undefined {
  const sorted = units.toSorted((a, b) => compareConventionally(shapeIn(a, 0), shapeIn(b, 0)));
  const isFree = (unit: Unit): number =>
    Number(unit.offsetRemainders.every((remainder) => remainder === undefined));
  const operandsFirst = sorted.toSorted((a, b) => isFree(a) - isFree(b));
  return [sorted, operandsFirst].find((order) => satisfies(order, withoutOtherSizes(lanes)));
}

/** The items of a permutation of 0..n-1 that are outside its heaviest rising subsequence. */
export function movedItems(order: readonly number[], weightOf: (item: number) => number): Set<number> {
  interface Chain {
    item: number;
    weight: number;
    previous?: Chain;
  }
  const chains: Chain[] = [];
  const heaviestBelow = (limit: number): Chain | undefined =>
    chains.reduce<Chain | undefined>(
      (best, chain) => (chain.item < limit && chain.weight > (best?.weight ?? 0) ? chain : best),
      undefined,
    );
  for (const item of order) {
    const previous = heaviestBelow(item);
    chains.push({ item, weight: weightOf(item) + (previous?.weight ?? 0), previous });
  }
  const moved = new Set(order);
  for (let chain = heaviestBelow(Infinity); chain; chain = chain.previous) moved.delete(chain.item);
  return moved;
}

function withoutOtherSizes(lanes: readonly Lane[]): Lane[] {
  return lanes.map((lane, index) => (index === 0 ? lane : { ...lane, maxSize: Infinity }));
}

/** Ways to cut the units into groups that stay together, from the author's own down to none. */
function groupings(units: readonly Unit[]): Unit[][][] {
  const cutWhereNot = (joins: (group: Unit[], head: Unit) => boolean): Unit[][] => {
    const groups: Unit[][] = [];
    for (const unit of units) {
      const group = groups.at(-1);
      const head = group?.[0];
      if (group && head?.block === unit.block && !unit.isLock && joins(group, head)) group.push(unit);
      else groups.push([unit]);
    }
    return groups;
  };
  const all = [
    cutWhereNot(() => true),
    cutWhereNot((_, head) => head.isLock),
    cutWhereNot((group, head) => head.isLock && group.length === 1),
    cutWhereNot(() => false),
  ];
  return all.filter((groups, index) => groups.length !== all[index - 1]?.length);
}

/** For structs too ragged to search: runs that fill whole words stay, and the rest gathers at the end. */
function gatherLeftovers(units: readonly Unit[]): Unit[] {
  const word = largestAlign(units.map((unit) => shapeIn(unit, 0)));
  const kept: Unit[] = [];
  const leftovers: Unit[] = [];
  let run: Unit[] = [];
  let filled = 0;
  for (const unit of units) {
    const { size, align } = shapeIn(unit, 0);
    if (filled % align !== 0) {
      leftovers.push(...run);
      [run, filled] = [[], 0];
    }
    run.push(unit);
    filled += size;
    if (filled % word === 0) {
      kept.push(...run);
      [run, filled] = [[], 0];
    }
  }
  const order = [
    ...kept,
    ...[...leftovers, ...run].sort((a, b) => shapeIn(b, 0).align - shapeIn(a, 0).align),
  ];
  const sizedEnd = order.findLastIndex((unit) => shapeIn(unit, 0).size > 0) + 1;
  return [...order.slice(sizedEnd), ...order.slice(0, sizedEnd)];
}
