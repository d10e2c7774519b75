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

export class Workspace {
  readonly entries = new Map<string, FileEntry>();
  examiner: Examiner;
  /** What the typing asked, for each file that has just been read. */
  private readonly fresh = new Map<string, Questions>();
  /** Those of them that have kept some of their parts. */
  private readonly patched = new Set<string>();

  constructor(
    readonly paths: readonly string[],
    private readonly extractor: Extractor,
    private readonly cache: {
      disk: DiskCache;
      salt: string;
      inMemory: (path: string) => FileEntry | undefined;
    },
  ) {
    this.examiner = this.newExaminer();
  }

  /** Gives false if a file changed meanwhile: other threads read the files for themselves, and must have seen the same. */
  async update(setup: Setup, view: View, onProgress: (progress: Progress) => void): Promise<boolean> {
    const { paths, entries, extractor, fresh } = this;
    const { store } = extractor.moduleMap;
    const extract = (stale: readonly string[], earlier?: ReadonlyMap<string, FileEntry>): Promise<void> => {
      const total = new Set([...fresh.keys(), ...stale]).size;
      return extractor.extractAll(stale, earlier, setup, view, (extracted) => {
        this.take(extracted);
        onProgress({ done: fresh.size, total });
      });
    };
    for (const path of paths) {
      const entry = this.cache.inMemory(path) ?? this.read(path);
      if (entry) entries.set(path, entry);
    }
    const earlier = new Map(entries);
    await extract(
      paths.filter((path) => entries.get(path)?.summary.source !== extractor.sourceOf(path)),
      earlier,
    );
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
    await extract(paths.filter(isOutdated));
    if (fresh.size === 0) return true;
    if (
      store.isOutOfDate() ||
      [...fresh.keys()].some((path) => entries.get(path)?.summary.source !== extractor.sourceOf(path))
    )
      return false;
    for (const [path, questions] of fresh) {
      const entry = entries.get(path);
      if (!entry) continue;
      if (this.patched.has(path)) questions.include(earlier.get(path)?.summary.basis);
      entry.summary.basis = this.examiner.basisOf(questions, this.modulesOf(path));
      if (!store.isUnsaved(path))
        this.cache.disk.write(digest(this.cache.salt, path), entry.summary, entry.body);
    }
    return true;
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

  private newExaminer(): Examiner {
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
      const stampOf = (path: string): string =>
        `${path} ${store.buffers.get(path) ?? store.fs.info(path)?.stamp}`;
      return {
        state: digest(
          ...store
            .filesIn(folder, '.go')
            .filter((path) => !isTestFile(path))
            .map(stampOf),
        ),
      };
    });
  }
}
