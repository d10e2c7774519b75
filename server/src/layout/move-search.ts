// Finds the order with the fewest moved fields that keeps given groups together.
//
// The search walks the fields in their present order. At each step it may keep the next one, take it
// out, or put in one that is taken out elsewhere. Pieces that leave the same padding are of one kind and
// stand in for each other, so a state only counts how many of each kind are still to be put in (or, if
// negative, to be taken out). That keeps the states few, even for long structs.
import { type Lane, periodOf, satisfies, shapeIn, type Unit } from './order-problem';
import { roundUp, totalSize } from './shape';

const STATE_BUDGET = 60_000;
/** Leaves room below one field's cost for a preference: small fields move before word-sized ones. */
const FIELD_COST = 64;

/** A whole group, or one unit inside its group. */
type Piece = readonly Unit[];
type Arrangement = (piece: Piece) => Piece;

interface Kind {
  index: number;
  cost: number;
  /** The pieces of this kind, with the step at which each can be taken out. */
  members: { piece: Piece; step: number }[];
}

interface Exit {
  step: number;
  piece: Piece;
}

interface Step {
  insertable: readonly Kind[];
  keep?: Exit;
  take?: Exit & { kind: Kind };
  /** At a group's end, all that was taken out of it must be back in. */
  mustSettle?: boolean;
}

type Action = { kept: Piece } | { taken: Piece; kind: Kind } | { inserted: Kind; arrange: Arrangement };

interface State {
  step: number;
  cost: number;
  ends: readonly number[];
  padding: readonly number[];
  endsInZeroSize: boolean;
  owed: readonly number[];
  previous?: State;
  action?: Action;
}

const asWritten: Arrangement = (piece) => piece;

function byAlignment(direction: 1 | -1): Arrangement {
  return (piece) => {
    const head = piece[0]?.isLock ? 1 : 0;
    const rest = piece.slice(head).sort((a, b) => direction * (shapeIn(a, 0).align - shapeIn(b, 0).align));
    return [...piece.slice(0, head), ...rest];
  };
}

const GROUP_ARRANGEMENTS = [asWritten, byAlignment(-1), byAlignment(1)];

/** A lock that heads its group stays its head. Gives nothing if no order exists or the budget runs out. */
export function searchFewestMoves(groups: readonly Piece[], lanes: readonly Lane[]): Unit[] | undefined {
  return new MoveSearch(groups, lanes).run();
}

class MoveSearch {
  private readonly steps: Step[] = [];
  private readonly kinds = new Map<string, Kind>();
  private readonly periods: number[];
  private readonly slack: number[];
  private readonly bestCost = new Map<string, number>();
  private readonly queues = new Map<number, State[]>();

  constructor(
    groups: readonly Piece[],
    private readonly lanes: readonly Lane[],
  ) {
    const units = groups.flat();
    this.periods = lanes.map((lane, index) => periodOf(units, lane, index));
    this.slack = lanes.map(
      (lane, index) => lane.maxSize - totalSize(units.map((unit) => shapeIn(unit, index))),
    );
    const groupKinds: Kind[] = [];
    for (const group of groups) this.addGroup(group, groupKinds);
    this.steps.push({ insertable: groupKinds });
  }

  run(): Unit[] | undefined {
    const zeros = this.lanes.map(() => 0);
    const owed = Array.from(this.kinds, () => 0);
    this.enqueue({ step: 0, cost: 0, ends: zeros, padding: zeros, endsInZeroSize: false, owed });
    while (this.queues.size > 0) {
      const cost = Math.min(...this.queues.keys());
      for (const state of this.queues.get(cost) ?? []) {
        if (this.bestCost.size > STATE_BUDGET) return undefined;
        if (state.step === this.steps.length - 1 && state.owed.every((count) => count === 0)) {
          const order = orderOf(state);
          if (satisfies(order, this.lanes)) return order;
        }
        this.expand(state);
      }
      this.queues.delete(cost);
    }
    return undefined;
  }

  private addGroup(group: Piece, groupKinds: Kind[]): void {
    const start = this.steps.length;
    const head = group.slice(0, group.length === 1 || group[0]?.isLock ? 1 : 0);
    const movable = group.slice(head.length);
    const after = start + 1 + (movable.length > 0 ? movable.length + 1 : 0);
    const kind = this.kindOf(group, 'group', start, groupKinds);
    this.steps.push({
      insertable: groupKinds,
      keep: { step: start + 1, piece: head },
      take: { step: after, piece: group, kind },
    });
    const innerKinds: Kind[] = [];
    for (const unit of movable) {
      const step = this.steps.length;
      const exit = { step: step + 1, piece: [unit] };
      const take = { ...exit, kind: this.kindOf(exit.piece, `inside ${start}`, step, innerKinds) };
      this.steps.push({ insertable: innerKinds, keep: exit, take });
    }
    if (movable.length > 0)
      this.steps.push({ insertable: innerKinds, keep: { step: after, piece: [] }, mustSettle: true });
  }

  private kindOf(piece: Piece, scope: string, step: number, family: Kind[]): Kind {
    const signature = (unit: Unit): string =>
      this.periods
        .map((period, lane) => {
          const { size, align } = shapeIn(unit, lane);
          return `${align},${size === 0 ? 'zero' : size % period},${unit.offsetRemainders[lane]}`;
        })
        .join(';');
    const fieldCount = piece.reduce((count, unit) => count + unit.fieldCount, 0);
    const key = [scope, fieldCount, piece.length > 1 && piece[0]?.isLock, ...piece.map(signature)].join('|');
    let kind = this.kinds.get(key);
    if (!kind) {
      const hasWholeWords = piece.some((unit) => shapeIn(unit, 0).align === this.periods[0]);
      kind = { index: this.kinds.size, cost: fieldCount * FIELD_COST + Number(hasWholeWords), members: [] };
      this.kinds.set(key, kind);
      family.push(kind);
    }
    kind.members.push({ piece, step });
    return kind;
  }

  private expand(state: State): void {
    const step = this.steps[state.step];
    if (!step) return;
    const { keep, take, insertable } = step;
    const owed = (kind: Kind): number => state.owed[kind.index] ?? 0;
    const canStillTake = (kind: Kind, count: number, from: number): boolean =>
      count <= 0 || (kind.members[kind.members.length - count]?.step ?? -1) >= from;
    // A move is paid for once, by whichever of its two halves comes first.
    const moved = (kind: Kind, change: 1 | -1): Pick<State, 'cost' | 'owed'> => ({
      cost: state.cost + (owed(kind) * change >= 0 ? kind.cost : 0),
      owed: state.owed.with(kind.index, owed(kind) + change),
    });

    const isSettled = !step.mustSettle || insertable.every((kind) => owed(kind) === 0);
    if (keep && isSettled && (!take || canStillTake(take.kind, -owed(take.kind), state.step + 1))) {
      this.advance(state, keep.piece, { kept: keep.piece }, keep.step, state);
    }
    if (take) this.advance(state, [], { taken: take.piece, kind: take.kind }, take.step, moved(take.kind, 1));
    for (const kind of insertable) {
      const sample = kind.members[0]?.piece;
      if (!sample || !canStillTake(kind, 1 - owed(kind), state.step)) continue;
      for (const arrange of sample.length > 1 ? GROUP_ARRANGEMENTS : [asWritten]) {
        this.advance(state, arrange(sample), { inserted: kind, arrange }, state.step, moved(kind, -1));
      }
    }
  }

  private advance(
    previous: State,
    placed: Piece,
    action: Action,
    step: number,
    { cost, owed }: Pick<State, 'cost' | 'owed'>,
  ): void {
    const ends: number[] = [];
    const padding: number[] = [];
    for (const [lane, period] of this.periods.entries()) {
      let end = previous.ends[lane] ?? 0;
      let padded = previous.padding[lane] ?? 0;
      for (const unit of placed) {
        const { size, align } = shapeIn(unit, lane);
        const offset = roundUp(end, align);
        if (offset % 8 !== (unit.offsetRemainders[lane] ?? offset % 8)) return;
        padded += offset - end;
        end = (offset + size) % period;
      }
      const slack = this.slack[lane] ?? 0;
      if (padded > slack) return;
      ends.push(end);
      padding.push(slack === Infinity ? 0 : padded);
    }
    const last = placed.at(-1);
    const endsInZeroSize = last ? shapeIn(last, 0).size === 0 : previous.endsInZeroSize;
    this.enqueue({ step, cost, ends, padding, endsInZeroSize, owed, previous, action });
  }

  private enqueue(state: State): void {
    const key = `${state.step} ${state.ends.join()} ${state.padding.join()} ${state.endsInZeroSize} ${state.owed.join()}`;
    if ((this.bestCost.get(key) ?? Infinity) <= state.cost) return;
    this.bestCost.set(key, state.cost);
    const queue = this.queues.get(state.cost);
    if (queue) queue.push(state);
    else this.queues.set(state.cost, [state]);
  }
}

/** Pieces of one kind go back in in the order in which they were written. */
function orderOf(last: State): Unit[] {
  const actions: Action[] = [];
  for (let state: State | undefined = last; state?.action; state = state.previous) actions.push(state.action);
  actions.reverse();
  const taken = actions.filter((action) => 'taken' in action);
  return actions.flatMap((action) => {
    if ('kept' in action) return action.kept;
    if ('taken' in action) return [];
    const [source] = taken.splice(
      taken.findIndex(({ kind }) => kind === action.inserted),
      1,
    );
    return action.arrange(source?.taken ?? []);
  });
}
