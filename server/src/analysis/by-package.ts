// The results of the commands, which are worked out and kept a package at a time.
import { dirname } from 'node:path';
import type { Basis } from '../cache/basis';
import type { Files } from '../cache/package-results';
import { digest } from '../cache/store';
import { append } from '../collections';
import { partsOfKey } from '../reorder/facts/keys';
import type { Uses } from '../reorder/facts/messages';
import { keyOf } from '../reorder/judge';
import type { Task } from '../reorder/reason';
import { NO_FACTS, NO_USES } from '../reorder/use-facts';
import type { SourceFile } from '../syntax/source-file';
import { structSites } from '../syntax/struct-sites';
import { type Context, sizerOf } from './context';
import { borrowedStructs, reportOf } from './sizes/figures';
import { findingsIn } from './findings/findings';
import { proposerFor } from './fix/proposals';
import type { Finding, StructReport } from './results';
import { needsVerdict, review } from './findings/review';

interface Checked {
  /** The keys of the structs that need a verdict. Absent if the files have no struct at all. */
  asked?: string[];
  /** A digest of what the index said of them. */
  uses: string;
  findings: Finding[];
}

/** In the order of the files, where those of a folder stand together. */
function packagesOf(files: readonly SourceFile[]): Files[] {
  const byFolder = new Map<string, [SourceFile, ...SourceFile[]]>();
  for (const file of files) append(byFolder, file.folder, file);
  return [...byFolder.values()];
}

/** Every struct of the files, with the types that are defined as one. */
export function* reportsOf(all: readonly SourceFile[], context: Context): Task<StructReport[]> {
  const results = context.openResults();
  const proposer = proposerFor(context, NO_FACTS);
  const packages = packagesOf(all);
  const reports: StructReport[][] = [];
  for (const files of packages) {
    const kept = results.recall<StructReport[]>('report', files);
    const value = kept?.value ?? [];
    for (const file of kept ? [] : files) {
      const sizer = sizerOf(context, file);
      const own = structSites(file).map((site) => reportOf(site, sizer, proposer));
      const lineOf = ({ place }: StructReport): number => place.range.start.line;
      for (const report of own
        .concat(borrowedStructs(file, sizer, proposer))
        .sort((a, b) => lineOf(a) - lineOf(b)))
        value.push(report);
      yield { done: reports.length, total: packages.length };
    }
    if (!kept) results.keep('report', files, () => value);
    reports.push(value);
  }
  results.trim();
  return reports.flat();
}

/** With those that get no warning. */
export function* findingsOf(all: readonly SourceFile[], context: Context): Task<Finding[]> {
  const results = context.openResults();
  const covered = all.filter((file) => context.policy.covers(file, context.program));
  const packages = packagesOf(covered).map((files) => ({
    files,
    kept: results.recall<Checked>('check', files),
  }));
  // The index works while the structs are measured here.
  if (packages.some(({ kept }) => !kept)) context.prepareIndex(covered);
  const questions: Checked['asked'][] = [];
  for (const { files, kept } of packages) {
    const sites = kept ? [] : files.flatMap(structSites);
    const asked = sites.filter((site) => needsVerdict(site, context, false)).map(keyOf);
    questions.push(kept ? kept.value.asked : sites.length > 0 ? asked : undefined);
    yield { done: questions.length, total: packages.length };
  }
  const structs = questions.flatMap((asked) => asked ?? []);
  const uses = questions.some(Boolean) ? yield* context.usesOf(covered, { structs, generics: [] }) : NO_USES;
  const answered: Context = {
    ...context,
    prepareIndex: () => undefined,
    *usesOf() {
      yield;
      return uses;
    },
  };
  const usesDigest = digester(uses);
  const findings: Finding[][] = [];
  for (const [index, { files, kept }] of packages.entries()) {
    const asked = questions[index];
    if (kept && kept.value.uses === usesDigest(asked, kept.basis)) {
      findings.push(kept.value.findings);
      continue;
    }
    const known = yield* review(files, answered, false);
    const own = files.flatMap((file) => findingsIn(file, context, known, true));
    const instantiating = instancesFor(uses, asked).map(({ place }) => dirname(place.path));
    const valueFor = (basis: Basis): Checked => ({ asked, uses: usesDigest(asked, basis), findings: own });
    results.keep('check', files, valueFor, instantiating);
    findings.push(own);
  }
  results.trim();
  return findings.flat();
}

function instancesFor(
  { instances }: Uses,
  asked: readonly string[] = [],
): NonNullable<Uses['instances'][string]> {
  const generics = new Set(asked);
  for (const key of generics) for (const { owner } of instances[key] ?? []) generics.add(owner);
  return [...generics].flatMap((key) => instances[key] ?? []);
}

/** Of all that the index says, the part that is about some structs, or about the packages that their sizes rest on. */
function digester(uses: Uses): (asked: readonly string[] | undefined, basis: Basis) => string {
  const byFolder = new Map<string, unknown[]>();
  for (const part of ['operands', 'repeated', 'sizeMatters', 'atomics'] as const)
    for (const [key, value] of Object.entries(uses[part]))
      append(byFolder, partsOfKey(key).folder, [part, key, value]);
  const near = new Map(Array.from(byFolder, ([folder, facts]) => [folder, digest(JSON.stringify(facts))]));
  return (asked, { folders }) => {
    const own = asked?.map((key) => [uses.reasons[key], uses.literals[key]]);
    return digest(
      JSON.stringify([folders.map(([folder]) => near.get(folder)), own, instancesFor(uses, asked)]),
    );
  };
}
