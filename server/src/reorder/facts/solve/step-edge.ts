import type { Step } from '../facts';
import type { Node, Site } from './graph';
import type { TypeNode } from './type-table';

export interface StepEdge {
  step: Step;
  detail: string;
  /** The detail, where it is a type. */
  target: TypeNode | undefined;
  from: Node;
  to: Node;
  site: Site;
  /** The nodes that have been joined to this step or to its output. */
  joined?: Set<Node>;
  /** The contents of the values that it makes from a bare type. */
  made?: Node;
}
