import { largestAlign, place, type Shape } from './shape';

/** Fields that move as one: a declaration such as `a, b int`. */
export interface Unit {
  fieldCount: number;
  /** The whole unit's shape in each lane. */
  shapes: readonly Shape[];
  /** Units with the same number stand in one blank-line block. */
  block: number;
  isLock: boolean;
  /** In each lane, the remainder by 8 that the unit's offset must have, if any. */
  offsetRemainders: readonly (number | undefined)[];
}

/** What an order must achieve on one architecture. The first lane is the target. */
export interface Lane {
  maxSize: number;
  /** The remainder by 8 that the struct's size must have, if any. */
  sizeRemainder?: number;
}

export function shapeIn(unit: Unit, lane: number): Shape {
  const shape = unit.shapes[lane];
  if (!shape) throw new Error(`a unit has no shape for lane ${lane}`);
  return shape;
}

/** The period after which offsets in a lane behave alike. */
export function periodOf(units: readonly Unit[], lane: Lane, index: number): number {
  const hasRemainders =
    lane.sizeRemainder !== undefined || units.some((unit) => unit.offsetRemainders[index] !== undefined);
  return hasRemainders ? 8 : largestAlign(units.map((unit) => shapeIn(unit, index)));
}

export function satisfies(order: readonly Unit[], lanes: readonly Lane[]): boolean {
  return lanes.every((lane, index) => {
    const { size, offsets } = place(order.map((unit) => shapeIn(unit, index)));
    const hasRemainder = (value: number, remainder: number | undefined): boolean =>
      remainder === undefined || value % 8 === remainder;
    return (
      size <= lane.maxSize &&
      hasRemainder(size, lane.sizeRemainder) &&
      offsets.every((offset, at) => hasRemainder(offset, order[at]?.offsetRemainders[index]))
    );
  });
}
