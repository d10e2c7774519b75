// The files and their changes. `Engine.analysis` gives the one facade that both front ends ask.
import { dirname, isAbsolute } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { PackageResults } from '../cache/package-results';
import { openStore, type Store } from '../cache/store';
import { remembered } from '../collections';
import { withCapitalDrive } from '../drive-letter';
import { attempt, disk } from '../packages/file-system';
import { currentHost, type Host, workingFolder } from '../packages/go-environment';
import { Project } from '../packages/project';
import { Readings, reportingTo } from '../packages/readings';
import { locateStdlibTable } from '../packages/stdlib-table';
import { UseIndex } from '../reorder/facts/use-index';
import type { Progress, Task } from '../reorder/reason';
import { locateGofmt } from '../syntax/gofmt';
import { MAX_FILE_BYTES } from '../syntax/limits';
import { SourceFile } from '../syntax/source-file';
import { loadGrammar } from '../syntax/tree';
import { Program } from '../types/program';
import { Analysis } from './analysis';
import { Policy } from './settings/policy';
import { type ProjectFile, ProjectFiles } from './settings/project-file';
import type { Selection } from './selection';
import type { Settings } from './settings/settings';

/** Files that have the same settings. */
export interface Group extends Selection {
  analysis: Analysis;
  file: ProjectFile | undefined;
}

export type { Readings };

/** For `Engine.start`, where a run must know later whether the files are still as it read them. */
export function watchReadings(): Readings {
  return new Readings(disk);
}

export function commandHost(): Host & { cwd: string } {
  return { ...currentHost(), cwd: withCapitalDrive(workingFolder(disk)) };
}

export class Engine {
  private readonly programs = new Map<string, Program>();
  private projectFiles: ProjectFiles | undefined;
  private addedVariables: Readonly<Record<string, string>> = {};

  private constructor(
    private readonly project: Project,
    private readonly index: UseIndex,
    private readonly cache: Store,
    private readonly ownHost: Host,
  ) {}

  /** `assets` is the folder with the WASM files and the table of the standard library. */
  static async start(
    assets: string,
    host = currentHost(),
    isInteractive = false,
    readings?: Readings,
  ): Promise<Engine> {
    locateGofmt(assets);
    locateStdlibTable(assets);
    await loadGrammar(assets);
    const project = new Project(host, reportingTo(readings?.address, disk));
    const cache = openStore(host, assets);
    return new Engine(
      project,
      new UseIndex(project, cache, assets, isInteractive, readings?.address),
      cache,
      host,
    );
  }

  /** Whether a file has changed on disk since it was read here. */
  get isOutOfDate(): boolean {
    return this.project.store.isOutOfDate();
  }

  /** Differs once a file has been written. */
  stampOnDisk(path: string): string | undefined {
    return isAbsolute(path) ? this.project.store.fs.info(path)?.stamp : undefined;
  }

  /** A file as it is saved, whatever its buffer has. */
  onDisk(path: string): { stamp: string; text: string } | undefined {
    const { fs } = this.project.store;
    const info = isAbsolute(path) ? fs.info(path) : undefined;
    if (info?.kind !== 'file' || info.size > MAX_FILE_BYTES) return undefined;
    return attempt(() => ({ stamp: info.stamp, text: fs.read(path).toString() }));
  }

  isFolder(path: string): boolean {
    return this.project.store.fs.info(path)?.kind === 'directory';
  }

  /** The listener is told how many files the index has read, and nothing when it is done. */
  onIndexing(listener: (progress: Progress | undefined) => void): void {
    this.index.onProgress = listener;
  }

  /** Grows with every change. An analysis or a task from an earlier revision must be dropped. */
  get revision(): number {
    return this.project.store.revision;
  }

  /** The unsaved text of a file, or nothing once it is closed. */
  setBuffer(path: string, text: string | undefined): void {
    const { store } = this.project;
    const before = path.endsWith('.go') && store.buffers.has(path) ? store.source(path) : undefined;
    this.project.setBuffer(path, text);
    const after = before && store.source(path);
    if (
      before instanceof SourceFile &&
      after instanceof SourceFile &&
      text !== undefined &&
      isDeepStrictEqual(before.header, after.header)
    )
      for (const [goroot, program] of this.programs) this.programs.set(goroot, program.afterEdit(after));
    else this.programs.clear();
  }

  /** The folders open in the editor, which are searched for uses too. */
  setRoots(roots: readonly string[]): void {
    this.project.roots = roots;
    this.refresh();
  }

  /** Variables for the go command's environment, over those that this process has. */
  setVariables(added: Readonly<Record<string, string>>): void {
    if (isDeepStrictEqual(added, this.addedVariables)) return;
    this.addedVariables = added;
    this.project.host = { ...this.ownHost, variables: { ...this.ownHost.variables, ...added } };
    this.refresh();
  }

  /** Takes in whatever has changed on disk. */
  refresh(): void {
    this.project.refresh();
    this.programs.clear();
    this.projectFiles = undefined;
  }

  projectFileOf(folder: string): ProjectFile | undefined {
    const { store, environment } = this.project;
    return (this.projectFiles ??= new ProjectFiles(store.fs, environment.moduleCache)).of(folder);
  }

  /**
   * Selects files once for each project file that governs some of them, starting with that of the folder `home`,
   * which also stands in where there is none.
   */
  *selectInGroups(
    home: string,
    analysisWith: (file: ProjectFile | undefined) => Analysis,
    select: (analysis: Analysis, takes: (folder: string) => boolean) => Task<Selection>,
  ): Task<Group[]> {
    const files = new Set([this.projectFileOf(home)]);
    const groups: Group[] = [];
    for (const file of files) {
      const analysis = analysisWith(file);
      const takes = (folder: string): boolean => {
        const own = this.projectFileOf(folder) ?? this.projectFileOf(home);
        files.add(own);
        return own === file;
      };
      groups.push({ analysis, file, ...(yield* select(analysis, takes)) });
    }
    this.index.companions =
      groups.length > 1 ? groups.flatMap(({ paths }) => paths.map((path) => dirname(path))) : [];
    return groups;
  }

  /**
   * An empty `architecture` or `os` is filled in as the go command would; `base` is the folder that excluded
   * globs are relative to. Throws where the target or `goroot` is wrong.
   */
  analysis(settings: Settings, base: string): Analysis {
    const { architecture: arch, os, buildTags, goroot } = settings;
    const { project, index } = this;
    const target = project.environment.target({
      arch,
      os,
      tags: buildTags.length > 0 ? buildTags : undefined,
    });
    return new Analysis({
      program: remembered(this.programs, goroot, () => new Program(project.moduleMap(goroot))),
      target,
      isSelfContained: settings.selfContained,
      policy: new Policy(settings, base),
      openResults: () =>
        new PackageResults(this.cache, project.moduleMap(goroot), JSON.stringify([settings, target, base])),
      prepareIndex: (files) => index.prepare(files, target, goroot),
      usesOf: (files, asked) => index.usesOf(files, asked, target, goroot),
    });
  }
}
