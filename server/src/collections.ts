/** The value under a key, made and kept on first use. */
export function remembered<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: (key: Key) => Value,
): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make(key)));
  return value;
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Tells whether the item was new. */
export function addNew<Item>(set: Set<Item>, item: Item): boolean {
  return set.size < set.add(item).size;
}

export function newMap<Key, Value>(): Map<Key, Value> {
  return new Map();
}

/** Adds to a list that may not be there yet. A list that starts empty is given room for 17 items, and most hold one. */
export function plus<Item>(list: Item[] | undefined, item: Item): Item[] {
  return list?.push(item) ? list : [item];
}

/**
 * Like a WeakMap, but each value is kept on its key. A WeakMap's values outlast the quick collections, and with them
 * whatever they lead to: after each edit, a whole version of the file with its types.
 */
export class Attached<Key extends object, Value> {
  private readonly slot = Symbol();

  get(key: Key): Value | undefined {
    return (key as Record<symbol, Value | undefined>)[this.slot];
  }

  set(key: Key, value: Value): void {
    (key as Record<symbol, Value>)[this.slot] = value;
  }
}

/** For hot paths: Node 20's own `flatMap` leaves compiled code for every item. */
export function gather<Item, Part>(items: readonly Item[], partsOf: (item: Item) => readonly Part[]): Part[] {
  const parts: Part[] = [];
  for (const item of items) for (const part of partsOf(item)) parts.push(part);
  return parts;
}

/** In an ascending sequence, the last index whose value is at most the limit; or 0. */
export function lastAtOrBelow(count: number, valueAt: (index: number) => number, limit: number): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (valueAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}
