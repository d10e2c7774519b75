import { dirname } from 'node:path';
import type { Declaration, SourceFile } from '../syntax/source-file';
import { isTestFile } from './build-constraints';

type Index = Map<string, Declaration[]>;

const NONE: readonly Declaration[] = [];

/** The files of one package and the names that they declare. Test files are read only for test files. */
export class Package {
  private readonly indexes = new Map<boolean, Index>();

  constructor(
    readonly importPath: string,
    readonly name: string,
    /** Absent for a buffer with no file, and for a package of the bundled table. */
    readonly folder: string | undefined,
    readonly isStandard: boolean,
    readonly filesOf: (tests: boolean) => readonly SourceFile[],
  ) {}

  get isBundled(): boolean {
    return this.isStandard && this.folder === undefined;
  }

  /** A method is listed as `Type.method`, and all of a type's methods as `Type.`. */
  lookUp(name: string, from: SourceFile): readonly Declaration[] {
    const found = this.index(false).get(name) ?? NONE;
    if (!isTestFile(from.path) || dirname(from.path) !== this.folder) return found;
    const inTests = this.index(true).get(name);
    return inTests ? [...found, ...inTests] : found;
  }

  private index(tests: boolean): Index {
    let index = this.indexes.get(tests);
    if (!index) {
      index = new Map();
      for (const file of this.filesOf(tests))
        for (const declaration of file.declarations) addTo(index, declaration);
      this.indexes.set(tests, index);
    }
    return index;
  }
}

function addTo(index: Index, declaration: Declaration): void {
  const { names, receiver } = declaration.entry;
  const keys = receiver === undefined ? names : [`${receiver}.${names[0]}`, `${receiver}.`];
  for (const key of keys) {
    const others = index.get(key);
    if (others) others.push(declaration);
    else index.set(key, [declaration]);
  }
}
