// The structs whose reorder matters to a profile.
import type { HeapRanking, HeapStruct } from './results';

/** `alone` gives what the fix makes of a struct while those that it holds stay as they are. */
export function worthFixing(
  { structs }: HeapRanking,
  alone: (struct: HeapStruct) => number | null | undefined,
): HeapStruct[] {
  const worth = new Set(
    structs.filter(({ savedBytes, heldBackBytes = 0 }) => savedBytes + heldBackBytes > 0),
  );
  for (const struct of worth) {
    // The saving is credited to the holder, and may still need a smaller part.
    const held = (alone(struct) ?? 0) > (struct.proposedSize ?? Infinity) ? struct.holds : [];
    for (const { id, place } of held)
      for (const part of structs) if (part.id === id && part.place.path === place.path) worth.add(part);
  }
  return [...worth];
}
