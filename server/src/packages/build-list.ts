// The version of each dependency that the go command would select, and where its files are.
import { join, resolve } from 'node:path';
import { addNew } from '../collections';
import type { FileStore } from './file-store';
import { type ModFile, type ModuleVersion, parseModFile } from './mod-file';
import { compareGoVersions, compareModuleVersions } from './versions';

/** A go.mod or go.work, with its folder. */
export interface Manifest {
  folder: string;
  file: ModFile;
}

export interface Dependency extends ModuleVersion {
  folder: string;
}

export function readModFile(store: FileStore, path: string): ModFile | undefined {
  const text = store.text(path);
  return typeof text === 'string' ? parseModFile(text) : undefined;
}

/** Case-insensitive file systems cannot tell `A` from `a`, so the cache writes it `!a`. */
function escapeCase(text: string): string {
  return text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
}

/** From Go 1.17, a go.mod lists all that its packages need, and the graph below it is pruned. */
function isPruned(file: ModFile): boolean {
  return compareGoVersions(file.go ?? '1.16', '1.17') >= 0;
}

/** `work`'s replacements win over the modules' own. */
export class BuildList {
  private whole: Dependency[] | undefined;
  private pinned: Dependency[] | undefined;
  private readonly excluded: ReadonlySet<string>;

  constructor(
    private readonly store: FileStore,
    private readonly cache: string,
    private readonly mains: readonly Manifest[],
    private readonly work: Manifest | undefined,
    private readonly updatesGoMod: boolean,
  ) {
    this.excluded = new Set(mains.flatMap(({ file }) => file.excludes.map(idOf)));
  }

  get all(): readonly Dependency[] {
    return (this.whole ??= this.located(this.select()));
  }

  /** Like the go command, it reads the go.mod files of dependencies only if the listed ones give no answer. */
  find<Answer>(ask: (dependencies: readonly Dependency[]) => Answer | undefined): Answer | undefined {
    return ask((this.pinned ??= this.located(this.listed()))) ?? ask(this.all);
  }

  /** The go command builds with the versions that a pruned go.mod lists, or else asks for `go mod tidy`. */
  private listed(): Map<string, string> {
    const { work, updatesGoMod, mains } = this;
    const versions = new Map<string, string>();
    if (work || updatesGoMod || !mains.every(({ file }) => isPruned(file))) return versions;
    for (const module of mains.flatMap(({ file }) => file.requires))
      if (!this.excluded.has(idOf(module)) && isAbove(module, versions))
        versions.set(module.path, module.version);
    return versions;
  }

  /** Minimal version selection over the go.mod files at hand. */
  private select(): Map<string, string> {
    const graph = new ModuleGraph((module) => {
      const { folder, modFile } = this.locate(module);
      return readModFile(this.store, modFile) ?? readModFile(this.store, join(folder, 'go.mod'));
    }, this.excluded);
    const roots = this.mains.flatMap(({ file }) => graph.addRoot(file));
    if (this.work) graph.settleWorkspace(roots, new Set(this.mains.map(({ file }) => file.module)));
    return new Map([...graph.selected, ...this.listed()]);
  }

  private located(versions: ReadonlyMap<string, string>): Dependency[] {
    return [...versions]
      .filter(([path]) => this.mains.every(({ file }) => file.module !== path))
      .map(([path, version]) => ({ path, version, folder: this.locate({ path, version }).folder }));
  }

  private locate(module: ModuleVersion): { folder: string; modFile: string } {
    const { work, mains, cache } = this;
    const { to, base } = replacementOf(module, work ? [work, ...mains] : mains) ?? { to: module, base: '' };
    if (!to.version) return { folder: resolve(base, to.path), modFile: resolve(base, to.path, 'go.mod') };
    const [path, version] = [escapeCase(to.path), escapeCase(to.version)];
    return {
      folder: join(cache, `${path}@${version}`),
      modFile: join(cache, 'cache', 'download', path, '@v', `${version}.mod`),
    };
  }
}

function isAbove({ path, version }: ModuleVersion, selected: ReadonlyMap<string, string>): boolean {
  const current = selected.get(path);
  return !current || compareModuleVersions(version, current) > 0;
}

function idOf({ path, version }: ModuleVersion): string {
  return `${path}@${version}`;
}

class ModuleGraph {
  readonly selected = new Map<string, string>();
  private readonly visited = new Set<string>();

  constructor(
    private readonly read: (module: ModuleVersion) => ModFile | undefined,
    private readonly excluded: ReadonlySet<string>,
  ) {}

  /** Takes in a go.mod as that of a main module, and gives what it requires. */
  addRoot(root: ModFile | undefined): ModuleVersion[] {
    const requirements = (file: ModFile | undefined): ModuleVersion[] =>
      file?.requires.filter((module) => !this.excluded.has(idOf(module))) ?? [];
    // `levels` is how far below a module the graph is still read.
    const queue = requirements(root).map((module) => ({
      module,
      levels: root && isPruned(root) ? 1 : Infinity,
    }));
    for (const { module, levels } of queue) {
      if (!addNew(this.visited, `${idOf(module)} ${levels}`)) continue;
      if (isAbove(module, this.selected)) this.selected.set(module.path, module.version);
      const file = levels > 0 ? this.read(module) : undefined;
      for (const required of requirements(file))
        queue.push({ module: required, levels: file && isPruned(file) ? levels - 1 : Infinity });
    }
    return requirements(root);
  }

  /** No go.mod was tidied for the versions that a workspace raises, so each of those counts as a main module. */
  settleWorkspace(direct: readonly ModuleVersion[], mainPaths: ReadonlySet<string | undefined>): void {
    const added = new Map<string, readonly ModuleVersion[]>();
    const paths = new Set<string>();
    const current = (path: string): ModuleVersion => ({ path, version: this.selected.get(path) ?? '' });
    for (;;) {
      const required = [...direct, ...[...paths].flatMap((path) => added.get(idOf(current(path))) ?? [])];
      const raised = required.filter(
        ({ path, version }) => !mainPaths.has(path) && version !== current(path).version,
      );
      const next = [...paths, ...raised.map(({ path }) => path)]
        .map(current)
        .filter((module) => !added.has(idOf(module)));
      if (next.length === 0) return;
      for (const module of next) {
        paths.add(module.path);
        added.set(idOf(module), this.addRoot(this.read(module)));
      }
    }
  }
}

function replacementOf(
  module: ModuleVersion,
  manifests: readonly Manifest[],
): { to: ModuleVersion; base: string } | undefined {
  for (const { folder, file } of manifests) {
    const candidates = file.replaces.filter(({ from }) => from.path === module.path);
    const match =
      candidates.findLast(({ from }) => from.version === module.version) ??
      candidates.findLast(({ from }) => !from.version);
    if (match) return { to: match.to, base: folder };
  }
  return undefined;
}
