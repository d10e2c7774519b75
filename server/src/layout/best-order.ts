import { fits, mindsOffset, type Problem, shapeIn, sizeIn, type Unit } from './order-problem';
import { MOST_SEARCHED_IN_FULL, searchOrder } from './order-search';
import { compareConventionally, largestAlign, roundUp, smallestSize } from './shape';

/** After each edit every struct of the file is asked about again, and nearly all are as they were. */
const solvedOrders = new Map<string, number[] | null>();
const MOST_REMEMBERED_UNITS = 50_000;
let rememberedUnits = 0;
/** That work grows with the cube of the length. */
const MOST_MOVED_SINGLY = 64;

/**
 * The order that keeps the units' rules and has, in turn: the smallest size, no other lane larger, the leading
 * units first, the fewest fields moved, the fewest put under a lock, like-named neighbours together, and the shortest moves.
 */
export function bestOrder(problem: Problem): Unit[] | undefined {
  const runs = runsOf(problem.units);
  const joined = { ...problem, units: runs.map(joinedUnit) };
  const key = JSON.stringify(joined.lanes) + joined.units.map(printOf).join();
  if (!solvedOrders.has(key)) {
    rememberedUnits += runs.length;
    if (rememberedUnits > MOST_REMEMBERED_UNITS) {
      solvedOrders.clear();
      rememberedUnits = runs.length;
    }
    const ranks = new Map(joined.units.map((unit, index) => [unit, index]));
    const found = withShortestMoves(improved(joined), joined, ranks);
    solvedOrders.set(key, found?.map((unit) => ranks.get(unit) ?? -1) ?? null);
  }
  return solvedOrders.get(key)?.flatMap((index) => runs[index] ?? []);
}

/** All that the order depends on. */
function printOf(unit: Unit): string {
  const { fieldCount, section, block, opensBlock, isLock, isContended, leads, followsKin } = unit;
  const flags = [opensBlock, isLock, isContended, leads, followsKin].reduce(
    (bits, is) => bits * 2 + (is ? 1 : 0),
    0,
  );
  const lanes = unit.shapes.map(
    ({ size, align }, lane) => `${size}/${align}/${unit.offsetRemainders[lane] ?? ''}`,
  );
  return `${fieldCount} ${section} ${block ?? ''} ${flags} ${lanes.join(' ')}`;
}

/** A long struct's search can miss the best, so it goes on from its result, and a second fix finds nothing more. */
function improved(problem: Problem): Unit[] | undefined {
  const { units } = problem;
  const found = searchOrder(problem);
  const enough = smallestSize(units.map((unit) => shapeIn(unit, 0)));
  if (units.length <= MOST_SEARCHED_IN_FULL || (found && sizeIn(found, 0) <= enough)) return found;
  const [best] = [
    found,
    ...[gatherLeftovers, sortConventionally].map((arrange) => withinRules(units, arrange)),
    withSingleMoves(found ?? units, problem),
  ]
    .filter((order): order is Unit[] => order !== undefined && fits(order, problem))
    .sort((a, b) => sizeIn(a, 0) - sizeIn(b, 0));
  if (!best || sizeIn(best, 0) >= sizeIn(units, 0) || sizeIn(best, 0) <= enough) return best;
  const again = improved({ ...problem, units: best });
  return again && sizeIn(again, 0) < sizeIn(best, 0) && fits(again, problem) ? again : best;
}

/** Atomics that must stay apart can lead the search into a dead end. This takes each move of one small unit that helps. */
function withSingleMoves(start: readonly Unit[], problem: Problem): Unit[] | undefined {
  const { units } = problem;
  if (units.length > MOST_MOVED_SINGLY || !units.some(({ isContended }) => isContended)) return undefined;
  const word = largestAlign(units.map((unit) => shapeIn(unit, 0)));
  let order = [...start];
  for (const stretch of stretchesOf(start)) {
    const small = stretch.filter((unit) => shapeIn(unit, 0).size % word > 0 && !unit.leads);
    for (const unit of small)
      for (const other of small.filter((each) => each !== unit)) {
        const rest = order.filter((each) => each !== unit);
        const moved = rest.toSpliced(rest.indexOf(other) + 1, 0, unit);
        if (sizeIn(moved, 0) < sizeIn(order, 0) && fits(moved, problem)) order = moved;
      }
  }
  return order;
}

/** The search may leave two units crossed for nothing. */
function withShortestMoves(
  found: Unit[] | undefined,
  problem: Problem,
  ranks: ReadonlyMap<Unit, number>,
): Unit[] | undefined {
  const { units, lanes } = problem;
  if (!found) return found;
  const rank = (unit: Unit | undefined): number => (unit && ranks.get(unit)) ?? NaN;
  const parted = (...row: (Unit | undefined)[]): number =>
    row.filter((unit, at) => at > 0 && unit?.followsKin && rank(row[at - 1]) !== rank(unit) - 1).length;
  const aligns = lanes.map((_, lane) => largestAlign(units.map((unit) => shapeIn(unit, lane))));
  const hasRules = units.some(mindsOffset) || lanes.some(({ sizeRemainder }) => sizeRemainder !== undefined);
  const order = [...found];
  /** For each place up to the current one, where the units above it end in each lane. */
  const ends = [lanes.map(() => 0)];
  for (let at = 0; at < order.length - 1; at++) {
    const [above, a, b, below] = [order[at - 1], order[at], order[at + 1], order[at + 2]];
    const starts = ends[at] ?? [];
    ends[at + 1] = starts.map((start, lane) => endOf(a, start, lane));
    if (!a || !b || a.block !== b.block || rank(a) < rank(b)) continue;
    if (parted(above, b, a, below) > parted(above, a, b, below)) continue;
    const endsOf = (first: Unit, second: Unit): number[] =>
      starts.map((start, lane) => endOf(second, endOf(first, start, lane), lane));
    const [pairEnds, swappedEnds] = [endsOf(a, b), endsOf(b, a)];
    const grows = (pairEnd: number, lane: number): boolean => {
      let [end, swappedEnd] = [pairEnd, swappedEnds[lane] ?? 0];
      for (let next = at + 2; next < order.length; next++) {
        // A shift by whole words moves all the rest alike.
        if ((swappedEnd - end) % (aligns[lane] ?? 1) === 0) return swappedEnd > end;
        [end, swappedEnd] = [endOf(order[next], end, lane), endOf(order[next], swappedEnd, lane)];
      }
      return sizeIn(order.toSpliced(at, 2, b, a), lane) > sizeIn(order, lane);
    };
    if (pairEnds.some(grows)) continue;
    const movesOthers = !below || pairEnds.some((end, lane) => end !== swappedEnds[lane]);
    const mayBreakRule = hasRules && (movesOthers || mindsOffset(a) || mindsOffset(b));
    if (mayBreakRule && !fits(order.toSpliced(at, 2, b, a), problem)) continue;
    order.splice(at, 2, b, a);
    at = Math.max(at - 2, -1);
  }
  return order;
}

function endOf(unit: Unit | undefined, endAbove: number, lane: number): number {
  const { size, align } = shapeIn(unit, lane);
  return roundUp(endAbove, align) + size;
}

/** In a long struct, three or more plain word-sized units in a row are not worth parting. */
function runsOf(units: readonly Unit[]): Unit[][] {
  const word = largestAlign(units.map((unit) => shapeIn(unit, 0)));
  const isPlain = (unit: Unit): boolean =>
    units.length > MOST_SEARCHED_IN_FULL &&
    shapeIn(unit, 0).align === word &&
    shapeIn(unit, 0).size > 0 &&
    !(unit.isLock ?? false) &&
    !(unit.leads ?? false) &&
    !mindsOffset(unit);
  const goTogether = (a: Unit, b: Unit): boolean =>
    isPlain(a) &&
    isPlain(b) &&
    a.block === b.block &&
    a.section === b.section &&
    a.shapes.every(({ align }, lane) => align === shapeIn(b, lane).align);
  return cutWhereNot(units, goTogether).flatMap((run) =>
    run.length > 2 ? [run] : run.map((unit) => [unit]),
  );
}

function joinedUnit(run: readonly Unit[]): Unit {
  return run.reduce((a, b) => ({
    ...a,
    fieldCount: a.fieldCount + b.fieldCount,
    shapes: a.shapes.map((shape, lane) => ({ ...shape, size: shape.size + shapeIn(b, lane).size })),
  }));
}

function cutWhereNot(units: readonly Unit[], goTogether: (a: Unit, b: Unit) => boolean): Unit[][] {
  const runs: Unit[][] = [];
  for (const [index, unit] of units.entries()) {
    const above = units[index - 1];
    if (above && goTogether(above, unit)) runs.at(-1)?.push(unit);
    else runs.push([unit]);
  }
  return runs;
}

/** The stretches in which units can move freely. */
function stretchesOf(units: readonly Unit[]): Unit[][] {
  return cutWhereNot(
    units,
    (a, b) => a.block === b.block && a.section === b.section && !a.isLock && !b.isLock && !a.opensBlock,
  );
}

function withinRules(units: readonly Unit[], arrange: (stretch: readonly Unit[]) => Unit[]): Unit[] {
  return stretchesOf(units).flatMap((stretch) => arrange(stretch));
}

function sortConventionally(units: readonly Unit[]): Unit[] {
  return units.toSorted((a, b) => compareConventionally(shapeIn(a, 0), shapeIn(b, 0)));
}

/** The conventional order as far as the rules allow, with atomic operands first where they would lose their alignment. */
export function sortedOrder(problem: Problem): Unit[] | undefined {
  const isFree = (unit: Unit): number =>
    Number(unit.offsetRemainders.every((remainder) => remainder === undefined));
  const operandsFirst = (units: readonly Unit[]): Unit[] =>
    sortConventionally(units).sort((a, b) => isFree(a) - isFree(b));
  return [sortConventionally, operandsFirst]
    .map((arrange) => withinRules(problem.units, arrange))
    .find((order) => fits(order, problem) && sizeIn(order, 0) <= sizeIn(problem.units, 0));
}

/** The items of a permutation of 0..n-1 that are outside its heaviest rising subsequence. */
export function movedItems(order: readonly number[], weightOf: (item: number) => number): Set<number> {
  interface Chain {
    item: number;
    weight: number;
    at: number;
    previous?: Chain;
  }
  const better = (a: Chain | undefined, b: Chain | undefined): Chain | undefined =>
    a && b ? ((b.weight - a.weight || a.at - b.at) > 0 ? b : a) : (a ?? b);
  // A Fenwick tree over the chains' last items.
  const tree = new Array<Chain | undefined>(order.length + 1);
  const heaviestBelow = (limit: number): Chain | undefined => {
    let best: Chain | undefined;
    for (let node = limit; node > 0; node -= node & -node) best = better(best, tree[node]);
    return best;
  };
  for (const [at, item] of order.entries()) {
    const previous = heaviestBelow(item);
    const chain = { item, at, weight: weightOf(item) + (previous?.weight ?? 0), previous };
    for (let node = item + 1; node <= order.length; node += node & -node)
      tree[node] = better(tree[node], chain);
  }
  const moved = new Set(order);
  for (let chain = heaviestBelow(order.length); chain; chain = chain.previous) moved.delete(chain.item);
  return moved;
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
