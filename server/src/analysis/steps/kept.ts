// The steps of many structs, kept by file for as long as the workspace stays the same: a use may be anywhere in it.
import { digest } from '../../cache/store';
import { append } from '../../collections';
import { scopeOf } from '../../reorder/facts/store/scope';
import type { Task } from '../../reorder/reason';
import type { SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Context } from '../context';
import type { Step } from './results';

/** `question` is all else that the steps depend on. */
export function* keptSteps(
  sites: readonly StructSite[],
  { program, target, openResults }: Context,
  question: string,
  find: (site: StructSite) => Task<Step[]>,
): Task<Map<StructSite, Step[]>> {
  const results = openResults();
  const byFile = new Map<SourceFile, StructSite[]>();
  for (const site of sites) append(byFile, site.declaration.file, site);
  const homes = [...new Set(Array.from(byFile.keys(), ({ folder }) => folder))];
  const { content } = scopeOf({ homes, view: { strays: [], target } }, program.moduleMap);
  const source = digest(content, question);
  const found = new Map<StructSite, Step[]>();
  for (const [file, own] of byFile) {
    const kind = `steps ${source} ${own.map(({ id }) => id).join()}`;
    const kept = results.recall<Step[][]>(kind, [file])?.value;
    for (const [index, site] of own.entries()) found.set(site, kept?.[index] ?? (yield* find(site)));
    if (!kept) results.keep(kind, [file], () => own.map((site) => found.get(site)));
  }
  results.trim();
  return found;
}
