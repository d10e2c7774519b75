import { place, type Shape } from './shape';

/** Fields that move as one: a declaration such as `a, b int`. */
export interface Unit {
  fieldCount: number;
  /** The whole unit's shape in each lane. */
  shapes: readonly Shape[];
  /** In each lane, the remainder by 8 that the unit's offset must have, if any. */
  offsetRemainders: readonly (number | undefined)[];
  /** No unit leaves its section. The numbers never fall from one unit to the next. */
  section: number;
  /** Units with the same number stay together, and no other comes between them. */
  block?: number;
  /** It stays at the top of its block. */
  opensBlock?: boolean;
  /** What stands under a lock stays under it. */
  isLock?: boolean;
  /** An atomic or a lock. Two that are a cache line apart stay so. */
  isContended?: boolean;
  /** One of the embedded fields at the top, which stay there where that costs no bytes. */
  leads?: boolean;
  /** It is named like the unit above it. */
  followsKin?: boolean;
}

/** The struct on one architecture, or one instance of it. The first lane is the one to make smaller. */
export interface Lane {
  cacheLine: number;
  /** The remainder by 8 that the struct's size must have, if any. */
  sizeRemainder?: number;
  /** It must not grow, where another lane merely should not. */
  isBinding?: boolean;
}

export interface Problem {
  units: readonly Unit[];
  lanes: readonly Lane[];
}

export function shapeIn(unit: Unit | undefined, lane: number): Shape {
  const shape = unit?.shapes[lane];
  if (!shape) throw new Error(`a unit has no shape for lane ${lane}`);
  return shape;
}

export function sizeIn(order: readonly Unit[], lane: number): number {
  return place(order.map((unit) => shapeIn(unit, lane))).size;
}

/** For each contended unit, the others that lie a cache line or more away on the target. */
export function distantPairs({ units, lanes }: Problem): Map<Unit, Unit[]> {
  const { offsets } = place(units.map((unit) => shapeIn(unit, 0)));
  const contended = units.flatMap((unit, index) =>
    unit.isContended ? [{ unit, offset: offsets[index] ?? 0 }] : [],
  );
  const line = lanes[0]?.cacheLine ?? Infinity;
  return new Map(
    contended.map(({ unit, offset }) => [
      unit,
      contended.filter((other) => Math.abs(other.offset - offset) >= line).map((other) => other.unit),
    ]),
  );
}

/** Whether it matters at which offset the unit lies. */
export function mindsOffset({ isContended, offsetRemainders }: Unit): boolean {
  return isContended === true || offsetRemainders.some((remainder) => remainder !== undefined);
}

/** Whether the sizes and offsets of an order are as the lanes and the units demand. */
export function fits(order: readonly Unit[], problem: Problem): boolean {
  const hasRemainder = (value: number, remainder: number | undefined): boolean =>
    remainder === undefined || value % 8 === remainder;
  return problem.lanes.every(({ sizeRemainder, isBinding, cacheLine }, lane) => {
    const { size, offsets } = place(order.map((unit) => shapeIn(unit, lane)));
    const contended = new Map<Unit, number | undefined>();
    order.forEach((unit, at) => unit.isContended && contended.set(unit, offsets[at]));
    const offsetOf = (unit: Unit): number => contended.get(unit) ?? 0;
    const staysApart = ([unit, others]: [Unit, Unit[]]): boolean =>
      others.every((other) => Math.abs(offsetOf(other) - offsetOf(unit)) >= cacheLine);
    return (
      hasRemainder(size, sizeRemainder) &&
      (!isBinding || size <= sizeIn(problem.units, lane)) &&
      offsets.every((offset, at) => hasRemainder(offset, order[at]?.offsetRemainders[lane])) &&
      (lane > 0 || contended.size < 2 || [...distantPairs(problem)].every(staysApart))
    );
  });
}
