// Plans reorders, and works out every file that they change. Nothing is written here.
import { textDigest } from '../../cache/store';
import { remembered } from '../../collections';
import { InputError } from '../../packages/platforms';
import type { VerdictKind } from '../../protocol';
import { EXPOSURES } from '../../reorder/facts/exposures';
import { judge, type Judgement } from '../../reorder/judge';
import { whyNotEditable } from '../../reorder/own-reasons';
import {
  type Goal,
  hasSlack,
  measure,
  type Proposal,
  Proposer,
  savingOf,
  smallestSizeOf,
} from '../../reorder/proposal';
import {
  GRAVITY,
  pinned,
  placeIn,
  reasonFor,
  refusalIn,
  type Task,
  type Verdict,
  verdictFrom,
} from '../../reorder/reason';
import { rewriteFile } from '../../reorder/rewrite';
import { applyEdits, type TextEdit } from '../../reorder/text-edit';
import type { UseFacts } from '../../reorder/use-facts';
import type { Orders } from '../../types/sizer';
import type { FieldDeclaration, StructType } from '../../syntax/ast';
import { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import { fieldTypesOf, structOf, structsWithin } from '../../types/contents';
import { mendsAlignment, misalignedIn } from '../findings/atomic-findings';
import { type Context, sizerOf } from '../context';
import { scansLess, tighter, whyNoSaving } from './proposals';
import type { Edited, FileChange, FixPlan, Offers, Reorder } from '../results';
import { needsVerdict } from '../findings/review';

export interface BulkOptions {
  allowVisible?: boolean;
  /** Break up blocks where that saves more. */
  breaksBlocks?: boolean;
  /** Also mend misaligned atomic operands, or put pointers first. */
  alignsAtomics?: boolean;
  sortsPointers?: boolean;
  /** Leave the structs of a file that has a syntax error anywhere. */
  wholeFilesOnly?: boolean;
  only?: readonly { path: string; id: string }[];
}

const BROKEN_FILE = pinned('unparsable', 'its file has a syntax error');

function aligning(
  site: StructSite,
  context: Context,
  proposer: Proposer,
  orders?: Orders,
): Proposal | undefined {
  const { facts } = proposer;
  const proposal =
    misalignedIn(site, context, facts, orders).length > 0 ? proposer.propose(site, 'aligned') : undefined;
  return proposal && mendsAlignment(proposal, context, facts, orders) ? proposal : undefined;
}

/** That no smaller order keeps the operands as they are is no reason against aligning them. */
function verdictOn(goal: Goal, verdict: Verdict | undefined): Verdict {
  return verdictFrom(
    verdict?.reasons.filter(({ code }) => goal !== 'aligned' || code !== EXPOSURES.atomic.code) ?? [],
  );
}

function changesOrder({ site, order }: Proposal): boolean {
  return order.some((field, index) => field !== site.node.fields[index]);
}

function proposalsFor(
  site: StructSite,
  context: Context,
  proposer: Proposer,
): Record<Goal, () => Proposal | undefined> {
  return {
    smallest: () => proposer.shrink(site),
    tightest: () => tighter(site, proposer),
    sorted: () => proposer.propose(site, 'sorted'),
    aligned: () => aligning(site, context, proposer),
  };
}

export function offersFor(site: StructSite, context: Context, proposer: Proposer): Offers {
  return Object.fromEntries(
    Object.entries(proposalsFor(site, context, proposer)).flatMap(([goal, propose]) => {
      const proposal = propose();
      return proposal && changesOrder(proposal) ? [[goal, savingOf(proposal)]] : [];
    }),
  );
}

/** Fails unless the verdict is still `accepted` or better: the user agreed to that risk and no more. */
export function* fixOne(
  site: StructSite,
  context: Context,
  goal: Goal,
  accepted: VerdictKind,
): Task<Reorder> {
  const judgement = yield* judge(context, [site], { searchesPinned: accepted === 'pinned' });
  const { proposer } = judgement;
  const { name } = site.node;
  const verdict = verdictOn(goal, judgement.verdicts.get(site));
  const refusal =
    refusalIn(verdict)?.message ??
    verdict.reasons.find((reason) => GRAVITY[reason.verdict] > GRAVITY[accepted])?.message ??
    (proposer.layoutsOf(site).length > 0 ? undefined : 'its layout is not known');
  if (refusal) throw new InputError(`${name} was not reordered: ${refusal}.`);
  const move = proposalsFor(site, context, proposer)[goal]();
  return { name, verdict, files: yield* changesFor(move ? [move] : [], judgement, context) };
}

export function* fixAll(files: readonly SourceFile[], context: Context, options: BulkOptions): Task<FixPlan> {
  const { program, target, policy } = context;
  const editable = files.filter((file) => !whyNotEditable(file, program.modulesOf(file.path)));
  if (editable.length > 1) context.prepareIndex(editable);
  const operands = options.alignsAtomics
    ? (yield* judge(context, [], { files: editable })).proposer.facts
    : undefined;
  const sites = (yield* candidatesIn(files, context, operands)).filter(
    (site) =>
      options.only?.some(({ path, id }) => id === site.id && path === site.declaration.file.path) ?? true,
  );
  const judgement = yield* judge(context, sites, { files: sites.length > 0 ? editable : [] });
  const orders = new Map<StructType, readonly FieldDeclaration[]>();
  const proposer = new Proposer(program, target, judgement.proposer.facts, orders);
  const moves: Proposal[] = [];
  const plan: Omit<FixPlan, 'files'> = { changed: [], left: [] };
  for (const site of sites) {
    const { file } = site.declaration;
    const { goal, proposal, note } = choose(site, context, proposer, orders, options);
    const layout = proposal?.before ?? proposer.layoutsOf(site).find(hasSlack);
    if (!layout) continue;
    const newSize = proposal?.after.size ?? smallestSizeOf(layout);
    if (!note && !policy.isWorthShrinking(layout, newSize)) continue;
    let verdict = verdictOn(goal, judgement.verdicts.get(site));
    const isAllowed = (): boolean =>
      verdict.kind === 'safe' || (verdict.kind === 'visible' && options.allowVisible === true);
    if (isAllowed() && options.wholeFilesOnly && file.hasSyntaxError)
      verdict = verdictFrom([reasonFor(site, BROKEN_FILE)]);
    const move = isAllowed() ? proposal : undefined;
    (move ? plan.changed : plan.left).push({
      id: site.id,
      name: layout.instance ?? site.node.name,
      place: placeIn(file, site.anchor),
      size: (measure(site, sizerOf(context, file)) ?? layout).shape.size,
      newSize,
      verdict,
      literalsKeyed: move ? (judgement.literals.get(site)?.length ?? 0) : 0,
      note: proposal ? move && note : verdict.kind === 'pinned' ? undefined : whyNoSaving(site, proposer),
    });
    if (move) {
      moves.push(move);
      orders.set(site.node, move.order);
    }
    yield;
  }
  return { ...plan, files: yield* changesFor(moves, judgement, context) };
}

function choose(
  site: StructSite,
  context: Context,
  proposer: Proposer,
  orders: Orders,
  options: BulkOptions,
): { goal: Goal; proposal?: Proposal; note?: string } {
  const aligned = options.alignsAtomics ? aligning(site, context, proposer, orders) : undefined;
  if (aligned) return { goal: 'aligned', proposal: aligned, note: 'atomic operands aligned' };
  const proposal = (options.breaksBlocks ? tighter(site, proposer) : undefined) ?? proposer.shrink(site);
  const sorted = options.sortsPointers ? scansLess(site, proposer) : undefined;
  if (!sorted || savingOf(sorted) < savingOf(proposal)) return { goal: 'smallest', proposal };
  return {
    goal: 'sorted',
    proposal: sorted,
    note: `pointers in the first ${sorted.before.shape.pointerBytes} → ${sorted.after.pointerBytes} bytes`,
  };
}

/** The structs that can shrink, and those that might once these have; each after all that it holds. */
export function* candidatesIn(
  files: readonly SourceFile[],
  context: Context,
  operands: UseFacts | undefined,
): Task<StructSite[]> {
  const known: { site: StructSite; isWorthIt: boolean; align: number; held: Set<StructType> }[] = [];
  for (const [done, file] of files.entries()) {
    const sizer = sizerOf(context, file);
    for (const site of context.policy.covers(file, context.program) ? structSites(file) : []) {
      const layout = measure(site, sizer);
      const isWorthIt =
        needsVerdict(site, context, false) ||
        operands?.callWithin(structOf(site, sizer.resolver), sizer.resolver) !== undefined;
      if (!context.policy.selects(site, sizer) || (!layout && !isWorthIt)) continue;
      const inside = structsWithin(
        fieldTypesOf(structOf(site, sizer.resolver), sizer.resolver),
        sizer.resolver,
      );
      const held = new Set(Array.from(inside, ({ node }) => node));
      known.push({
        site,
        isWorthIt,
        align: layout?.shape.align ?? 1,
        held,
      });
    }
    yield { done, total: files.length };
  }
  const shrinking = new Map(
    known.filter(({ isWorthIt }) => isWorthIt).map(({ site, align }) => [site.node, align]),
  );
  // One that loses whole multiples of its holder's alignment leaves the holder's padding as it is.
  return known
    .filter(
      ({ isWorthIt, align, held }) =>
        isWorthIt || [...held].some((node) => (shrinking.get(node) ?? align) < align),
    )
    .sort((a, b) => a.held.size - b.held.size)
    .map(({ site }) => site);
}

export function edited(file: SourceFile, edits: readonly TextEdit[]): Edited {
  return {
    path: file.path,
    before: file.text,
    edits: edits.map((edit) => ({ range: file.rangeOf(edit), newText: edit.text })),
  };
}

interface FileWork {
  /** By offset. */
  keys: Map<number, TextEdit>;
  moves: Proposal[];
}

function* changesFor(
  moves: readonly Proposal[],
  { literals }: Judgement,
  { program }: Context,
): Task<FileChange[]> {
  const work = new Map<SourceFile, FileWork>();
  const workIn = (file: SourceFile): FileWork =>
    remembered(work, file, () => ({ keys: new Map(), moves: [] }));
  for (const move of moves.filter(changesOrder)) {
    workIn(move.site.declaration.file).moves.push(move);
    // Variants of a struct for different targets share their literals.
    for (const { place, text, names, starts } of literals.get(move.site) ?? []) {
      const file = program.store.source(place.path);
      if (!(file instanceof SourceFile) || textDigest(file) !== text)
        throw new InputError(`${place.path}: the file changed during the run, so nothing was changed`);
      starts.forEach((start, index) =>
        workIn(file).keys.set(start, { start, end: start, text: `${names[index]}: ` }),
      );
    }
  }
  const changes: FileChange[] = [];
  for (const [file, { keys, moves: own }] of work) {
    const keyEdits = rewriteFile(file, [...keys.values()], []);
    const edits = own.length > 0 ? rewriteFile(file, [...keys.values()], own) : keyEdits;
    if (!keyEdits || !edits)
      throw new InputError(
        `${file.path}: the result would not parse or would lose a comment, so nothing was changed`,
      );
    changes.push({
      ...edited(file, edits),
      keyed: applyEdits(file.text, keyEdits),
      after: applyEdits(file.text, edits),
    });
    yield { done: changes.length, total: work.size };
  }
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}
