import { dirname } from 'node:path';
import { append, remembered } from '../collections';
import type { Declaration, SourceFile } from '../syntax/source-file';
import { isTestFile } from './build-constraints';

type Index = ReadonlyMap<string, readonly Declaration[]>;

/** Kept by file, so that an edit has only one file indexed again. */
const indexes = new WeakMap<SourceFile, Index>();

/** The files of one package and the names that they declare. Test files are read only for test files. */
export class Package {
  private readonly own = new Names(() => this.read(false));
  private readonly tests = new Names(() => this.read(true));

  constructor(
    readonly importPath: string,
    readonly name: string,
    /** Absent for a buffer with no file, and for a package of the bundled table. */
    readonly folder: string | undefined,
    readonly isStandard: boolean,
    private readonly read: (tests: boolean) => readonly SourceFile[],
  ) {}

  get isBundled(): boolean {
    return this.isStandard && this.folder === undefined;
  }

  filesOf(tests: boolean): readonly SourceFile[] {
    return (tests ? this.tests : this.own).files;
  }

  /** Takes a new version of a file, whose header is as it was. */
  replace(file: SourceFile): void {
    (isTestFile(file.path) ? this.tests : this.own).replace(file);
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
  private known: readonly SourceFile[] | undefined;
  /** The path of the file that is being edited. Its index stands last, and apart from the others'. */
  private edited: string | undefined;
  private lookUps = 0;

  constructor(private readonly read: () => readonly SourceFile[]) {}

  get files(): readonly SourceFile[] {
    return (this.known ??= this.read());
  }

  replace(file: SourceFile): void {
    if (!this.known?.some(({ path }) => path === file.path)) return;
    this.known = this.known.map((other) => (other.path === file.path ? file : other));
    this.indexes = this.edited === file.path ? this.indexes?.slice(0, 1) : undefined;
    this.edited = file.path;
  }

  lookUp(name: string): readonly Declaration[] {
    const { files, edited } = this;
    const merged = (): Index =>
      indexOf(files.flatMap((file) => (file.path === edited ? [] : file.declarations)));
    if (edited === undefined) {
      this.indexes ??= files.map(indexOfFile);
      if (++this.lookUps === LOOK_UPS_BEFORE_MERGING) this.indexes = [merged()];
    } else {
      this.indexes ??= [merged()];
      if (this.indexes.length === 1)
        this.indexes.push(...files.filter(({ path }) => path === edited).map(indexOfFile));
    }
    let found: readonly Declaration[] = [];
    for (const index of this.indexes) {
      const more = index.get(name);
      if (more) found = found.concat(more);
    }
    return found;
  }
}

function indexOfFile(file: SourceFile): Index {
  return remembered(indexes, file, () => indexOf(file.declarations));
}

function indexOf(declarations: readonly Declaration[]): Index {
  const index = new Map<string, Declaration[]>();
  for (const declaration of declarations) {
    const { names, receiver } = declaration.entry;
    for (const key of receiver === undefined ? names : [`${receiver}.${names[0]}`, `${receiver}.`]) {
      append(index, key, declaration);
    }
  }
  return index;
}
