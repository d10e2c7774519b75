// Credits each byte that reorders would free to one struct, by making them one after the other.
import type { Attributed } from '../heap/attribution';
import type { Samples } from '../heap/profile';
import { judge } from '../reorder/judge';
import { Proposer } from '../reorder/proposal';
import { GRAVITY, type Task } from '../reorder/reason';
import type { FieldDeclaration, StructType } from '../syntax/ast';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { Sizer } from '../types/sizer';
import type { Context } from './context';
import { candidatesIn } from './fix';
import type { HeapStruct } from './heap-results';

/** A struct's part in some samples. */
export interface Share {
  group: Attributed & Samples;
  objects: number;
  bytes: number;
  /** It is not held in another struct there. */
  isDirect: boolean;
}

type Credit = Pick<
  HeapStruct,
  'verdict' | 'size' | 'proposedSize' | 'savedBytes' | 'heldBackBytes' | 'isPassedOver' | 'changesMaps'
>;

/** The safe ones go first, inner before outer, so that their credits add up to what `fix` frees. */
export function* creditSavings(
  shares: ReadonlyMap<StructSite, readonly Share[]>,
  files: readonly SourceFile[],
  context: Context,
): Task<Map<StructSite, Credit>> {
  const { program, target, policy } = context;
  const homes = new Set(Array.from(shares.keys(), ({ declaration }) => declaration.file));
  const candidates = yield* candidatesIn(
    [...homes],
    { ...context, policy: policy.withAnySaving() },
    undefined,
  );
  const sites = candidates.filter((site) => shares.has(site));
  const { verdicts, proposer } = yield* judge(context, sites, { files: sites.length > 0 ? files : [] });
  const gravityOf = (site: StructSite): number => GRAVITY[verdicts.get(site)?.kind ?? 'safe'];
  const orders = new Map<StructType, readonly FieldDeclaration[]>();
  const costs = new Map<Share['group'], number>();
  const credits = new Map<StructSite, Credit>();
  const turns = sites
    .sort((a, b) => gravityOf(a) - gravityOf(b))
    .map((site) => ({ site, isPassedOver: false }));
  for (const { site, isPassedOver } of turns) {
    const proposal = new Proposer(program, target, proposer.facts, orders).shrink(site);
    const verdict = verdicts.get(site);
    if (gravityOf(site) === GRAVITY.pinned) credits.set(site, { verdict, savedBytes: 0 });
    if (!proposal) continue;
    // `fix` would leave it, so it takes its turn after all others.
    if (!isPassedOver && !policy.isWorthShrinking(proposal.before, proposal.after.size)) {
      turns.push({ site, isPassedOver: true });
      continue;
    }
    orders.set(site.node, proposal.order);
    let freed = 0;
    let changesMaps = false;
    for (const { group } of shares.get(site) ?? []) {
      const before = costs.get(group) ?? group.block;
      const cost = group.fit.costWith(new Sizer(group.sizer.expressions, orders));
      const after = Math.min(before, cost ?? before);
      changesMaps ||= cost === undefined;
      costs.set(group, after);
      freed += ((before - after) * group.bytes) / group.block;
    }
    credits.set(site, {
      verdict,
      isPassedOver,
      changesMaps,
      size: proposal.before.shape.size,
      proposedSize: proposal.after.size,
      ...(gravityOf(site) <= GRAVITY.visible && !isPassedOver
        ? { savedBytes: Math.round(freed) }
        : { savedBytes: 0, heldBackBytes: Math.round(freed) }),
    });
    yield;
  }
  return credits;
}
