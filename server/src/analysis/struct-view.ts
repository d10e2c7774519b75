// All that the panel shows of one struct.
import { basename } from 'node:path';
import { MAIN_ARCHITECTURES } from '../layout/architectures';
import { movedItems } from '../layout/best-order';
import type { HopView, Location, StructView, VerdictView } from '../protocol';
import { NO_ATOMICS } from '../reorder/atomics';
import { measure, onArchitecture, Proposer, smallestSizeOf } from '../reorder/proposal';
import { type Hop, type Place, publicVerdict, type Verdict } from '../reorder/reason';
import type { StructSite } from '../syntax/struct-sites';
import { structOf } from '../types/contents';
import { Sizer } from '../types/sizer';
import { cacheNotesFor, suggestionsFor } from './advice';
import { type Context, sizerOf } from './context';
import { FieldViews } from './field-views';
import { reportOf } from './figures';
import type { Review } from './review';

export type Locate = (place: Place) => Location;

export function verdictView({ kind, reasons }: Verdict, locate: Locate): VerdictView {
  const label = ({ path, range }: Place): string => `${basename(path)}:${range.start.line + 1}`;
  const view = ({ message, place }: Hop): HopView => ({
    message,
    label: label(place),
    location: locate(place),
  });
  return {
    ...publicVerdict(kind),
    reasons: reasons.map((reason) => ({ ...view(reason), path: reason.path.map(view) })),
  };
}

export function structView(
  site: StructSite,
  context: Context,
  review: Review | undefined,
  locate: Locate,
): Omit<StructView, 'version'> {
  const { program, target } = context;
  const { file } = site.declaration;
  const sizer = sizerOf(context, file);
  const report = reportOf(site, sizer, target);
  const struct = structOf(site, sizer.resolver);
  const layout = measure(site, sizer);
  const atomics = review?.atomics ?? NO_ATOMICS;
  const propose = (facts: typeof atomics): ReturnType<Proposer['propose']> =>
    new Proposer(program, target, facts).propose(site, 'smallest');
  const order =
    layout && smallestSizeOf(layout) < layout.shape.size
      ? (propose(atomics) ?? propose(NO_ATOMICS))?.order
      : undefined;
  const { fields } = site.node;
  const movedIndexes = movedItems(
    order?.map((field) => fields.indexOf(field)) ?? [],
    (index) => fields[index]?.names.length ?? 1,
  );
  const moved = new Set(fields.filter((_, index) => movedIndexes.has(index)));
  const verdict = order && review?.verdictOf(file.path, site.id);
  return {
    location: locate(report.place),
    id: site.id,
    name: report.name,
    package: report.package,
    target: report.target,
    wordSize: sizer.wordSize,
    cacheLine: report.cacheLine,
    remarks: report.remarks,
    unknown: report.unknown,
    current: new FieldViews(sizer, locate).layoutView(struct, moved),
    proposed:
      order &&
      new FieldViews(new Sizer(sizer.expressions, new Map([[site.node, order]])), locate).layoutView(
        struct,
        moved,
      ),
    architectures: MAIN_ARCHITECTURES.map((arch) => {
      const other = program.sizerBuilding(file, onArchitecture(target, arch));
      const there = other.architecture.name === arch ? measure(site, other) : undefined;
      return { arch, size: there?.shape.size ?? null, optimalSize: there ? smallestSizeOf(there) : null };
    }),
    suggestions: layout ? suggestionsFor(layout) : [],
    cacheNotes: layout ? cacheNotesFor(layout, atomics) : [],
    verdict: verdict && verdictView(verdict, locate),
  };
}
