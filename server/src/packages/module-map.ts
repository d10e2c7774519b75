import { isAbsolute } from 'node:path';
import type { FileStore } from './file-store';
import { isWithin } from './file-system';
import type { GoEnvironment } from './go-environment';
import { findAnchor, Modules } from './modules';

/** Which modules each folder belongs to. It lasts until something changes on disk or in a go.mod. */
export class ModuleMap {
  private readonly byFolder = new Map<string, Modules>();
  private readonly byAnchor = new Map<string | undefined, Modules>();

  /** A dependency's file is seen with the versions that one of the `roots` selects. */
  constructor(
    readonly store: FileStore,
    readonly environment: GoEnvironment,
    private readonly chosenGoRoot: string | undefined,
    readonly roots: readonly string[],
  ) {}

  modulesFor(folder: string): Modules {
    let modules = this.byFolder.get(folder);
    if (!modules) this.byFolder.set(folder, (modules = this.dependent(folder) ?? this.anchoredAt(folder)));
    return modules;
  }

  private dependent(folder: string): Modules | undefined {
    if (!isAbsolute(folder) || !isWithin(this.environment.moduleCache, folder)) return undefined;
    return this.roots
      .map((root) => this.anchoredAt(root))
      .find(({ dependencies }) => dependencies.some((dependency) => isWithin(dependency.folder, folder)));
  }

  private anchoredAt(folder: string): Modules {
    const anchor = findAnchor(this.store, this.environment, folder);
    let modules = this.byAnchor.get(anchor);
    if (!modules)
      this.byAnchor.set(
        anchor,
        (modules = new Modules(this.store, this.environment, anchor, this.chosenGoRoot, this.roots)),
      );
    return modules;
  }
}
