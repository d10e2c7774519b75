// Import paths to folders and back, as seen from one module or go.work.
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { remembered } from '../collections';
import { ownGoRoot, standInFor } from './anchor';
import { BuildList, type Dependency, type Manifest } from './build-list';
import type { FileStore, Unreadable } from './file-store';
import { isWithin, relativeSlashed } from './file-system';
import type { GoEnvironment } from './go-environment';
import { type ModuleVersion, parseModFile } from './mod-file';
import { findToolchain, type Toolchain } from './toolchain';
import { compareGoVersions, newestGo } from './versions';

export interface Missing {
  missing: string;
}

export function isStandardPath(importPath: string): boolean {
  return !/^[^/]*\./.test(importPath);
}

/** The path by which a vendored package is imported. */
export function withoutVendor(importPath: string): string {
  return importPath.replace(/^(.*\/)?vendor\//, '');
}

/** A package may be called vendor: only what lies below one is vendored. Takes the folder names on the way to it. */
export function isBelowVendor(names: readonly string[]): boolean {
  return names.slice(0, -1).includes('vendor');
}

/** The rest of an import path below a module's path, if it lies there. */
export function pathBelow(module: string, importPath: string): string | undefined {
  return importPath.startsWith(module) && (importPath[module.length] ?? '/') === '/'
    ? importPath.slice(module.length + 1)
    : undefined;
}

export class Modules {
  readonly toolchain: Toolchain;
  /** The modules being worked on. Empty for files with no go.mod. */
  readonly mains: readonly Manifest[];
  readonly vendorFolder: string | undefined;
  /** GOROOT/src. */
  readonly standardFolder: string | undefined;
  private readonly work: Manifest | undefined;
  /** A go.mod or go.work that cannot be used. */
  unreadable: Unreadable | undefined;
  /** By importer, each path that has been resolved. */
  readonly importsAsked = new Map<string, Set<string>>();
  /** Those among them whose declarations were read, each as importer and path. */
  readonly importsOpened = new Set<string>();
  private readonly folders = new Map<string, string>();
  private knownFingerprint: string | undefined;
  private readonly buildList: BuildList;

  /** `anchor` is the go.work or go.mod that `findAnchor` gave. */
  constructor(
    private readonly store: FileStore,
    private readonly environment: GoEnvironment,
    anchor: string | undefined,
    chosenGoRoot: string | undefined,
    private readonly editorRoots: readonly string[] = [],
  ) {
    this.unreadable = store.fs.unreadable;
    const read = (path: string, source = path): Manifest[] => {
      const text = store.text(source);
      if (text === undefined && source !== path)
        this.unreadable ??= { path: source, problem: 'the -modfile of GOFLAGS does not exist' };
      if (typeof text === 'object') this.unreadable ??= text;
      const file = typeof text === 'string' ? parseModFile(text) : undefined;
      if (file && basename(path) === 'go.mod' && !file.module)
        this.unreadable ??= { path, problem: 'it has no module line' };
      return file ? [{ folder: dirname(path), file }] : [];
    };
    const [top] = anchor ? read(anchor, standInFor(anchor, store, environment)) : [];
    this.work = anchor && basename(anchor) !== 'go.mod' ? top : undefined;
    this.mains =
      this.work?.file.uses.flatMap((used) => read(resolve(dirname(anchor ?? ''), used, 'go.mod'))) ??
      (top ? [top] : []);
    const ownRoot = ownGoRoot(environment, top);
    const go = newestGo([top, ...this.mains].map((manifest) => manifest?.file.go));
    this.toolchain = ownRoot
      ? findToolchain(environment, ownRoot, undefined)
      : findToolchain(environment, chosenGoRoot, { go, toolchain: top?.file.toolchain });
    this.standardFolder = this.toolchain.root && join(this.toolchain.root, 'src');
    this.vendorFolder = top && this.usesVendor(top) ? join(top.folder, 'vendor') : undefined;
    const updatesGoMod = environment.flag('mod') === 'mod';
    this.buildList = new BuildList(store, environment.moduleCache, this.mains, this.work, updatesGoMod);
  }

  get dependencies(): readonly Dependency[] {
    return this.buildList.all;
  }

  /** Differs where anything does that decides a build, but for the folders that imports resolve to. */
  get fingerprint(): string {
    const { root, version, library, remarks } = this.toolchain;
    return (this.knownFingerprint ??= JSON.stringify([
      this.mains.map(({ folder, file }) => [folder, file.module, file.go]),
      [this.work?.folder, this.vendorFolder, this.unreadable, this.environment.settings],
      [root, version, library.table?.release, library.remark, remarks],
    ]));
  }

  /** Whether a folder lies in one of the dependencies. */
  dependsOn(folder: string): boolean {
    return !!this.buildList.find((modules) => modules.find((module) => isWithin(module.folder, folder)));
  }

  /** Gives no folder, but no reason either, for what the bundled table may have. */
  folderOf(importPath: string, importer: string): string | Missing | undefined {
    remembered(this.importsAsked, importer, () => new Set()).add(importPath);
    const isCommon = !importPath.startsWith('.') && !this.hasOwnImports(importer);
    const found =
      (isCommon ? this.folders.get(importPath) : undefined) ?? this.findFolder(importPath, importer);
    if (isCommon && typeof found === 'string') this.folders.set(importPath, found);
    return found;
  }

  private findFolder(importPath: string, importer: string): string | Missing | undefined {
    if (/^\.\.?(\/|$)/.test(importPath))
      return this.firstWithGoFiles([resolve(importer, importPath)]) ?? { missing: 'there is no such folder' };
    const source = this.standardFolder;
    const candidates = this.vendorFoldersAbove(importer).map((folder) => join(folder, importPath));
    if (source && isStandardPath(importPath)) candidates.push(join(source, importPath));
    if (source && isWithin(source, importer)) {
      candidates.push(
        join(source, isWithin(join(source, 'cmd'), importer) ? 'cmd' : '', 'vendor', importPath),
      );
    }
    const near =
      this.firstWithGoFiles(candidates) ??
      this.firstWithGoFiles(this.foldersIn(providers(this.mainModules(), importPath)));
    if (near) return near;
    if (!source && !this.mayProvide(importPath)) return undefined;
    return this.dependencyFolder(importPath);
  }

  importPathOf(folder: string): string {
    const source = this.standardFolder;
    if (source && isWithin(source, folder)) return relativeSlashed(source, folder);
    const find = (roots: readonly { path: string; folder: string }[]): string | undefined => {
      const [root] = roots
        .filter((candidate) => isWithin(candidate.folder, folder))
        .sort((a, b) => b.folder.length - a.folder.length);
      return root && [root.path, relativeSlashed(root.folder, folder)].filter(Boolean).join('/');
    };
    const pathless = [...(this.vendorFolder ? [this.vendorFolder] : []), ...this.goPathFolders].map(
      (root) => ({ path: '', folder: root }),
    );
    return (
      find([...this.mainModules(), ...pathless]) || this.buildList.find(find) || 'command-line-arguments'
    );
  }

  isStandardFolder(folder: string): boolean {
    const source = this.standardFolder;
    return !!source && isWithin(source, folder) && !isWithin(join(source, 'cmd'), folder);
  }

  /** In the module cache, or in a standard library that is not being worked on. */
  isReleased(folder: string): boolean {
    const home = [this.environment.moduleCache, this.standardFolder].find(
      (root) => root && isWithin(root, folder),
    );
    return !!home && !this.mains.some((main) => isWithin(home, main.folder));
  }

  /** Where code without modules keeps its packages. */
  get goPathFolders(): string[] {
    return this.mains.length === 0 ? this.environment.goPaths.map((path) => join(path, 'src')) : [];
  }

  /** Why a file is not the user's to change, if it is not. */
  foreignOrigin(path: string): string | undefined {
    if (!isAbsolute(path)) return undefined;
    if (isWithin(this.environment.moduleCache, path)) return 'in the module cache';
    if (this.store.fs.replaces(path)) return 'replaced by the -overlay of GOFLAGS';
    const source = this.standardFolder;
    const isApart = (root: string): boolean => !!source && !isWithin(source, root) && !isWithin(root, source);
    if (source && isWithin(source, path) && this.editorRoots.length > 0 && this.editorRoots.every(isApart))
      return 'part of the Go installation';
    const roots = [
      this.work?.folder,
      this.standardFolder,
      ...this.mains.map(({ folder }) => folder),
      ...this.goPathFolders,
    ];
    const [root] = roots
      .filter((folder): folder is string => !!folder && isWithin(folder, path))
      .sort((a, b) => b.length - a.length);
    return root && isBelowVendor(relativeSlashed(root, dirname(path)).split('/')) ? 'vendored' : undefined;
  }

  /** Whether an import may mean another folder from here than from elsewhere. */
  private hasOwnImports(importer: string): boolean {
    return this.mains.length === 0 || isWithin(this.standardFolder ?? '\0', importer);
  }

  /** Without modules, each vendor folder from the importer's up to GOPATH/src comes first. */
  private vendorFoldersAbove(importer: string): string[] {
    const top = this.goPathFolders.find((root) => isWithin(root, importer));
    const folders: string[] = [];
    for (
      let folder = importer;
      top && isWithin(top, folder) && folder !== dirname(folder);
      folder = dirname(folder)
    )
      folders.push(join(folder, 'vendor'));
    return folders;
  }

  /** A folder with a go.mod of its own is no part of the module around it. */
  private foldersIn(modules: readonly Provider[]): string[] {
    const isNested = ({ root, folder }: Provider): boolean =>
      folder.length > root.length &&
      (this.store.fs.info(join(folder, 'go.mod'))?.kind === 'file' ||
        isNested({ id: '', root, folder: dirname(folder) }));
    return modules
      .filter((module) => isWithin(this.environment.moduleCache, module.root) || !isNested(module))
      .map(({ folder }) => folder);
  }

  private mainModules(): Dependency[] {
    return this.mains.map(({ folder, file }) => ({ path: file.module ?? '', version: '', folder }));
  }

  private usesVendor({ folder, file }: Manifest): boolean {
    const mode = this.environment.flag('mod');
    if (mode) return mode === 'vendor';
    const listing = this.store.text(join(folder, 'vendor', 'modules.txt'));
    const isForThis =
      typeof listing === 'string' && listing.startsWith('## workspace') === (this.work !== undefined);
    return isForThis && compareGoVersions(file.go ?? '1.0', '1.14') >= 0;
  }

  private dependencyFolder(importPath: string): string | Missing {
    if (this.vendorFolder) {
      return (
        this.firstWithGoFiles([join(this.vendorFolder, importPath)]) ?? {
          missing: 'it is not in vendor/; run go mod vendor',
        }
      );
    }
    const mayProvide = this.mayProvide(importPath);
    const among = (modules: readonly Dependency[]): string | Missing | undefined => {
      const candidates = providers(modules, importPath);
      const absent = (): Missing | undefined => {
        const { id, root } = candidates.find((each) => !this.store.fs.info(each.root)) ?? {};
        if (!root) return undefined;
        return isWithin(this.environment.moduleCache, root)
          ? { missing: `${id} is not downloaded; run go mod download` }
          : { missing: `the folder that replaces ${id} does not exist` };
      };
      return this.firstWithGoFiles(this.foldersIn(candidates)) ?? absent();
    };
    const found =
      (mayProvide ? this.buildList.find(among) : undefined) ??
      this.firstWithGoFiles(this.goPathFolders.map((root) => join(root, importPath)));
    if (found) return found;
    const modules = mayProvide ? providers(this.dependencies, importPath) : [];
    if (this.unreadable) return { missing: `${basename(this.unreadable.path)}: ${this.unreadable.problem}` };
    const outdated = mayProvide ? undefined : this.toolchain.library.shortfall(false);
    if (outdated) return { missing: `there is no such package in ${outdated}` };
    if (isStandardPath(importPath) || modules.length > 0) return { missing: 'there is no such package' };
    return {
      missing:
        this.mains.length > 0
          ? 'no module in go.mod provides it; run go mod tidy'
          : 'there is no go.mod to find it by',
    };
  }

  /** A module whose path has no dot cannot be downloaded, so one of our own files has to name it. */
  mayProvide(importPath: string): boolean {
    const isAbove = ({ path }: ModuleVersion): boolean => pathBelow(path, importPath) !== undefined;
    return (
      !isStandardPath(importPath) ||
      [...this.mains, ...(this.work ? [this.work] : [])].some(
        ({ file }) => file.requires.some(isAbove) || file.replaces.some(({ from }) => isAbove(from)),
      )
    );
  }

  private firstWithGoFiles(folders: readonly string[]): string | undefined {
    return folders.find((folder) => this.store.filesIn(folder, '.go').length > 0);
  }
}

interface Provider {
  id: string;
  root: string;
  /** Where the package would be. */
  folder: string;
}

/** The modules that could hold a package, longest path first. */
function providers(modules: readonly Dependency[], importPath: string): Provider[] {
  return modules
    .filter(({ path }) => pathBelow(path, importPath) !== undefined)
    .sort((a, b) => b.path.length - a.path.length)
    .map(({ path, version, folder }) => ({
      id: `${path}@${version}`,
      root: folder,
      folder: join(folder, pathBelow(path, importPath) ?? ''),
    }));
}
