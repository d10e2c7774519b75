// Asks each kind of step about a struct, prices what they find, and keeps what frees memory.
import { Attached, remembered } from '../../collections';
import { heapBytes, sizeClass } from '../../layout/heap';
import { place, type Shape } from '../../layout/shape';
import { targetKey } from '../../packages/platforms';
import type { StepKind } from '../../protocol';
import { ignoreDirective } from '../../reorder/directives';
import { judge } from '../../reorder/judge';
import { whyNotEditable } from '../../reorder/own-reasons';
import { measure, type Measured } from '../../reorder/proposal';
import { refusalIn, type Task } from '../../reorder/reason';
import { NO_FACTS } from '../../reorder/use-facts';
import { elementUse } from '../../steps/field-uses';
import { KINDS } from '../../steps/kinds';
import { fieldsAfter, shapeAfter } from '../../steps/price';
import { Search } from '../../steps/search';
import type { Idea, Subject } from '../../steps/step';
import type { StructSite } from '../../syntax/struct-sites';
import type { Program } from '../../types/program';
import type { Struct } from '../../types/type';
import { type Context, sizerOf } from '../context';
import type { Saving } from '../heap/results';
import { proposerFor } from '../fix/proposals';
import type { Review } from '../findings/review';
import { type Combined, LEAST_OF_PROFILE, type Profiled, type Step } from './results';

/** Advice is work by hand, so it must free this share of its struct. */
const LEAST_OF_STRUCT = 0.1;

const searches = new Attached<Program, Map<string, Search>>();

export interface Found {
  step: Step;
  idea: Idea;
}

export function subjectOf(site: StructSite, context: Context, heap?: Profiled): Subject | undefined {
  const { program, target } = context;
  const { file } = site.declaration;
  const layout = measure(site, sizerOf(context, file));
  if (!layout || whyNotEditable(file, program.modulesOf(file.path)) || ignoreDirective(site))
    return undefined;
  const byTarget = remembered(searches, program, () => new Map<string, Search>());
  const search = remembered(byTarget, targetKey(target), () => new Search(program, target));
  const profile = heap?.structs.find(({ id, place }) => id === site.id && place.path === file.path);
  const objectsOf = ({ node, env }: Struct): number =>
    heap?.structs.find(({ name, place }) => name === node.name && place.path === env.declaration.file.path)
      ?.objects ?? 0;
  return {
    site,
    layout,
    profile: heap && profile && { ...profile, sampleRate: heap.sampleRate },
    objectsOf,
    search,
    sparesIndex: heap?.sparesIndex,
    court: context,
  };
}

/** The steps that need no uses. Without a profile, only those that gain a size class. */
export function stepsAtOnce(site: StructSite, context: Context, known?: Review, heap?: Profiled): Step[] {
  const subject = subjectOf(site, context, heap);
  if (!subject) return [];
  subject.reorder = proposerFor(context, known?.facts ?? NO_FACTS).shrink(site);
  subject.verdict = known?.verdictOf(site.declaration.file.path, site.id);
  const found = KINDS.flatMap((kind) =>
    'atOnce' in kind
      ? kind.atOnce(subject).flatMap((idea) => priced(kind.name, idea, subject, false, heap))
      : [],
  );
  return bestFirst(found).map(({ step }) => step);
}

export function* findSteps(
  site: StructSite,
  context: Context,
  heap?: Profiled,
  only?: readonly StepKind[],
): Task<Found[]> {
  const subject = subjectOf(site, context, heap);
  if (!subject) return [];
  const isElement = (yield* elementUse(site, subject.search)) !== undefined;
  const found: Found[] = [];
  for (const kind of KINDS.filter(({ name }) => only?.includes(name) ?? true)) {
    const ideasNow = function* (): Task<Found[]> {
      const ideas = 'atOnce' in kind ? kind.atOnce(subject) : yield* kind.withUses(subject);
      return ideas.flatMap((idea) => priced(kind.name, idea, subject, isElement, heap));
    };
    if (kind.name === 'reorder') {
      // The index is asked only about a reorder that would be shown.
      subject.reorder = proposerFor(context, NO_FACTS).shrink(site);
      if ((yield* ideasNow()).length === 0) continue;
      const { verdicts, proposer } = yield* judge(context, [site], { outlastsIndex: true });
      [subject.reorder, subject.verdict] = [proposer.shrink(site), verdicts.get(site)];
    }
    found.push(...(yield* ideasNow()));
  }
  return bestFirst(found);
}

export function* stepsOf(...question: Parameters<typeof findSteps>): Task<Step[]> {
  return (yield* findSteps(...question)).map(({ step }) => step);
}

function bestFirst(found: Found[]): Found[] {
  const worth = ({ step }: Found): number => step.saving?.bytes ?? step.savedPerObject;
  return found.sort((a, b) => worth(b) - worth(a));
}

/** Gives nothing where it frees no memory, or none that the best order would not free without it. */
function priced(
  kind: StepKind,
  idea: Idea,
  subject: Subject,
  isElement: boolean,
  heap: Profiled | undefined,
): Found[] {
  const { site, layout, profile, verdict } = subject;
  const { wordSize } = layout.sizer;
  const best = shapeAfter(layout, [idea.change]);
  const after = { ...best, size: idea.size ?? best.size };
  const { each = 0, inProfile = each * (profile?.objects ?? 0) } = idea.outside ?? {};
  const isReorder = kind === 'reorder';
  const hasEdit = isReorder ? verdict !== undefined && !refusalIn(verdict) : idea.edits !== undefined;
  const keepsSize = after.size === layout.shape.size && each > 0;
  const without = isReorder || keepsSize ? layout.shape : shapeAfter(layout, []);
  const costOf = (shape: Shape): number => (isElement ? shape.size : heapBytes(shape, wordSize));
  const freedBy = (shape: Shape, outside: number): Saving | undefined =>
    profile && heap && savingIn(heap, site, shape, outside);
  const saving = freedBy(after, inProfile);
  const gain = saving
    ? saving.bytes - (freedBy(without, 0)?.bytes ?? 0)
    : costOf(without) - costOf(after) + each;
  const least = saving ? (heap?.totalBytes ?? 0) * LEAST_OF_PROFILE : costOf(layout.shape) * LEAST_OF_STRUCT;
  const mayBeSmall = isReorder ? !subject.sparesIndex : hasEdit || idea.mayHaveEdit;
  if (gain <= 0 || (gain < least && !mayBeSmall)) return [];
  const { fields, change, check, evidence, obstacle } = idea;
  const step: Step = {
    id: `${kind} ${fields.join()}`,
    kind,
    fields,
    message: idea.message(after.size),
    check,
    evidence,
    size: after.size,
    sizeClass: sizeClass(after, wordSize),
    savedPerObject: costOf(layout.shape) - costOf(after) + each,
    saving,
    hasEdit,
    mayHaveEdit: idea.mayHaveEdit,
    obstacle,
    change,
    outside: { each, inProfile },
  };
  return [{ step, idea }];
}

function savingIn(
  { prices }: Profiled,
  { declaration, id }: StructSite,
  shape: Shape,
  outside: number,
): Saving {
  const { bytes, least, most } = prices.freedBy([{ path: declaration.file.path, id, shape }]);
  const more = Math.round(outside);
  return { bytes: bytes + more, least: least + more, most: most + more };
}

/** The struct after several steps, in its best order. */
export function combine(
  site: StructSite,
  layout: Measured,
  steps: readonly Step[],
  heap?: Profiled,
): Combined {
  const changes = steps.map(({ change }) => change);
  const fields = fieldsAfter(layout, changes);
  const { offsets } = place(fields.map(({ shape }) => shape));
  const [only] = steps;
  const best = shapeAfter(layout, changes);
  const shape = only && steps.length === 1 ? { ...best, size: only.size } : best;
  const outside = steps.reduce((sum, step) => sum + step.outside.inProfile, 0);
  return {
    size: shape.size,
    sizeClass: sizeClass(shape, layout.sizer.wordSize),
    saving: heap && steps.some(({ saving }) => saving) ? savingIn(heap, site, shape, outside) : undefined,
    fields: fields.map(({ name, type, shape: { size, align } }, index) => ({
      name,
      type,
      offset: offsets[index] ?? 0,
      size,
      align,
    })),
  };
}
