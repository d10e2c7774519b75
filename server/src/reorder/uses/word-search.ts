// Finds the declarations that mention a name, by text. Only those are ever parsed.
import { dirname } from 'node:path';
import { isWordChar } from '../../syntax/scanner';
import type { SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import type { Task } from '../reason';

export type OnMention = (file: SourceFile, offset: number) => void;

type Listeners = Map<string, OnMention[]>;

export class WordSearch {
  /** By folder; those for every folder stand under the empty name. */
  private wanted = new Map<string, Listeners>();

  constructor(private readonly files: readonly SourceFile[]) {}

  get isIdle(): boolean {
    return this.wanted.size === 0;
  }

  /** Looks wherever a name declared in `home` can be seen; without one, everywhere. */
  watch(word: string, home: SourceFile | undefined, onMention: OnMention): void {
    if (word === '_' || word === '') return;
    const folder = home && !isExported(word) ? dirname(home.path) : '';
    const listeners = this.wanted.get(folder) ?? new Map<string, OnMention[]>();
    this.wanted.set(folder, listeners.set(word, [...(listeners.get(word) ?? []), onMention]));
  }

  /** One pass for all the words asked for so far. Those that it leads to wait for the next. */
  *run(): Task<void> {
    const scans = new Map(
      Array.from(this.wanted, ([folder, listeners]) => [
        folder,
        { listeners, pattern: new RegExp(`(?:${[...listeners.keys()].join('|')})(?!\\w)`, 'g') },
      ]),
    );
    this.wanted = new Map();
    for (const file of this.files) {
      for (const { listeners, pattern } of ['', dirname(file.path)].flatMap(
        (folder) => scans.get(folder) ?? [],
      )) {
        for (const { 0: word, index } of file.text.matchAll(pattern)) {
          const isWhole = !isWordChar(file.text.charCodeAt(index - 1));
          if (isWhole) listeners.get(word)?.forEach((listener) => listener(file, index));
        }
      }
      yield;
    }
  }
}
