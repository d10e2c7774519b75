// Parses one declaration, and works around the valid Go that the grammar does not know.
import type { Parsed, StructType, TypeBinding } from './ast';
import { MAX_DECLARATION_LENGTH, MAX_NESTING } from './limits';
import type { Keyword, OutlineEntry } from './outline';
import { readDeclaration } from './read-declaration';
import { TOO_DEEP } from './read-expression';
import { scanBrackets, skipBlank, wordEnd } from './scanner';
import { squeeze } from './squeeze';
import { child, parseTree, type TreeNode } from './tree';

export const SYNTAX_ERROR = 'it has a syntax error';

/** Never fails: what cannot be understood is left out, and `problem` says so. */
export function parseDeclaration(entry: OutlineEntry, text: string): Parsed {
  const parsed = parseWithinLimits(entry, text);
  const [name] = entry.names;
  if (entry.keyword === 'type' && name && !parsed.bindings.some((binding) => binding.name === name)) {
    addUnreadType(parsed, name, text);
  }
  return parsed;
}

function parseWithinLimits({ keyword, balanced, depth }: OutlineEntry, text: string): Parsed {
  const refused = (problem: string): Parsed => ({
    bindings: [],
    nodes: [],
    structs: [],
    assignments: [],
    branches: [],
    problem,
  });
  if (text.length > MAX_DECLARATION_LENGTH)
    return refused(`it is longer than ${MAX_DECLARATION_LENGTH / 2 ** 20} MB`);
  if (depth > MAX_NESTING) return refused(TOO_DEEP);
  const tree = balanced ? parseValidGo(keyword, text) : parseAfter(keyword, `${text}\n}`);
  if (!tree) return refused('it takes too long to parse');
  const parsed = readDeclaration(tree, text);
  if (tree.hasError || !balanced) {
    parsed.problem ??= SYNTAX_ERROR;
    // The parser may have closed a type early and left the rest of it outside.
    for (const binding of parsed.bindings.filter((declared) => declared.kind === 'type')) {
      if (binding.type.kind === 'struct') binding.type.isBroken = true;
      else binding.type = { kind: 'bad', start: 0, end: text.length };
    }
  }
  return parsed;
}

function parseAfter(keyword: Keyword, text: string): TreeNode | undefined {
  return parseTree(squeeze(`${keyword} `, text));
}

function parseValidGo(keyword: Keyword, text: string): TreeNode | undefined {
  const tree = parseAfter(keyword, text);
  if (!tree?.hasError) return tree;
  const source = hideCallsWithValues(text);
  const retried =
    parseGenericMethod(keyword, source) ?? (source === text ? tree : parseAfter(keyword, source));
  return retried && !retried.hasError ? retried : tree;
}

/** The grammar wants a type after `new(` and `make(`. Under another name of that length they are plain calls. */
function hideCallsWithValues(text: string): string {
  return text.replace(/\b(?:new|make)(?=\()/g, (word, at: number) => {
    const open = at + word.length;
    const argument = text.slice(open + 1, scanBrackets(text, open, text.length).end - 1).trim();
    const startsAsType = /^\**(\[|<-\s*chan\b|(map|chan|func|struct|interface)\b)/.test(argument);
    const isValue = /\)$/.test(argument)
      ? !/^\**func\b[^{]*$/.test(argument)
      : /\}$/.test(argument) && !endsInTypeBody(argument);
    return startsAsType && (word === 'make' || !isValue) ? word : word.toUpperCase();
  });
}

function endsInTypeBody(argument: string): boolean {
  return Array.from(argument.matchAll(/\b(?:struct|interface)\s*\{/g)).some(
    (match) =>
      scanBrackets(argument, match.index + match[0].length - 1, argument.length).end === argument.length,
  );
}

/** The grammar has no methods with type parameters: the receiver and the rest are parsed apart. */
function parseGenericMethod(keyword: Keyword, text: string): TreeNode | undefined {
  if (keyword !== 'func' || !text.startsWith('(')) return undefined;
  const receiverEnd = scanBrackets(text, 0, text.length).end;
  if (text[skipBlank(text, wordEnd(text, skipBlank(text, receiverEnd)))] !== '[') return undefined;
  const receiver = child(parseAfter(keyword, `${text.slice(0, receiverEnd)} m()`)?.children[0], 'receiver');
  const tree = parseAfter(keyword, ' '.repeat(receiverEnd) + text.slice(receiverEnd));
  if (receiver) tree?.children[0]?.children.push(receiver);
  return receiver && tree;
}

/** Keeps a type that could not be read in its package and, if it is a struct, in the editor. */
function addUnreadType(parsed: Parsed, name: string, text: string): void {
  const type = { kind: 'bad', start: 0, end: text.length } as const;
  const binding: TypeBinding = {
    kind: 'type',
    name,
    start: 0,
    end: name.length,
    typeParams: [],
    type,
    isAlias: false,
    isLocal: false,
  };
  parsed.bindings = [binding];
  parsed.problem ??= SYNTAX_ERROR;
  if (!/^\s*(\[[^\n]*\])?\s*struct\b/.test(text.slice(name.length, name.length + 500))) return;
  const struct: StructType = {
    ...type,
    kind: 'struct',
    openBrace: 0,
    fields: [],
    isBroken: true,
    name,
    ordinal: 0,
    binding,
  };
  binding.type = struct;
  parsed.structs = [struct];
}
