import { isAbsolute } from 'node:path';
import { remembered } from '../collections';
import { findAnchor } from './anchor';
import type { FileStore } from './file-store';
import { isWithin } from './file-system';
import type { GoEnvironment } from './go-environment';
import { Modules } from './modules';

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
    return remembered(this.byFolder, folder, () => this.dependent(folder) ?? this.anchoredAt(folder));
  }

  /** A package that is named by its import path is built as the naming module would, whatever go.mod it has itself. */
  adopt(folder: string, modules: Modules): void {
    this.byFolder.set(folder, modules);
  }

  /** Whether it lies in a Go installation that some of the modules use, and none of them is part of. */
  isOfInstallation(folder: string): boolean {
    return [...this.byAnchor.values()].some((modules) => modules.isReleased(folder));
  }

  private dependent(folder: string): Modules | undefined {
    if (!isAbsolute(folder) || !isWithin(this.environment.moduleCache, folder)) return undefined;
    const { cwd } = this.environment.host;
    return [...(cwd ? [cwd] : []), ...this.roots]
      .map((root) => this.anchoredAt(root))
      .find((modules) => modules.dependsOn(folder));
  }

  private anchoredAt(folder: string): Modules {
    const anchor = findAnchor(this.store, this.environment, folder);
    return remembered(
      this.byAnchor,
      anchor,
      () => new Modules(this.store, this.environment, anchor, this.chosenGoRoot, this.roots),
    );
  }
}
