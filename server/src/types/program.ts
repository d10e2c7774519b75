// All that the engine knows at one moment. An edit drops its types and sizes, but for some that it cannot have changed.
import { dirname } from 'node:path';
import { remembered } from '../collections';
import { targetThatBuilds } from '../packages/build-constraints';
import type { FileStore } from '../packages/file-store';
import { Loader } from '../packages/loader';
import type { ModuleMap } from '../packages/module-map';
import type { Modules } from '../packages/modules';
import { type Target, targetKey } from '../packages/platforms';
import type { SourceFile } from '../syntax/source-file';
import { Expressions } from './expressions';
import { KeptShapes } from './kept-shapes';
import { Resolver } from './resolver';
import { Sizer } from './sizer';

export class Program {
  readonly store: FileStore;
  private readonly sizers = new Map<Loader, Sizer>();

  constructor(
    readonly moduleMap: ModuleMap,
    private readonly loaders = new Map<Modules, Map<string, Loader>>(),
    private readonly surroundings = new Map<string, object>(),
    private readonly kept = new Map<Loader, KeptShapes>(),
  ) {
    this.store = moduleMap.store;
  }

  /** For a new version of a file, whose header is as it was. This program must not be used again. */
  afterEdit(file: SourceFile): Program {
    for (const byTarget of this.loaders.values())
      for (const loader of byTarget.values()) loader.replace(file);
    const isStandard = [...this.loaders.keys()].some((modules) => modules.isStandardFolder(file.folder));
    for (const shapes of this.kept.values()) shapes.afterEdit(file, isStandard);
    const surroundings = new Map([[packageKey(file), this.surroundingsOf(file)]]);
    return new Program(this.moduleMap, this.loaders, surroundings, this.kept);
  }

  /** The same object for as long as nothing changes outside a file's package. */
  surroundingsOf(file: SourceFile): object {
    return remembered(this.surroundings, packageKey(file), () => ({}));
  }

  modulesOf(path: string): Modules {
    return this.moduleMap.modulesFor(dirname(path));
  }

  sizerFor(modules: Modules, target: Target): Sizer {
    const byTarget = remembered(this.loaders, modules, () => new Map<string, Loader>());
    const loader = remembered(
      byTarget,
      targetKey(target),
      () => new Loader(this.store, modules, target, false),
    );
    return remembered(this.sizers, loader, () => {
      const shapes = remembered(this.kept, loader, () => new KeptShapes());
      return new Sizer(new Expressions(new Resolver(loader)), undefined, shapes);
    });
  }

  /** For the wanted target if that builds the file, and else for the nearest one that does. */
  sizerBuilding(file: SourceFile, wanted: Target): Sizer {
    const modules = this.modulesOf(file.path);
    return this.sizerFor(modules, targetThatBuilds(file, wanted, modules.toolchain) ?? wanted);
  }
}

function packageKey({ folder, header }: SourceFile): string {
  return `${folder}\n${header.packageName}`;
}
