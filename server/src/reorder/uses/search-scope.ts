// Which packages can have a say in a struct's order.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { readModFile } from '../../packages/build-list';
import { isWithin } from '../../packages/file-system';
import type { ModuleMap } from '../../packages/module-map';
import { isStandardPath, type Modules } from '../../packages/modules';
import { walkPackages } from '../../packages/walk';
import type { Task } from '../reason';
import { knownPackage } from './exposures';

/**
 * A `holder` can name or obtain the struct: it is its package, or imports that, however indirectly.
 * A `helper` of the workspace, or a `dependency`, is imported by those, and can get it only as an interface.
 * A `bystander` has no say, and is searched only for atomic operands of its own.
 */
export type Role = 'holder' | 'helper' | 'dependency' | 'bystander';

/** How many imports deep a value is followed into other people's modules. */
const DEPENDENCY_DEPTH = 2;

const walks = new WeakMap<Modules, string[]>();

/** The role of each folder, for structs declared in `homes`. */
export function* searchScope(moduleMap: ModuleMap, homes: readonly string[]): Task<Map<string, Role>> {
  const { store } = moduleMap;
  const importsOf = (folder: string): string[] => [
    ...new Set(
      store
        .filesIn(folder, '.go')
        .flatMap((path) => store.header(path)?.imports.map((spec) => spec.path) ?? []),
    ),
  ];
  const workspace = new Set(homes);
  for (const modules of new Set(homes.map((home) => moduleMap.modulesFor(home)))) {
    for (const folder of yield* workspaceOf(modules, moduleMap, homes)) workspace.add(folder);
  }

  const importers = new Map<string, string[]>();
  const isImportable = (folder: string): boolean =>
    store.filesIn(folder, '.go').some((path) => store.header(path)?.packageName !== 'main');
  for (const folder of homes.some(isImportable) ? workspace : []) {
    for (const path of importsOf(folder)) {
      const key = path.startsWith('.') ? resolve(folder, path) : path;
      const others = importers.get(key);
      if (others) others.push(folder);
      else importers.set(key, [folder]);
    }
    yield;
  }

  const roles = new Map<string, Role>(homes.map((home) => [home, 'holder']));
  for (const folder of roles.keys()) {
    const importPath = moduleMap
      .modulesFor(folder)
      .importPathOf(folder)
      .replace(/^(cmd\/)?vendor\//, '');
    for (const importer of [importPath, folder].flatMap((key) => importers.get(key) ?? []))
      roles.set(importer, 'holder');
    yield;
  }

  const queue = Array.from(roles.keys(), (folder) => ({
    folder,
    depth: 0,
    modules: moduleMap.modulesFor(folder),
  }));
  for (const { folder, depth, modules } of queue) {
    for (const path of depth < DEPENDENCY_DEPTH ? importsOf(folder) : []) {
      const found = knownPackage(path) ? undefined : modules.folderOf(path, folder);
      const isStandard =
        typeof found === 'string' &&
        isStandardPath(path) &&
        !path.startsWith('cmd/') &&
        found === join(modules.standardFolder ?? '', path);
      if (typeof found !== 'string' || isStandard || roles.has(found)) continue;
      const isOwn = workspace.has(found) && !modules.foreignOrigin(join(found, 'any.go'));
      roles.set(found, isOwn ? 'helper' : 'dependency');
      queue.push({ folder: found, depth: isOwn ? depth : depth + 1, modules });
    }
    yield;
  }
  return roles;
}

/** The packages of the main modules, and of the modules in or beside them that require one. */
function* workspaceOf(modules: Modules, moduleMap: ModuleMap, homes: readonly string[]): Task<string[]> {
  let folders = walks.get(modules);
  if (!folders) {
    const { store } = moduleMap;
    const { mains } = modules;
    const requiresMain = (folder: string): boolean =>
      readModFile(store, join(folder, 'go.mod'))?.requires.some(({ path }) =>
        mains.some(({ file }) => file.module === path),
      ) ?? true;
    const roots = [
      ...mains.map(({ folder }) => folder),
      ...(mains.length > 0 ? moduleMap.roots.filter(requiresMain) : []),
      ...modules.goPathFolders.filter((root) => homes.some((home) => isWithin(root, home))),
    ];
    const found = new Set<string>();
    for (const root of new Set(roots)) {
      for (const folder of walkPackages(store.fs, root, {
        entersVendor: true,
        entersModule: requiresMain,
        manifests: mains,
      })) {
        found.add(folder);
        yield;
      }
    }
    walks.set(modules, (folders = [...found]));
  }
  return folders;
}

/** A buffer with no file has no folder. */
export function homeOf(path: string): string | undefined {
  return isAbsolute(path) ? dirname(path) : undefined;
}
