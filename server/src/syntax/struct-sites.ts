import { Attached } from '../collections';
import type { StructType } from './ast';
import type { Span } from './scanner';
import type { Declaration, SourceFile } from './source-file';

/** A struct as written in a file. */
export interface StructSite {
  declaration: Declaration;
  node: StructType;
  /** Unique in its file, and the same while fields are edited. */
  id: string;
  scope: 'package' | 'local' | 'anonymous';
  /** The name in the file, or else the keyword `struct`. */
  anchor: Span;
}

const sitesByFile = new Attached<SourceFile, StructSite[]>();

export function structSites(file: SourceFile): StructSite[] {
  let sites = sitesByFile.get(file);
  if (!sites) {
    const counts = new Map<string, number>();
    sites = file.declarationsWithStructs().flatMap((declaration) =>
      declaration.parsed.structs.map((node): StructSite => {
        const { binding, name, start } = node;
        const scope = !binding ? 'anonymous' : binding.isLocal ? 'local' : 'package';
        const path = scope === 'package' ? name : `${declaration.entry.names[0] ?? '_'}/${name}`;
        const count = (counts.get(path) ?? 0) + 1;
        counts.set(path, count);
        const anchor = declaration.spanOf(binding ?? { start, end: start + 'struct'.length });
        return { declaration, node, id: count > 1 ? `${path}#${count}` : path, scope, anchor };
      }),
    );
    sitesByFile.set(file, sites);
  }
  return sites;
}

/** From the name to the closing brace. */
export function extentOf({ declaration, node, anchor }: StructSite): Span {
  return { start: anchor.start, end: declaration.spanOf(node).end };
}
