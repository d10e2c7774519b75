// Finds the declarations that mention a name, by text. Only those are ever parsed.
import { dirname } from 'node:path';
import { likelyName } from '../../packages/loader';
import { isWordChar } from '../../syntax/scanner';
import type { SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import type { Task } from '../reason';
import { leafPartOf, type Part, partOf, type SearchScope } from './search-scope';

export type OnMention = (file: SourceFile, offset: number) => void;

interface Watch {
  word: string;
  files: readonly SourceFile[];
  onMention: OnMention;
}

function skipSpaceBack(text: string, offset: number): number {
  let at = offset;
  while (text.charCodeAt(at - 1) <= 32) at--;
  return at;
}

/** The word before the dot that precedes a name: empty after a call or an index, and nothing without a dot. */
export function qualifierAt(text: string, offset: number): string | undefined {
  const dot = skipSpaceBack(text, offset) - 1;
  // A full stop ends a comment more often than it starts a selector on the next line.
  const endsComment = (): boolean =>
    dot < offset - 1 && /\/\/[^\n"`]*$/.test(text.slice(Math.max(0, dot - 200), dot));
  if (text[dot] !== '.' || text[dot - 1] === '.' || endsComment()) return undefined;
  const end = skipSpaceBack(text, dot);
  let start = end;
  while (isWordChar(text.charCodeAt(start - 1))) start--;
  return text.slice(start, end);
}

const importNames = new WeakMap<SourceFile, Set<string>>();

/** Whether the name at an offset is a field or method, and not a package's. A variable may shadow an import. */
export function isSelection(file: SourceFile, offset: number): boolean {
  const qualifier = qualifierAt(file.text, offset);
  if (qualifier === undefined) return false;
  const names =
    importNames.get(file) ?? new Set(file.header.imports.map(({ name, path }) => name ?? likelyName(path)));
  importNames.set(file, names);
  if (!names.has(qualifier) || file.text[offset - qualifier.length - 2] === '.') return true;
  return new RegExp(`(?<![\\w.])${qualifier}(,| :?=| [\\w*[])`).test(file.declarationAt(offset)?.text ?? '');
}

export class WordSearch {
  private readonly pending: Watch[] = [];
  private selections = new Map<string, { parts: ReadonlySet<Part>; onMention: OnMention }[]>();
  private readonly byPart = new Map<Part, SourceFile[]>();

  constructor(
    private readonly files: readonly SourceFile[],
    readonly scope: SearchScope,
  ) {
    for (const file of files) {
      const others = this.byPart.get(partOf(file));
      if (others) others.push(file);
      else this.byPart.set(partOf(file), [file]);
    }
  }

  get isIdle(): boolean {
    return this.pending.length === 0 && this.selections.size === 0;
  }

  /** For a package-level name of `home`, which only its package and its importers can write. */
  watchDeclared(word: string, home: SourceFile, onMention: OnMention): void {
    this.watchNearby(word, home, onMention);
    if (!isExported(word)) return;
    const importers = this.filesOf(this.scope.importersOf(partOf(home))).filter(
      ({ path }) => dirname(path) !== dirname(home.path),
    );
    this.watchIn(word, importers, (file, offset) => {
      const qualifier = qualifierAt(file.text, offset) ?? '.';
      if (qualifier === home.header.packageName || file.header.imports.some(({ name }) => name === qualifier))
        onMention(file, offset);
    });
  }

  watchNearby(word: string, home: SourceFile, onMention: OnMention): void {
    this.watchIn(word, this.neighboursOf(home), onMention);
  }

  /** Where a literal may give a field of `home` a value by its name. */
  watchKey(word: string, home: SourceFile, onMention: OnMention): void {
    const files = isExported(word)
      ? this.filesOf(this.scope.dependentsOf(partOf(home)))
      : this.neighboursOf(home);
    this.watchIn(
      word,
      files,
      (file, offset) => file.text[offset + word.length] === ':' && onMention(file, offset),
    );
  }

  /** For a field or method of `home`, which all who can get its values can select if it is exported. */
  watchMember(word: string, home: SourceFile, onMention: OnMention): void {
    if (!isExported(word)) return this.watchNearby(word, home, onMention);
    this.watchSelection(word, this.scope.dependentsOf(partOf(home)), onMention);
  }

  /** For a member of a package outside the search, in all who can get its values. */
  watchInImporters(word: string, importPath: string, onMention: OnMention): void {
    const importers = new Set(
      this.files.filter(({ header }) => header.imports.some(({ path }) => path === importPath)).map(partOf),
    );
    this.watchSelection(
      word,
      new Set([...importers].flatMap((part) => [...this.scope.dependentsOf(part)])),
      onMention,
    );
  }

  watchEverywhere(word: string, onMention: OnMention): void {
    this.watchIn(
      word,
      this.filesOf([...this.byPart.keys()].filter((part) => this.scope.roles.get(part) !== 'bystander')),
      onMention,
    );
  }

  /** Also looks for the words that the mentions lead to. */
  *run(): Task<void> {
    while (!this.isIdle) {
      yield* this.findWords();
      yield* this.findSelections();
    }
  }

  /** Exported members can be selected in most files, so all of them share one pass. */
  private *findSelections(): Task<void> {
    const { selections } = this;
    this.selections = new Map();
    const pattern = new RegExp(`\\.\\s*(${[...selections.keys()].join('|')})(?!\\w)`, 'g');
    const parts = new Set(
      [...new Set([...selections.values()].flat().map((watch) => watch.parts))].flatMap((each) => [...each]),
    );
    for (const part of parts) {
      for (const file of this.byPart.get(part) ?? []) {
        for (const { 0: written, 1: word = '', index } of file.text.matchAll(pattern)) {
          for (const watch of selections.get(word) ?? [])
            if (watch.parts.has(part)) watch.onMention(file, index + written.length - word.length);
        }
        yield;
      }
    }
  }

  private *findWords(): Task<void> {
    for (let watch = this.pending.pop(); watch; watch = this.pending.pop()) {
      const { word, files, onMention } = watch;
      for (const file of files) {
        const { text } = file;
        let at = text.indexOf(word);
        if (at < 0) continue;
        for (; at >= 0; at = text.indexOf(word, at + word.length)) {
          if (!isWordChar(text.charCodeAt(at - 1)) && !isWordChar(text.charCodeAt(at + word.length)))
            onMention(file, at);
        }
        yield;
      }
    }
  }

  private filesOf(parts: Iterable<Part>): SourceFile[] {
    return [...parts].flatMap((part) => this.byPart.get(part) ?? []);
  }

  private neighboursOf(file: SourceFile): SourceFile[] {
    return this.filesOf(new Set([partOf(file), leafPartOf(dirname(file.path))]));
  }

  private watchSelection(word: string, parts: ReadonlySet<Part>, onMention: OnMention): void {
    this.selections.set(word, [...(this.selections.get(word) ?? []), { parts, onMention }]);
  }

  private watchIn(word: string, files: readonly SourceFile[], onMention: OnMention): void {
    if (word !== '_' && word !== '') this.pending.push({ word, files, onMention });
  }
}
