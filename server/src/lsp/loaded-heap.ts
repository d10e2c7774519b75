// The figures of the heap profile that is loaded. They know structs by file and id, so they outlast edits.
import type { Analysis } from '../analysis/analysis';
import type { HeapProfile, HeapRanking } from '../analysis/heap/results';
import type { Annotated, Finding, Place, StructReport, Task } from '../analysis/results';
import type { Settings } from '../analysis/settings/settings';
import { type Ranked, WhatIf } from './what-if';

/** A ranking, and by file the structs as they were written when it was made. */
export interface Baseline {
  ranking: HeapRanking;
  files: Map<string, readonly Annotated[]>;
}

export function* baselineOf(profile: HeapProfile, analysis: Analysis, paths: string[]): Task<Baseline> {
  const ranking = yield* analysis.heap(profile, paths);
  const files = new Map<string, readonly Annotated[]>();
  for (const path of new Set(ranking.structs.map(({ place }) => place.path))) {
    files.set(path, analysis.annotations(path));
    yield;
  }
  return { ranking, files };
}

export const keyOf = ({ place, id }: { place: Place; id: string }): string => `${place.path}\n${id}`;

export class LoadedHeap {
  private structs = new Map<string, Ranked>();
  private ranking: Promise<unknown> = Promise.resolve();
  baselines: readonly Baseline[] = [];
  /** A profile is named, and may not be ranked yet. */
  isExpected = false;
  /** Grows whenever the ranking on show changes. */
  generation = 0;

  /** Resolves once no ranking is under way. */
  async ranked(): Promise<void> {
    for (let awaited; awaited !== this.ranking;) await (awaited = this.ranking);
  }

  awaitAlso(ranking: Promise<unknown>): void {
    this.ranking = ranking.catch(() => undefined);
  }

  show(baselines: readonly Baseline[] | undefined): void {
    this.generation++;
    this.isExpected = baselines !== undefined;
    this.baselines = baselines ?? [];
    this.structs = new Map();
    for (const { ranking, files } of this.baselines) {
      for (const struct of ranking.structs) {
        const then = files.get(struct.place.path)?.find(({ id }) => id === struct.id);
        if (then) this.structs.set(keyOf(struct), { ranking, struct, then });
      }
    }
  }

  whatIf(now: StructReport): WhatIf | undefined {
    const ranked = this.structs.get(keyOf(now));
    // A profile says nothing of another architecture.
    if (ranked?.then.target.arch !== now.target.arch) return undefined;
    return new WhatIf(ranked, now);
  }

  /** Where an allocation site is now: it has moved as far as the end of the struct above it. */
  moved(site: Place, structsIn: (path: string) => readonly Annotated[]): Place {
    const { path, range } = site;
    const above = this.baselines
      .flatMap(({ files }) => files.get(path) ?? [])
      .findLast(({ extent, scope }) => scope === 'package' && extent.end.line < range.start.line);
    const now = above && structsIn(path).find(({ id }) => id === above.id);
    if (!now) return site;
    const start = { line: range.start.line + now.extent.end.line - above.extent.end.line, character: 0 };
    return { path, range: { start, end: start } };
  }

  /** Without a profile, every finding is. */
  isWorthMarking({ code, struct }: Finding, { minimumHeapSavings }: Settings): boolean {
    if (code !== 'padding' || !this.isExpected || minimumHeapSavings <= 0) return true;
    const whatIf = struct && this.whatIf(struct);
    const freed = whatIf?.isEdited ? whatIf.freedByFix()?.bytes : whatIf?.ranked.struct.savedBytes;
    return (freed ?? 0) >= minimumHeapSavings;
  }
}
