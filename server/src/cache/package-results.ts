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

/** A result that rests on more is not kept, since a chain of packages would take quadratic time. */
const MOST_FOLDERS = 200;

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

  /**
   * Is called after the work, with the folders that it has read without importing them. `valueFor` is not called where
   * nothing is kept.
   */
  keep<Value>(
    kind: string,
    files: Files,
    valueFor: (basis: Basis) => Value,
    others: readonly string[] = [],
  ): void {
    // What is being typed stays off the disk.
    if (!this.store.isOn || this.moduleMap.store.buffers.size > 0) return;
    const { folder } = files[0];
    const modules = this.moduleMap.modulesFor(folder);
    const folders = new Map([folder, ...others].map((each) => [each, []]));
    const imports = new Map<string, string[]>();
    for (const importer of folders.keys()) {
      if (folders.size > MOST_FOLDERS) return;
      const paths = [...(modules.importsAsked.get(importer) ?? [])];
      imports.set(importer, paths);
      for (const path of paths.filter((each) => modules.importsOpened.has(`${importer}\n${each}`))) {
        const found = modules.folderOf(path, importer);
        if (typeof found === 'string') folders.set(found, []);
      }
    }
    const basis = this.snapshot.basisOf({ imports, folders }, folder);
    this.store.write(this.keyOf(kind, files), { value: valueFor(basis), basis } satisfies Kept<Value>);
  }

  trim(): void {
    this.store.trim();
  }

  private keyOf(kind: string, files: Files): string {
    const { moduleMap } = this;
    const { folder } = files[0];
    const paths = files.map(({ path }) => path);
    const tests = paths.some(isTestFile) ? moduleMap.store.filesIn(folder, '_test.go') : [];
    const contents = [...paths, '', ...tests].map(
      (path) => path && path + contentDigest(path, moduleMap.store),
    );
    const modules = moduleMap.modulesFor(folder);
    return this.store.keyOf(
      kind,
      this.settings,
      modules.fingerprint,
      modules.importPathOf(folder),
      contents.join(),
    );
  }
}
