// The names that are declared with an empty interface or a type parameter in their type: the only places where
// a value can lose its type. They are found by text, and one too many costs only time.
import { dirname } from 'node:path';
import type { SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import type { Task } from '../reason';
import { CONTAINERS } from './exposures';
import type { OnMention, WordSearch } from './word-search';

interface Mention {
  file: SourceFile;
  offset: number;
}

const NAME = String.raw`[\w\u0080-\uffff]+`;
/** Before a type on its line: functions whose brackets are open or just closed, and the names that start the line. */
const DECLARED = new RegExp(
  String.raw`(${NAME})(?=\(|\[| func)|(?<=(?:^|[{;])\s*(?:var |type )?(?:${NAME}, )*)(${NAME})(?=[, \t])`,
  'g',
);
const TYPE_SPEC = new RegExp(String.raw`^(?:type |\t)(${NAME})(?:\[.*\])? +(?:= )?(?!struct|interface)`);
/** A generic function, and a variable that is given a function by name. */
const TAKES_ANYTHING = new RegExp(
  String.raw`\nfunc (?:\([^)\n]*\) )?(${NAME})\[|\nvar (${NAME}) = [\w.]+\r?\n`,
  'g',
);
const LONGEST_LOOK_BACK = 1000;

export class OpenNames {
  private readonly names = new Map<string, Mention[]>();
  private readonly types = new Set<string>();

  constructor(private readonly words: WordSearch) {
    for (const { inlets } of CONTAINERS.values()) for (const name of inlets) this.names.set(name, []);
  }

  *find(files: readonly SourceFile[]): Task<void> {
    this.words.watchEverywhere('any', this.onOpenType);
    this.words.watchEverywhere('interface{}', this.onOpenType);
    this.words.watchEverywhere('interface {}', this.onOpenType);
    for (const file of files) {
      for (const { 1: generic, 2: variable, index } of file.text.matchAll(TAKES_ANYTHING))
        this.add(generic ?? variable ?? '', file, index + 'func '.length + 1);
      yield;
    }
    yield* this.words.run();
  }

  has(name: string, file: SourceFile): boolean {
    return this.names.has(keyOf(name, file));
  }

  isType(name: string, file: SourceFile): boolean {
    return name === 'any' || name === 'interface' || this.types.has(`${dirname(file.path)} ${name}`);
  }

  /** `qualifier` is taken for the name of a package. */
  isImportedType(name: string, qualifier: string): boolean {
    return this.types.has(`${qualifier}.${name}`);
  }

  placesOf(name: string): Mention[] {
    return isExported(name)
      ? (this.names.get(name) ?? [])
      : [...this.names].flatMap(([key, places]) => (key.endsWith(` ${name}`) ? places : []));
  }

  /** The files whose type declarations have a method or field of that name. */
  interfacesWith(name: string): Set<SourceFile> {
    return new Set(
      this.placesOf(name).flatMap(({ file, offset }) =>
        file.declarationAt(offset)?.entry.keyword === 'type' ? [file] : [],
      ),
    );
  }

  private readonly onOpenType: OnMention = (file, offset) => {
    const lines = file.text.slice(Math.max(0, offset - LONGEST_LOOK_BACK), offset).split('\n');
    const own = lines.at(-1) ?? '';
    if (/^[^"`'*]*\/\//.test(own)) return;
    // A list of parameters may have begun some lines up.
    const first =
      lines.findLastIndex(
        (line, index) => index < lines.length - 1 && !/[,(]\s*(\/\/.*)?$|^\s*\/\//.test(line),
      ) + 1;
    for (const line of new Set([own, lines.slice(first).find((above) => above.includes('(')) ?? own])) {
      for (const [, called, leading] of line.matchAll(DECLARED))
        this.add(called ?? leading ?? '', file, offset);
    }
    const name = TYPE_SPEC.exec(`${own}any`)?.[1];
    const declaration = name && !this.isType(name, file) ? file.declarationAt(offset) : undefined;
    if (!name || declaration?.entry.keyword !== 'type' || declaration.entry.names[0] !== name) return;
    this.types.add(`${dirname(file.path)} ${name}`).add(`${file.header.packageName}.${name}`);
    this.words.watchDeclared(name, file, this.onOpenType);
  };

  private add(name: string, file: SourceFile, offset: number): void {
    if (/^(func|map|make|new|append|len|var|type|return|case|if|for)$/.test(name)) return;
    const key = keyOf(name, file);
    if (!this.names.get(key)?.push({ file, offset })) this.names.set(key, [{ file, offset }]);
  }
}

function keyOf(name: string, file: SourceFile): string {
  return isExported(name) ? name : `${dirname(file.path)} ${name}`;
}
