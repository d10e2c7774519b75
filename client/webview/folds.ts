// The stretches of a long struct in which nothing is wasted and nothing changes. Both layouts fold the same ones.
import type { FieldNode } from './field-tree';

/** The keys of some fields that follow each other in every layout. */
export type Stretch = string[];

export type Segment = { nodes: FieldNode[]; isFolded: boolean };

const MOST_FIELDS_SHOWN_WHOLE = 16;
const FEWEST_FIELDS_FOLDED = 3;

export function quietStretches(layouts: readonly FieldNode[][], wordSize: number): Stretch[] {
  const [first = []] = layouts;
  if (first.length <= MOST_FIELDS_SHOWN_WHOLE) return [];
  const indexes = layouts.map((nodes) => new Map(nodes.map(({ key }, index) => [key, index])));
  const inAll = (
    key: string | undefined,
    holds: (node: FieldNode, next: FieldNode | undefined) => boolean,
  ): boolean =>
    layouts.every((nodes, layout) => {
      const index = indexes[layout]?.get(key ?? '') ?? -1;
      const node = nodes[index];
      return node !== undefined && holds(node, nodes[index + 1]);
    });
  // The field above a moved one stays in sight, since the move is told by it.
  const isQuiet = ({ field, moved }: FieldNode, next: FieldNode | undefined): boolean =>
    field.paddingAfter === 0 && !moved && !next?.moved;
  const runs: Stretch[] = [[]];
  for (const { key } of first) {
    if (inAll(key, isQuiet)) runs.at(-1)?.push(key);
    else runs.push([]);
  }
  const startsWord = ({ field }: FieldNode): boolean => (field.offset ?? 0) % wordSize === 0;
  const endsWord = ({ field }: FieldNode): boolean =>
    ((field.offset ?? 0) + (field.size ?? 0)) % wordSize === 0;
  return runs
    .map((run) => {
      const start = run.findIndex((key) => inAll(key, startsWord));
      return start < 0 ? [] : run.slice(start, run.findLastIndex((key) => inAll(key, endsWord)) + 1);
    })
    .filter(({ length }) => length >= FEWEST_FIELDS_FOLDED);
}

/** Shown and folded fields in turn, so that every layout has as many segments. A shown one may be empty. */
export function segmentsOf(nodes: readonly FieldNode[], folds: readonly Stretch[]): Segment[] {
  let next = 0;
  const segments = folds.flatMap((keys) => {
    const start = nodes.findIndex(({ key }) => key === keys[0]);
    const shown = { nodes: nodes.slice(next, start), isFolded: false };
    next = start + keys.length;
    return [shown, { nodes: nodes.slice(start, next), isFolded: true }];
  });
  return [...segments, { nodes: nodes.slice(next), isFolded: false }];
}
