import type { LayoutView } from '../../server/src/protocol';
import type { FieldNode } from './fieldTree';

/** One of the two layouts, ready to be drawn as a map or a table. */
export interface Drawing {
  name: string;
  layout: LayoutView;
  nodes: FieldNode[];
  /** A CSS class, the same for a field in both layouts. */
  colourOf(node: FieldNode): string;
}
