// Parses one declaration with tree-sitter, which recovers from errors.
import { emptyParse, type Parsed, type StructType, type TypeBinding } from './ast';
import { MAX_DECLARATION_LENGTH, MAX_NESTING } from './limits';
import type { OutlineEntry } from './outline';
import { readDeclaration } from './read-declaration';
import { TOO_DEEP } from './read-expression';
import { rejoin } from './repair';
import { respell } from './respell';
import { squeeze, type Squeezed } from './squeeze';
import { parseByStatement } from './statements';
import { parseSource, placeNodes, type TreeNode } from './tree';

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
  if (text.length > MAX_DECLARATION_LENGTH)
    return emptyParse(`it is longer than ${MAX_DECLARATION_LENGTH / 2 ** 20} MB`);
  if (depth > MAX_NESTING) return emptyParse(TOO_DEEP);
  const prefix = `${keyword} `;
  const squeezed = balanced ? respell(squeeze(prefix, text)) : squeeze(prefix, `${text}\n}`);
  const tree = (balanced && keyword === 'func' && parseByStatement(squeezed)) || parseWhole(squeezed);
  if (!tree) return emptyParse('it takes too long to parse');
  const parsed = readDeclaration(rejoin(tree), text);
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

export function parseWhole({ source, origins }: Squeezed): TreeNode | undefined {
  const parsed = parseSource(source, { recovers: true });
  return parsed && placeNodes(parsed, origins)[0];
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
