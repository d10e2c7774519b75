/** All that a type's place in a struct depends on. */
export interface Shape {
  size: number;
  align: number;
  /** The length of the prefix that can hold pointers. */
  pointerBytes: number;
}

export interface Placement extends Shape {
  offsets: number[];
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function arrayShape(element: Shape, length: number): Shape {
  const holdsPointers = length > 0 && element.pointerBytes > 0;
  return {
    size: element.size * length,
    align: element.align,
    pointerBytes: holdsPointers ? element.size * (length - 1) + element.pointerBytes : 0,
  };
}

/** Lays fields out in the order given, as the gc compiler does. */
export function place(fields: readonly Shape[]): Placement {
  const offsets: number[] = [];
  let end = 0;
  let align = 1;
  let pointerBytes = 0;
  for (const field of fields) {
    const offset = roundUp(end, field.align);
    offsets.push(offset);
    if (field.pointerBytes > 0) pointerBytes = offset + field.pointerBytes;
    align = Math.max(align, field.align);
    end = offset + field.size;
  }
  // A pointer to a zero-size last field must not point past the object.
  if (end > 0 && fields.at(-1)?.size === 0) end++;
  return { offsets, size: roundUp(end, align), align, pointerBytes };
}

export function totalSize(fields: readonly Shape[]): number {
  return fields.reduce((sum, field) => sum + field.size, 0);
}

export function largestAlign(fields: readonly Shape[]): number {
  return fields.reduce((align, field) => Math.max(align, field.align), 1);
}

/** Every size is a multiple of its alignment, so descending alignment leaves padding only at the end. */
export function smallestSize(fields: readonly Shape[]): number {
  return roundUp(totalSize(fields), largestAlign(fields));
}

/** The conventional order: the smallest size and, within one alignment, the fewest pointer bytes. */
export function compareConventionally(a: Shape, b: Shape): number {
  const pointerFreeTail = (field: Shape): number =>
    field.pointerBytes > 0 ? field.size - field.pointerBytes : 0;
  return (
    Number(a.size > 0) - Number(b.size > 0) ||
    b.align - a.align ||
    Number(b.pointerBytes > 0) - Number(a.pointerBytes > 0) ||
    pointerFreeTail(a) - pointerFreeTail(b) ||
    b.size - a.size
  );
}

export function fewestPointerBytes(fields: readonly Shape[]): number {
  return place(fields.toSorted(compareConventionally)).pointerBytes;
}
