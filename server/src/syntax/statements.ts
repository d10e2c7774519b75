// Without their names, most statements of a program are like others: `X, X := X.X(X)`. So tree-sitter is given a
// function one statement at a time, with its blocks left empty, and parses each such form once.
import { isWordChar, quotedEnd, skipBlank, wordEnd } from './scanner';
import type { Squeezed } from './squeeze';
import { type ParsedNode, parseSource, placeNodes, type TreeNode } from './tree';

/** The words that the grammar knows. */
const KEYWORDS = new Set(
  `break case chan const continue default defer else fallthrough false for func go goto if import interface iota make map
  new nil package range return select struct switch true type var _`.split(/\s+/),
);
const NAME = /^[A-Za-z_]\w*$/;
const PLAIN_NUMBER = /^(?:0|[1-9]\d*)$/;
const NUMBER = /\d[\w.]*/y;
/** Only a guess, from the way that gofmt writes a block. The parser has to confirm it. */
const BLOCK = /\{(?<=[^:,=\s] \{)(?<!\b(?:struct|interface) \{)(?!\s*(?:case|default)\b)/y;
/** Where Go ends a statement with the line. Behind a keyword it does not, but then the first part does not parse. */
const LINE_END = /\n(?<=(?:[\w)\]}"'`]|\+\+|--) *\r?\n)/y;
/** A longer form is seldom met again. Higher limits take memory on each thread, and gain no time. */
const LONGEST_KEPT = 120;
const MOST_KEPT = 6000;

const forms = new Map<string, readonly ParsedNode[]>();

/** The brackets must be balanced. Gives nothing where a guess or the code is wrong: that takes a parse of the whole. */
export function parseByStatement(text: Squeezed): TreeNode | undefined {
  return new StatementReader(text).read(false);
}

class StatementReader {
  private at = 0;

  constructor(private readonly text: Squeezed) {}

  /** Gives a block with the next statement in it, or else the root of the whole declaration. */
  read(isStatement: boolean): TreeNode | undefined {
    const { source, origins } = this.text;
    let form = isStatement ? '{' : '';
    const places = isStatement ? [0] : [];
    const blocks: { from: number; children: TreeNode[] }[] = [];
    for (let depth = 0; this.at < source.length;) {
      const { at } = this;
      const first = source.charAt(at);
      const closes = first === ')' || first === ']' || first === '}';
      if (isStatement && depth === 0 && (closes || (first === '\n' && this.has(LINE_END, at)))) break;
      const isWord = isWordChar(source.charCodeAt(at));
      const end = isWord ? this.wordEnd(at) : first === "'" ? quotedEnd(source, at) : at + 1;
      const token = source.slice(at, end);
      const blank = isWord && blankFor(token);
      form += blank || token;
      if (blank) places.push(origins[at] ?? 0, origins[end - 1] ?? 0);
      else for (let index = at; index < end; index++) places.push(origins[index] ?? 0);
      this.at = end;
      if (closes) depth--;
      else if (first === '(' || first === '[' || first === '{') depth++;
      if (first !== '{' || !this.has(BLOCK, at)) continue;
      const children = this.readBlock();
      if (!children) return undefined;
      blocks.push({ from: form.length - 1, children });
    }
    const parsed = parseForm(isStatement ? `${form}\n}\n` : form);
    if (!parsed) return undefined;
    const nodes = placeNodes(parsed, places);
    let index = 0;
    for (const { from, children } of blocks) {
      while (index < nodes.length && (parsed[index]?.from !== from || parsed[index]?.type !== 'block'))
        index++;
      const block = nodes[index];
      if (!block) return undefined;
      block.children = children;
    }
    return nodes[isStatement ? 1 : 0];
  }

  /** Stops at the closing brace. */
  private readBlock(): TreeNode[] | undefined {
    const { source } = this.text;
    const children: TreeNode[] = [];
    for (;;) {
      this.at = skipBlank(source, this.at);
      if (')]}'.includes(source.charAt(this.at))) return children;
      const block = this.read(true);
      if (!block) return undefined;
      for (const child of block.children) children.push(child);
    }
  }

  private wordEnd(at: number): number {
    const { source } = this.text;
    return source.charAt(at) <= '9' && this.has(NUMBER, at) ? NUMBER.lastIndex : wordEnd(source, at);
  }

  private has(pattern: RegExp, at: number): boolean {
    pattern.lastIndex = at;
    return pattern.test(this.text.source);
  }
}

/** What stands for a name or a plain number: two characters, for its first and its last. */
function blankFor(word: string): string | false {
  return NAME.test(word) ? !KEYWORDS.has(word) && 'XX' : PLAIN_NUMBER.test(word) && '11';
}

function parseForm(form: string): readonly ParsedNode[] | undefined {
  const known = forms.get(form);
  if (known) return known;
  const parsed = parseSource(form, { recovers: false });
  if (parsed?.[0]?.hasError !== false) return undefined;
  if (forms.size >= MOST_KEPT) forms.clear();
  if (form.length <= LONGEST_KEPT) forms.set(form, parsed);
  return parsed;
}
