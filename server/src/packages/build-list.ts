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

/** Minimal version selection over the go.mod files at hand. `work`'s replacements win over the modules' own. */
export function selectDependencies(
  store: FileStore,
  cache: string,
  mains: readonly Manifest[],
  work: Manifest | undefined,
  updatesGoMod: boolean,
): Dependency[] {
  const locate = (module: ModuleVersion): { folder: string; modFile: string } => {
    const { to, base } = replacementOf(module, [...(work ? [work] : []), ...mains]) ?? {
      to: module,
      base: '',
    };
    if (!to.version) return { folder: resolve(base, to.path), modFile: resolve(base, to.path, 'go.mod') };
    const [path, version] = [escapeCase(to.path), escapeCase(to.version)];
    return {
      folder: join(cache, `${path}@${version}`),
      modFile: join(cache, 'cache', 'download', path, '@v', `${version}.mod`),
    };
  };
  const excluded = new Set(mains.flatMap(({ file }) => file.excludes.map(idOf)));
  const graph = new ModuleGraph((module) => {
    const { folder, modFile } = locate(module);
    return readModFile(store, modFile) ?? readModFile(store, join(folder, 'go.mod'));
  }, excluded);
  const roots = mains.flatMap(({ file }) => graph.addRoot(file));
  const mainPaths = new Set(mains.map(({ file }) => file.module));
  if (work) graph.settleWorkspace(roots, mainPaths);
  // The go command builds with the versions that a pruned go.mod lists, or else asks for `go mod tidy`.
  else if (!updatesGoMod && mains.every(({ file }) => isPruned(file)))
    for (const { path, version } of roots.toSorted((a, b) => compareModuleVersions(a.version, b.version)))
      graph.selected.set(path, version);
  return [...graph.selected]
    .filter(([path]) => !mainPaths.has(path))
    .map(([path, version]) => ({ path, version, folder: locate({ path, version }).folder }));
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
      if (this.isAbove(module)) this.selected.set(module.path, module.version);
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

  private isAbove({ path, version }: ModuleVersion): boolean {
    const current = this.selected.get(path);
    return !current || compareModuleVersions(version, current) > 0;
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
