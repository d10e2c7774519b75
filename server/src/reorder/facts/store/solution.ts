// A solution as plain data. It names a place by its rank in its file, so it holds while the facts keep their shape.
import { append } from '../../../collections';
import type { FileStore } from '../../../packages/file-store';
import { SourceFile } from '../../../syntax/source-file';
import type { Cause, Place } from '../../reason';
import { type Facts, unpackSpan } from '../facts';
import type { Asked, StructUses, Uses } from '../messages';
import { hopsOf } from '../solve/findings';
import type { Site } from '../solve/graph';
import type { Solved } from '../solve/solve';
import { textDigest } from './disk-cache';
import { type FileEntry, positionsOf } from './workspace';

type Spot = [file: number, rank: number];
type ByKey<Value> = Record<string, Value[] | undefined>;

export interface Solution {
  reasons: ByKey<{ cause: Cause; use: Spot; hops: [note: string, spot: Spot][] }>;
  literals: ByKey<{ spot: Spot; names: string[]; starts: number[]; hasSyntaxError: boolean }>;
  instances: ByKey<[owner: string, spot: Spot]>;
  operands: [field: string, call: Spot, isCertain: boolean][];
  repeated: [struct: string, spot: Spot][];
  sizeMatters: string[];
  atomics: string[];
}

export function recorded({ findings, sizeMatters, repeated }: Solved, files: readonly Facts[]): Solution {
  const indexes = new Map(files.map(({ path }, index) => [path, index]));
  const spotOf = ({ path, at }: Site): Spot => [indexes.get(path) ?? -1, at];
  const literals = new Map<string, NonNullable<Solution['literals'][string]>>();
  const instances = new Map<string, [string, Spot][]>();
  for (const [index, { hasSyntaxError, ...facts }] of files.entries()) {
    for (const { struct, at, names, starts } of facts.literals)
      append(literals, struct, { spot: [index, at], names, starts, hasSyntaxError });
    for (const { key, owner, at } of facts.instances) append(instances, key, [owner, [index, at]]);
  }
  const reasons = Array.from(findings.holds, ([key, found]): [string, Solution['reasons'][string]] => [
    key,
    found.map(({ cause: { code, verdict, message }, use, way }) => ({
      cause: { code, verdict, message },
      use: spotOf(use),
      hops: hopsOf(way).map((hop) => [hop.note, spotOf(hop)]),
    })),
  ]);
  const operands = Array.from(findings.operands, ([field, call]): Solution['operands'][number] => [
    field,
    spotOf(call),
    !call.isGuess,
  ]);
  return {
    reasons: Object.fromEntries(reasons),
    literals: Object.fromEntries(literals),
    instances: Object.fromEntries(instances),
    operands,
    repeated: Array.from(repeated, ([struct, site]) => [struct, spotOf(site)]),
    sizeMatters,
    atomics: [
      ...new Set([
        ...operands.flatMap(([field, , isCertain]) => (isCertain ? field : [])),
        ...files.flatMap(({ atomics }) => atomics),
      ]),
    ],
  };
}

const START = { line: 0, character: 0 };

export function usesIn(
  solution: Solution,
  asked: Asked,
  entries: ReadonlyMap<string, FileEntry>,
  store: FileStore,
): Uses {
  const files = [...entries];
  const spanOf = ([index, rank]: Spot): ReturnType<typeof unpackSpan> =>
    unpackSpan((files[index] && positionsOf(files[index][1])[rank]) ?? 0);
  const placeOf = (spot: Spot): Place => {
    const [path = ''] = files[spot[0]] ?? [];
    const file = path && store.source(path);
    return {
      path,
      range: file instanceof SourceFile ? file.rangeOf(spanOf(spot)) : { start: START, end: START },
    };
  };
  const usesOf = (key: string): StructUses => ({
    reasons: (solution.reasons[key] ?? []).map(({ cause, use: spot, hops: spots }) => {
      const use = placeOf(spot);
      const all = spots.map(([message, hop]) => ({ message, place: placeOf(hop) }));
      // Of the hops on one line, the last says the most.
      const hops = all.filter(({ place }, index) => {
        const next = all[index + 1]?.place ?? use;
        return next.path !== place.path || next.range.start.line !== place.range.start.line;
      });
      return { cause, use, hops };
    }),
    literals: (solution.literals[key] ?? []).map(({ spot, starts, ...literal }) => {
      const place = placeOf(spot);
      const file = store.source(place.path);
      const text = file instanceof SourceFile ? textDigest(file) : '';
      return { ...literal, place, text, starts: starts.map((rank) => spanOf([spot[0], rank]).start) };
    }),
  });
  const generics = new Set([...asked.structs, ...asked.generics].filter((key) => solution.instances[key]));
  for (const key of generics) for (const [owner] of solution.instances[key] ?? []) generics.add(owner);
  const instancesOf = (key: string): { place: Place; owner: string }[] =>
    (solution.instances[key] ?? []).map(([owner, spot]) => ({ owner, place: placeOf(spot) }));
  return {
    atomics: new Set(solution.atomics),
    repeated: new Map(solution.repeated.map(([struct, spot]) => [struct, placeOf(spot)])),
    instances: new Map(Array.from(generics, (key) => [key, instancesOf(key)])),
    structs: new Map(asked.structs.map((key) => [key, usesOf(key)])),
    operands: new Map(
      solution.operands.map(([field, call, isCertain]) => [field, { ...placeOf(call), isCertain }]),
    ),
    sizeMatters: new Set(solution.sizeMatters),
  };
}
