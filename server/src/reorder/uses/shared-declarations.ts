// The declarations that assembly, C or the linker reach behind the type system's back.
import { dirname, isAbsolute } from 'node:path';
import type { Span } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { ASSEMBLY, CGO, type Exposure, LINKNAME } from './exposures';

import type { SearchState } from './search-state';

export interface Shared {
  exposure: Exposure;
  /** Its name. */
  at: Span;
}

const DIRECTIVE = /^\/\/(go:linkname|go:wasmexport|export) +(\S+)/gm;
/** Variables appear in assembly as `·name`, and types as the `Type_field` of go_asm.h. */
const GO_NAME_IN_ASSEMBLY = /·\w+|\b[a-zA-Z_][a-zA-Z0-9]*_\w+/g;

export class SharedDeclarations {
  private readonly assembly = new Map<string, ReadonlySet<string>>();
  private readonly directives = new Map<SourceFile, Map<string | undefined, string | undefined>>();

  constructor(private readonly state: SearchState) {}

  /** For a declaration that mentions a carrier. */
  of(declaration: Declaration): Shared | undefined {
    const { file, entry } = declaration;
    const [name = ''] = entry.names;
    if (this.state.roleOf(file) !== 'holder' || entry.keyword === 'const') return undefined;
    const start = Math.max(0, declaration.text.indexOf(name));
    const exposure = this.exposureOf(declaration);
    return exposure && { exposure, at: { start, end: start + name.length } };
  }

  private exposureOf({ file, entry }: Declaration): Exposure | undefined {
    const folder = dirname(file.path);
    if (!this.directives.has(file))
      this.directives.set(
        file,
        new Map(Array.from(file.text.matchAll(DIRECTIVE), ([, verb, name]) => [name, verb])),
      );
    const verb =
      entry.receiver === undefined
        ? entry.names.map((name) => this.directives.get(file)?.get(name)).find(Boolean)
        : undefined;
    if (verb) return verb === 'go:linkname' ? LINKNAME : CGO;
    if (entry.keyword === 'func')
      return entry.bodyStart === entry.end && entry.balanced ? ASSEMBLY : undefined;
    if (!this.assembly.has(folder)) this.assembly.set(folder, this.namesInAssembly(folder));
    return entry.names.some((name) => this.assembly.get(folder)?.has(name)) ? ASSEMBLY : undefined;
  }

  private namesInAssembly(folder: string): ReadonlySet<string> {
    const { store } = this.state.program;
    const paths = isAbsolute(folder) ? ['.s', '.S'].flatMap((ending) => store.filesIn(folder, ending)) : [];
    const texts = paths.map((path) => store.text(path)).filter((text) => typeof text === 'string');
    const words = new Set(texts.flatMap((text) => text.match(GO_NAME_IN_ASSEMBLY) ?? []));
    const prefixes = (word: string): string[] =>
      Array.from(word.matchAll(/_/g), ({ index }) => word.slice(0, index));
    return new Set([...words].flatMap((word) => (word.startsWith('·') ? [word.slice(1)] : prefixes(word))));
  }
}
