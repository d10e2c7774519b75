// Answers questions about structs from facts that match the files as they now are, and solves only when it must.
import { targetKey } from '../../../packages/platforms';
import type { Project } from '../../../packages/project';
import { BUNDLED } from '../../../packages/stdlib-table';
import type { Progress } from '../../reason';
import type { Question, Setup, Uses } from '../messages';
import { Solver } from '../solve/solve';
import { cacheFolder, digest, DiskCache } from './disk-cache';
import { extractAll } from './extraction-pool';
import { Extractor } from './extractor';
import { atomicsTest, scopeOf } from './scope';
import { recorded, type Solution, usesIn } from './solution';
import { factsIn, type FileEntry, updatedEntries } from './workspace';

/** The editor asks about a few workspaces in turn, such as two modules of one repository. */
const MOST_KEPT = 3;

interface Kept {
  /** The revision that the entries are in step with. */
  revision: number;
  entries: ReadonlyMap<string, FileEntry>;
  solved?: { key: string; solution: Solution };
}

export class FactStore {
  private readonly disk: DiskCache;
  private readonly kept = new Map<string, Kept>();

  constructor(
    private readonly project: Project,
    private readonly setup: Setup,
    private readonly build: string,
  ) {
    this.disk = new DiskCache(cacheFolder(setup.host));
  }

  async answer(question: Question, onProgress: (progress: Progress) => void): Promise<Uses | undefined> {
    const { view, asked, homes } = question;
    const { disk, project, setup } = this;
    const { store } = project;
    const moduleMap = project.moduleMap(view.goroot);
    const modules = [...new Set(homes.map((home) => moduleMap.modulesFor(home)))];
    const toolchains = new Set(modules.map(({ toolchain }) => `${toolchain.root} ${toolchain.version}`));
    const salt = digest(this.build, targetKey(view.target), ...[...toolchains].sort());
    const { folders, paths } = scopeOf(homes, view.strays, moduleMap);
    const identity = digest(salt, ...folders, ...view.strays);
    let kept = this.kept.get(identity);
    if (kept?.revision !== store.revision) {
      const extractor = new Extractor(moduleMap, view.target);
      const entries = await updatedEntries(
        paths,
        extractor,
        (stale) => extractAll(stale, extractor, { setup, view }, onProgress),
        {
          disk,
          salt,
          known: kept?.entries ?? new Map(),
        },
      );
      if (!entries) project.refresh();
      if (!entries) return this.answer(question, onProgress);
      kept = { revision: store.revision, entries, solved: kept?.solved };
    }
    this.kept.delete(identity);
    this.kept.set(identity, kept);
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(oldest);
    if (!asked) return undefined;
    const key = digest(identity, ...Array.from(kept.entries.values(), ({ head }) => head.shape));
    let solution = kept.solved?.key === key ? kept.solved.solution : disk.read<Solution>(key)?.head;
    if (!solution) {
      const isStandard = (folder: string): boolean =>
        folder.startsWith(BUNDLED) || modules.some((each) => each.isStandardFolder(folder));
      const files = Array.from(kept.entries.values(), factsIn);
      solution = recorded(
        new Solver({ folders, isStandard, mayUseAtomics: atomicsTest(modules, store) }).solve(files),
        files,
      );
      if (![...store.buffers.keys()].some((path) => store.isUnsaved(path))) disk.write(key, solution);
    }
    kept.solved = { key, solution };
    disk.trim();
    return usesIn(solution, asked, kept.entries, store);
  }
}
