// Opens packages for one target, each only when something asks for it.
import { dirname, isAbsolute } from 'node:path';
import { newMap, remembered } from '../collections';
import type { Import } from '../syntax/header';
import { type Declaration, SourceFile } from '../syntax/source-file';
import { builds, isTestFile, nameAllows, targetThatBuilds } from './build-constraints';
import type { FileStore, Unreadable } from './file-store';

import type { Missing, Modules } from './modules';
import { Package } from './package';
import { type Target, targetKey } from './platforms';
import { type StdlibTable, tableNearest } from './stdlib-table';

const likelyNames = new Map<string, string>();

/** The name that a package most likely has, going by its import path. */
export function likelyName(importPath: string): string {
  return remembered(likelyNames, importPath, guessName);
}

function guessName(importPath: string): string {
  const element = importPath.slice(importPath.lastIndexOf('/') + 1);
  if (/^(?!v\d)\w+$/.test(element)) return element;
  const last =
    importPath
      .replace(/[/.]v\d+$/, '')
      .split('/')
      .at(-1) ?? '';
  return last.replace(/^go-|[-.]go$/g, '').replace(/\W/g, '');
}

/** Is told what the typing of a file depends on. */
export interface Questions {
  /** A package-level name, `Type.method`, or `Type#field`. */
  asked(folder: string, question: string): void;
  imported(importPath: string, importer: string): void;
}

export class Loader {
  questions: Questions | undefined;
  private readonly packages = new Map<string, Package>();
  private readonly owners = new WeakMap<SourceFile, Package>();
  private readonly targets = new WeakMap<SourceFile, Target>();
  private readonly targetsByKey = new Map<string, Target>();
  private readonly importsByFolder = new Map<string, Set<string>>();
  private readonly neighbours = new Map<string, readonly SourceFile[]>();
  private readonly imports = new Map<string, Map<string, Package | Missing>>();

  /** With `everyFile`, a package holds its files for all targets, as the index of facts needs. */
  constructor(
    readonly store: FileStore,
    readonly modules: Modules,
    readonly target: Target,
    readonly everyFile: boolean,
  ) {}

  private get onlyTarget(): Target | undefined {
    return this.everyFile ? undefined : this.target;
  }

  /**
   * The index joins the facts of several modules, and a type must be the same one in all of them. So it never has
   * a table in place of an installation, nor one that depends on the module.
   */
  get table(): StdlibTable | undefined {
    const { root, library } = this.modules.toolchain;
    if (!this.everyFile) return library.table;
    return root ? undefined : tableNearest();
  }

  builds(file: SourceFile): boolean {
    return builds(file, this.target, this.modules.toolchain);
  }

  /** The readable files of a folder that a target builds, or else that this loader takes in, whatever their package. */
  sourcesIn(folder: string, tests: boolean, target = this.onlyTarget): SourceFile[] {
    return this.candidatesIn(folder, tests, target).filter(
      (file): file is SourceFile =>
        file instanceof SourceFile && (!target || builds(file, target, this.modules.toolchain)),
    );
  }

  /** The sources of a folder without its tests, as one list for as long as none of them changes. */
  neighboursIn(folder: string): readonly SourceFile[] {
    return remembered(this.neighbours, folder, () => this.sourcesIn(folder, false));
  }

  /** What the files of a folder, or one buffer with no file, import. Only their headers are read. */
  importsIn(folder: string): ReadonlySet<string> {
    return remembered(this.importsByFolder, folder, () => {
      const paths = isAbsolute(folder)
        ? this.store.filesIn(folder, '.go').filter((path) => nameAllows(path, this.target))
        : [folder];
      return new Set(
        paths.flatMap((path) => this.store.header(path)?.imports.map((spec) => spec.path) ?? []),
      );
    });
  }

  unreadableIn(folder: string, tests: boolean): Unreadable[] {
    return this.candidatesIn(folder, tests).filter((file) => 'problem' in file);
  }

  /** Takes a new version of a file, whose header is as it was. */
  replace(file: SourceFile): void {
    this.neighbours.delete(file.folder);
    this.packages.get(`${file.folder}\n${file.header.packageName}`)?.replace(file);
  }

  packageOf(file: SourceFile): Package {
    let owner = this.owners.get(file);
    if (!owner) {
      const name = file.header.packageName;
      const inFolder = isAbsolute(file.path) ? this.packageIn(dirname(file.path), name) : undefined;
      const isTest = isTestFile(file.path);
      // A file that the go command would pass over still sees its neighbours.
      owner = inFolder?.has(file)
        ? inFolder
        : new Package(
            inFolder?.importPath ?? 'command-line-arguments',
            name,
            inFolder?.folder,
            inFolder?.isStandard ?? false,
            (tests) => [
              ...(tests === (isTest && !!inFolder) ? [file] : []),
              ...(inFolder?.filesOf(tests) ?? []),
            ],
          );
      this.owners.set(file, owner);
    }
    return owner;
  }

  importPackage(importPath: string, from: SourceFile): Package | Missing {
    const importer = from.folder === from.path ? dirname(from.path) : from.folder;
    this.questions?.imported(importPath, importer);
    const known = remembered(this.imports, importer, newMap<string, Package | Missing>);
    let found = known.get(importPath);
    if (!found) {
      found = this.find(importPath, importer);
      known.set(importPath, found);
    }
    return found;
  }

  /** Released code changes only as a whole, so it is enough to know that it was asked. */
  noteQuestion({ folder, isReleased }: Package, question: string): void {
    if (folder) this.questions?.asked(folder, isReleased ? '' : question);
  }

  lookUp(owner: Package, name: string, from: SourceFile): readonly Declaration[] {
    this.noteQuestion(owner, name);
    return this.seesEveryBuild(owner) ? owner.lookUpInEveryBuild(name, from) : owner.lookUp(name, from);
  }

  /** For a name that a package itself lacks. Only a loader of every file gives any. */
  lookUpInTests(owner: Package, name: string): readonly Declaration[] {
    return this.seesEveryBuild(owner) ? owner.lookUpInTests(name) : [];
  }

  private seesEveryBuild(owner: Package): boolean {
    return this.everyFile && !owner.isReleased;
  }

  /** In released code, which names no type of ours, the variants of one target that builds the asking file do. */
  lookUpNear(owner: Package, name: string, from: SourceFile): readonly Declaration[] {
    if (!owner.isReleased) return this.lookUp(owner, name, from);
    this.noteQuestion(owner, name);
    const near = owner.on(this.targetFor(from));
    const dot = name.indexOf('.');
    return from.folder === owner.folder || near.lookUp(dot < 0 ? name : name.slice(0, dot)).length > 0
      ? near.lookUp(name)
      : owner.lookUpAmongMentions(name);
  }

  /** The nearest to this loader's that builds the file. */
  targetFor(file: SourceFile): Target {
    return remembered(this.targets, file, () => {
      const target = targetThatBuilds(file, this.target, this.modules.toolchain) ?? this.target;
      return remembered(this.targetsByKey, targetKey(target), () => target);
    });
  }

  /** The import that a file knows by a name. */
  importNamed(name: string, from: SourceFile): Import | undefined {
    const { imports } = from.header;
    const renamed = imports.find((candidate) => candidate.name === name);
    if (renamed) return renamed;
    const plain = imports.filter((candidate) => candidate.name === undefined);
    const isCalledSo = ({ path }: Import): boolean => {
      const found = path === 'C' || path === 'unsafe' ? undefined : this.importPackage(path, from);
      return (found instanceof Package ? found.name : likelyName(path)) === name;
    };
    // The likely ones go first, so that other imports are rarely opened.
    return (
      plain.find((candidate) => likelyName(candidate.path) === name && isCalledSo(candidate)) ??
      plain.find(isCalledSo)
    );
  }

  private candidatesIn(
    folder: string,
    tests: boolean,
    target = this.onlyTarget,
  ): (SourceFile | Unreadable)[] {
    return this.store
      .filesIn(folder, '.go')
      .filter((path) => isTestFile(path) === tests && (!target || nameAllows(path, target)))
      .map((path) => this.store.source(path));
  }

  importableIn(folder: string): Package | Missing {
    const known = this.packages.get(folder);
    if (known) return known;
    const isNamed = ({ header }: SourceFile): boolean => header.packageName !== '';
    const isLibrary = (file: SourceFile): boolean =>
      isNamed(file) && file.header.packageName !== 'main' && file.header.packageName !== 'documentation';
    const sample =
      this.sourcesIn(folder, false, this.target).find(isLibrary) ??
      this.sourcesIn(folder, false).find(isLibrary) ??
      this.sourcesIn(folder, false).find(isNamed);
    if (!sample) return { missing: `it has no Go files for ${this.target.os}/${this.target.arch}` };
    const found = this.packageIn(folder, sample.header.packageName);
    this.packages.set(folder, found);
    return found;
  }

  private packageIn(folder: string, name: string): Package {
    const key = `${folder}\n${name}`;
    let found = this.packages.get(key);
    if (!found) {
      const filesOf = (tests: boolean, target?: Target): SourceFile[] =>
        this.sourcesIn(folder, tests, target).filter(({ header }) => header.packageName === name);
      const importPath = this.modules.importPathOf(folder) + (name.endsWith('_test') ? '_test' : '');
      const isStandard = this.modules.isStandardFolder(folder);
      const isReleased = this.everyFile && this.modules.isReleased(folder);
      this.packages.set(
        key,
        (found = new Package(importPath, name, folder, isStandard, filesOf, isReleased)),
      );
    }
    return found;
  }

  private find(importPath: string, importer: string): Package | Missing {
    const { modules, table } = this;
    const folder = modules.folderOf(importPath, importer);
    modules.importsOpened.add(`${importer}\n${importPath}`);
    const isStandard =
      typeof folder === 'string' ? modules.isStandardFolder(folder) : !modules.mayProvide(importPath);
    if (table && isStandard && !modules.isStandardFolder(importer)) return this.fromTable(table, importPath);
    return typeof folder === 'string'
      ? this.importableIn(folder)
      : (folder ?? { missing: 'there is no such package' });
  }

  private fromTable(table: StdlibTable, importPath: string): Package | Missing {
    const known = this.packages.get(importPath);
    if (known) return known;
    const { toolchain } = this.modules;
    const experiment = this.everyFile ? undefined : toolchain.experimentAgainst(table, importPath);
    const file = experiment ? undefined : table.sourceOf(importPath, this.target);
    if (!file) {
      const how = experiment ? ` for GOEXPERIMENT=${experiment}` : '';
      return {
        missing: `the bundled table of ${table.version} does not have it${how}; ${toolchain.library.remedy}`,
      };
    }
    const found = new Package(importPath, file.header.packageName, undefined, true, (tests) =>
      tests ? [] : [file],
    );
    this.owners.set(file, found);
    this.packages.set(importPath, found);
    return found;
  }
}
