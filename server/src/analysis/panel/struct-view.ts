// All that the panel shows of one struct.
import { basename } from 'node:path';
import { MAIN_ARCHITECTURES } from '../../layout/architectures';
import { movedItems } from '../../layout/best-order';
import type { Shape } from '../../layout/shape';
import type { HopView, Location, StepsView, StructView, VerdictView } from '../../protocol';
import { whyNotEditable } from '../../reorder/own-reasons';
import {
  hasSlack,
  measure,
  type Measured,
  measureStruct,
  onArchitecture,
  smallestSizeOf,
} from '../../reorder/proposal';
import { type Hop, type Place, refusalIn, type Verdict } from '../../reorder/reason';
import { NO_FACTS } from '../../reorder/use-facts';
import type { StructSite } from '../../syntax/struct-sites';
import { structOf } from '../../types/contents';
import { Sizer } from '../../types/sizer';
import { budgetsIn } from '../findings/budgets';
import { cacheNotesFor } from './cache-notes';
import { type Context, sizerOf } from '../context';
import { FieldViews } from './field-views';
import { reportOf } from '../sizes/figures';
import { nextClassOf } from '../heap/next-class';
import type { NextClass, Saving } from '../heap/results';
import { proposerFor, tighter, whyNoSaving } from '../fix/proposals';
import { isSizedByArguments, type Review } from '../findings/review';
import { verdictName } from '../findings/verdict-name';

export type Locate = (place: Place) => Location;

/** Without what the server adds from its documents and the heap profile. */
export type BareView = Omit<StructView, 'version' | 'shares' | 'nextClass' | keyof StepsView> & {
  nextClass?: NextClass;
};

/** What a heap profile would gain if the struct had another shape. */
export type Pricer = (shape: Shape) => Saving;

const UNPRICED: Pricer = () => ({ bytes: 0, least: 0, most: 0 });

export function hopView({ message, place }: Hop, locate: Locate): HopView {
  return { message, label: `${basename(place.path)}:${place.range.start.line + 1}`, location: locate(place) };
}

export function verdictView({ kind, reasons }: Verdict, locate: Locate): VerdictView {
  const view = (hop: Hop): HopView => hopView(hop, locate);
  return {
    kind,
    name: verdictName({ kind, reasons }),
    refusal: refusalIn({ kind, reasons })?.message,
    reasons: reasons.map((reason) => ({
      ...view(reason),
      verdict: reason.verdict,
      path: reason.path.map(view),
    })),
  };
}

/** A generic struct is shown as the `wanted` instance, or else as the one that its fix saves most on. */
export function structView(
  site: StructSite,
  wanted: string | undefined,
  context: Context,
  review: Review | undefined,
  locate: Locate,
  freedBy = UNPRICED,
): BareView {
  const { program, target } = context;
  const { file } = site.declaration;
  const sizer = sizerOf(context, file);
  const facts = review?.facts ?? NO_FACTS;
  const proposer = proposerFor(context, facts);
  const report = reportOf(site, sizer, proposer);
  const proposal = proposer.shrink(site);
  const order = proposal?.order;
  const isGeneric = isSizedByArguments(site, sizer);
  const instances = isGeneric
    ? [...new Set(facts.instancesOf(site, sizer).map(({ name }) => name))]
    : undefined;
  const instance = instances?.find((name) => name === wanted) ?? proposal?.before.instance;
  const measureWith = (each: Sizer): Measured | undefined => {
    const found = facts.instancesOf(site, each).find(({ name }) => name === instance);
    return found ? measureStruct(found.struct, each) : measure(site, each);
  };
  const layout = measureWith(sizer);
  const struct = layout?.struct ?? structOf(site, sizer.resolver);
  const isLoose = layout !== undefined && hasSlack(layout);
  const { fields } = site.node;
  const alignOf = (index: number): number =>
    layout?.fields.find(({ declaration }) => declaration === fields[index])?.shape.align ?? 0;
  // Of two that change places, it is the small one that people think of as moving.
  const movedIndexes = movedItems(
    order?.map((field) => fields.indexOf(field)) ?? [],
    (index) => (fields[index]?.names.length ?? 1) + alignOf(index) / (16 * fields.length),
  );
  const moved = new Set(fields.filter((_, index) => movedIndexes.has(index)));
  const verdict = isLoose || order ? review?.verdictOf(file.path, site.id) : undefined;
  return {
    location: locate(report.place),
    id: site.id,
    name: report.name,
    package: report.package,
    target: report.target,
    wordSize: sizer.wordSize,
    cacheLine: report.cacheLine,
    remarks: [
      ...report.remarks,
      ...(proposal?.before.instance ? ['The proposed order makes no instance in the workspace larger.'] : []),
    ],
    unknown: layout ? undefined : report.unknown,
    whyUnknown: layout ? undefined : report.whyUnknown,
    instances: instances?.sort(),
    instance,
    sizeWithoutBlocks: tighter(site, proposer)?.after.size,
    obstacle:
      isLoose && !order
        ? `It could be ${smallestSizeOf(layout)} bytes, but ${whyNoSaving(site, proposer)}.`
        : undefined,
    current: new FieldViews(sizer, locate).layoutView(struct, moved),
    proposed:
      order &&
      new FieldViews(new Sizer(sizer.expressions, new Map([[site.node, order]])), locate).layoutView(
        struct,
        moved,
      ),
    architectures: MAIN_ARCHITECTURES.map((arch) => {
      const other = program.sizerBuilding(file, onArchitecture(target, arch));
      const isBuilt = other.architecture.name === arch;
      const there = isBuilt ? measureWith(other) : undefined;
      const reordered =
        isBuilt && order ? measureWith(new Sizer(other.expressions, new Map([[site.node, order]]))) : there;
      return {
        arch,
        size: there?.shape.size ?? null,
        optimalSize: there ? smallestSizeOf(there) : null,
        proposedSize: reordered?.shape.size ?? null,
      };
    }),
    nextClass: layout && nextClassOf(layout, freedBy),
    takesBudget:
      !whyNotEditable(file, program.modulesOf(file.path)) &&
      report.size !== (budgetsIn(file, sizer).get(site)?.bytes ?? null),
    cacheNotes: layout ? cacheNotesFor(layout, facts) : [],
    verdict: verdict && verdictView(verdict, locate),
  };
}
