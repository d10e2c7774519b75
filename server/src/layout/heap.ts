import { roundUp, type Shape } from './shape';

// The figures are those of the allocator in Go 1.22 and later.
const SIZE_CLASSES = [
  0, 8, 16, 24, 32, 48, 64, 80, 96, 112, 128, 144, 160, 176, 192, 208, 224, 240, 256, 288, 320, 352, 384, 416,
  448, 480, 512, 576, 640, 704, 768, 896, 1024, 1152, 1280, 1408, 1536, 1792, 2048, 2304, 2688, 3072, 3200,
  3456, 4096, 4864, 5376, 6144, 6528, 6784, 6912, 8192, 9472, 9728, 10240, 10880, 12288, 13568, 14336, 16384,
  18432, 19072, 20480, 21760, 24576, 27264, 28672, 32768,
];
/** By a size in units of 8 bytes. */
const CLASS_BY_UNITS: number[] = [];
for (const slot of SIZE_CLASSES) while (CLASS_BY_UNITS.length <= slot / 8) CLASS_BY_UNITS.push(slot);
const HEADER_SIZE = 8;
const LARGEST_SMALL_OBJECT = 32768 - HEADER_SIZE;
const PAGE_SIZE = 8192;
export const TINY_BLOCK = 16;

type HeapObject = Pick<Shape, 'size' | 'pointerBytes'>;

/** Above 512 bytes, or 128 on a 32-bit target, an object with pointers has its type written before it. */
export function hasHeader({ size, pointerBytes }: HeapObject, wordSize: number): boolean {
  return pointerBytes > 0 && size > wordSize * wordSize * 8 && size <= LARGEST_SMALL_OBJECT;
}

/** The slot that an object of this size is given: a size class, or whole pages for a large one. */
export function sizeClass({ size, pointerBytes }: HeapObject, wordSize: number): number {
  if (size > LARGEST_SMALL_OBJECT) return roundUp(size, PAGE_SIZE);
  const needed = hasHeader({ size, pointerBytes }, wordSize) ? size + HEADER_SIZE : size;
  return CLASS_BY_UNITS[Math.ceil(needed / 8)] ?? needed;
}

/** What each of many such objects takes. Tiny ones without pointers share 16-byte blocks. */
export function heapBytes(object: HeapObject, wordSize: number): number {
  const { size, pointerBytes } = object;
  const isTiny = size > 0 && size < TINY_BLOCK && pointerBytes === 0;
  return isTiny ? TINY_BLOCK / Math.floor(TINY_BLOCK / size) : sizeClass(object, wordSize);
}
