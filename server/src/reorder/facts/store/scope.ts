// Which folders are the workspace: all of whose code is read, as against dependencies, which are read as needed.
import { dirname, isAbsolute, join } from 'node:path';
import { readModFile } from '../../../packages/build-list';
import { findUpward, isWithin } from '../../../packages/file-system';
import type { ModuleMap } from '../../../packages/module-map';
import { type Modules, pathBelow } from '../../../packages/modules';
import { walkPackages } from '../../../packages/walk';

/** The folders of the modules that `homes` lie in, and of the modules in, above or beside them that require one. */
export function workspaceFolders(homes: readonly string[], moduleMap: ModuleMap): Set<string> {
  const folders = new Set(homes);
  const all = new Set(homes.filter((home) => isAbsolute(home)).map((home) => moduleMap.modulesFor(home)));
  const walked = new Set<string>();
  for (const modules of all) {
    const requiresMain = (folder: string): boolean =>
      modules.mains.some((main) => main.folder === folder) ||
      (readModFile(moduleMap.store, join(folder, 'go.mod'))?.requires.some(({ path }) =>
        modules.mains.some(({ file }) => file.module === path),
      ) ??
        true);
    for (const root of rootsOf(modules, homes, moduleMap).filter(requiresMain)) {
      if (walked.has(root) && modules.mains.every(({ folder }) => folder === root)) continue;
      walked.add(root);
      const rules = { entersVendor: true, entersUnlisted: true, entersModule: requiresMain };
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
function importsMain(folder: string, { mains }: Modules, { store }: ModuleMap): boolean {
  const isOurs = (importPath: string): boolean =>
    mains.some(({ file }) => pathBelow(file.module ?? '', importPath) !== undefined);
  return store
    .filesIn(folder, '.go')
    .some((path) => store.header(path)?.imports.some((spec) => isOurs(spec.path)));
}

/** The folders of the main modules that a file imports. No walk finds those that are linked or start with a dot. */
export function importedFolders(
  importPaths: readonly string[],
  importer: string,
  modules: Modules,
): string[] {
  return importPaths.flatMap((path) => {
    const isOwn =
      path.startsWith('.') ||
      modules.mains.some(({ file }) => pathBelow(file.module ?? '', path) !== undefined);
    const folder = isOwn ? modules.folderOf(path, importer) : undefined;
    return typeof folder === 'string' && !modules.foreignOrigin(join(folder, 'any.go')) ? [folder] : [];
  });
}
