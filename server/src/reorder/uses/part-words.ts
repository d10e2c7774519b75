import { isWordChar, wordEnd } from '../../syntax/scanner';
import type { SourceFile } from '../../syntax/source-file';

export type OnMention = (file: SourceFile, offset: number) => void;

/** A scan for each word is quicker up to about here, and quadratic beyond. */
const SCANS_BEFORE_INDEXING = 250;

/** The whole words in the files of one part, wherever they stand. */
export class PartWords {
  readonly files: SourceFile[] = [];
  private scans = 0;
  /** Each place is two numbers: the file's index and the offset. */
  private index: Map<string, number[]> | undefined;

  find(word: string, onMention: OnMention): void {
    if (++this.scans <= SCANS_BEFORE_INDEXING || wordEnd(word, 0) < word.length)
      return this.scan(word, onMention);
    const places = (this.index ??= this.indexAll()).get(word) ?? [];
    for (let at = 0; at < places.length; at += 2)
      onMention(this.files[places[at] ?? 0] as SourceFile, places[at + 1] ?? 0);
  }

  private scan(word: string, onMention: OnMention): void {
    for (const file of this.files) {
      const { text } = file;
      for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
        if (!isWordChar(text.charCodeAt(at - 1)) && !isWordChar(text.charCodeAt(at + word.length)))
          onMention(file, at);
      }
    }
  }

  private indexAll(): Map<string, number[]> {
    const index = new Map<string, number[]>();
    this.files.forEach(({ text }, file) => {
      for (let at = 0; at < text.length; at++) {
        const end = wordEnd(text, at);
        if (end === at) continue;
        const word = text.slice(at, end);
        if (!index.get(word)?.push(file, at)) index.set(word, [file, at]);
        at = end;
      }
    });
    return index;
  }
}
