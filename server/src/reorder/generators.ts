// The lines that tell a code generator about a struct. What it writes next time may follow the order of the fields.
import { Attached, remembered } from '../collections';
import type { Loader } from '../packages/loader';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { type Cause, pinned, type Place, placeIn, type Reason, reasonFor, unsure } from './reason';

const TUPLE = pinned('array-encoding', 'msgp encodes it as an array');
const GENERATED = unsure('go-generate', 'a go:generate line names it, and its output may follow the order');
const LINE = /^\/\/(msgp:(?:var)?tuple|go:generate[ \t]+(?:go[ \t]+(?:run|tool)[ \t]+)?\S+)[ \t].*/gm;

interface Line {
  cause: Cause;
  place: Place;
  names: string[];
}

const known = new Attached<SourceFile | readonly SourceFile[], Line[]>();

function linesIn(files: SourceFile | readonly SourceFile[]): Line[] {
  if (!('text' in files)) return files.flatMap((file) => remembered(known, file, linesIn));
  return Array.from(files.text.matchAll(LINE), ({ 0: line, 1: verb = '', index }) => ({
    cause: verb.startsWith('msgp') ? TUPLE : GENERATED,
    place: placeIn(files, { start: index, end: index + line.trimEnd().length }),
    // A flag or a file's name is none.
    names: line.slice(verb.length + 2).split(/[\s,=:"'*]+/),
  }));
}

export function generatorReasons(site: StructSite, loader: Loader): Reason[] {
  const { file } = site.declaration;
  const sources = site.scope === 'package' ? [file, loader.neighboursIn(file.folder)] : [];
  return [...new Set(sources.flatMap((each) => remembered(known, each, linesIn)))]
    .filter(({ names }) => names.includes(site.node.name))
    .map(({ cause, place }) => reasonFor(site, cause, place));
}
