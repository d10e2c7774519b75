// Where reading starts: the declarations whose text suggests an exposure. A false alarm costs only time.
import { dirname } from 'node:path';
import { isTestFile } from '../../packages/build-constraints';
import { likelyName } from '../../packages/loader';
import { isStandardPath } from '../../packages/modules';
import type { Span } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import {
  ASSEMBLY,
  ATOMIC,
  CGO,
  type Exposure,
  exposureOfInterfaceMethod,
  knownPackage,
  LINKNAME,
  TAGS_WORTH_READING,
} from './exposures';
import type { SearchState } from './search-state';

export interface SharedDeclaration {
  declaration: Declaration;
  exposure: Exposure;
  at: Span;
}

/** Whether a selected name is worth reading: never, when it is called with data, or always. */
type Suspicion = 'no' | 'withData' | 'always';

const UNSAFE_NAMES = /^(Pointer|Sizeof|Offsetof|Slice|String|Add)$/;
/** A call with no argument, or with one plain string, exposes nothing. */
const SELECTED = /\.\s*([A-Z]\w*)(\((?:"(?:[^"\\\n]|\\.)*")?\))?/g;
const UNQUALIFIED = /\b([A-Z]\w*)(\((?:"(?:[^"\\\n]|\\.)*")?\))?/g;
const DECLARED_EXPOSURES = new RegExp(`HostLayout|${TAGS_WORTH_READING.source}`, 'g');
const TAKES_ANY_VALUE = /\bany\b|interface\s*\{|reflect\.|Pointer|\w\[\w+[ ,\]]/;

export class Seeds {
  private readonly importsByFolder = new Map<string, Set<string>>();
  private readonly assembly = new Map<string | undefined, Set<string>>();
  private readonly answers = new Map<string, Map<string, Suspicion>>();

  constructor(private readonly state: SearchState) {
    for (const file of state.files) {
      const imports = this.importsByFolder.get(dirname(file.path)) ?? new Set();
      for (const { path } of file.header.imports)
        if (path === 'unsafe' || knownPackage(path)) imports.add(path);
      this.importsByFolder.set(dirname(file.path), imports);
    }
  }

  plant(file: SourceFile): void {
    const { text, header, path } = file;
    const onlyAtomics = this.state.roleOf(file) === 'bystander';
    if (onlyAtomics && !header.imports.some((spec) => spec.path === 'sync/atomic')) return;
    const isDependency = this.state.roleOf(file) === 'dependency';
    const readAt = (offset: number): void => {
      const declaration = file.declarationAt(offset);
      const signature = declaration && text.slice(declaration.entry.start, declaration.entry.bodyStart);
      if (
        !isDependency ||
        TAKES_ANY_VALUE.test(signature ?? '') ||
        text.startsWith('atomic', offset - 'atomic'.length)
      )
        this.state.read(declaration);
    };
    const hasDotImport = header.imports.some(({ name }) => name === '.');
    for (const { 1: name = '', 2: withoutData, index } of text.matchAll(
      hasDotImport ? UNQUALIFIED : SELECTED,
    )) {
      const answer = this.answerFor(name, dirname(path), onlyAtomics);
      if (answer === 'no' || (answer === 'withData' && withoutData)) continue;
      // What a failing test prints is no output of the program.
      if (
        !isTestFile(path) ||
        !/\b(t|b|f|tb)\.?$/.test(text.slice(Math.max(0, index - 4), index)) ||
        !exposureOfInterfaceMethod(name)
      )
        readAt(index);
    }
    if (onlyAtomics || isDependency) return;
    for (const { index } of text.matchAll(DECLARED_EXPOSURES)) readAt(index);
    for (const name of this.opaqueImports(file))
      for (const { index } of text.matchAll(new RegExp(`\\b${name}\\.`, 'g'))) readAt(index);
  }

  /** The declarations that assembly, C or the linker reach behind the type system's back. */
  sharedIn(file: SourceFile): SharedDeclaration[] {
    if (this.state.roleOf(file) !== 'holder') return [];
    const owner = this.state.sizerFor(file).resolver.loader.packageOf(file);
    const share = (exposure: Exposure, declaration: Declaration): SharedDeclaration => {
      const start = Math.max(0, declaration.text.indexOf(declaration.entry.names[0] ?? ''));
      return { declaration, exposure, at: { start, end: start + (declaration.entry.names[0]?.length ?? 0) } };
    };
    const byDirective = Array.from(
      file.text.matchAll(/^\/\/(go:linkname|go:wasmexport|export) +(\S+)/gm),
    ).flatMap(([, verb, name = '']) =>
      owner
        .lookUp(name, file)
        .map((declaration) => share(verb === 'go:linkname' ? LINKNAME : CGO, declaration)),
    );
    const inAssembly = this.assemblyNames(owner.folder);
    const candidates = inAssembly.size > 0 || file.text.includes('//go:wasmimport') ? file.declarations : [];
    const byAssembly = candidates.filter(({ entry }) =>
      entry.keyword === 'func'
        ? entry.bodyStart === entry.end && entry.balanced
        : entry.names.some((name) => inAssembly.has(name)),
    );
    return [...byDirective, ...byAssembly.map((declaration) => share(ASSEMBLY, declaration))];
  }

  /** Variables appear in assembly as `·name`, and types as the `Type_field` of go_asm.h. */
  private assemblyNames(folder: string | undefined): Set<string> {
    let names = this.assembly.get(folder);
    if (!names) {
      const { store } = this.state.program;
      const texts = (folder ? ['.s', '.S', '.h'].flatMap((ending) => store.filesIn(folder, ending)) : []).map(
        (path) => store.text(path),
      );
      names = new Set(texts.length > 0 ? [''] : []);
      for (const word of new Set(
        texts.flatMap((text) =>
          typeof text === 'string' ? (text.match(/·\w+|\b[a-zA-Z_][a-zA-Z0-9]*_\w+/g) ?? []) : [],
        ),
      )) {
        if (word.startsWith('·')) names.add(word.slice(1));
        else for (const { index } of word.matchAll(/_/g)) names.add(word.slice(0, index));
      }
      this.assembly.set(folder, names);
    }
    return names;
  }

  /** The names of C, and of the packages that cannot be read. */
  private opaqueImports(file: SourceFile): string[] {
    const { loader } = this.state.sizerFor(file).resolver;
    const isOpaque = (path: string): boolean =>
      path === 'C' ||
      (!isStandardPath(path) && !knownPackage(path) && 'missing' in loader.importPackage(path, file));
    return file.header.imports.flatMap(({ path, name }) =>
      isOpaque(path) && name !== '.' ? [name ?? likelyName(path)] : [],
    );
  }

  private answerFor(name: string, folder: string, onlyAtomics: boolean): Suspicion {
    const answers = this.answers.get(folder) ?? new Map<string, Suspicion>();
    this.answers.set(folder, answers);
    let answer = answers.get(name);
    if (!answer) {
      const imports = this.importsByFolder.get(folder) ?? new Set();
      const rule = [...imports]
        .flatMap((path) => knownPackage(path)?.calls ?? [])
        .find(({ names }) => names.test(name));
      const isExposing =
        rule !== undefined ||
        exposureOfInterfaceMethod(name) !== undefined ||
        (imports.has('unsafe') && UNSAFE_NAMES.test(name));
      answer = (onlyAtomics ? rule?.exposure !== ATOMIC : !isExposing)
        ? 'no'
        : rule?.onReceiver
          ? 'always'
          : 'withData';
      answers.set(name, answer);
    }
    return answer;
  }
}
