// Finds the code that may use a name, as rust-analyzer finds references: visibility limits the files, and the text
// gives the candidates. Whoever asks then confirms them by their types.
import { append, Attached, remembered } from '../collections';
import { hasConstraint, isTestFile } from '../packages/build-constraints';
import type { Target } from '../packages/platforms';
import { scopeOf } from '../reorder/facts/store/scope';
import { type Hop, placeIn, type Task } from '../reorder/reason';
import { commentEnd, commentsIn, lineEnd, lineStart, quotedEnd, type Span } from '../syntax/scanner';
import { type Declaration, SourceFile } from '../syntax/source-file';
import { isExported } from '../types/names';
import type { Program } from '../types/program';
import type { Sizer } from '../types/sizer';
import type { Env } from '../types/type';

/** A declaration, typed for a target that builds its file. */
export interface Code {
  declaration: Declaration;
  env: Env;
  sizer: Sizer;
}

export interface Mentions {
  /** Those of the asking file first, and those of tests last. */
  declarations: Declaration[];
  /** A file that cannot be read, or text outside all declarations, may mention it too. */
  isComplete: boolean;
}

interface Narrowing {
  /** Only as a selector or a key. */
  isMember?: boolean;
  /** Only the tests, or only the rest. */
  inTests?: boolean;
}

const indexes = new Attached<SourceFile, Map<string, Declaration[]>>();

export class Search {
  private readonly workspaces = new Map<string, string[]>();
  private readonly twins = new Map<Declaration, boolean>();

  constructor(
    private readonly program: Program,
    private readonly target: Target,
  ) {}

  /** The declarations, of every target, whose code has a word which is declared in `home`. */
  *mentions(word: string, home: SourceFile, { isMember, inTests }: Narrowing = {}): Task<Mentions> {
    const { store } = this.program;
    const rank = (path: string): number => (path === home.path ? 0 : isTestFile(path) ? 2 : 1);
    const found: Mentions = { declarations: [], isComplete: true };
    const paths = this.pathsSeeing(word, home)
      .filter((path) => isTestFile(path) === (inTests ?? isTestFile(path)))
      .sort((a, b) => rank(a) - rank(b));
    for (const [done, path] of paths.entries()) {
      const file = store.source(path);
      if (!(file instanceof SourceFile)) {
        found.isComplete &&= file.roughText?.includes(word) === false;
        continue;
      }
      if (!indexes.get(file)) {
        if (!file.text.includes(word)) continue;
        yield { done, total: paths.length };
      }
      for (const each of remembered(indexes, file, wordIndex).get(isMember ? `.${word}` : word) ?? [])
        found.declarations.push(each);
      found.isComplete &&= file.strays.every(({ start, end }) => !file.text.slice(start, end).includes(word));
    }
    return found;
  }

  typed(declaration: Declaration): Code {
    const sizer = this.program.sizerBuilding(declaration.file, this.target);
    return { declaration, sizer, env: sizer.resolver.envOf(declaration) };
  }

  /** Whether another build declares one of its names in another file. */
  hasTwin(declaration: Declaration): boolean {
    const { file, entry } = declaration;
    if (!hasConstraint(file)) return false;
    const { store } = this.program;
    const isTwin = ({ entry: { receiver, names } }: Declaration): boolean =>
      receiver === entry.receiver && names.some((name) => name !== '_' && entry.names.includes(name));
    return remembered(this.twins, declaration, () =>
      store.filesIn(file.folder, '.go').some((path) => {
        const other = store.source(path);
        return (
          path !== file.path &&
          other instanceof SourceFile &&
          hasConstraint(other) &&
          other.declarations.some(isTwin)
        );
      }),
    );
  }

  private pathsSeeing(word: string, home: SourceFile): string[] {
    const { store, moduleMap } = this.program;
    if (home.folder === home.path) return [home.path];
    const own = [home.path, ...store.filesIn(home.folder, '.go').filter((path) => path !== home.path)];
    if (!isExported(word)) return own;
    const view = { strays: own, target: this.target };
    return remembered(
      this.workspaces,
      home.folder,
      () => scopeOf({ homes: [home.folder], view }, moduleMap).paths,
    );
  }
}

/** A word and the colon or comment after it, a dot, or what may start a comment or a string. */
const TOKEN = /([A-Za-z_\x80-\uffff][\w\x80-\uffff]*)(?=([ \t]*(?::(?!=)|\/\*))?)|[./"'`]/g;

/** A word that may select a member, or be a literal's key, is listed a second time with a dot before it. */
function wordIndex(file: SourceFile): Map<string, Declaration[]> {
  const index = new Map<string, Declaration[]>();
  for (const declaration of file.declarations) {
    const { text } = declaration;
    const words = new Set<string>();
    let followsDot = false;
    TOKEN.lastIndex = 0;
    for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
      const [token, word, colon] = match;
      if (word) words.add(word);
      if (word && (followsDot || colon)) words.add(`.${word}`);
      if (token !== '/') followsDot = token === '.';
      if (word || token === '.') continue;
      TOKEN.lastIndex = Math.max(
        TOKEN.lastIndex,
        (token === '/' ? commentEnd : quotedEnd)(text, match.index),
      );
    }
    for (const word of words) append(index, word, declaration);
  }
  return index;
}

const comments = new Attached<SourceFile, Span[]>();

/** Those within some lines of a file, and those directly above them. */
export function commentsOn(file: SourceFile, { start, end }: Span): Span[] {
  const { text } = file;
  const all = remembered(comments, file, () => commentsIn(text, { start: 0, end: text.length }));
  let from = lineStart(text, start);
  for (const comment of all.filter((each) => each.start < from).reverse()) {
    const line = lineStart(text, comment.start);
    if (!/^[^\n]*\n?$/.test(text.slice(comment.end, from)) || text.slice(line, comment.start).trim() !== '')
      break;
    from = line;
  }
  const to = lineEnd(text, end);
  return all.filter((each) => from <= each.start && each.start < to);
}

/** A link to a part of a declaration. */
export function hopAt(declaration: Declaration, span: Span, message: string): Hop {
  return { message, place: placeIn(declaration.file, declaration.spanOf(span)) };
}
