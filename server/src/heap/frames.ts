// Finds a frame's line in the code here. The profile's paths are another machine's, so a file is known by its package
// and its name, and must declare the frame's function.
import { dirname, join } from 'node:path';
import { remembered } from '../collections';
import { isStandardPath } from '../packages/modules';
import type { Target } from '../packages/platforms';
import type { Span } from '../syntax/scanner';
import { type Declaration, SourceFile } from '../syntax/source-file';
import type { Program } from '../types/program';
import type { Sizer } from '../types/sizer';
import type { Frame } from './profile';

export interface Line {
  declaration: Declaration;
  /** Counted from 0 in the file. */
  number: number;
  /** In the declaration's own offsets. */
  span: Span;
  /** That of the module which builds the program. */
  sizer: Sizer;
}

export interface Unplaced {
  reason: string;
  /** Its package is one of those asked about. */
  isOwn: boolean;
}

export class Frames {
  private readonly known = new Map<Frame, Line | Unplaced>();
  private readonly folders: ReadonlySet<string>;
  private readonly sizers: readonly Sizer[];

  /** `files` are those of the packages asked about. */
  constructor(
    private readonly program: Program,
    private readonly target: Target,
    files: readonly SourceFile[],
  ) {
    this.folders = new Set(files.map(({ folder }) => folder));
    const modules = new Set([...this.folders].map((folder) => program.moduleMap.modulesFor(folder)));
    this.sizers = Array.from(modules, (each) => program.sizerFor(each, target));
  }

  isOwn({ folder }: SourceFile): boolean {
    return this.folders.has(folder);
  }

  lineOf(frame: Frame): Line | Unplaced {
    return remembered(this.known, frame, () => this.find(frame));
  }

  private find(frame: Frame): Line | Unplaced {
    const { importPath, names } = partsOfFunction(frame.func);
    const path = frame.file.replaceAll('\\', '/').split('/');
    const name = path.at(-1) ?? '';
    // The runtime has the bodies of some functions of other packages, such as `maps.clone`.
    const isLinkedIn = /(^|\/src\/)runtime\/\w+\.go$/.test(frame.file) && importPath !== 'main';
    if (/^(runtime|internal\/runtime\/.*)$/.test(importPath) || (isStandardPath(importPath) && isLinkedIn))
      return { reason: 'the runtime allocates it for itself', isOwn: false };
    let isOwn = false;
    let hasFile = false;
    for (const { file, sizer } of this.filesFor(importPath, path)) {
      isOwn ||= this.folders.has(dirname(file));
      const source = this.program.store.fs.info(file) ? this.program.store.source(file) : undefined;
      if (!(source instanceof SourceFile) || !name.endsWith('.go')) continue;
      hasFile = true;
      const line = lineIn(source, frame, names);
      if (line)
        return {
          ...line,
          sizer: this.isOwn(source) ? this.program.sizerBuilding(source, this.target) : sizer,
        };
    }
    const reason = hasFile
      ? 'its function is not on that line, so the profile is of other code'
      : name.endsWith('.go')
        ? 'its file is not here'
        : 'it is in code that is not Go, that the compiler wrote, or that a //line directive puts elsewhere';
    return { reason, isOwn };
  }

  /** The likeliest first. A closure that is inlined has its caller's package in its name, and then the path tells. */
  private *filesFor(importPath: string, path: readonly string[]): Generator<{ file: string; sizer: Sizer }> {
    const name = path.at(-1) ?? '';
    const folders = path
      .slice(0, -1)
      .map((part) =>
        part.replace(/@v[^/]*$/, '').replace(/!([a-z])/g, (_, letter: string) => letter.toUpperCase()),
      );
    const tails = folders.map((_, index) => folders.slice(index).join('/'));
    const [mainSizer] = this.sizers;
    if (mainSizer && (importPath === 'main' || importPath === 'command-line-arguments'))
      for (const file of this.commandFile(tails, name)) yield { file, sizer: mainSizer };
    for (const candidate of [importPath, importPath.replace(/_test$/, ''), ...tails]) {
      for (const sizer of this.sizers) {
        const { modules } = sizer.resolver.loader;
        const folder =
          /^\w/.test(candidate) && !candidate.includes('..')
            ? modules.folderOf(candidate, modules.mains[0]?.folder ?? '')
            : undefined;
        if (typeof folder === 'string') yield { file: join(folder, name), sizer };
      }
    }
    for (const sizer of this.sizers)
      for (const { folder } of sizer.resolver.loader.modules.mains)
        for (const tail of tails)
          if (this.folders.has(join(folder, tail))) yield { file: join(folder, tail, name), sizer };
  }

  /** Every command's package is named `main`, so the one is meant whose path in its module ends the frame's. */
  private commandFile(tails: readonly string[], name: string): string[] {
    const isCommand = (path: string): boolean => this.program.store.header(path)?.packageName === 'main';
    const roots = this.sizers.flatMap(({ resolver }) =>
      resolver.loader.modules.mains.map(({ folder }) => folder),
    );
    // A file that is named to `go run -trimpath`, or that is in no module, has no folder to go by.
    const anywhere = roots.length === 0 || tails.join() === '.' ? [...this.folders] : [];
    for (const folders of [
      ...[...tails, ''].map((tail) => roots.map((root) => join(root, tail))),
      anywhere,
    ]) {
      const found = folders.map((folder) => join(folder, name)).filter(isCommand);
      if (found.length > 0) return found.length === 1 ? found : [];
    }
    return [];
  }
}

/** `example.com/a%2eb.(*List[...]).Add.func1` is in example.com/a.b, and has the names List, Add and func1. */
function partsOfFunction(func: string): { importPath: string; names: string[] } {
  let bare = func;
  for (let shorter; (shorter = bare.replace(/\[[^[\]]*\]/g, '')) !== bare;) bare = shorter;
  const dot = bare.indexOf('.', bare.lastIndexOf('/') + 1);
  return {
    importPath: bare
      .slice(0, dot)
      .replace(/%([0-9a-f]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
    names: bare
      .slice(dot + 1)
      .split(/[^\p{L}\p{N}_]+/u)
      .filter(Boolean),
  };
}

/** Where the function has moved within its file since the program was built, the line moves along. */
function lineIn(
  file: SourceFile,
  { line, startLine }: Frame,
  names: readonly string[],
): Omit<Line, 'sizer'> | undefined {
  const lineAt = (offset: number): number => file.positionAt(offset).line;
  const isMeant = ({
    entry: {
      keyword,
      names: [name = ''],
      receiver,
    },
  }: Declaration): boolean =>
    keyword === 'func'
      ? names.some(
          (each, index) => each === name && (receiver === undefined || names[index - 1] === receiver),
        )
      : keyword === 'var' && (names.includes('init') || names.includes('glob'));
  const meant = file.declarations.filter(isMeant);
  const exact = meant.filter(
    ({ entry }) => names.join() === [entry.receiver ?? [], entry.names].flat().join(),
  );
  const [whole] = exact;
  const isMovable = whole && exact.length === 1 && startLine > 0 && !names.includes('init');
  const number = line - 1 + (isMovable ? lineAt(whole.entry.outer.start) - (startLine - 1) : 0);
  const declaration = meant.find(({ entry }) => lineAt(entry.start) <= number && number <= lineAt(entry.end));
  if (!declaration) return undefined;
  const offsetOf = (character: number): number =>
    file.offsetAt({ line: number, character }) - declaration.entry.start;
  return { declaration, number, span: { start: offsetOf(0), end: offsetOf(Infinity) } };
}
