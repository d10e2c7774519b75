// A solution as plain data. It names a place in the workspace by its rank among its file's positions, so it holds
// for as long as the facts keep their shape.
import { append, remembered } from '../../../collections';
import { BUNDLED } from '../../../packages/stdlib-table';
import { SourceFile } from '../../../syntax/source-file';
import type { FileStore } from '../../../packages/file-store';
import type { Cause, Place } from '../../reason';
import { type At, unpackSpan } from '../facts';
import type { Asked, StructUses, Uses } from '../messages';
import { hopsOf } from '../solve/findings';
import type { Site } from '../solve/graph';
import type { Solved } from '../solve/solve';
import type { Basis } from './answers';
import { textDigest } from './disk-cache';
import type { FileEntry } from './file-entry';

type Entries = ReadonlyMap<string, FileEntry>;

/** With a rank in the workspace, and a packed span in a dependency. */
type Spot = [path: string, rankOrSpan: number];

export interface Solution {
  /** A digest of the shapes of all files. */
  shape: string;
  dependencies: [folder: string, basis: Basis][];
  /** The structs that are followed in any case, and those that were asked about besides. */
  subjects: string[];
  extraSubjects: string[];
  reasons: Record<string, { cause: Cause; use: Spot; hops: [label: string, spot: Spot][] }[]>;
  /** By struct, the files that have unkeyed literals of it. */
  literals: Record<string, string[]>;
  operands: [field: string, call: Spot][];
  sizeMatters: string[];
  repeated: [struct: string, spot: Spot][];
  atomics: string[];
  instances: Record<string, [owner: string, spot: Spot][]>;
}

export function recorded(
  { findings, subjects, extraSubjects, sizeMatters, repeated }: Solved,
  entries: Entries,
): Omit<Solution, 'shape' | 'dependencies'> {
  const ranks = new Map<FileEntry, Map<At, number>>();
  const spotOf = ({ path, at }: Site): Spot => {
    const entry = entries.get(path);
    return [path, entry ? (remembered(ranks, entry, ranksIn).get(at) ?? -1) : at];
  };
  const literals = new Map<string, string[]>();
  for (const [path, entry] of entries)
    for (const struct of new Set(
      entry.facts.flatMap((facts) => facts.literals.map((literal) => literal.struct)),
    ))
      append(literals, struct, path);
  const all = [...entries.values()].flatMap(({ facts }) => facts);
  const instances = new Map<string, [string, Spot][]>();
  for (const facts of all)
    for (const { key, owner, at } of facts.instances)
      append(instances, key, [owner, spotOf({ path: facts.path, at })]);
  const reasonsOf = (key: string): Solution['reasons'][string] =>
    (findings.holds.get(key) ?? []).map(({ cause: { code, verdict, message }, use, way }) => ({
      cause: { code, verdict, message },
      use: spotOf(use),
      hops: hopsOf(way).flatMap((hop): [string, Spot][] =>
        hop.path.startsWith(BUNDLED) ? [] : [[hop.label, spotOf(hop)]],
      ),
    }));
  return {
    subjects,
    extraSubjects,
    sizeMatters,
    repeated: Array.from(repeated, ([struct, site]) => [struct, spotOf(site)]),
    atomics: [...new Set([...findings.operands.keys(), ...all.flatMap(({ atomics }) => atomics)])],
    instances: Object.fromEntries(instances),
    reasons: Object.fromEntries([...subjects, ...extraSubjects].map((key) => [key, reasonsOf(key)])),
    literals: Object.fromEntries(literals),
    operands: Array.from(findings.operands, ([field, call]) => [field, spotOf(call)]),
  };
}

function ranksIn({ positions }: FileEntry): Map<At, number> {
  const ranks = new Map<At, number>();
  positions.forEach((at, rank) => ranks.set(at, rank));
  return ranks;
}

const START = { line: 0, character: 0 };

export function usesIn(
  solution: Solution,
  { structs: keys, generics: alsoWanted }: Asked,
  entries: Entries,
  store: FileStore,
): Uses {
  const placeAt = (path: string, at: number): Place => {
    const file = store.source(path);
    return {
      path,
      range: file instanceof SourceFile ? file.rangeOf(unpackSpan(at)) : { start: START, end: START },
    };
  };
  const placeOf = ([path, number]: Spot): Place =>
    placeAt(path, entries.has(path) ? (entries.get(path)?.positions[number] ?? 0) : number);
  const reasonsOf = (key: string): StructUses['reasons'] =>
    (solution.reasons[key] ?? []).map(({ cause, use: spot, hops: spots }) => {
      const use = placeOf(spot);
      const all = spots.map(([message, hop]) => ({ message, place: placeOf(hop) }));
      // Of the hops on one line, the last says the most.
      const hops = all.filter(({ place }, index) => {
        const next = all[index + 1]?.place ?? use;
        return next.path !== place.path || next.range.start.line !== place.range.start.line;
      });
      return { cause, use, hops };
    });
  const literalsOf = (key: string): StructUses['literals'] =>
    (solution.literals[key] ?? []).flatMap((path) => {
      const file = store.source(path);
      const all = entries.get(path)?.facts ?? [];
      const common = {
        text: file instanceof SourceFile ? textDigest(file) : '',
        hasSyntaxError: all.some((facts) => facts.hasSyntaxError),
      };
      return all
        .flatMap(({ literals }) => literals.filter(({ struct }) => struct === key))
        .map(({ at, names, starts }) => ({ ...common, place: placeAt(path, at), names, starts }));
    });
  const generics = new Set([...keys, ...alsoWanted].filter((key) => solution.instances[key]));
  for (const key of generics) for (const [owner] of solution.instances[key] ?? []) generics.add(owner);
  const instancesOf = (key: string): { place: Place; owner: string }[] =>
    (solution.instances[key] ?? []).map(([owner, spot]) => ({ owner, place: placeOf(spot) }));
  return {
    atomics: new Set(solution.atomics),
    repeated: new Map(solution.repeated.map(([struct, spot]) => [struct, placeOf(spot)])),
    instances: new Map(Array.from(generics, (key) => [key, instancesOf(key)])),
    structs: new Map(keys.map((key) => [key, { reasons: reasonsOf(key), literals: literalsOf(key) }])),
    operands: new Map(solution.operands.map(([field, call]) => [field, placeOf(call)])),
    sizeMatters: new Set(solution.sizeMatters),
  };
}
