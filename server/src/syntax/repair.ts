// Makes tree-sitter's tree the one that Go sees: takes back what `respell` put in, and mends a misreading.
import { skipBlank } from './scanner';
import type { TreeNode } from './tree';

const POSTFIX = /^(selector|index|slice|call|type_assertion|type_conversion|type_instantiation)_expression$/;

/** Makes one method again of the two declarations that a generic one was split into. */
export function rejoin(root: TreeNode): TreeNode {
  const [method, rest] = root.children;
  if (method?.type !== 'method_declaration' || rest?.type !== 'function_declaration') return root;
  if (rest.start >= method.end) return root;
  rest.children = [...method.children.slice(0, 2), ...rest.children.slice(1)];
  return { ...root, children: root.children.slice(1) };
}

/** Whether a call or conversion is only there for the grammar: its arguments then take no room in the text. */
export function isInserted({ children, end, hasError }: TreeNode): boolean {
  return !hasError && children.at(-2)?.end === end;
}

/**
 * The grammar may take the operator of `*f[i](x).y` or `<-chan T(x)` for the start of a type, which Go never does.
 * Takes such an operator out of `node`, and gives it.
 */
export function takePrefix(node: TreeNode, text: string): string | undefined {
  const first = text[node.start];
  if ((first !== '*' && first !== '<') || node.hasError || !POSTFIX.test(node.type)) return undefined;
  const operator = first === '*' ? '*' : '<-';
  const start = skipBlank(text, node.start + operator.length);
  let inner: TreeNode | undefined = node;
  for (; inner && POSTFIX.test(inner.type); inner = inner.children[0]) inner.start = start;
  if (inner?.type === 'pointer_type') Object.assign(inner, inner.children.at(-1), { field: inner.field });
  else if (inner) inner.start = start;
  return operator;
}
