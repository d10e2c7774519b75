// The figures of the heap profile that is loaded. They know structs by file and id, so they outlast edits.
import { basename } from 'node:path';
import type { HeapRanking, HeapStruct } from '../analysis/heap-results';
import type { Finding, Place } from '../analysis/results';
import type { Settings } from '../analysis/settings';
import type { HeapView, Location, SampleKind } from '../protocol';
import { amount, heapUseSummary } from '../render/heap-phrases';

export class LoadedHeap {
  private structs: Map<string, HeapStruct & { sample: SampleKind }> | undefined;
  private ranking: Promise<unknown> = Promise.resolve();
  /** A profile is named, and may not be ranked yet. */
  isExpected = false;

  constructor(private readonly locate: (place: Place) => Location) {}

  /** Resolves once no ranking is under way. */
  async ranked(): Promise<void> {
    for (let awaited; awaited !== this.ranking;) await (awaited = this.ranking);
  }

  awaitAlso(ranking: Promise<unknown>): void {
    this.ranking = ranking.catch(() => undefined);
  }

  show(rankings: readonly HeapRanking[] | undefined): void {
    this.isExpected = rankings !== undefined;
    this.structs =
      rankings &&
      new Map(
        rankings.flatMap(({ structs, sample }) =>
          structs.map((struct) => [`${struct.place.path}\n${struct.id}`, { ...struct, sample }]),
        ),
      );
  }

  /** What a fix would free is left out once the struct has another `size` than it was ranked with. */
  viewOf(path: string, id: string, size: number | null): HeapView | undefined {
    const ranked = this.structs?.get(`${path}\n${id}`);
    if (!ranked) return undefined;
    const struct =
      size === null || ranked.size === size ? ranked : { ...ranked, proposedSize: undefined, savedBytes: 0 };
    const { sample, objects, bytes, savedBytes } = struct;
    const sites = struct.sites.map((site) => ({
      message: amount(site.bytes),
      label: `${basename(site.place.path)}:${site.place.range.start.line + 1}`,
      location: this.locate(site.place),
    }));
    return { summary: heapUseSummary(struct, sample), sample, objects, bytes, savedBytes, sites };
  }

  /** Without a profile, every finding is. */
  isWorthMarking({ code, struct }: Finding, { minimumHeapSavings }: Settings): boolean {
    const freed = this.structs?.get(`${struct?.place.path}\n${struct?.id}`)?.savedBytes ?? 0;
    return code !== 'padding' || !this.isExpected || freed >= minimumHeapSavings;
  }
}
