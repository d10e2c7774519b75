// The files and their changes. `Engine.analysis` gives the one facade that both front ends ask.
import { basename } from 'node:path';
import { FileStore } from '../packages/file-store';
import { disk, type FileSystem } from '../packages/file-system';
import { currentHost, GoEnvironment, type Host } from '../packages/go-environment';
import { ModuleMap } from '../packages/module-map';
import { locateStdlibTable } from '../packages/stdlib-table';
import { checkedRoot } from '../packages/toolchain';
import { locateGofmt } from '../syntax/gofmt';
import { loadGrammar } from '../syntax/tree';
import { Program } from '../types/program';
import { Analysis } from './analysis';
import { Policy } from './policy';
import type { Settings } from './settings';

export class Engine {
  private readonly store: FileStore;
  private environment: GoEnvironment;
  private roots: readonly string[] = [];
  private readonly moduleMaps = new Map<string, ModuleMap>();
  private readonly programs = new Map<string, Program>();

  private constructor(
    private readonly host: Host,
    fs: FileSystem,
  ) {
    this.store = new FileStore(fs);
    this.environment = new GoEnvironment(fs, host);
  }

  /** `assets` is the folder with the WASM files and the table of the standard library. */
  static async start(assets: string, host = currentHost(), fs = disk): Promise<Engine> {
    locateGofmt(assets);
    locateStdlibTable(assets);
    await loadGrammar(assets);
    return new Engine(host, fs);
  }

  /** Grows with every change. An analysis or a task from an earlier revision must be dropped. */
  get revision(): number {
    return this.store.revision;
  }

  /** The unsaved text of a file, or nothing once it is closed. */
  setBuffer(path: string, text: string | undefined): void {
    this.store.setBuffer(path, text);
    this.programs.clear();
    if (/^go\.(mod|work)$/.test(basename(path))) this.moduleMaps.clear();
  }

  /** The folders open in the editor, which are searched for uses too. */
  setRoots(roots: readonly string[]): void {
    this.roots = roots;
    this.refresh();
  }

  /** Takes in whatever has changed on disk. */
  refresh(): void {
    this.store.refresh();
    this.environment = new GoEnvironment(this.store.fs, this.host);
    this.moduleMaps.clear();
    this.programs.clear();
  }

  /**
   * An empty `architecture` or `os` is filled in as the go command would; `base` is the folder that excluded
   * globs are relative to. Throws where the target or `goroot` is wrong.
   */
  analysis(settings: Settings, base: string): Analysis {
    const { architecture: arch, os, buildTags, goroot } = settings;
    const target = this.environment.target({ arch, os, tags: buildTags.length > 0 ? buildTags : undefined });
    const moduleMap =
      this.moduleMaps.get(goroot) ??
      new ModuleMap(
        this.store,
        this.environment,
        goroot && checkedRoot(this.environment, goroot),
        this.roots,
      );
    const program = this.programs.get(goroot) ?? new Program(moduleMap);
    this.moduleMaps.set(goroot, moduleMap);
    this.programs.set(goroot, program);
    return new Analysis({ program, target, policy: new Policy(settings, base) });
  }
}
