import type { LayoutView } from '../../server/src/protocol';
import type { Context } from './context';
import { type FieldNode, fieldTree } from './field-tree';
import { quietStretches, type Segment, segmentsOf, type Stretch } from './folds';

/** A layout, ready to be drawn as a strip, a map or a table. */
export interface Drawing {
  name: string;
  layout: LayoutView;
  nodes: FieldNode[];
  segments: Segment[];
  /** A CSS class, the same for a field in every layout. */
  colourOf(node: FieldNode): string;
}

const COLOURS = 5;

/** `stretches` are all that can be folded, whether or not they are. */
export function drawingsOf(
  { view, preferences }: Context,
  layouts: readonly { name: string; layout?: LayoutView }[] = [
    { name: 'Current', layout: view.current },
    { name: 'Proposed', layout: view.proposed },
  ],
): { drawings: Drawing[]; stretches: Stretch[] } {
  const expanded = new Set(preferences.expanded);
  const trees = layouts.flatMap(({ name, layout }) =>
    layout ? { name, layout, nodes: fieldTree(layout.fields, (key) => expanded.has(key)) } : [],
  );
  const colours = new Map(
    fieldTree(view.current.fields, () => false).map(({ key }, index) => [key, index % COLOURS]),
  );
  const colourOf = ({ rootKey }: FieldNode): string => `colour-${colours.get(rootKey) ?? 0}`;
  const stretches = quietStretches(
    trees.map(({ nodes }) => nodes),
    view.wordSize,
  );
  const folds = stretches.filter(([key = '']) => !preferences.unfolded.includes(key));
  return {
    drawings: trees.map((tree) => ({ ...tree, colourOf, segments: segmentsOf(tree.nodes, folds) })),
    stretches,
  };
}
