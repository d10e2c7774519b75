import type { Position } from '../protocol';
import type { Proposer } from '../reorder/proposal';
import { lineEnd } from '../syntax/scanner';
import type { SourceFile } from '../syntax/source-file';
import { extentOf, structSites } from '../syntax/struct-sites';
import { type Context, sizerOf } from './context';
import { reportOf } from './figures';
import type { Annotated } from './results';

/** After each edit, lenses, hints and code actions all ask for the same file. */
const latest = new WeakMap<Proposer, { file: SourceFile; structs: Annotated[] }>();

export function annotationsOf(file: SourceFile, context: Context, proposer: Proposer): readonly Annotated[] {
  const known = latest.get(proposer);
  if (known?.file === file) return known.structs;
  const endOfLine = (offset: number): Position => {
    const end = lineEnd(file.text, offset);
    return file.positionAt(file.text[end - 1] === '\r' ? end - 1 : end);
  };
  const sizer = sizerOf(context, file);
  const structs = structSites(file).map((site) =>
    Object.assign(reportOf(site, sizer, proposer), {
      extent: file.rangeOf(extentOf(site)),
      lineEnds: site.node.fields.flatMap(({ names }) =>
        names.map((name) => endOfLine(site.declaration.spanOf(name).start)),
      ),
    }),
  );
  latest.set(proposer, { file, structs });
  return structs;
}
