import { dirname } from 'node:path';
import type { Declaration, SourceFile } from '../syntax/source-file';
import { isTestFile } from './build-constraints';

type Index = ReadonlyMap<string, readonly Declaration[]>;

/** Kept by file, so that an edit has only one file indexed again. */
const indexes = new WeakMap<SourceFile, Index>();

/** The files of one package and the names that they declare. Test files are read only for test files. */
export class Package {
  private readonly own = new Names(() => this.filesOf(false));
  private readonly tests = new Names(() => this.filesOf(true));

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
    const found = this.own.lookUp(name);
    return isTestFile(from.path) && dirname(from.path) === this.folder
      ? [...found, ...this.tests.lookUp(name)]
      : found;
  }
}

/** Asking file by file is quicker for a few names, and one merged index for many. */
const LOOK_UPS_BEFORE_MERGING = 200;

class Names {
  private indexes: Index[] | undefined;
  private lookUps = 0;

  constructor(private readonly files: () => readonly SourceFile[]) {}

  lookUp(name: string): readonly Declaration[] {
    this.indexes ??= this.files().map((file) => {
      const index = indexes.get(file) ?? indexOf(file.declarations);
      indexes.set(file, index);
      return index;
    });
    if (++this.lookUps === LOOK_UPS_BEFORE_MERGING)
      this.indexes = [indexOf(this.files().flatMap((file) => file.declarations))];
    let found: readonly Declaration[] = [];
    for (const index of this.indexes) {
      const more = index.get(name);
      if (more) found = found.concat(more);
    }
    return found;
  }
}

function indexOf(declarations: readonly Declaration[]): Index {
  const index = new Map<string, Declaration[]>();
  for (const declaration of declarations) {
    const { names, receiver } = declaration.entry;
    for (const key of receiver === undefined ? names : [`${receiver}.${names[0]}`, `${receiver}.`]) {
      if (!index.get(key)?.push(declaration)) index.set(key, [declaration]);
    }
  }
  return index;
}
