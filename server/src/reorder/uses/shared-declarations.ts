// The declarations that assembly, C or the linker reach behind the type system's back.
import type { Span } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { ASSEMBLY, CGO, type Exposure, LINKNAME } from './exposures';
import { mayCarry } from './may-carry';
import type { SearchState } from './search-state';

export interface Shared {
  declaration: Declaration;
  exposure: Exposure;
  /** Its name. */
  at: Span;
}

const DIRECTIVE = /^\/\/(go:linkname|go:wasmexport|export) +(\S+)/gm;
/** Variables appear in assembly as `·name`, and types as the `Type_field` of go_asm.h. */
const GO_NAME_IN_ASSEMBLY = /·\w+|\b[a-zA-Z_][a-zA-Z0-9]*_\w+/g;

export class SharedDeclarations {
  private readonly assembly = new Map<string | undefined, ReadonlySet<string> | undefined>();

  constructor(private readonly state: SearchState) {}

  in(file: SourceFile): Shared[] {
    if (this.state.roleOf(file) !== 'holder') return [];
    const owner = this.state.sizerFor(file).resolver.loader.packageOf(file);
    const byDirective = Array.from(file.text.matchAll(DIRECTIVE)).flatMap(([, verb, name = '']) =>
      owner
        .lookUp(name, file)
        .map((declaration) => share(verb === 'go:linkname' ? LINKNAME : CGO, declaration)),
    );
    if (!this.assembly.has(owner.folder)) this.assembly.set(owner.folder, this.namesInAssembly(owner.folder));
    const names = this.assembly.get(owner.folder);
    const byAssembly = ((names ?? file.text.includes('//go:wasmimport')) ? file.declarations : []).filter(
      ({ entry }) =>
        entry.keyword === 'func'
          ? entry.bodyStart === entry.end && entry.balanced
          : entry.keyword !== 'const' && entry.names.some((name) => names?.has(name)),
    );
    return [...byDirective, ...byAssembly.map((declaration) => share(ASSEMBLY, declaration))].filter(
      ({ declaration }) => {
        const { keyword, start, bodyStart, end } = declaration.entry;
        return mayCarry(
          declaration,
          { start, end: keyword === 'func' ? bodyStart : end },
          this.state.carriers,
          { subjectsOnly: true },
        );
      },
    );
  }

  /** Gives nothing for a package without assembly. */
  private namesInAssembly(folder: string | undefined): ReadonlySet<string> | undefined {
    const { store } = this.state.program;
    const paths = folder ? ['.s', '.S'].flatMap((ending) => store.filesIn(folder, ending)) : [];
    if (paths.length === 0) return undefined;
    const texts = paths.map((path) => store.text(path)).filter((text) => typeof text === 'string');
    const words = new Set(texts.flatMap((text) => text.match(GO_NAME_IN_ASSEMBLY) ?? []));
    const prefixes = (word: string): string[] =>
      Array.from(word.matchAll(/_/g), ({ index }) => word.slice(0, index));
    return new Set([...words].flatMap((word) => (word.startsWith('·') ? [word.slice(1)] : prefixes(word))));
  }
}

function share(exposure: Exposure, declaration: Declaration): Shared {
  const [name = ''] = declaration.entry.names;
  const start = Math.max(0, declaration.text.indexOf(name));
  return { declaration, exposure, at: { start, end: start + name.length } };
}
