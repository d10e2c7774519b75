// Brings the facts of a workspace's files in step with their text.
import { dirname, isAbsolute } from 'node:path';
import { append } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import { isWithin } from '../../../packages/file-system';
import type { Modules } from '../../../packages/modules';
import type { Progress } from '../../reason';
import type { Setup, View } from '../messages';
import { Examiner, type FolderState, Questions } from './answers';
import { digest, type DiskCache } from './disk-cache';
import type { Extracted, Extractor } from './extractor';
import { FileEntry, type FileSummary } from './file-entry';
import { type Layer, layersOf } from './layers';
import { extractOnThreads, type Receiver } from './threads';

export interface Observer {
  onProgress: (progress: Progress) => void;
  /** The files that are not pending may yet turn out to rest on answers that have changed. */
  solveAhead: Receiver['solveAhead'];
}

/** Past this many changed files, more threads do better than parts. */
const MOST_PATCHED = 100;

export class Workspace {
  readonly entries = new Map<string, FileEntry>();
  examiner: Examiner;
  private knownLayers: Layer[] | undefined;
  private readonly openedAt = Date.now();
  /** What the typing asked, for each file that has just been read. */
  private readonly fresh = new Map<string, Questions>();
  /** Those of them that have kept some of their parts. */
  private readonly patched = new Set<string>();

  constructor(
    readonly paths: readonly string[],
    readonly extractor: Extractor,
    private readonly cache: { disk: DiskCache; salt: string },
  ) {
    this.examiner = this.newExaminer();
  }

  get layers(): readonly Layer[] {
    return (this.knownLayers ??= layersOf(this.paths, this.extractor.moduleMap));
  }

  /** Gives false if a file changed meanwhile: other threads read the files for themselves, and must have seen the same. */
  async update(
    setup: Setup,
    view: View,
    inMemory: readonly ReadonlyMap<string, FileEntry>[],
    { onProgress, solveAhead }: Observer,
  ): Promise<boolean> {
    const { paths, entries, extractor, fresh } = this;
    const { store } = extractor.moduleMap;
    const extract = (
      stale: readonly string[],
      earlier?: ReadonlyMap<string, FileEntry>,
    ): Promise<boolean> => {
      const total = new Set([...fresh.keys(), ...stale]).size;
      const take = (extracted: Extracted): void => {
        this.take(extracted);
        onProgress({ done: fresh.size, total });
      };
      // The parses of a file that is being edited are here, and so are the parts of one that was read before.
      const isKnownHere = (path: string): boolean =>
        store.buffers.has(path) || (stale.length <= MOST_PATCHED && !!earlier?.has(path));
      for (const path of stale.filter(isKnownHere)) take(extractor.extract(path, earlier?.get(path)));
      const rest = stale.filter((path) => !isKnownHere(path));
      return extractOnThreads(
        rest,
        extractor,
        { setup, view, layers: () => this.layers },
        { take, solveAhead: earlier && solveAhead },
      );
    };
    for (const path of paths) {
      const entry = inMemory.find((known) => known.has(path))?.get(path) ?? this.read(path);
      if (entry) entries.set(path, entry);
    }
    const earlier = new Map(entries);
    const changed = paths.filter((path) => entries.get(path)?.summary.source !== extractor.sourceOf(path));
    if (!(await extract(changed, earlier))) return false;
    // All answers are known only now. An earlier basis still counts for a file that has kept some of its parts.
    this.examiner = this.newExaminer();
    const isOutdated = (path: string): boolean => {
      const basis = earlier.get(path)?.summary.basis;
      return (
        !!basis &&
        (!fresh.has(path) || this.patched.has(path)) &&
        !this.examiner.holds(basis, this.modulesOf(path))
      );
    };
    if (!(await extract(paths.filter(isOutdated)))) return false;
    if (fresh.size === 0) return true;
    for (const path of this.patched) fresh.get(path)?.include(earlier.get(path)?.summary.basis);
    return (
      !store.isOutOfDate() &&
      [...fresh.keys()].every((path) => entries.get(path)?.summary.source === extractor.sourceOf(path))
    );
  }

  /** Notes what the new facts rest on, and stores them. */
  save(): void {
    for (const [path, questions] of this.fresh) {
      const entry = this.entries.get(path);
      if (!entry) continue;
      entry.summary.basis = this.examiner.basisOf(questions, this.modulesOf(path));
      if (!this.extractor.moduleMap.store.isUnsaved(path))
        this.cache.disk.write(digest(this.cache.salt, path), entry.summary, entry.body);
    }
    this.fresh.clear();
  }

  private take({ path, summary, body, questions, isPatched }: Extracted): void {
    this.entries.set(path, new FileEntry({ ...summary, basis: { folders: [], imports: [] } }, body));
    this.fresh.set(path, Object.assign(new Questions(), questions));
    if (isPatched) this.patched.add(path);
    else this.patched.delete(path);
  }

  private read(path: string): FileEntry | undefined {
    const found = this.cache.disk.read<FileSummary>(digest(this.cache.salt, path));
    return found && new FileEntry(found.head, found.body);
  }

  private modulesOf(path: string): Modules {
    return this.extractor.moduleMap.modulesFor(isAbsolute(path) ? dirname(path) : path);
  }

  /** For the entries as they are now. */
  newExaminer(): Examiner {
    const { store, environment } = this.extractor.moduleMap;
    const { moduleCache } = environment;
    const byFolder = new Map<string, FileSummary[]>();
    for (const path of this.paths) {
      const entry = this.entries.get(path);
      if (entry) append(byFolder, dirname(path), entry.summary);
    }
    return new Examiner((folder): FolderState => {
      const own = byFolder.get(folder);
      if (own)
        return { state: digest(...own.map(({ state }) => state)), files: own.map(({ answers }) => answers) };
      // A module version never changes.
      if (isWithin(moduleCache, folder)) return { state: 'released' };
      const paths = store.filesIn(folder, '.go').filter((path) => !isTestFile(path));
      const stamps = paths.map((path) => `${path} ${store.buffers.get(path) ?? store.stampOf(path)}`);
      // Another thread may have read an earlier version, so such a state must never be met again.
      const isFresh = [folder, ...paths].some(
        (path) => (store.fs.info(path)?.changedAt ?? 0) > this.openedAt,
      );
      return { state: digest(...stamps, isFresh ? `${this.openedAt}` : '') };
    });
  }
}
