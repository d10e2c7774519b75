// Builds orders one unit at a time, and keeps the cheapest of those that have come to the same point.
//
// A unit is *kept* if it comes after every unit that was kept before it, and any other is moved: *deferred* when a
// later one is kept first, or *pulled* up from further down. A short struct is searched in full. In a long one only
// moves that can close a hole are tried, and only a few orders go on for each amount of padding.
import { distantPairs, fits, type Problem, shapeIn, sizeIn, type Unit } from './order-problem';
import { largestAlign, roundUp, smallestSize, totalSize } from './shape';

export const MOST_SEARCHED_IN_FULL = 8;
const ORDERS_PER_PADDING = 4;
const MOST_SKIPPED = 6;
/** So many small units further down are looked at to fill a hole, which keeps the work in step with the length. */
const MOST_LOOKED_AHEAD = 96;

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
  /** Both in rising order. */
  deferred: readonly number[];
  pulled: readonly number[];
  /** The sum of the deferred units' kinds. */
  deferredKinds: number;
  /** In each lane. */
  ends: readonly number[];
  padding: number;
  /** The fields placed so far, and the units that the open block still lacks. */
  lines: number;
  lacking: number;
  cost: number;
}

/** What the search asks of a unit at every step. */
interface Item {
  unit: Unit;
  /** The fields above it. */
  line: number;
  /** Units of one kind can stand in for each other. Kinds are scattered numbers, so that a sum tells a set of them. */
  kind: number;
  /** It can leave or fill a hole, on the target or where its offset matters. */
  isSmall: boolean;
  /** Of moving it. */
  price: number;
  block: Block;
  /** Another unit has to open its block. */
  follows: boolean;
  /** The lock above it, which it may not pass, or -1. */
  lockAbove: number;
  /** The number of small units up to and with it. */
  smallSoFar: number;
  /** The first unit of its kind. */
  model: number;
}

interface Block {
  size: number;
  first: number;
  last: number;
  hasOpener: boolean;
}

/** Gives nothing if no order is found that fits. */
export function searchOrder(problem: Problem): Unit[] | undefined {
  const shapes = problem.units.map((unit) => shapeIn(unit, 0));
  const search = new Search(problem);
  // Most structs can reach the smallest size, and far fewer orders are on the way to that.
  const smallest = smallestSize(shapes);
  const tight = search.run(smallest - totalSize(shapes));
  return tight && sizeIn(tight, 0) <= smallest ? tight : search.run(Infinity);
}

class Search {
  private readonly units: readonly Unit[];
  private readonly items: readonly Item[];
  private readonly isFull: boolean;
  private readonly word: number;
  private readonly distant: Map<Unit, Unit[]>;
  private readonly small: number[];
  /** For each kind's model, the last round of offers that has tried the kind. */
  private readonly triedIn: number[];
  private round = 0;
  /** Those of the offer at hand. */
  private readonly ends: number[];
  private mostPadding = Infinity;
  private next = new Map<string | number, State>();

  constructor(private readonly problem: Problem) {
    const { units } = problem;
    this.units = units;
    this.isFull = units.length <= MOST_SEARCHED_IN_FULL;
    this.word = largestAlign(units.map((unit) => shapeIn(unit, 0)));
    this.distant = distantPairs(problem);
    this.items = itemsOf(units, this.word);
    this.ends = problem.lanes.map(() => 0);
    this.triedIn = units.map(() => 0);
    this.small = [...units.keys()].filter((index) => this.items[index]?.isSmall);
  }

  run(mostPadding: number): Unit[] | undefined {
    const { units, problem } = this;
    this.mostPadding = mostPadding;
    let layer: State[] = [
      {
        index: -1,
        offset: 0,
        previous: undefined,
        lastKept: -1,
        deferred: [],
        pulled: [],
        deferredKinds: 0,
        ends: problem.lanes.map(() => 0),
        padding: 0,
        lines: 0,
        lacking: 0,
        cost: 0,
      },
    ];
    for (let count = 0; count < units.length && layer.length > 0; count++) {
      this.next = new Map();
      for (const state of layer) this.expand(state);
      layer = this.isFull ? [...this.next.values()] : this.thinned([...this.next.values()]);
    }
    const sizes = problem.lanes.map((_, lane) => sizeIn(units, lane));
    const ranked = layer.map((state) => {
      const order = this.orderOf(state);
      const growing = sizes.filter((size, lane) => lane > 0 && sizeIn(order, lane) > size).length;
      return { order, size: sizeIn(order, 0), growing, cost: state.cost };
    });
    ranked.sort((a, b) => a.size - b.size || a.growing - b.growing || a.cost - b.cost);
    return ranked.find(({ order }) => fits(order, problem))?.order;
  }

  private expand(state: State): void {
    const { items, isFull } = this;
    const { lastKept, deferred, pulled } = state;
    const isInHole = (state.ends[0] ?? 0) % this.word !== 0;
    let nearest = lastKept + 1;
    while (pulled[nearest - lastKept - 1] === nearest) nearest++;
    // No section starts before those above it are whole.
    const section = this.units[deferred[0] ?? nearest]?.section ?? 0;
    const skipped: number[] = [];
    for (let index = nearest, words = 0; this.units[index]?.section === section; index++) {
      if (pulled.includes(index)) continue;
      if (this.mayCome(state, index)) this.offer(state, index, skipped);
      skipped.push(index);
      if (!items[index]?.isSmall) words++;
      // Words are worth skipping only to let the small units around them meet.
      if (!isFull && (skipped.length > MOST_SKIPPED || words > (isInHole ? 2 : 0))) break;
    }
    this.round++;
    for (let at = deferred.length - 1; at >= 0; at--) this.offerIfNewKind(state, deferred[at] ?? -1);
    this.round++;
    if (isFull) {
      for (let index = nearest + 1; this.units[index]?.section === section; index++)
        if (!pulled.includes(index)) this.offerIfNewKind(state, index);
    } else if (isInHole || items[nearest]?.isSmall) this.pullSmall(state, nearest, section);
  }

  private pullSmall(state: State, nearest: number, section: number): void {
    const { items, small } = this;
    const { pulled } = state;
    const block = state.lacking > 0 ? items[state.index]?.block : undefined;
    const above = Math.max(nearest, (block?.first ?? 0) - 1);
    let [left, passed] = [MOST_LOOKED_AHEAD, 0];
    for (let at = items[above]?.smallSoFar ?? Infinity; at < small.length && left > 0; at++) {
      const index = small[at] ?? -1;
      if (this.units[index]?.section !== section || (block && index > block.last)) return;
      while (passed < pulled.length && (pulled[passed] ?? index) < index) passed++;
      if (pulled[passed] === index) continue;
      left--;
      this.offerIfNewKind(state, index);
    }
  }

  private offerIfNewKind(state: State, index: number): void {
    const model = this.items[index]?.model ?? 0;
    if (this.triedIn[model] === this.round || !this.mayCome(state, index)) return;
    if (!this.isFull) this.triedIn[model] = this.round;
    this.offer(state, index, undefined);
  }

  private mayCome({ index: last, lastKept, deferred, pulled, lacking }: State, index: number): boolean {
    const item = this.items[index];
    if (!item || (lacking > 0 ? item.unit.block !== this.units[last]?.block : item.follows)) return false;
    const lock = item.lockAbove;
    return lock < 0 || (lock > lastKept ? pulled.includes(lock) : !deferred.includes(lock));
  }

  /** With `skipped`, the unit is kept, and those are deferred. */
  private offer(state: State, index: number, skipped: readonly number[] | undefined): void {
    const item = this.items[index];
    if (!item) return;
    const { unit } = item;
    const offset = roundUp(state.ends[0] ?? 0, shapeIn(unit, 0).align);
    const padding = state.padding + offset - (state.ends[0] ?? 0);
    if (padding > this.mostPadding || (unit.isContended && this.isTooNear(state, unit, offset))) return;
    const { ends } = this;
    for (let lane = 0; lane < ends.length; lane++) {
      const { size, align } = shapeIn(unit, lane);
      const start = roundUp(state.ends[lane] ?? 0, align);
      const remainder = unit.offsetRemainders[lane];
      if (remainder !== undefined && start % 8 !== remainder) return;
      ends[lane] = start + size;
    }
    const isPulled = !skipped && index > state.lastKept;
    const lastKept = skipped ? index : state.lastKept;
    const cost = state.cost + this.costOf(state, index, item, skipped);
    let { deferred, pulled, deferredKinds } = state;
    let passed = 0;
    while (passed < pulled.length && (pulled[passed] ?? index) < index) passed++;
    if (skipped) for (const other of skipped) deferredKinds += this.items[other]?.kind ?? 0;
    else if (!isPulled) deferredKinds -= item.kind;
    // Most offers lose, and in a long struct that is known before any list is copied.
    const pulledCount = pulled.length + (skipped ? -passed : Number(isPulled));
    const roughKey = this.isFull ? undefined : roughKeyOf(deferredKinds, lastKept, pulledCount, ends);
    if (roughKey !== undefined && cost >= (this.next.get(roughKey)?.cost ?? Infinity)) return;
    if (skipped) {
      if (skipped.length > 0) deferred = [...deferred, ...skipped];
      if (passed > 0) pulled = pulled.slice(passed);
    } else if (isPulled) pulled = pulled.toSpliced(passed, 0, index);
    else deferred = deferred.toSpliced(deferred.indexOf(index), 1);
    const next: State = {
      index,
      offset,
      previous: state,
      lastKept,
      deferred,
      pulled,
      deferredKinds,
      ends: ends.slice(),
      padding,
      lines: state.lines + unit.fieldCount,
      lacking: unit.block === undefined ? 0 : (state.lacking || item.block.size) - 1,
      cost,
    };
    const key = roughKey ?? this.keyOf(next);
    if (key === roughKey || cost < (this.next.get(key)?.cost ?? Infinity)) this.next.set(key, next);
  }

  private costOf(
    state: State,
    index: number,
    { unit, line, price }: Item,
    skipped: readonly number[] | undefined,
  ): number {
    const isPulled = !skipped && index > state.lastKept;
    const distance = Math.abs(state.lines - line);
    let cost = (skipped ? 0 : distance * COST.line) + (isPulled ? price : 0);
    if (skipped) for (const other of skipped) cost += (this.items[other]?.price ?? 0) + COST.deferral;
    if (unit.isLock) {
      const crossing = state.deferred.filter((other) => other < index).length;
      cost += (crossing + (skipped?.length ?? Number(isPulled))) * COST.lockCrossed;
    }
    if (unit.leads && distance > 0) cost += COST.leadMoved;
    return unit.followsKin && state.index !== index - 1 ? cost + COST.kinParted : cost;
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

  /** States with one key have the same futures. */
  private keyOf(state: State): string {
    const { index, lastKept, deferred, pulled, ends } = state;
    let contended = '';
    for (let each: State | undefined = state; each && this.distant.size > 0; each = each.previous)
      if (this.units[each.index]?.isContended) contended += ` ${each.index}@${each.offset}`;
    return `${index} ${lastKept} ${ends.join()} ${deferred.join()} ${pulled.join()}${contended}`;
  }

  /** An order that has moved nothing yet, or has no move unfinished, may be the only one to get past a rule. */
  private thinned(states: State[]): State[] {
    const least = states.reduce((padding, state) => Math.min(padding, state.padding), Infinity);
    const counts = new Map<number, number>();
    return states
      .sort((a, b) => a.cost - b.cost)
      .filter(({ padding, cost, ends, deferred, pulled }) => {
        const isSettled = deferred.length + pulled.length === 0;
        const group = padding * 4 + ((ends[0] ?? 0) % this.word === 0 ? 2 : 0) + Number(isSettled);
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
    for (let state: State | undefined = last; state; state = state.previous) {
      const unit = this.units[state.index];
      if (unit) order.push(unit);
    }
    return order.reverse();
  }
}

/** For a long struct: states with one key have much the same futures. */
function roughKeyOf(
  deferredKinds: number,
  lastKept: number,
  pulled: number,
  ends: readonly number[],
): number {
  let key = scattered(scattered(deferredKinds, lastKept), pulled);
  for (const end of ends) key = scattered(key, end);
  return key;
}

/** Mixes a number into a hash of 30 bits. */
function scattered(hash: number, value: number): number {
  const mixed = Math.imul(Math.imul(hash, 0x85ebca6b) + value + 1, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
}

function itemsOf(units: readonly Unit[], word: number): Item[] {
  const signatures = units.map(({ shapes, offsetRemainders, block, isContended }, index) =>
    isContended
      ? `${index}`
      : `${block} ${offsetRemainders.join()} ${shapes.map(({ size, align }) => `${size && (size % 8) + 8}/${align}`).join()}`,
  );
  const blocks = new Map<number | undefined, Block>();
  const models = new Map<string | undefined, number>();
  const members = units.map((unit, index) => {
    const block = blocks.get(unit.block) ?? { size: 0, first: index, last: index, hasOpener: false };
    blocks.set(unit.block, block);
    block.size++;
    block.last = index;
    block.hasOpener ||= unit.block !== undefined && unit.opensBlock === true;
    return { unit, block };
  });
  let [line, smallSoFar, lastLock] = [0, 0, -1];
  return members.map(({ unit, block }, index) => {
    const { size } = shapeIn(unit, 0);
    const isSmall =
      size % word !== 0 || size === 0 || unit.offsetRemainders.some((each) => each !== undefined);
    const model = models.get(signatures[index]) ?? index;
    models.set(signatures[index], model);
    const lockAbove = lastLock;
    if (unit.isLock) lastLock = index;
    smallSoFar += Number(isSmall);
    line += unit.fieldCount;
    return {
      unit,
      line: line - unit.fieldCount,
      kind: scattered(scattered(0, model), 0) >> 6,
      isSmall,
      price: unit.fieldCount * COST.field + (isSmall ? 0 : COST.wordMoved),
      block,
      follows: !unit.opensBlock && block.hasOpener,
      lockAbove,
      smallSoFar,
      model,
    };
  });
}
