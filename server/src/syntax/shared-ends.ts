/** How many characters two versions of a text share at the start, and of the rest at the end. */
export function sharedEnds(old: string, text: string): { head: number; tail: number } {
  const most = Math.min(old.length, text.length);
  const head = longestMatch(most, (a, b) => old.slice(a, b) === text.slice(a, b));
  const tail = longestMatch(
    most - head,
    (a, b) => old.slice(old.length - b, old.length - a) === text.slice(text.length - b, text.length - a),
  );
  return { head, tail };
}

/** Slices are compared natively, and far faster than characters one by one. */
function longestMatch(most: number, matches: (from: number, to: number) => boolean): number {
  let length = 0;
  for (let step = 2 ** 14; step >= 1; step /= 4)
    while (length + step <= most && matches(length, length + step)) length += step;
  return length;
}
