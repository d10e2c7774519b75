// Runs tree-sitter and copies its tree into plain objects: WASM memory is never collected.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, type Node, Parser, type Tree } from 'web-tree-sitter';
import { MAX_PARSE_MILLISECONDS } from './limits';
import type { Span } from './scanner';
import type { Squeezed } from './squeeze';

export interface TreeNode extends Span {
  type: string;
  /** The grammar's name for this node's role in its parent. */
  field: string | undefined;
  children: TreeNode[];
  hasError: boolean;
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

/** Gives nothing if parsing takes too long. Offsets are those of the original text. */
export function parseTree({ source, origins }: Squeezed): TreeNode | undefined {
  if (!grammar) throw new Error('the Go grammar is not loaded');
  const deadline = Date.now() + MAX_PARSE_MILLISECONDS;
  const tree = grammar.parser.parse(source, null, { progressCallback: () => Date.now() > deadline });
  if (!tree) {
    grammar.parser.reset();
    return undefined;
  }
  try {
    return copyTree(tree, grammar, origins);
  } finally {
    tree.delete();
  }
}

/** The spans of the nodes that have an error within, each with its type. */
function faultsIn(root: Node): Set<string> {
  const faulty = root.hasError ? [root] : [];
  for (const node of faulty) for (const inner of node.children) if (inner.hasError) faulty.push(inner);
  return new Set(faulty.map(({ typeId, startIndex, endIndex }) => `${typeId} ${startIndex} ${endIndex}`));
}

// A loop, since long chains of operators make deep trees. Each cursor call crosses into WASM, so few are made.
function copyTree(tree: Tree, { nodeTypes, fields }: Grammar, origins: Int32Array): TreeNode {
  const faults = faultsIn(tree.rootNode);
  const root: TreeNode = {
    type: 'source_file',
    field: undefined,
    start: 0,
    end: 0,
    children: [],
    hasError: faults.size > 0,
  };
  const cursor = tree.walk();
  const ancestors: TreeNode[] = [];
  const haveFields = [false];
  let parent: TreeNode | undefined = cursor.gotoFirstChild() ? root : undefined;
  while (parent) {
    const id = cursor.nodeTypeId;
    const type = id === ERROR_TYPE_ID ? ERROR : nodeTypes[id];
    if (type) {
      const from = cursor.startIndex;
      const to = cursor.endIndex;
      const start = origins[from] ?? 0;
      const node: TreeNode = {
        type: type.name,
        field: haveFields[ancestors.length] ? (fields[cursor.currentFieldId] ?? undefined) : undefined,
        start,
        end: to > from ? (origins[to - 1] ?? 0) + 1 : start,
        children: type.isLeaf ? NO_CHILDREN : [],
        hasError: root.hasError && (type === ERROR || faults.has(`${id} ${from} ${to}`)),
      };
      parent.children.push(node);
      if (!type.isLeaf && cursor.gotoFirstChild()) {
        haveFields[ancestors.push(parent)] = type.hasFields;
        parent = node;
        continue;
      }
    }
    while (parent && !cursor.gotoNextSibling()) {
      cursor.gotoParent();
      parent = ancestors.pop();
    }
  }
  cursor.delete();
  return root;
}

export function child(node: TreeNode | undefined, field: string): TreeNode | undefined {
  if (node) for (const candidate of node.children) if (candidate.field === field) return candidate;
  return undefined;
}

/** The grammar labels the commas of some lists with the list's field too, but those are not copied. */
export function childrenIn(node: TreeNode, field: string): TreeNode[] {
  return node.children.filter((candidate) => candidate.field === field);
}
