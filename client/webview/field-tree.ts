import type { FieldView } from '../../server/src/protocol';

/** A field with an identity that is the same in the current and the proposed layout. */
export interface FieldNode {
  field: FieldView;
  key: string;
  /** Such as `To.Street`. */
  path: string;
  depth: number;
  /** The key of the outermost field that holds this one. */
  rootKey: string;
  moved: boolean;
  expandable: boolean;
  /** Empty unless expanded. */
  children: FieldNode[];
}

export function fieldTree(
  fields: FieldView[],
  isExpanded: (key: string) => boolean,
  parent?: FieldNode,
): FieldNode[] {
  let blanks = 0;
  return fields.map((field) => {
    const ownKey = field.name === '_' ? `_#${blanks++}` : field.name;
    const key = parent ? `${parent.key}.${ownKey}` : ownKey;
    const node: FieldNode = {
      field,
      key,
      path: parent ? `${parent.path}.${field.name}` : field.name,
      depth: parent ? parent.depth + 1 : 0,
      rootKey: parent?.rootKey ?? key,
      moved: field.moved ?? false,
      expandable: Boolean(field.children?.length),
      children: [],
    };
    if (field.children && isExpanded(key)) node.children = fieldTree(field.children, isExpanded, node);
    return node;
  });
}

export function expandableKeys(nodes: FieldNode[]): string[] {
  return nodes.flatMap((node) => (node.expandable ? [node.key, ...expandableKeys(node.children)] : []));
}
