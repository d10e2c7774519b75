// The files, with the go command's view of them. Each thread has its own.
import { basename } from 'node:path';
import { remembered } from '../collections';
import { FileStore } from './file-store';
import type { FileSystem } from './file-system';
import { GoEnvironment, type Host } from './go-environment';
import { ModuleMap } from './module-map';
import { Overlay } from './overlay';
import { checkedRoot } from './toolchain';

export class Project {
  readonly store: FileStore;
  environment: GoEnvironment;
  /** The folders open in the editor. */
  roots: readonly string[] = [];
  /** Grows whenever the disk is looked at again. */
  refreshes = 0;
  private readonly moduleMaps = new Map<string, ModuleMap>();

  constructor(
    public host: Host,
    private readonly disk: FileSystem,
  ) {
    this.store = new FileStore(new Overlay(disk));
    this.environment = this.readEnvironment();
  }

  setBuffer(path: string, text: string | undefined): void {
    this.store.setBuffer(path, text);
    if (/^go\.(mod|work)$/.test(basename(path))) this.moduleMaps.clear();
  }

  refresh(): void {
    this.refreshes++;
    this.environment = this.readEnvironment();
    this.store.refresh();
    this.moduleMaps.clear();
  }

  private readEnvironment(): GoEnvironment {
    const environment = new GoEnvironment(this.disk, this.host);
    this.store.fs.load(environment.flag('overlay'), this.host.cwd ?? this.roots[0] ?? this.host.home);
    return environment;
  }

  /** Throws where `goroot` is given and wrong. */
  moduleMap(goroot: string): ModuleMap {
    return remembered(this.moduleMaps, goroot, () => this.newModuleMap(goroot));
  }

  newModuleMap(goroot: string): ModuleMap {
    const { store, environment, roots } = this;
    return new ModuleMap(store, environment, goroot && checkedRoot(environment, goroot), roots);
  }
}
