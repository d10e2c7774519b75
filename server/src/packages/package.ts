import { Attached, gather, remembered } from '../collections';
import type { Declaration, SourceFile } from '../syntax/source-file';
import { mayDeclare } from '../syntax/words';
import { hasConstraint, isTestFile } from './build-constraints';
import { NameIndex, NONE } from './name-index';
import type { Target } from './platforms';

/** Kept by file, so that an edit has only one file indexed again. */
const indexes = new Attached<SourceFile, NameIndex>();

/** The files of one package and the names that they declare. Test files are read only for test files. */
export class Package {
  private readonly own = new Names(() => this.read(false));
  private readonly tests = new Names(() => this.read(true));
  private readonly searched = new Map<string, readonly Declaration[]>();
  private readonly byTarget = new Map<Target, Names>();

  constructor(
    readonly importPath: string,
    readonly name: string,
    /** Absent for a buffer with no file, and for a package of the bundled table. */
    readonly folder: string | undefined,
    readonly isStandard: boolean,
    private readonly read: (tests: boolean, target?: Target) => readonly SourceFile[],
    /** It holds every target's files, but is read one target at a time: in `syscall`, each needs few of them. */
    readonly isReleased = false,
  ) {}

  get isBundled(): boolean {
    return this.isStandard && this.folder === undefined;
  }

  /** By another module. */
  get isImportable(): boolean {
    return this.name !== 'main' && !/(^|\/)internal(\/|$)/.test(this.importPath);
  }

  filesOf(tests: boolean): readonly SourceFile[] {
    return (tests ? this.tests : this.own).files;
  }

  has(file: SourceFile): boolean {
    return [...this.byTarget.values(), isTestFile(file.path) ? this.tests : this.own].some((names) =>
      names.has(file),
    );
  }

  /** The names that one target sees, without tests. Each target must be given as one object. */
  on(target: Target): Pick<Names, 'lookUp'> {
    return remembered(this.byTarget, target, () => new Names(() => this.read(false, target)));
  }

  /** For a single name, it is quicker to search the text than to scan every file's declarations. */
  lookUpAmongMentions(name: string): readonly Declaration[] {
    return remembered(this.searched, name, () => lookUpByText(this.own.files, ...partsOf(name)));
  }

  /** Takes a new version of a file, whose header is as it was. */
  replace(file: SourceFile): void {
    (isTestFile(file.path) ? this.tests : this.own).replace(file);
  }

  /** A method is listed as `Type.method`, and all of a type's methods as `Type.`. */
  lookUp(name: string, from: SourceFile): readonly Declaration[] {
    const found = this.own.lookUp(name);
    return this.hasTest(from) ? joined(found, this.lookUpInTests(name)) : found;
  }

  lookUpInTests(name: string): readonly Declaration[] {
    return this.tests.lookUp(name);
  }

  /** Also with what a test file declares in the place of a name that some builds leave out. */
  lookUpInEveryBuild(name: string, from: SourceFile): readonly Declaration[] {
    const found = this.own.lookUp(name);
    const seesTests = this.hasTest(from) || (found.length > 0 && found.every(isOptional));
    return seesTests ? joined(found, this.lookUpInTests(name)) : found;
  }

  private hasTest({ folder, path }: SourceFile): boolean {
    return folder === this.folder && isTestFile(path);
  }
}

function isOptional({ file }: Declaration): boolean {
  return hasConstraint(file);
}

/** Searching the text is quickest for a few names, asking file by file for more, and one merged index for many. */
const LOOK_UPS_BY_TEXT = 24;
const LOOK_UPS_BEFORE_MERGING = 200;

class Names {
  private indexes: NameIndex[] | undefined;
  private known: readonly SourceFile[] | undefined;
  private members: Set<SourceFile> | undefined;
  /** The path of the file that is being edited. Its index stands last, and apart from the others'. */
  private edited: string | undefined;
  private readonly found = new Map<string, readonly Declaration[]>();

  constructor(private readonly read: () => readonly SourceFile[]) {}

  get files(): readonly SourceFile[] {
    return (this.known ??= this.read());
  }

  has(file: SourceFile): boolean {
    return (this.members ??= new Set(this.files)).has(file);
  }

  replace(file: SourceFile): void {
    const old = this.known?.find(({ path }) => path === file.path);
    if (!old) return;
    this.known = this.known?.map((other) => (other === old ? file : other));
    this.members?.delete(old);
    this.members?.add(file);
    this.indexes = this.edited === file.path ? this.indexes?.slice(0, 1) : undefined;
    this.edited = file.path;
    this.found.clear();
  }

  lookUp(name: string): readonly Declaration[] {
    let found = this.found.get(name);
    if (!found) this.found.set(name, (found = this.search(...partsOf(name))));
    return found;
  }

  private search(name: string, method: string | undefined): readonly Declaration[] {
    const { files, edited } = this;
    const merged = (): NameIndex =>
      new NameIndex(gather(files, (file) => (file.path === edited ? NONE : file.declarations)));
    if (edited === undefined) {
      if (this.found.size < LOOK_UPS_BY_TEXT) return lookUpByText(files, name, method);
      this.indexes ??= files.map(indexOfFile);
      if (this.found.size === LOOK_UPS_BEFORE_MERGING) this.indexes = [merged()];
    } else {
      this.indexes ??= [merged()];
      if (this.indexes.length === 1)
        this.indexes.push(...files.filter(({ path }) => path === edited).map(indexOfFile));
    }
    let found = NONE;
    for (const index of this.indexes) found = joined(found, index.get(name, method));
    return found;
  }
}

function partsOf(name: string): [name: string, method: string | undefined] {
  const dot = name.indexOf('.');
  return dot < 0 ? [name, undefined] : [name.slice(0, dot), name.slice(dot + 1)];
}

function lookUpByText(
  files: readonly SourceFile[],
  name: string,
  method: string | undefined,
): readonly Declaration[] {
  const isWorthScanning = ({ text }: SourceFile): boolean =>
    method === undefined
      ? mayDeclare(text, name)
      : text.includes(name) && (!method || mayDeclare(text, method, true));
  return gather(files, (file) =>
    file.isOutlined || isWorthScanning(file) ? indexOfFile(file).get(name, method) : NONE,
  );
}

function joined(first: readonly Declaration[], second: readonly Declaration[]): readonly Declaration[] {
  return first.length === 0 ? second : second.length === 0 ? first : first.concat(second);
}

function indexOfFile(file: SourceFile): NameIndex {
  return remembered(indexes, file, () => new NameIndex(file.declarations));
}
