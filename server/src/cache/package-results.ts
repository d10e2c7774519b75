// Keeps what a command works out for the files of one package, with the packages that were read for it.
import { isTestFile } from '../packages/build-constraints';
import type { ModuleMap } from '../packages/module-map';
import type { SourceFile } from '../syntax/source-file';
import { type Basis, contentDigest, Snapshot } from './basis';
import type { Store } from './store';

export interface Kept<Value> {
  value: Value;
  basis: Basis;
}

/** Some files of one folder. */
export type Files = readonly [SourceFile, ...SourceFile[]];

export class PackageResults {
  private readonly snapshot: Snapshot;

  /** `settings` is all that decides a result, apart from the files and the go command's environment. */
  constructor(
    private readonly store: Store,
    private readonly moduleMap: ModuleMap,
    private readonly settings: string,
  ) {
    this.snapshot = new Snapshot(moduleMap);
  }

  recall<Value>(kind: string, files: Files): Kept<Value> | undefined {
    const kept = this.store.read<Kept<Value>>(this.keyOf(kind, files))?.head;
    return kept && this.snapshot.holds(kept.basis) ? kept : undefined;
  }

  /** Is called after the work. `others` are folders that it has read without importing them. */
  basisOf([{ folder }]: Files, others: readonly string[] = []): Basis {
    const modules = this.moduleMap.modulesFor(folder);
    const reached = new Set([folder, ...others]);
    const imports = new Map<string, string[]>();
    for (const importer of reached) {
      const paths = [...(modules.importsAsked.get(importer) ?? [])];
      imports.set(importer, paths);
      for (const found of paths.map((path) => modules.folderOf(path, importer)))
        if (typeof found === 'string') reached.add(found);
    }
    return this.snapshot.basisOf({ imports, folders: new Map(Array.from(reached, (each) => [each, []])) }, folder);
  }

  keep<Value>(kind: string, files: Files, kept: Kept<Value>): void {
    // What is being typed stays off the disk.
    if (this.moduleMap.store.buffers.size === 0) this.store.write(this.keyOf(kind, files), kept);
  }

  trim(): void {
    this.store.trim();
  }

  private keyOf(kind: string, files: Files): string {
    const { moduleMap } = this;
    const { folder } = files[0];
    const paths = files.map(({ path }) => path);
    const tests = paths.some(isTestFile) ? moduleMap.store.filesIn(folder, '_test.go') : [];
    const contents = [...paths, '', ...tests].map((path) => path && path + contentDigest(path, moduleMap.store));
    const modules = moduleMap.modulesFor(folder);
    return this.store.keyOf(kind, this.settings, modules.fingerprint, modules.importPathOf(folder), contents.join());
  }
}
