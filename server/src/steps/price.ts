// What a struct is after some changes, in its best order.
import { compareConventionally, place, type Shape, totalSize } from '../layout/shape';
import type { Measured } from '../reorder/proposal';
import type { Change } from './step';

export interface ChangedField {
  name: string;
  type: string;
  shape: Shape;
}

/** Savings do not add up, so changes are made together. A field that one of them takes out is not retyped by another. */
export function fieldsAfter({ fields }: Measured, changes: readonly Change[]): ChangedField[] {
  const removed = new Set(changes.flatMap((change) => change.removed));
  const isTakenOut = (name: string): boolean =>
    changes.some(
      (change) => change.removed.includes(name) && !change.added.some((each) => each.name === name),
    );
  const added = changes.flatMap((change) => change.added).filter(({ name }) => !isTakenOut(name));
  return [
    ...fields
      .filter(({ name }) => !removed.has(name.name))
      .map(({ name, declaration, shape }) => ({ name: name.name, type: declaration.typeText, shape })),
    ...added.filter(({ name }, index) => added.findIndex((other) => other.name === name) === index),
  ].sort((a, b) => compareConventionally(a.shape, b.shape));
}

export function shapeAfter(layout: Measured, changes: readonly Change[]): Shape {
  const shapes = fieldsAfter(layout, changes).map(({ shape }) => shape);
  const { size, align, pointerBytes } = place(shapes);
  return changes.some(({ isSplit }) => isSplit)
    ? { size: totalSize(shapes), align: 1, pointerBytes }
    : { size, align, pointerBytes };
}
