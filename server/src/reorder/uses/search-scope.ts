// Which files can have a say in a struct's order.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isTestFile } from '../../packages/build-constraints';
import { readModFile } from '../../packages/build-list';
import { isWithin } from '../../packages/file-system';
import type { ModuleMap } from '../../packages/module-map';
import { type Modules, withoutVendor } from '../../packages/modules';
import { walkPackages } from '../../packages/walk';
import type { Header } from '../../syntax/header';
import type { SourceFile } from '../../syntax/source-file';
import type { Task } from '../reason';
import { knownPackage } from './exposures';

/**
 * A `holder` can name or obtain the struct: it is its package, or imports that, however indirectly.
 * A `helper` of the workspace, or a `dependency`, is imported by those, and can get it only as an interface.
 * A `bystander` has no say, and is searched only for atomic operands of its own.
 */
export type Role = 'holder' | 'helper' | 'dependency' | 'bystander';

/** A package's own files, or those of its folder that nothing can import: tests and programs. */
export type Part = string;

/** How many imports deep a value is followed into other people's modules. */
const DEPENDENCY_DEPTH = 2;
const LEAF = '\nleaf';

const walks = new WeakMap<Modules, string[]>();

const parts = new WeakMap<object, Part>();

export function partOf(file: { path: string; header: Header | undefined }): Part {
  let part = parts.get(file);
  if (part === undefined) {
    const isLeaf = isTestFile(file.path) || file.header?.packageName === 'main';
    parts.set(file, (part = isLeaf ? leafPartOf(dirname(file.path)) : dirname(file.path)));
  }
  return part;
}

export function leafPartOf(folder: string): Part {
  return folder + LEAF;
}

export class SearchScope {
  readonly roles = new Map<Part, Role>();
  /** By import path, or by folder for a relative import. */
  private readonly importers = new Map<string, Part[]>();
  private readonly dependents = new Map<Part, Set<Part>>();
  private readonly standard = new Map<Part, boolean>();
  private readonly paths = new Map<Part, string[]>();
  private readonly listed = new Set<Part>();

  constructor(private readonly moduleMap: ModuleMap) {}

  /** `homes` are the files that declare the structs. */
  *build(homes: readonly SourceFile[], bystanders: readonly SourceFile[]): Task<void> {
    const onDisk = homes.map(({ path }) => path).filter((path) => isAbsolute(path));
    const workspace = new Set(onDisk.map((path) => dirname(path)));
    for (const modules of new Set(onDisk.map((path) => this.moduleMap.modulesFor(dirname(path))))) {
      for (const folder of yield* workspaceOf(modules, this.moduleMap, onDisk)) workspace.add(folder);
    }
    for (const folder of homes.some((home) => !partOf(home).endsWith(LEAF)) ? workspace : []) {
      for (const part of [folder, folder + LEAF]) this.listImports(part);
      yield;
    }
    for (const home of new Set(homes.map(partOf)))
      for (const part of this.dependentsOf(home)) this.roles.set(part, 'holder');
    yield* this.addHelpers(workspace);
    this.dependents.clear();
    for (const folder of bystanders.map(({ path }) => dirname(path))) {
      for (const part of [folder, folder + LEAF])
        if (!this.roles.has(part)) this.roles.set(part, 'bystander');
    }
  }

  /** The part itself, and all that can get values from it. */
  dependentsOf(home: Part): ReadonlySet<Part> {
    let found = this.dependents.get(home);
    if (!found) {
      this.dependents.set(home, (found = new Set([home])));
      for (const part of found) for (const importer of this.importersOf(part)) found.add(importer);
    }
    return found;
  }

  /** A package's tests count among its importers. */
  importersOf(part: Part): Part[] {
    if (part.endsWith(LEAF) || !isAbsolute(part)) return [];
    const importPath = withoutVendor(this.moduleMap.modulesFor(part).importPathOf(part));
    return [part + LEAF, ...[importPath, part].flatMap((key) => this.importers.get(key) ?? [])];
  }

  isStandard(part: Part): boolean {
    let answer = this.standard.get(part);
    if (answer === undefined) {
      const modules = this.moduleMap.modulesFor(folderOf(part));
      this.standard.set(part, (answer = isAbsolute(part) && modules.isStandardFolder(folderOf(part))));
    }
    return answer;
  }

  pathsIn(part: Part): string[] {
    let paths = this.paths.get(part);
    if (!paths) {
      const { store } = this.moduleMap;
      const all = isAbsolute(part) ? store.filesIn(folderOf(part), '.go') : [];
      this.paths.set(
        part,
        (paths = all.filter(
          (path) => partOf({ path, header: isTestFile(path) ? undefined : store.header(path) }) === part,
        )),
      );
    }
    return paths;
  }

  private importsOf(part: Part): Set<string> {
    return new Set(
      this.pathsIn(part).flatMap(
        (path) => this.moduleMap.store.header(path)?.imports.map((spec) => spec.path) ?? [],
      ),
    );
  }

  private listImports(part: Part): void {
    if (this.listed.has(part)) return;
    this.listed.add(part);
    for (const path of this.importsOf(part)) {
      const key = path.startsWith('.') ? resolve(folderOf(part), path) : path;
      const others = this.importers.get(key);
      if (others) others.push(part);
      else this.importers.set(key, [part]);
    }
  }

  /** The standard library is known by name, so it is no helper. */
  private *addHelpers(workspace: ReadonlySet<string>): Task<void> {
    const queue = Array.from(this.roles.keys(), (part) => ({
      part,
      depth: 0,
      modules: this.moduleMap.modulesFor(folderOf(part)),
    }));
    for (const { part, depth, modules } of queue) {
      this.listImports(part);
      const imported = [...(depth < DEPENDENCY_DEPTH ? this.importsOf(part) : [])].filter(
        (path) => !knownPackage(path),
      );
      const folders = [...imported.map((path) => modules.folderOf(path, folderOf(part))), folderOf(part)];
      for (const folder of folders) {
        if (typeof folder !== 'string' || this.roles.has(folder) || modules.isStandardFolder(folder))
          continue;
        const isOwn = workspace.has(folder) && !modules.foreignOrigin(join(folder, 'any.go'));
        this.roles.set(folder, isOwn ? 'helper' : 'dependency');
        queue.push({ part: folder, depth: isOwn ? depth : depth + 1, modules });
      }
      yield;
    }
  }
}

function folderOf(part: Part): string {
  return part.endsWith(LEAF) ? part.slice(0, -LEAF.length) : part;
}

/** The packages of the main modules, and of the modules in or beside them that require one. */
function* workspaceOf(
  modules: Modules,
  { store, roots: editorRoots }: ModuleMap,
  homes: readonly string[],
): Task<string[]> {
  const { mains } = modules;
  const requiresMain = (folder: string): boolean =>
    readModFile(store, join(folder, 'go.mod'))?.requires.some(({ path }) =>
      mains.some(({ file }) => file.module === path),
    ) ?? true;
  const roots =
    mains.length > 0
      ? [...mains.map(({ folder }) => folder), ...editorRoots.filter(requiresMain)]
      : modules.goPathFolders.filter((root) => homes.some((home) => isWithin(root, home)));
  let folders = roots.length > 0 ? walks.get(modules) : [];
  if (!folders) {
    const found = new Set<string>();
    for (const root of new Set(roots)) {
      for (const folder of walkPackages(store.fs, root, {
        entersVendor: true,
        entersUnlisted: true,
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
