// The lines that tell a code generator about a struct. What it writes next time may follow the order of the fields.
import { append, Attached, remembered } from '../collections';
import type { Loader } from '../packages/loader';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { type Cause, pinned, placeIn, type Reason, reasonFor, unsure } from './reason';

const TUPLE = pinned('array-encoding', 'msgp encodes it as an array');
const GENERATED = unsure('go-generate', 'a go:generate line names it, and its output may follow the order');
const LINE = /^\/\/(msgp:(?:var)?tuple|go:generate[ \t]+(?:go[ \t]+(?:run|tool)[ \t]+)?\S+)[ \t].*/gm;

type Lines = { cause: Cause; file: SourceFile; start: number; end: number; names: string[] }[];

const ofFile = new Attached<SourceFile, Lines>();
const ofFolder = new Attached<readonly SourceFile[], Map<string, Lines>>();

function linesIn(file: SourceFile): Lines {
  const hasAny = (): boolean => file.text.includes('//go:generate') || file.text.includes('//msgp:');
  return remembered(ofFile, file, () =>
    Array.from(hasAny() ? file.text.matchAll(LINE) : [], ({ 0: line, 1: verb = '', index }) => ({
      cause: verb.startsWith('msgp') ? TUPLE : GENERATED,
      file,
      start: index,
      end: index + line.trimEnd().length,
      // A flag or a file's name is none.
      names: line.slice(verb.length + 2).split(/[\s,=:"'*]+/),
    })),
  );
}

function byName(files: readonly SourceFile[]): Map<string, Lines> {
  const index = new Map<string, Lines>();
  for (const line of files.flatMap(linesIn))
    for (const name of new Set(line.names)) append(index, name, line);
  return index;
}

export function generatorReasons(site: StructSite, loader: Loader): Reason[] {
  if (site.scope !== 'package') return [];
  const { file: own } = site.declaration;
  const named = remembered(ofFolder, loader.neighboursIn(own.folder), byName).get(site.node.name) ?? [];
  const ownLines = linesIn(own).filter(({ names }) => names.includes(site.node.name));
  return [...ownLines, ...named.filter(({ file }) => file !== own)].map((line) =>
    reasonFor(site, line.cause, placeIn(line.file, line)),
  );
}
