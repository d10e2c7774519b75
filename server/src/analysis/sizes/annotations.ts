import { Attached } from '../../collections';
import { targetKey } from '../../packages/platforms';
import type { Proposer } from '../../reorder/proposal';
import type { StructType } from '../../syntax/ast';
import type { SourceFile } from '../../syntax/source-file';
import { extentOf, type StructSite, structSites } from '../../syntax/struct-sites';
import { structOf } from '../../types/contents';
import { budgetsIn } from '../findings/budgets';
import { type Context, sizerOf } from '../context';
import { figuresOf, reportOf } from './figures';
import type { Annotated, FieldExtent, Figures } from '../results';
import { sourcesOfSize } from './size-sources';

/** After each edit, lenses, hints and code actions all ask for the same file. */
const latest = new Attached<Proposer, { file: SourceFile; structs: Annotated[] }>();

const kept = new Attached<StructType, { sources: unknown[]; figures: Figures }>();

/** An edit drops every type and size, but touches few of a file's structs. */
function figuresAcrossEdits(site: StructSite, context: Context, proposer: Proposer): Figures {
  const { file } = site.declaration;
  const sizer = sizerOf(context, file);
  const own = sourcesOfSize(site, sizer);
  const sources = own && [
    context.program.surroundingsOf(file),
    targetKey(context.target),
    proposer.facts.summary,
    ...own,
  ];
  const known = kept.get(site.node);
  if (
    known &&
    known.sources.length === sources?.length &&
    sources.every((source, index) => source === known.sources[index])
  )
    return known.figures;
  const figures = figuresOf(structOf(site, sizer.resolver), sizer, proposer);
  if (sources) kept.set(site.node, { sources, figures });
  return figures;
}

export function annotationsOf(file: SourceFile, context: Context, proposer: Proposer): readonly Annotated[] {
  const known = latest.get(proposer);
  if (known?.file === file) return known.structs;
  const sizer = sizerOf(context, file);
  const budgets = budgetsIn(file, sizer);
  const structs = structSites(file).map((site) =>
    Object.assign(reportOf(site, sizer, proposer, figuresAcrossEdits(site, context, proposer)), {
      extent: file.rangeOf(extentOf(site)),
      budget: budgets.get(site)?.bytes,
    }),
  );
  latest.set(proposer, { file, structs });
  return structs;
}

export function fieldExtentsOf({ node, declaration }: StructSite): FieldExtent[] {
  return node.fields.flatMap(({ names, type }) =>
    names.map(({ start }) => declaration.file.rangeOf(declaration.spanOf({ start, end: type.end }))),
  );
}
