// A solution names a place by its rank in its file, so it holds while the facts keep their shape.
import { contentDigest } from '../../../cache/basis';
import type { FileStore } from '../../../packages/file-store';
import type { Span } from '../../../syntax/scanner';
import { SourceFile } from '../../../syntax/source-file';
import type { Place } from '../../reason';
import { unpackSpan } from '../facts';
import type { Asked, ByKey, Uses } from '../messages';
import type { Site } from '../solve/graph';
import type { Solution } from '../solve/solve';
import { type FileEntry, positionsOf } from './workspace';

const START = { line: 0, character: 0 };

export function usesIn(
  solution: Solution,
  asked: Asked,
  entries: ReadonlyMap<string, FileEntry>,
  store: FileStore,
): Uses {
  const spanOf = ({ path, at }: Site): Span => unpackSpan(positionsOf(entries.get(path))[at] ?? 0);
  const placeOf = (site: Site): Place => {
    const file = site.path && store.source(site.path);
    const range = file instanceof SourceFile ? file.rangeOf(spanOf(site)) : { start: START, end: START };
    return { path: site.path, range };
  };
  const placed = <Item extends { place: Site }, Result>(
    lists: ByKey<Item[]>,
    keys: Iterable<string>,
    finish: (item: Item & { place: Place }, site: Site) => Result,
  ): ByKey<Result[]> =>
    Object.fromEntries(
      Array.from(keys, (key) => [
        key,
        lists[key]?.map((item) => finish({ ...item, place: placeOf(item.place) }, item.place)),
      ]),
    );
  const generics = new Set([...asked.structs, ...asked.generics].filter((key) => solution.instances[key]));
  for (const key of generics) for (const { owner } of solution.instances[key] ?? []) generics.add(owner);
  return {
    ...solution,
    reasons: placed(solution.reasons, asked.structs, (reason) => {
      const all = reason.hops.map(({ message, place }) => ({ message, place: placeOf(place) }));
      // Of the hops on one line, the last says the most.
      const hops = all.filter(({ place }, index) => {
        const next = (all[index + 1] ?? reason).place;
        return next.path !== place.path || next.range.start.line !== place.range.start.line;
      });
      return { ...reason, hops };
    }),
    literals: placed(solution.literals, asked.structs, (literal, { path }) => ({
      ...literal,
      text: contentDigest(path, store),
      starts: literal.starts.map((at) => spanOf({ path, at }).start),
    })),
    instances: placed(solution.instances, generics, (instance) => instance),
    operands: placed(solution.operands, Object.keys(solution.operands), (call) => call),
    repeated: placed(solution.repeated, Object.keys(solution.repeated), (list) => list),
  };
}
