// The proposals that warnings, lenses, hovers and the panel share, so that all quote the same order.
import { Attached, remembered } from '../../collections';
import { fewestPointerBytes } from '../../layout/shape';
import { targetKey } from '../../packages/platforms';
import { quoting } from '../../reorder/own-reasons';
import { isContended, type Measured, type Proposal, Proposer, savingOf } from '../../reorder/proposal';
import type { UseFacts } from '../../reorder/use-facts';
import type { StructSite } from '../../syntax/struct-sites';
import type { Program } from '../../types/program';
import type { Context } from '../context';

const proposers = new Attached<Program, Map<UseFacts, Map<string, Proposer>>>();

export function proposerFor({ program, target }: Context, facts: UseFacts): Proposer {
  const byFacts = remembered(proposers, program, () => new Map<UseFacts, Map<string, Proposer>>());
  const byTarget = remembered(byFacts, facts, () => new Map<string, Proposer>());
  return remembered(byTarget, targetKey(target), () => new Proposer(program, target, facts));
}

export function canScanLess({ shape, fields }: Measured): boolean {
  const shapes = fields.map((field) => field.shape);
  return (
    shapes.every((field) => !field.hasUncertainPointers) && fewestPointerBytes(shapes) < shape.pointerBytes
  );
}

/** The conventional order, if its pointers then end earlier. */
export function scansLess(site: StructSite, proposer: Proposer): Proposal | undefined {
  const [layout] = proposer.layoutsOf(site);
  const sorted =
    layout && !layout.instance && canScanLess(layout) ? proposer.propose(site, 'sorted') : undefined;
  return sorted && sorted.after.pointerBytes < sorted.before.shape.pointerBytes ? sorted : undefined;
}

/** The order that crosses blank lines and headings, if that saves more. */
export function tighter(site: StructSite, proposer: Proposer): Proposal | undefined {
  const proposal = proposer.propose(site, 'tightest');
  return savingOf(proposal) > Math.max(0, savingOf(proposer.shrink(site))) ? proposal : undefined;
}

/** For a struct with slack, in words that follow "but". */
export function whyNoSaving(site: StructSite, proposer: Proposer): string {
  const [layout] = proposer.layoutsOf(site);
  if (layout && proposer.fillsCacheLines(layout))
    return 'it has locks or atomics, and would no longer fill whole cache lines';
  if (tighter(site, proposer)) return 'only by splitting up groups of fields';
  const { fixes = [], locks } = layout ? proposer.arrangementOf(site, layout) : {};
  const contended = layout?.fields.filter((field) => isContended(field, layout, proposer.facts)) ?? [];
  const ways = [
    layout?.instance && 'making another instance larger',
    locks?.size && 'moving a field across a lock',
    contended.length > 1 && 'moving atomics or locks into one cache line',
    fixes[0] && `moving a field where ${quoting(fixes[0].quote).message}`,
  ].filter((way) => typeof way === 'string');
  return `only by ${ways.join(', or by ') || 'parting a field from a comment, or misaligning an atomic'}`;
}
