// Verdicts: what a struct's own declaration and all its uses add up to.
import type { Target } from '../packages/platforms';
import { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import type { Program } from '../types/program';
import { cannotKey, EXPOSURES } from './facts/exposures';
import { structKey } from './facts/keys';
import type { Asked, Uses } from './facts/messages';
import { NOT_EDITABLE, ownReasons, quoting, whyNotEditable } from './own-reasons';
import { hasSlack, Proposer, savingOf } from './proposal';
import {
  type Cause,
  placeIn,
  PUBLIC,
  type Reason,
  reasonFor,
  type Task,
  unsure,
  type Verdict,
  verdictFrom,
} from './reason';
import { NO_FACTS, UseFacts } from './use-facts';

export type Literal = NonNullable<Uses['literals'][string]>[number];

export interface Judgement {
  verdicts: ReadonlyMap<StructSite, Verdict>;
  literals: ReadonlyMap<StructSite, readonly Literal[]>;
  proposer: Proposer;
  /** Why the index gave no answer. */
  failure?: Error;
}

export interface Court {
  program: Program;
  target: Target;
  /** No other module imports this one. */
  isSelfContained: boolean;
  usesOf: (files: readonly SourceFile[], asked: Asked) => Task<Uses>;
}

export interface JudgeOptions {
  /** Files whose modules count as the workspace too, and whose atomic operands are wanted. */
  files?: readonly SourceFile[];
  /** Structs that need no verdict, but whose instances are wanted. */
  generics?: readonly StructSite[];
  /** Also seek the uses of structs that their own declaration pins, to reorder them anyway. */
  searchesPinned?: boolean;
  /** Where the index fails, call the structs unsure instead of failing too. Their literals are then not known. */
  outlastsIndex?: boolean;
}

const GETS_KEYS: Cause = { code: 'keys-added', verdict: 'safe', message: 'an unkeyed literal is given keys' };
export const UNCHECKED: Cause = {
  code: NOT_EDITABLE,
  verdict: 'unsure',
  message: 'its uses could not be checked',
};
const MAYBE_ATOMIC = unsure(
  'atomic',
  'a smaller order may misalign a 64-bit atomic operand on 32-bit targets',
);
const MOST_LITERALS_LISTED = 5;

export function keyOf({ node, declaration }: StructSite): string {
  return structKey(node, declaration);
}

export function* judge(
  { program, target, usesOf, isSelfContained }: Court,
  sites: readonly StructSite[],
  options: JudgeOptions = {},
): Task<Judgement> {
  const own = new Map<StructSite, Reason[]>();
  for (const site of sites) {
    own.set(site, ownReasons(site, program.sizerBuilding(site.declaration.file, target)));
    yield;
  }
  const sought = new Set(
    sites.filter(
      (site) => options.searchesPinned || own.get(site)?.every(({ verdict }) => verdict !== 'pinned'),
    ),
  );
  const files = [
    ...new Set([...Array.from(sought, ({ declaration }) => declaration.file), ...(options.files ?? [])]),
  ];
  const asked = { structs: Array.from(sought, keyOf), generics: options.generics?.map(keyOf) ?? [] };
  let uses: Uses | undefined;
  let failure: Error | undefined;
  try {
    if (files.length > 0) uses = yield* usesOf(files, asked);
  } catch (error) {
    if (!options.outlastsIndex || !(error instanceof Error)) throw error;
    failure = error;
  }
  const proposer = new Proposer(program, target, uses ? new UseFacts(uses) : NO_FACTS);
  const verdicts = new Map<StructSite, Verdict>();
  const literals = new Map<StructSite, Literal[]>();
  for (const site of sites) {
    const found = sought.has(site) ? uses : undefined;
    const reasons = [
      ...(own.get(site) ?? []),
      ...(found?.reasons[keyOf(site)] ?? [])
        .filter(({ cause }) => cause.verdict !== 'safe' && (!isSelfContained || cause.code !== PUBLIC.code))
        .map(({ cause, place, hops }) => reasonFor(site, cause, place, hops)),
    ];
    if (failure && sought.has(site)) reasons.push(reasonFor(site, UNCHECKED));
    if (found) reasons.push(...reasonsOfOrder(site, proposer, program));
    // Variants of a struct for other targets share its key, and may have other fields.
    const names = site.node.fields.flatMap((field) => field.names.map(({ name }) => name)).join();
    const keyed: Literal[] = [];
    for (const literal of found?.literals[keyOf(site)]?.filter((each) => each.names.join() === names) ?? []) {
      const obstacle = obstacleTo(literal, program);
      if (!obstacle) keyed.push(literal);
      else if (!reasons.some(({ message }) => message === obstacle.message))
        reasons.push(reasonFor(site, obstacle, literal.place));
    }
    reasons.push(
      ...keyed.slice(0, MOST_LITERALS_LISTED).map(({ place }) => reasonFor(site, GETS_KEYS, place)),
    );
    verdicts.set(site, verdictFrom(reasons));
    literals.set(site, keyed);
    yield;
  }
  return { verdicts, literals, proposer, failure };
}

/** A comment that fixes a field's place, or an atomic operand, pins a struct if nothing can be saved around it. */
function reasonsOfOrder(site: StructSite, proposer: Proposer, program: Program): Reason[] {
  const layout = proposer.layoutsOf(site).find(hasSlack);
  if (!layout) return [];
  const { resolver } = layout.sizer;
  const call = proposer.facts.callWithin(layout.struct, resolver);
  const { fixes } = proposer.arrangementOf(site, layout);
  const saves = (each: Proposer): boolean =>
    each.shrink(site) !== undefined || savingOf(each.propose(site, 'tightest')) > 0;
  const isAtomic = call !== undefined || proposer.facts.sizeMatters(layout.struct);
  const isStuck = (isAtomic || fixes.length > 0) && !saves(proposer);
  const verdict = isStuck && fixes.every(({ isFirm }) => isFirm) ? 'pinned' : 'safe';
  const comments = fixes
    .filter(({ isFirm }) => isFirm || isStuck)
    .map(({ quote, at }) =>
      reasonFor(site, { ...quoting(quote), verdict }, placeIn(site.declaration.file, at)),
    );
  const isHeldByAtomics =
    isStuck && isAtomic && saves(new Proposer(program, proposer.target, proposer.facts.withoutOperands()));
  const cause = call?.isCertain ? EXPOSURES.atomic : MAYBE_ATOMIC;
  return isHeldByAtomics ? [reasonFor(site, cause, call?.place), ...comments] : comments;
}

function obstacleTo({ place: { path }, hasSyntaxError }: Literal, program: Program): Cause | undefined {
  const file = program.store.source(path);
  const origin = file instanceof SourceFile ? whyNotEditable(file, program.modulesOf(path)) : 'unreadable';
  if (origin) return cannotKey(`its file is ${origin}`);
  return hasSyntaxError ? cannotKey('its file has a syntax error') : undefined;
}
