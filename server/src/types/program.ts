// All that the engine knows at one moment. It is cheap to make: only files and their parses outlive it.
import { dirname } from 'node:path';
import { targetThatBuilds } from '../packages/build-constraints';
import type { FileStore } from '../packages/file-store';
import { Loader } from '../packages/loader';
import type { ModuleMap } from '../packages/module-map';
import type { Modules } from '../packages/modules';
import { type Target, targetKey } from '../packages/platforms';
import type { SourceFile } from '../syntax/source-file';
import { Expressions } from './expressions';
import { Resolver } from './resolver';
import { Sizer } from './sizer';

export class Program {
  readonly store: FileStore;
  private readonly sizers = new Map<Modules, Map<string, Sizer>>();

  constructor(readonly moduleMap: ModuleMap) {
    this.store = moduleMap.store;
  }

  modulesOf(path: string): Modules {
    return this.moduleMap.modulesFor(dirname(path));
  }

  sizerFor(modules: Modules, target: Target, everyFile = false): Sizer {
    let sizers = this.sizers.get(modules);
    if (!sizers) this.sizers.set(modules, (sizers = new Map<string, Sizer>()));
    const key = `${everyFile} ${targetKey(target)}`;
    let sizer = sizers.get(key);
    if (!sizer)
      sizers.set(
        key,
        (sizer = new Sizer(
          new Expressions(new Resolver(new Loader(this.store, modules, target, everyFile))),
        )),
      );
    return sizer;
  }

  /** For the wanted target if that builds the file, and else for the nearest one that does. */
  sizerBuilding(file: SourceFile, wanted: Target): Sizer {
    const modules = this.modulesOf(file.path);
    return this.sizerFor(modules, targetThatBuilds(file, wanted, modules.toolchain) ?? wanted);
  }
}
