// Plans reorders, and works out every file that they change. Nothing is written here.
import { InputError } from '../packages/platforms';
import { EXPOSURES } from '../reorder/facts/exposures';
import { textDigest } from '../reorder/facts/store/disk-cache';
import { judge, type Judgement } from '../reorder/judge';
import { NOT_EDITABLE, whyNotEditable } from '../reorder/own-reasons';
import { type Goal, measure, Proposer, smallestSizeOf } from '../reorder/proposal';
import {
  GRAVITY,
  type Level,
  pinned,
  placeIn,
  reasonFor,
  type Task,
  type Verdict,
  verdictFrom,
} from '../reorder/reason';
import { type Move, rewriteFile } from '../reorder/rewrite';
import { applyEdits, type TextEdit } from '../reorder/text-edit';
import type { FieldDeclaration, StructType } from '../syntax/ast';
import { SourceFile } from '../syntax/source-file';
import { type StructSite, structSites } from '../syntax/struct-sites';
import { fieldTypesOf, structOf, structsWithin } from '../types/contents';
import { type Context, sizerOf } from './context';
import type { FileChange, FixPlan } from './results';

export interface BulkOptions {
  allowVisible?: boolean;
  /** Leave the structs of a file that has a syntax error anywhere. */
  wholeFilesOnly?: boolean;
}

const BROKEN_FILE = pinned('unparsable', 'its file has a syntax error');

/** Fails unless the verdict is still `accepted` or better: the user agreed to that risk and no more. */
export function* fixOne(site: StructSite, context: Context, goal: Goal, accepted: Level): Task<FileChange[]> {
  const judgement = yield* judge(context, [site], {
    searchesPinned: accepted === 'pinned',
  });
  const refusal = judgement.verdicts
    .get(site)
    ?.reasons.find(({ code, verdict }) => code === NOT_EDITABLE || GRAVITY[verdict] > GRAVITY[accepted]);
  const move = refusal
    ? undefined
    : new Proposer(context.program, context.target, judgement.atomics).propose(site, goal);
  if (move) return yield* changesFor([move], judgement, context);
  const isKnown = measure(site, sizerOf(context, site.declaration.file));
  throw new InputError(
    `${site.node.name} was not reordered: ${refusal?.message ?? (isKnown ? EXPOSURES.atomic.message : 'its layout is not known')}.`,
  );
}

export function* fixAll(files: readonly SourceFile[], context: Context, options: BulkOptions): Task<FixPlan> {
  const { program, target, policy } = context;
  const editable = files.filter((file) => !whyNotEditable(file, program.modulesOf(file.path)));
  if (editable.length > 1) context.prepareIndex(editable);
  const sites = yield* candidatesIn(files, context);
  const judgement = yield* judge(context, sites, { files: sites.length > 0 ? editable : [] });
  const orders = new Map<StructType, readonly FieldDeclaration[]>();
  const proposer = new Proposer(program, target, judgement.atomics, orders);
  const moves: Move[] = [];
  const plan: Omit<FixPlan, 'files'> = { changed: [], left: [] };
  for (const site of sites) {
    const { file } = site.declaration;
    const layout = proposer.measure(site);
    if (!layout || !policy.isWorthShrinking(layout)) continue;
    const place = placeIn(file, site.anchor);
    let verdict = judgement.verdicts.get(site) ?? verdictFrom([]);
    const holdBack = (cause: typeof BROKEN_FILE): Verdict =>
      (verdict = verdictFrom([reasonFor(site, cause)]));
    const isAllowed = (): boolean =>
      verdict.kind === 'safe' || (verdict.kind === 'visible' && options.allowVisible === true);
    if (isAllowed() && options.wholeFilesOnly && file.hasSyntaxError) holdBack(BROKEN_FILE);
    const move = isAllowed() ? proposer.propose(site, 'smallest') : undefined;
    if (isAllowed() && !move) holdBack(EXPOSURES.atomic);
    if (move) {
      moves.push(move);
      orders.set(site.node, move.order);
    }
    const size = measure(site, sizerOf(context, file))?.shape.size ?? layout.shape.size;
    const literalsKeyed = move ? (judgement.literals.get(site)?.length ?? 0) : 0;
    (move ? plan.changed : plan.left).push({
      name: site.node.name,
      place,
      size,
      newSize: smallestSizeOf(layout),
      verdict,
      literalsKeyed,
    });
    yield;
  }
  return { ...plan, files: yield* changesFor(moves, judgement, context) };
}

/** The structs that can shrink, and those that might once these have; each after all that it holds. */
function* candidatesIn(files: readonly SourceFile[], context: Context): Task<StructSite[]> {
  const known: { site: StructSite; isWorthIt: boolean; align: number; held: Set<StructType> }[] = [];
  for (const [done, file] of files.entries()) {
    const sizer = sizerOf(context, file);
    for (const site of context.policy.covers(file, context.program) ? structSites(file) : []) {
      const layout = measure(site, sizer);
      if (!layout) continue;
      const inside = structsWithin(
        fieldTypesOf(structOf(site, sizer.resolver), sizer.resolver),
        sizer.resolver,
      );
      const held = new Set(Array.from(inside, ({ node }) => node));
      known.push({
        site,
        isWorthIt: context.policy.isWorthShrinking(layout),
        align: layout.shape.align,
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

function* changesFor(
  moves: readonly Move[],
  { literals }: Judgement,
  { program }: Context,
): Task<FileChange[]> {
  const work = new Map<SourceFile, { keys: Map<number, TextEdit>; moves: Move[] }>();
  const workIn = (file: SourceFile): { keys: Map<number, TextEdit>; moves: Move[] } => {
    const found = work.get(file) ?? { keys: new Map<number, TextEdit>(), moves: [] };
    work.set(file, found);
    return found;
  };
  for (const move of moves.filter(({ site, order }) =>
    order.some((field, index) => field !== site.node.fields[index]),
  )) {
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
      path: file.path,
      before: file.text,
      keyed: applyEdits(file.text, keyEdits),
      after: applyEdits(file.text, edits),
      edits: edits.map((edit) => ({ range: file.rangeOf(edit), newText: edit.text })),
    });
    yield { done: changes.length, total: work.size };
  }
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}
