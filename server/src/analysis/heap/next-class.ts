// How far a struct is from the size class below its own.
import { hasHeader, sizeClass } from '../../layout/heap';
import { type Shape, totalSize } from '../../layout/shape';
import type { Measured } from '../../reorder/proposal';
import type { NextClass, Saving } from './results';

export function nextClassOf(
  { shape, fields, sizer: { wordSize } }: Measured,
  freedBy: (shape: Shape) => Saving,
): NextClass | undefined {
  const shrunk = (size: number): Shape => ({
    size,
    align: shape.align,
    pointerBytes: Math.min(shape.pointerBytes, size),
  });
  const now = sizeClass(shape, wordSize);
  let size = shape.size;
  while (size > 0 && sizeClass(shrunk(size), wordSize) >= now) size -= shape.align;
  if (size <= 0) return undefined;
  return {
    sizeClass: sizeClass(shrunk(size), wordSize),
    cutBytes: Math.max(0, totalSize(fields.map((field) => field.shape)) - size),
    saving: freedBy(shrunk(size)),
    dropsHeader: hasHeader(shape, wordSize) && !hasHeader(shrunk(size), wordSize),
  };
}
