// Credits each byte that reorders would free to one struct, by making them one after the other.
import { remembered } from '../../collections';
import { compareConventionally } from '../../layout/shape';

import { LENGTHS } from '../../heap/blocks';
import { judge } from '../../reorder/judge';
import { Proposer } from '../../reorder/proposal';
import { GRAVITY, type Task } from '../../reorder/reason';
import type { FieldDeclaration, StructType } from '../../syntax/ast';
import type { SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import { Sizer } from '../../types/sizer';
import type { Context } from '../context';
import { candidatesIn } from '../fix/fix';
import type { HeapStruct } from './results';
import type { Holding } from './holdings';
import { costsOf, savingOf } from './prices';
import type { Row } from './rows';

type Credit = Pick<
  HeapStruct,
  'verdict' | 'savedRange' | 'proposedSize' | 'savedBytes' | 'heldBackBytes' | 'isPassedOver' | 'changesMaps'
>;

/** The safe ones go first, inner before outer, so that their credits add up to what `fix` frees. */
export function* creditSavings(
  rows: readonly Row[],
  files: readonly SourceFile[],
  context: Context,
): Task<Map<StructSite, Credit>> {
  const { program, target, policy } = context;
  const shares = new Map(
    rows.flatMap((row) => (row.shares.length > 0 ? [[row.site, row.shares] as const] : [])),
  );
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
  const costs = new Map<Holding, number[]>();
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
    let changesMaps = false;
    const { bytes: freed, ...savedRange } = savingOf(
      (shares.get(site) ?? []).map(({ holding }) => {
        const { fit, sizer, block, bytes } = holding;
        const before = costs.get(holding) ?? LENGTHS.map(() => block);
        const now = costsOf(fit, new Sizer(sizer.expressions, orders));
        const after = before.map((cost, index) => Math.min(cost, now?.[index] ?? cost));
        changesMaps ||= !now;
        costs.set(holding, after);
        return before.map((cost, index) => ((cost - (after[index] ?? cost)) * bytes) / block);
      }),
    );
    credits.set(site, {
      verdict,
      isPassedOver,
      changesMaps,
      savedRange,
      proposedSize: proposal.after.size,
      ...(gravityOf(site) <= GRAVITY.visible && !isPassedOver
        ? { savedBytes: freed }
        : { savedBytes: 0, heldBackBytes: freed }),
    });
    yield;
  }
  return credits;
}

/** A bound that needs no verdict: no order is smaller than the conventional one. */
export function mostFreedByReorders(rows: readonly Row[]): number {
  const orders = new Map<StructType, readonly FieldDeclaration[]>();
  for (const { site, layout } of rows) {
    const fields = layout.fields.toSorted((a, b) => compareConventionally(a.shape, b.shape));
    orders.set(site.node, [...new Set(fields.map(({ declaration }) => declaration))]);
  }
  const sizers = new Map<Sizer, Sizer>();
  const holdings = new Set(rows.flatMap(({ shares }) => shares.map(({ holding }) => holding)));
  return savingOf(
    Array.from(holdings, ({ fit, sizer, block, bytes }) => {
      const sorted = remembered(sizers, sizer, () => new Sizer(sizer.expressions, orders));
      return (costsOf(fit, sorted) ?? [0]).map(
        (cost) => (Math.max(0, block - cost) * Math.abs(bytes)) / block,
      );
    }),
  ).most;
}
