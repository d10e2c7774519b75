// Builds orders one unit at a time, and keeps the cheapest of those that have come to the same point.
//
// A unit is *kept* if it comes after every unit that was kept before it, and any other is moved: *deferred* when a
// later one is kept first, or *pulled* up from further down. A short struct is searched in full. In a long one only
// moves that can close a hole are tried, and only a few orders go on for each amount of padding.
import { distantPairs, fits, type Problem, shapeIn, sizeIn, type Unit } from './order-problem';
import { largestAlign, roundUp } from './shape';

export const MOST_SEARCHED_IN_FULL = 8;
const ORDERS_PER_PADDING = 4;
const MOST_SKIPPED = 6;

/** Each outweighs all below it. */
const COST = {
  leadMoved: 2 ** 46,
  field: 2 ** 34,
  lockCrossed: 2 ** 30,
  kinParted: 2 ** 24,
  line: 2 ** 10,
  wordMoved: 2 ** 3,
  deferral: 1,
};

interface State {
  /** The unit that was placed last, and where. */
  index: number;
  offset: number;
  previous: State | undefined;
  lastKept: number;
  deferred: readonly number[];
  pulled: readonly number[];
  /** In each lane. */
  ends: readonly number[];
  padding: number;
  /** The fields placed so far, and the units that the open block still lacks. */
  lines: number;
  lacking: number;
  cost: number;
}

/** Gives nothing if no order is found that fits. */
export function searchOrder(problem: Problem): Unit[] | undefined {
  return new Search(problem).run();
}

class Search {
  private readonly units: readonly Unit[];
  private readonly isFull: boolean;
  private readonly word: number;
  private readonly distant: Map<Unit, Unit[]>;
  private readonly lineOf: number[] = [];
  private readonly blockSizes = new Map<number | undefined, number>();
  private readonly openedBlocks: Set<number | undefined>;
  /** Units of one kind can stand in for each other. */
  private readonly kinds: number[];
  private readonly small: number[];

  constructor(private readonly problem: Problem) {
    const { units } = problem;
    this.units = units;
    this.isFull = units.length <= MOST_SEARCHED_IN_FULL;
    this.word = largestAlign(units.map((unit) => shapeIn(unit, 0)));
    this.distant = distantPairs(problem);
    this.openedBlocks = new Set(units.flatMap(({ opensBlock, block }) => (opensBlock ? (block ?? []) : [])));
    units.reduce((line, { fieldCount }) => (this.lineOf.push(line), line + fieldCount), 0);
    for (const { block } of units) this.blockSizes.set(block, (this.blockSizes.get(block) ?? 0) + 1);
    const signatures = units.map(({ shapes, offsetRemainders, block, isContended }, index) =>
      isContended
        ? `${index}`
        : `${block} ${offsetRemainders.join()} ${shapes.map(({ size, align }) => `${size && (size % 8) + 8}/${align}`).join()}`,
    );
    this.kinds = signatures.map((signature) => signatures.indexOf(signature));
    this.small = [...units.keys()].filter((index) => this.isSmall(index));
  }

  run(): Unit[] | undefined {
    const { units, problem } = this;
    const ends = problem.lanes.map(() => 0);
    let layer: State[] = [
      {
        index: -1,
        offset: 0,
        previous: undefined,
        lastKept: -1,
        deferred: [],
        pulled: [],
        ends,
        padding: 0,
        lines: 0,
        lacking: 0,
        cost: 0,
      },
    ];
    for (let count = 0; count < units.length; count++) {
      const next = new Map<string, State>();
      for (const state of layer) this.expand(state, next);
      layer = this.isFull ? [...next.values()] : this.thinned([...next.values()]);
    }
    const ranked = layer.map((state) => {
      const order = this.orderOf(state);
      const growing = problem.lanes.filter(
        (_, lane) => lane > 0 && sizeIn(order, lane) > sizeIn(units, lane),
      ).length;
      return { order, size: sizeIn(order, 0), growing, cost: state.cost };
    });
    ranked.sort((a, b) => a.size - b.size || a.growing - b.growing || a.cost - b.cost);
    return ranked.find(({ order }) => fits(order, problem))?.order;
  }

  /** It can leave or fill a hole, on the target or where its offset matters. */
  private isSmall(index: number): boolean {
    const unit = this.units[index];
    const { size } = shapeIn(unit, 0);
    return (
      size % this.word !== 0 ||
      size === 0 ||
      (unit?.offsetRemainders.some((remainder) => remainder !== undefined) ?? false)
    );
  }

  private expand(state: State, into: Map<string, State>): void {
    const { units, isFull } = this;
    const { lastKept, deferred, pulled } = state;
    const isOpen = (index: number): boolean => index < units.length && !pulled.includes(index);
    const offer = (index: number, skipped?: readonly number[]): void => {
      const next = this.placed(state, index, skipped);
      const key = next && this.keyOf(next);
      if (next && key && next.cost < (into.get(key)?.cost ?? Infinity)) into.set(key, next);
    };
    const skipped: number[] = [];
    for (let index = lastKept + 1, words = 0; index < units.length; index++) {
      if (!isOpen(index)) continue;
      offer(index, skipped);
      skipped.push(index);
      words += Number(!this.isSmall(index));
      // Words are worth skipping only to let the small units around them meet.
      const isInHole = (state.ends[0] ?? 0) % this.word !== 0;
      if (!isFull && (skipped.length > MOST_SKIPPED || words > (isInHole ? 2 : 0))) break;
    }
    const [nearest = units.length] = skipped;
    const mayPull = (state.ends[0] ?? 0) % this.word !== 0 || this.small.includes(nearest);
    const below = (isFull ? [...units.keys()] : mayPull ? this.small : []).filter(
      (index) => index > nearest && isOpen(index),
    );
    for (const candidates of [deferred.toReversed(), below]) {
      const tried = new Set<number | undefined>();
      for (const index of candidates) {
        if (!isFull && (tried.has(this.kinds[index]) || !this.mayCome(state, index))) continue;
        tried.add(this.kinds[index]);
        offer(index);
      }
    }
  }

  private mayCome({ index: last, lastKept, deferred, pulled, lacking }: State, index: number): boolean {
    const { units } = this;
    const unit = units[index];
    if (!unit || (lacking > 0 && unit.block !== units[last]?.block)) return false;
    if (lacking === 0 && !unit.opensBlock && this.openedBlocks.has(unit.block)) return false;
    const isInTheWay = (other: number): boolean =>
      other < index && (units[other]?.isLock === true || (units[other]?.section ?? 0) < unit.section);
    if (deferred.some(isInTheWay)) return false;
    for (let other = lastKept + 1; other < index; other++)
      if (isInTheWay(other) && !pulled.includes(other)) return false;
    return true;
  }

  /** With `skipped`, the unit is kept, and those are deferred. */
  private placed(state: State, index: number, skipped: readonly number[] | undefined): State | undefined {
    const unit = this.units[index];
    if (!unit || !this.mayCome(state, index)) return undefined;
    const offsets = state.ends.map((end, lane) => roundUp(end, shapeIn(unit, lane).align));
    const [offset = 0] = offsets;
    if (
      offsets.some((each, lane) => each % 8 !== (unit.offsetRemainders[lane] ?? each % 8)) ||
      this.isTooNear(state, unit, offset)
    )
      return undefined;
    const isPulled = !skipped && index > state.lastKept;
    const price = (moved: number): number =>
      (this.units[moved]?.fieldCount ?? 1) * COST.field + (this.isSmall(moved) ? 0 : COST.wordMoved);
    const distance = Math.abs(state.lines - (this.lineOf[index] ?? 0));
    const cost =
      (skipped
        ? skipped.reduce((sum, moved) => sum + price(moved) + COST.deferral, 0)
        : distance * COST.line) +
      (isPulled ? price(index) : 0) +
      (unit.isLock
        ? (state.deferred.filter((other) => other < index).length + (skipped?.length ?? Number(isPulled))) *
          COST.lockCrossed
        : 0) +
      (unit.leads && distance > 0 ? COST.leadMoved : 0) +
      (unit.followsKin && state.index !== index - 1 ? COST.kinParted : 0);
    return {
      index,
      offset,
      previous: state,
      lastKept: skipped ? index : state.lastKept,
      deferred: skipped?.length
        ? [...state.deferred, ...skipped]
        : skipped || isPulled
          ? state.deferred
          : state.deferred.filter((other) => other !== index),
      pulled: isPulled
        ? [...state.pulled, index].sort((a, b) => a - b)
        : state.pulled.filter((other) => !skipped || other > index),
      ends: offsets.map((each, lane) => each + shapeIn(unit, lane).size),
      padding: state.padding + offset - (state.ends[0] ?? 0),
      lines: state.lines + unit.fieldCount,
      lacking: unit.block === undefined ? 0 : (state.lacking || (this.blockSizes.get(unit.block) ?? 1)) - 1,
      cost: state.cost + cost,
    };
  }

  private isTooNear(state: State, unit: Unit, offset: number): boolean {
    const others = this.distant.get(unit);
    const line = this.problem.lanes[0]?.cacheLine ?? 0;
    for (
      let near: State | undefined = state;
      others && near && offset - near.offset < line;
      near = near.previous
    )
      if (others.some((other) => other === this.units[near.index])) return true;
    return false;
  }

  /** States with one key have the same futures; in a long struct, much the same. */
  private keyOf(state: State): string {
    const { index, lastKept, deferred, pulled, ends } = state;
    if (!this.isFull)
      return `${lastKept} ${ends.join()} ${deferred
        .map((other) => this.kinds[other])
        .sort()
        .join()} ${pulled.length}`;
    let contended = '';
    for (let each: State | undefined = state; each && this.distant.size > 0; each = each.previous)
      if (this.units[each.index]?.isContended) contended += ` ${each.index}@${each.offset}`;
    return `${index} ${lastKept} ${ends.join()} ${deferred.join()} ${pulled.join()}${contended}`;
  }

  /** An order that has moved nothing yet, or has no move unfinished, may be the only one to get past a rule. */
  private thinned(states: State[]): State[] {
    const least = states.reduce((padding, state) => Math.min(padding, state.padding), Infinity);
    const counts = new Map<string, number>();
    return states
      .sort((a, b) => a.cost - b.cost)
      .filter(({ padding, cost, ends, deferred, pulled }) => {
        const isSettled = deferred.length + pulled.length === 0;
        const group = `${padding} ${(ends[0] ?? 0) % this.word === 0} ${isSettled}`;
        const count = counts.get(group) ?? 0;
        counts.set(group, count + 1);
        return (
          cost === 0 ||
          (count < (isSettled ? 1 : ORDERS_PER_PADDING) && padding < least + (isSettled ? 4 : 2) * this.word)
        );
      });
  }

  private orderOf(last: State): Unit[] {
    const order: Unit[] = [];
    for (let state: State | undefined = last; state; state = state.previous)
      order.push(...this.units.slice(state.index, state.index + 1));
    return order.reverse();
  }
}
