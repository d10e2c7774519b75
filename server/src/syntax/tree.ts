// Runs tree-sitter and copies its tree into plain objects: WASM memory is never collected.
import { readFileSync } from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import { Language, Parser, type TreeCursor } from 'web-tree-sitter';
import { MAX_PARSE_MILLISECONDS } from './limits';
import type { Span } from './scanner';

export interface TreeNode extends Span {
  type: string;
  /** The grammar's name for this node's role in its parent. */
  field: string | undefined;
  children: TreeNode[];
  hasError: boolean;
}

interface Grammar {
  parser: Parser;
  /** By type id. Punctuation, keywords and comments have no entry and are not copied. */
  nodeTypes: ({ name: string; isLeaf: boolean } | undefined)[];
  fields: (string | null)[];
}

const KEPT_TOKENS = /^(:=|<-|&&|\|\||&\^|<<|>>|[=!<>]=|[-+*/%&|^!<>])$/;
const LEAVES = /identifier$|^(int|float|imaginary|rune|raw_string|interpreted_string)_literal$/;
const ERROR_TYPE_ID = 65535;
const NO_CHILDREN: TreeNode[] = [];

let grammar: Grammar | undefined;

/** Must finish before anything is parsed. `assets` is the folder with the WASM files. */
export async function loadGrammar(assets: string): Promise<void> {
  if (grammar) return;
  const runtime = { locateFile: (name: string): string => join(assets, name) };
  await Parser.init(runtime);
  shortenMemoryAccess(runtime);
  const language = await Language.load(readFileSync(join(assets, 'tree-sitter-go.wasm')));
  const nodeTypes = Array.from({ length: language.nodeTypeCount }, (_, id) => {
    const name = language.nodeTypeForId(id) ?? '';
    const isNamed = language.nodeTypeIsNamed(id);
    const isKept = isNamed ? name !== 'comment' : KEPT_TOKENS.test(name);
    return isKept ? { name, isLeaf: !isNamed || LEAVES.test(name) } : undefined;
  });
  grammar = { parser: new Parser().setLanguage(language), nodeTypes, fields: language.fields };
}

interface Runtime {
  HEAP32: Int32Array;
  getValue(address: number, type: string): number;
  setValue(address: number, value: number, type: string): void;
}

/**
 * Emscripten makes its options object the runtime. Every cursor step moves eight integers through these two
 * functions, whose general forms take a fifth of all parsing time.
 */
function shortenMemoryAccess(options: object): void {
  if (!('HEAP32' in options) || endianness() !== 'LE') return;
  const runtime = options as Runtime;
  const [get, set] = [runtime.getValue.bind(runtime), runtime.setValue.bind(runtime)];
  runtime.getValue = (address, type) =>
    type === 'i32' ? (runtime.HEAP32[address >>> 2] ?? 0) : get(address, type);
  runtime.setValue = (address, value, type) =>
    type === 'i32' ? void (runtime.HEAP32[address >>> 2] = value) : set(address, value, type);
}

/** Gives nothing if parsing takes too long. `shift` is added to every offset. */
export function parseTree(source: string, shift: number): TreeNode | undefined {
  if (!grammar) throw new Error('the Go grammar is not loaded');
  const deadline = Date.now() + MAX_PARSE_MILLISECONDS;
  const tree = grammar.parser.parse(source, null, { progressCallback: () => Date.now() > deadline });
  if (!tree) {
    grammar.parser.reset();
    return undefined;
  }
  const cursor = tree.walk();
  try {
    return copyTree(cursor, grammar, shift, tree.rootNode.hasError);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

// A loop, since long chains of operators make deep trees. Each cursor call crosses into WASM, so few are made.
function copyTree(
  cursor: TreeCursor,
  { nodeTypes, fields }: Grammar,
  shift: number,
  hasError: boolean,
): TreeNode {
  const root: TreeNode = { type: 'source_file', field: undefined, start: 0, end: 0, children: [], hasError };
  const ancestors: TreeNode[] = [];
  let parent: TreeNode | undefined = cursor.gotoFirstChild() ? root : undefined;
  while (parent) {
    const id = cursor.nodeTypeId;
    const type = id === ERROR_TYPE_ID ? { name: 'ERROR', isLeaf: false } : nodeTypes[id];
    if (type) {
      const node: TreeNode = {
        type: type.name,
        field: fields[cursor.currentFieldId] ?? undefined,
        start: cursor.startIndex + shift,
        end: cursor.endIndex + shift,
        children: type.isLeaf ? NO_CHILDREN : [],
        hasError: hasError && (id === ERROR_TYPE_ID || cursor.currentNode.hasError),
      };
      parent.children.push(node);
      if (!type.isLeaf && cursor.gotoFirstChild()) {
        ancestors.push(parent);
        parent = node;
        continue;
      }
    }
    while (parent && !cursor.gotoNextSibling()) {
      cursor.gotoParent();
      parent = ancestors.pop();
    }
  }
  return root;
}

export function child(node: TreeNode | undefined, field: string): TreeNode | undefined {
  return node?.children.find((candidate) => candidate.field === field);
}

/** The grammar labels the commas of some lists with the list's field too, but those are not copied. */
export function childrenIn(node: TreeNode, field: string): TreeNode[] {
  return node.children.filter((candidate) => candidate.field === field);
}
