// Which folders are the workspace: the code that is followed.
import { dirname, isAbsolute, join } from 'node:path';
import { contentDigest } from '../../../cache/basis';
import { digest, textDigest } from '../../../cache/store';
import { addNew, newMap, remembered } from '../../../collections';
import { readModFile } from '../../../packages/build-list';
import { isTestFile } from '../../../packages/build-constraints';
import type { FileStore } from '../../../packages/file-store';
import { findUpward, isWithin } from '../../../packages/file-system';
import type { ModuleMap } from '../../../packages/module-map';
import { isStandardPath, type Modules, pathBelow } from '../../../packages/modules';
import { targetKey } from '../../../packages/platforms';
import { walkPackages } from '../../../packages/walk';
import type { View } from '../messages';

const walks = new WeakMap<ModuleMap, Map<string, Set<string>>>();

export interface Scope {
  folders: Set<string>;
  paths: string[];
  modules: Modules[];
  /** What the facts of a file depend on besides files. */
  salt: string;
  /** A digest of that, and of all its files. */
  content: string;
}

/** A digest of what a file's facts are made from. */
export function sourceOf(path: string, store: FileStore): string {
  return digest(contentDigest(path, store), textDigest(store.assemblyIn(dirname(path))));
}

export function scopeOf(
  { homes, view: { strays, target } }: { homes: readonly string[]; view: Pick<View, 'strays' | 'target'> },
  moduleMap: ModuleMap,
): Scope {
  const { store } = moduleMap;
  const known = remembered(walks, moduleMap, newMap<string, Set<string>>);
  const found = new Set(remembered(known, homes.join('\n'), () => workspaceFolders(homes, moduleMap)));
  const filesIn = (folder: string): string[] =>
    isAbsolute(folder) ? store.filesIn(folder, '.go') : [folder];
  const seen = new Set<string>();
  for (const folder of found) {
    const main = moduleMap.modulesFor(folder).mains[0]?.folder;
    const isNew = (path: string): boolean => path.startsWith('.') || addNew(seen, `${main} ${path}`);
    const files = filesIn(folder).map((path) => store.source(path));
    const imports = files.flatMap((file) =>
      'header' in file ? file.header.imports.map(({ path }) => path) : [],
    );
    for (const imported of importedFolders(imports.filter(isNew), folder, moduleMap)) found.add(imported);
  }
  const folders = [...found].sort();
  const paths = [...new Set([...folders.flatMap(filesIn), ...strays])];
  const modules = [...new Set(homes.map((home) => moduleMap.modulesFor(home)))];
  const salt = digest(targetKey(target), ...modules.map(({ fingerprint }) => fingerprint).sort());
  const content = digest(salt, paths.map((path) => path + sourceOf(path, store)).join());
  return { folders: new Set(folders), paths, modules, salt, content };
}

/** The folders of the modules that `homes` lie in, and of the modules in, above or beside them that require one. */
function workspaceFolders(homes: readonly string[], moduleMap: ModuleMap): Set<string> {
  const folders = new Set(homes);
  const all = new Set(homes.filter((home) => isAbsolute(home)).map((home) => moduleMap.modulesFor(home)));
  const walked = new Set<string>();
  for (const modules of all) {
    const usesMain = (folder: string): boolean =>
      modules.mains.some((main) => main.folder === folder) ||
      requiresMain(join(folder, 'go.mod'), modules, moduleMap);
    for (const root of rootsOf(modules, homes, moduleMap).filter(usesMain)) {
      if (walked.has(root) && modules.mains.every(({ folder }) => folder === root)) continue;
      walked.add(root);
      const rules = { entersVendor: true, entersUnlisted: true, entersModule: usesMain };
      for (const folder of walkPackages(moduleMap.store.fs, root, rules))
        if (!modules.foreignOrigin(join(folder, 'any.go')) || importsMain(folder, modules, moduleMap))
          folders.add(folder);
    }
  }
  return folders;
}

function rootsOf(modules: Modules, homes: readonly string[], { store, roots }: ModuleMap): string[] {
  const own = modules.mains.map(({ folder }) => folder);
  if (own.length === 0)
    return modules.goPathFolders.filter((root) => homes.some((home) => isWithin(root, home)));
  const found = new Set(own);
  for (const folder of found) {
    const above = findUpward(store.fs, dirname(folder), 'go.mod');
    if (above) found.add(dirname(above));
  }
  return [...found, ...(modules.isStandardFolder(own[0] ?? '') ? [] : roots)];
}

/** Modules can require each other, so vendored code may use ours. */
function importsMain(folder: string, modules: Modules, { store }: ModuleMap): boolean {
  return store
    .filesIn(folder, '.go')
    .some((path) => store.header(path)?.imports.some((spec) => isOfMain(spec.path, modules)));
}

/**
 * The imported folders that no walk finds: those of the main modules that are linked or start with a dot, and those of
 * dependencies that import a main module in turn.
 */
function importedFolders(importPaths: readonly string[], importer: string, moduleMap: ModuleMap): string[] {
  const modules = moduleMap.modulesFor(importer);
  return importPaths.flatMap((path) => {
    const isOwn = path.startsWith('.') || isOfMain(path, modules);
    const folder = isOwn || !isStandardPath(path) ? modules.folderOf(path, importer) : undefined;
    if (typeof folder !== 'string') return [];
    if (isOwn) return modules.foreignOrigin(join(folder, 'any.go')) ? [] : [folder];
    const manifest = findUpward(moduleMap.store.fs, folder, 'go.mod');
    const usesMain =
      manifest && requiresMain(manifest, modules, moduleMap) && importsMain(folder, modules, moduleMap);
    return usesMain && moduleMap.modulesFor(folder) === modules ? [folder] : [];
  });
}

/** Tells whether a dependency's package can get at sync/atomic. Only a released one is read, since that never changes. */
export function atomicsTest(all: readonly Modules[], store: FileStore): (folder: string) => boolean {
  const known = new Map<string, boolean>();
  const mayUse = (folder: string): boolean =>
    remembered(known, folder, () => {
      known.set(folder, true);
      const modules = all.find((each) => isAbsolute(folder) && each.isReleased(folder));
      const files = modules ? store.filesIn(folder, '.go').filter((path) => !isTestFile(path)) : [];
      const leadsThere = ({ path }: { path: string }): boolean => {
        if (isStandardPath(path)) return /^(sync\/atomic|unsafe|C)$/.test(path);
        const next = modules?.folderOf(path, folder);
        return typeof next !== 'string' || mayUse(next);
      };
      return !modules || files.some((path) => store.header(path)?.imports.some(leadsThere) ?? true);
    });
  return mayUse;
}

function isOfMain(importPath: string, { mains }: Modules): boolean {
  return mains.some(({ file }) => pathBelow(file.module ?? '', importPath) !== undefined);
}

/** A go.mod that cannot be read may. */
function requiresMain(manifest: string, { mains }: Modules, { store }: ModuleMap): boolean {
  const required = readModFile(store, manifest)?.requires;
  return required?.some(({ path }) => mains.some(({ file }) => file.module === path)) ?? true;
}
