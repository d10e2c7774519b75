// The version of each dependency that the go command would select, and where its files are.
import { join, resolve } from 'node:path';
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
  const excluded = new Set(
    mains.flatMap(({ file }) => file.excludes.map(({ path, version }) => `${path}@${version}`)),
  );
  const selected = new Map<string, string>();
  const visited = new Set<string>();
  // `levels` is how far below a module the graph is still read.
  const queue = mains.flatMap(({ file }) =>
    file.requires.map((module) => ({ module, levels: isPruned(file) ? 1 : Infinity })),
  );
  for (const { module, levels } of queue) {
    const id = `${module.path}@${module.version}`;
    if (excluded.has(id) || visited.has(`${id} ${levels}`)) continue;
    visited.add(`${id} ${levels}`);
    const current = selected.get(module.path);
    if (!current || compareModuleVersions(module.version, current) > 0)
      selected.set(module.path, module.version);
    if (levels === 0) continue;
    const { folder, modFile } = locate(module);
    const file = readModFile(store, modFile) ?? readModFile(store, join(folder, 'go.mod'));
    for (const required of file?.requires ?? [])
      queue.push({ module: required, levels: file && isPruned(file) ? levels - 1 : Infinity });
  }
  for (const { file } of mains) selected.delete(file.module ?? '');
  return Array.from(selected, ([path, version]) => ({
    path,
    version,
    folder: locate({ path, version }).folder,
  }));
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
