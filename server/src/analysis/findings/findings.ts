// What is worth telling about a file's structs.
import { basename } from 'node:path';
import { bytes } from '../../bytes';
import { ignoreDirective } from '../../reorder/directives';
import { UNCHECKED } from '../../reorder/judge';
import { ownReasons } from '../../reorder/own-reasons';
import { hasSlack, type Proposer, savingOf, smallestSizeOf } from '../../reorder/proposal';
import type { Verdict } from '../../reorder/reason';
import { NO_FACTS } from '../../reorder/use-facts';
import type { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import { atomicFindings } from './atomic-findings';
import { budgetFindings } from './budgets';
import { type Context, sizerOf } from '../context';
import { reportOf } from '../sizes/figures';
import { proposerFor, scansLess, whyNoSaving } from '../fix/proposals';
import type { Finding } from '../results';
import type { Review } from './review';
import { verdictName } from './verdict-name';

/** A struct that has no verdict yet is marked as pending. Only `withAll` lists those that get no warning. */
export function findingsIn(
  file: SourceFile,
  context: Context,
  review: Review | undefined,
  withAll: boolean,
): Finding[] {
  const { policy } = context;
  if (!policy.covers(file, context.program)) return [];
  const proposer = proposerFor(context, review?.facts ?? NO_FACTS);
  const sizer = sizerOf(context, file);
  const findings = structSites(file)
    .filter((site) => policy.selects(site, sizer))
    .flatMap((site) => [
      ...orderFindings(site, context, proposer, review?.verdictOf(file.path, site.id), withAll),
      ...(!policy.settings.enableAtomicAlignmentWarnings || ignoreDirective(site)
        ? []
        : atomicFindings(site, context, proposer.facts, () => reportOf(site, sizer, proposer))),
    ]);
  const budgets = budgetFindings(file, context, proposer, review);
  return budgets.length > 0
    ? [...findings, ...budgets].sort((a, b) => a.place.range.start.line - b.place.range.start.line)
    : findings;
}

type Wording = Pick<Finding, 'code' | 'severity' | 'message' | 'hasNoFix' | 'instance'>;

function orderFindings(
  site: StructSite,
  context: Context,
  proposer: Proposer,
  verdict: Verdict | undefined,
  withAll: boolean,
): Finding[] {
  const { settings } = context.policy;
  if (verdict?.kind === 'pinned' && !withAll) return [];
  const wordings = [
    settings.enableStructOptimizationWarnings
      ? padding(site, context, proposer, verdict, withAll)
      : undefined,
    settings.enableGCPressureWarnings && verdict ? pointerBytes(site, context, proposer, verdict) : undefined,
  ].filter((wording) => wording !== undefined);
  if (wordings.length === 0) return [];
  const sizer = sizerOf(context, site.declaration.file);
  // The review may be a few edits old, so what the declaration itself says is looked at again.
  if (verdict?.kind !== 'pinned' && ownReasons(site, sizer).some((reason) => reason.verdict === 'pinned'))
    return [];
  const struct = reportOf(site, sizer, proposer);
  const related = verdict?.reasons.filter((reason) => reason.verdict !== 'safe') ?? [];
  return wordings.map((wording) => ({
    ...wording,
    place: struct.place,
    struct,
    verdict,
    related,
    isPending: !verdict || undefined,
  }));
}

function padding(
  site: StructSite,
  { policy }: Context,
  proposer: Proposer,
  verdict: Verdict | undefined,
  withAll: boolean,
): Wording | undefined {
  const proposal = proposer.shrink(site);
  const hasNoFix = savingOf(proposal) <= 0;
  const layout = hasNoFix ? withAll && proposer.layoutsOf(site).find(hasSlack) : proposal?.before;
  if (!layout) return undefined;
  const { size } = layout.shape;
  const newSize = proposal && !hasNoFix ? proposal.after.size : smallestSizeOf(layout);
  if (!policy.isWorthShrinking(layout, newSize)) return undefined;
  const saving = `${bytes(size)} → ${bytes(newSize)} (saves ${bytes(size - newSize)})${layout.instance ? ` as ${layout.instance}` : ''}`;
  const obstacle =
    hasNoFix && verdict?.kind !== 'pinned' ? `, but ${whyNoSaving(site, proposer)}` : undefined;
  const remark = obstacle ?? (verdict ? heldBack(verdict) : '; its uses are being checked');
  return {
    code: 'padding',
    severity: remark ? 'information' : 'warning',
    message: remark
      ? `Struct could be smaller: ${saving}${remark}`
      : `Struct layout can be optimized: ${saving}`,
    hasNoFix,
    instance: layout.instance
      ? { name: layout.instance, size, proposedSize: hasNoFix ? size : newSize }
      : undefined,
  };
}

function pointerBytes(
  site: StructSite,
  { policy }: Context,
  proposer: Proposer,
  verdict: Verdict,
): Wording | undefined {
  const sorted = scansLess(site, proposer);
  const held = heldBack(verdict);
  return (
    sorted && {
      code: 'pointer-bytes',
      severity: policy.settings.gcPressureSeverityWarning && !held ? 'warning' : 'hint',
      message: `Its pointers lie in the first ${sorted.before.shape.pointerBytes} bytes, and could lie in the first ${sorted.after.pointerBytes}. That saves no memory, only a little of the garbage collector's work${held ?? ''}`,
    }
  );
}

/** What to look at, for a struct that no fix is applied to unasked. */
function heldBack(verdict: Verdict): string | undefined {
  const {
    kind,
    reasons: [reason],
  } = verdict;
  if (!reason || (kind !== 'unsure' && kind !== 'pinned')) return undefined;
  if (reason.message === UNCHECKED.message) return `; ${reason.message}`;
  const where = `${basename(reason.place.path)}:${reason.place.range.start.line + 1}`;
  return `; ${verdictName(verdict)}: ${reason.message} (${where})`;
}
