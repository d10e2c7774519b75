// Runs tree-sitter and copies its tree into plain objects: WASM memory is never collected.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, type Node, Parser, type Tree } from 'web-tree-sitter';
import { MAX_PARSE_MILLISECONDS } from './limits';
import type { Span } from './scanner';

export interface TreeNode extends Span {
  type: string;
  /** The grammar's name for this node's role in its parent. */
  field: string | undefined;
  children: TreeNode[];
  hasError: boolean;
}

/** One of a list in which each comes before its children. Its offsets are in the text that the parser was given. */
export interface ParsedNode extends Pick<TreeNode, 'type' | 'field' | 'hasError'> {
  from: number;
  to: number;
  /** An index in that list. */
  parent: number;
}

interface NodeType {
  name: string;
  isLeaf: boolean;
  /** Whether its children have roles. */
  hasFields: boolean;
}

interface Grammar {
  parser: Parser;
  /** By type id. Punctuation, keywords and comments have no entry and are not copied. */
  nodeTypes: (NodeType | undefined)[];
  fields: (string | null)[];
}

const KEPT_TOKENS = /^(:=|<-|&&|\|\||&\^|<<|>>|[=!<>]=|[-+*/%&|^!<>])$/;
const LEAVES =
  /identifier$|^(int|float|imaginary|rune|raw_string|interpreted_string)_literal$|^(nil|true|false|iota)$/;
const WITHOUT_FIELDS = /_list$|^(block|literal_(value|element)|(expression|return)_statement|pointer_type)$/;
const ERROR: NodeType = { name: 'ERROR', isLeaf: false, hasFields: true };
const ERROR_TYPE_ID = 65535;
const NO_CHILDREN: TreeNode[] = [];

let grammar: Grammar | undefined;

/** Must finish before anything is parsed. `assets` is the folder with the WASM files. */
export async function loadGrammar(assets: string): Promise<void> {
  if (grammar) return;
  await Parser.init({ locateFile: (name: string): string => join(assets, name) });
  const language = await Language.load(readFileSync(join(assets, 'tree-sitter-go.wasm')));
  const nodeTypes = Array.from({ length: language.nodeTypeCount }, (_, id) => {
    const name = language.nodeTypeForId(id) ?? '';
    const isNamed = language.nodeTypeIsNamed(id);
    const isKept = isNamed ? name !== 'comment' : KEPT_TOKENS.test(name);
    const isLeaf = !isNamed || LEAVES.test(name);
    return isKept ? { name, isLeaf, hasFields: !WITHOUT_FIELDS.test(name) } : undefined;
  });
  grammar = { parser: new Parser().setLanguage(language), nodeTypes, fields: language.fields };
}

/** Gives nothing if parsing takes too long. Unless it `recovers`, it may also give up at an error. */
export function parseSource(source: string, { recovers }: { recovers: boolean }): ParsedNode[] | undefined {
  if (!grammar) throw new Error('the Go grammar is not loaded');
  const deadline = Date.now() + MAX_PARSE_MILLISECONDS;
  const tree = grammar.parser.parse(source, null, {
    progressCallback: ({ hasError }) => (hasError && !recovers) || Date.now() > deadline,
  });
  if (!tree) {
    grammar.parser.reset();
    return undefined;
  }
  try {
    return copyTree(tree, grammar);
  } finally {
    tree.delete();
  }
}

/** The nodes of a tree, with its root first. `origins` has the offset in the original text of each parsed character. */
export function placeNodes(parsed: readonly ParsedNode[], origins: ArrayLike<number>): TreeNode[] {
  const nodes: TreeNode[] = [];
  for (const { type, field, from, to, parent, hasError } of parsed) {
    const start = origins[from] ?? 0;
    const end = to > from ? (origins[to - 1] ?? 0) + 1 : start;
    const node = { type, field, start, end, children: NO_CHILDREN, hasError };
    const holder = nodes[parent];
    if (holder?.children === NO_CHILDREN) holder.children = [node];
    else holder?.children.push(node);
    nodes.push(node);
  }
  return nodes;
}

/** The spans of the nodes that have an error within, each with its type. */
function faultsIn(root: Node): Set<string> {
  const faulty = root.hasError ? [root] : [];
  for (const node of faulty) for (const inner of node.children) if (inner.hasError) faulty.push(inner);
  return new Set(faulty.map(({ typeId, startIndex, endIndex }) => `${typeId} ${startIndex} ${endIndex}`));
}

// A loop, since long chains of operators make deep trees. Each cursor call crosses into WASM, so few are made.
function copyTree(tree: Tree, { nodeTypes, fields }: Grammar): ParsedNode[] {
  const faults = faultsIn(tree.rootNode);
  const hasError = faults.size > 0;
  const nodes: ParsedNode[] = [
    { type: 'source_file', field: undefined, from: 0, to: 0, parent: 0, hasError },
  ];
  const cursor = tree.walk();
  const ancestors: number[] = [];
  const haveFields = [false];
  let parent = cursor.gotoFirstChild() ? 0 : undefined;
  while (parent !== undefined) {
    const id = cursor.nodeTypeId;
    const type = id === ERROR_TYPE_ID ? ERROR : nodeTypes[id];
    if (type) {
      const from = cursor.startIndex;
      const to = cursor.endIndex;
      nodes.push({
        type: type.name,
        field: haveFields[ancestors.length] ? (fields[cursor.currentFieldId] ?? undefined) : undefined,
        from,
        to,
        parent,
        hasError: hasError && (type === ERROR || faults.has(`${id} ${from} ${to}`)),
      });
      if (!type.isLeaf && cursor.gotoFirstChild()) {
        haveFields[ancestors.push(parent)] = type.hasFields;
        parent = nodes.length - 1;
        continue;
      }
    }
    while (parent !== undefined && !cursor.gotoNextSibling()) {
      cursor.gotoParent();
      parent = ancestors.pop();
    }
  }
  cursor.delete();
  return nodes;
}

export function child(node: TreeNode | undefined, field: string): TreeNode | undefined {
  if (node) for (const candidate of node.children) if (candidate.field === field) return candidate;
  return undefined;
}

/** The grammar labels the commas of some lists with the list's field too, but those are not copied. */
export function childrenIn(node: TreeNode, field: string): TreeNode[] {
  return node.children.filter((candidate) => candidate.field === field);
}
