// The names that are declared with an empty interface or a type parameter in their type: the only places where
// a value can lose its type. They are found by text, and one too many costs only time.
import { dirname } from 'node:path';
import type { SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import type { Task } from '../reason';
import { CONTAINERS } from './exposures';
import { partOf } from './search-scope';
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
const EVERYWHERE = '';
const LONGEST_LOOK_BACK = 1000;

export class OpenNames {
  /** Each name with the folders that see it. */
  private readonly names = new Map<string, { scopes: Set<string>; places: Mention[] }>();
  /** Each type with its folders, and the names of their packages. */
  private readonly types = new Map<string, Set<string>>();

  constructor(private readonly words: WordSearch) {
    for (const { inlets } of CONTAINERS.values())
      for (const name of inlets) this.names.set(name, { scopes: new Set([EVERYWHERE]), places: [] });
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
    const scopes = this.names.get(name)?.scopes;
    return scopes !== undefined && (scopes.has(EVERYWHERE) || scopes.has(dirname(file.path)));
  }

  /** `qualifier` is the word before the dot, if there is one. */
  isType(name: string, qualifier: string | undefined, file: SourceFile): boolean {
    return (
      name === 'any' ||
      name === 'interface' ||
      (this.types.get(name)?.has(qualifier ?? dirname(file.path)) ?? false)
    );
  }

  placesOf(name: string): Mention[] {
    return this.names.get(name)?.places ?? [];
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
    const declaration = name && !this.isType(name, undefined, file) ? file.declarationAt(offset) : undefined;
    if (!name || declaration?.entry.keyword !== 'type' || declaration.entry.names[0] !== name) return;
    this.types.set(
      name,
      (this.types.get(name) ?? new Set()).add(dirname(file.path)).add(file.header.packageName),
    );
    this.words.watchDeclared(name, file, this.onOpenType);
  };

  private add(name: string, file: SourceFile, offset: number): void {
    if (/^(func|map|make|new|append|len|var|type|return|case|if|for)$/.test(name)) return;
    const entry = this.names.get(name) ?? { scopes: new Set(), places: [] };
    this.names.set(name, entry);
    entry.scopes.add(
      isExported(name) && !this.words.scope.isStandard(partOf(file)) ? EVERYWHERE : dirname(file.path),
    );
    entry.places.push({ file, offset });
  }
}
