// Answers questions about structs from facts that match the files as they now are, and solves only when it must.
import { isAbsolute } from 'node:path';
import { remembered } from '../../../collections';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import { targetKey } from '../../../packages/platforms';
import type { Project } from '../../../packages/project';
import { SourceFile } from '../../../syntax/source-file';
import { collectOnIdleCores } from '../../../tuning';
import type { Progress } from '../../reason';
import type { Question, Setup, Uses } from '../messages';
import { solve } from '../solve/solve';
import { Dependencies, importerOf } from './dependencies';
import { cacheFolder, digest, DiskCache } from './disk-cache';
import { Extractor } from './extractor';
import type { FileEntry } from './file-entry';
import { importedFolders, workspaceFolders } from './scope';
import { recorded, type Solution, usesIn } from './solution';
import { Workspace } from './workspace';

/** The editor asks about a few workspaces in turn, such as two modules of one repository. */
const MOST_KEPT = 3;

interface Kept {
  salt: string;
  entries: ReadonlyMap<string, FileEntry>;
  /** The revision that the solution is known to hold for. */
  solvedAt?: number;
  solution?: Solution;
  opened?: Dependencies['opened'];
}

export class FactStore {
  private readonly disk: DiskCache;
  private readonly kept = new Map<string, Kept>();
  private readonly scopes = new WeakMap<ModuleMap, Map<string, Set<string>>>();

  constructor(
    private readonly project: Project,
    private readonly setup: Setup,
    private readonly build: string,
  ) {
    this.disk = new DiskCache(cacheFolder(setup.host));
  }

  async answer(question: Question, onProgress: (progress: Progress) => void): Promise<Uses | undefined> {
    const { homes, view, asked } = question;
    const { disk, project } = this;
    const { store } = project;
    const moduleMap = project.moduleMap(view.goroot);
    const modules = [...new Set(homes.map((home) => moduleMap.modulesFor(home)))].sort((a, b) =>
      nameOf(a) < nameOf(b) ? -1 : 1,
    );
    const salt = digest(
      this.build,
      targetKey(view.target),
      ...new Set(modules.map(({ toolchain }) => toolchain.root ?? '')),
    );
    const folders = this.foldersFor(homes, moduleMap);
    const listed = [...folders].flatMap((folder) =>
      isAbsolute(folder) ? store.filesIn(folder, '.go') : [folder],
    );
    const paths = [...new Set([...listed, ...view.strays])];
    const identity = digest(salt, ...folders, ...view.strays);
    const kept = this.kept.get(identity);
    if (kept?.solution && kept.solvedAt === store.revision) {
      if (!asked) return undefined;
      if (hasSubjects(kept.solution, asked.structs)) return usesIn(kept.solution, asked, kept.entries, store);
    }

    const extractor = new Extractor(moduleMap, view.target, this.setup.rightOfWay);
    const recent = [...this.kept.values()].filter((other) => other.salt === salt).reverse();
    const inMemory = (path: string): FileEntry | undefined =>
      recent.find(({ entries }) => entries.has(path))?.entries.get(path);
    const workspace = new Workspace(paths, extractor, { disk, salt, inMemory });
    if (!(await workspace.update(this.setup, view, onProgress))) {
      project.refresh();
      return this.answer(question, onProgress);
    }
    if (!this.setup.rightOfWay) collectOnIdleCores(true);
    const { entries, examiner } = workspace;
    let solution = kept?.solution ?? disk.read<Solution>(identity)?.head;
    let opened = kept?.opened;
    const shape = digest(...paths.map((path) => `${path} ${entries.get(path)?.summary.shape}`));
    const isCurrent =
      solution?.shape === shape &&
      hasSubjects(solution, asked?.structs ?? []) &&
      solution.dependencies.every(([folder, basis]) => examiner.holds(basis, importerOf(folder, modules)));
    if (!asked)
      return this.keep(identity, {
        salt,
        solvedAt: isCurrent ? store.revision : undefined,
        entries,
        solution,
        opened,
      });
    if (!solution || !isCurrent) {
      const dependencies = new Dependencies(extractor, examiner, { disk, salt, kept: opened }, modules);
      const files = paths.flatMap((path) => entries.get(path)?.facts ?? []);
      const solved = solve({
        files,
        asked: asked.structs,
        isOwn: (folder) => folders.has(folder),
        read: dependencies.read.bind(dependencies),
      });
      solution = { shape, dependencies: dependencies.save(), ...recorded(solved, entries) };
      opened = dependencies.opened;
      if (![...store.buffers.keys()].some((path) => store.isUnsaved(path))) disk.write(identity, solution);
    }
    disk.trim();
    this.keep(identity, { salt, solvedAt: store.revision, entries, solution, opened });
    return usesIn(solution, asked, entries, store);
  }

  private keep(identity: string, kept: Kept): undefined {
    this.kept.delete(identity);
    this.kept.set(identity, kept);
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(oldest);
  }

  private foldersFor(homes: readonly string[], moduleMap: ModuleMap): Set<string> {
    const { store } = moduleMap;
    const known = remembered(this.scopes, moduleMap, () => new Map<string, Set<string>>());
    const folders = new Set(remembered(known, homes.join('\n'), () => workspaceFolders(homes, moduleMap)));
    for (const folder of folders) {
      const files = (isAbsolute(folder) ? store.filesIn(folder, '.go') : []).map((path) =>
        store.source(path),
      );
      const imports = files.flatMap((file) =>
        file instanceof SourceFile ? file.header.imports.map(({ path }) => path) : [],
      );
      for (const imported of importedFolders([...new Set(imports)], folder, moduleMap.modulesFor(folder)))
        folders.add(imported);
    }
    return new Set([...folders].sort());
  }
}

/** Other subjects could have other code read, so they must be just the same for the same result. */
function hasSubjects({ subjects, extraSubjects }: Solution, asked: readonly string[]): boolean {
  const usual = new Set(subjects);
  const extra = new Set(asked.filter((key) => !usual.has(key)));
  return (
    asked.length === 0 ||
    (extra.size === extraSubjects.length && extraSubjects.every((key) => extra.has(key)))
  );
}

function nameOf({ mains }: Modules): string {
  return mains.map(({ folder }) => folder).join('\n');
}
