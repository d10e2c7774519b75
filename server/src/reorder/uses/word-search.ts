// Finds the declarations that mention a name, by text. Only those are ever parsed.
import { dirname } from 'node:path';
import { likelyName } from '../../packages/loader';
import { isWordChar } from '../../syntax/scanner';
import type { SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import type { Task } from '../reason';
import { type OnMention, PartWords } from './part-words';
import { leafPartOf, type Part, partOf, type SearchScope } from './search-scope';

export type { OnMention };

interface Watch {
  word: string;
  parts: Iterable<Part>;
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
  private readonly byPart = new Map<Part, PartWords>();

  constructor(
    private readonly files: readonly SourceFile[],
    readonly scope: SearchScope,
  ) {
    for (const file of files) {
      const words = this.byPart.get(partOf(file)) ?? new PartWords();
      words.files.push(file);
      this.byPart.set(partOf(file), words);
    }
  }

  get isIdle(): boolean {
    return this.pending.length === 0 && this.selections.size === 0;
  }

  /** For a package-level name of `home`, which only its package and its importers can write. */
  watchDeclared(word: string, home: SourceFile, onMention: OnMention): void {
    this.watchNearby(word, home, onMention);
    if (!isExported(word)) return;
    const importers = new Set(this.scope.importersOf(partOf(home)));
    for (const part of this.neighboursOf(home)) importers.delete(part);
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
    const parts = isExported(word) ? this.scope.dependentsOf(partOf(home)) : this.neighboursOf(home);
    this.watchIn(
      word,
      parts,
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
      [...this.byPart.keys()].filter((part) => this.scope.roles.get(part) !== 'bystander'),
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
      for (const file of this.byPart.get(part)?.files ?? []) {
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
      for (const part of watch.parts) {
        const words = this.byPart.get(part);
        words?.find(watch.word, watch.onMention);
        if (words) yield;
      }
    }
  }

  private neighboursOf(file: SourceFile): Set<Part> {
    return new Set([partOf(file), leafPartOf(dirname(file.path))]);
  }

  private watchSelection(word: string, parts: ReadonlySet<Part>, onMention: OnMention): void {
    this.selections.set(word, [...(this.selections.get(word) ?? []), { parts, onMention }]);
  }

  private watchIn(word: string, parts: Iterable<Part>, onMention: OnMention): void {
    if (word !== '_' && word !== '') this.pending.push({ word, parts, onMention });
  }
}
