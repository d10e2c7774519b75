// Verdicts: what a struct's own declaration and all its uses add up to.
import type { Target } from '../packages/platforms';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import type { Program } from '../types/program';
import { ownReasons } from './own-reasons';
import { Proposer } from './proposal';
import { type Cause, placeIn, type Reason, type Task, type Verdict, verdictFrom } from './reason';
import type { AtomicFacts } from './uses/atomics';
import { ATOMIC } from './uses/exposures';
import { findUses } from './uses/search';
import type { Literal } from './uses/search-state';

export interface Judgement {
  verdicts: ReadonlyMap<StructSite, Verdict>;
  literals: ReadonlyMap<StructSite, readonly Literal[]>;
  atomics: AtomicFacts;
}

export interface JudgeOptions {
  /** Files whose atomic operands are wanted, whatever their structs' verdicts. */
  atomicsIn?: readonly SourceFile[];
  /** Also seek the uses of structs that their own declaration pins, to reorder them anyway. */
  searchesPinned?: boolean;
}

const GETS_KEYS: Cause = { code: 'keys-added', verdict: 'safe', message: 'an unkeyed literal is given keys' };
const MOST_LITERALS_LISTED = 5;

export function* judge(
  program: Program,
  target: Target,
  sites: readonly StructSite[],
  options: JudgeOptions = {},
): Task<Judgement> {
  const own = new Map<StructSite, Reason[]>();
  for (const site of sites) {
    own.set(site, ownReasons(site, program.sizerBuilding(site.declaration.file, target)));
    yield;
  }
  const sought = sites.filter((site) => options.searchesPinned || own.get(site)?.length === 0);
  const { subjects, atomics } = yield* findUses(program, target, sought, options.atomicsIn ?? []);
  const proposer = new Proposer(program, target, atomics);
  const verdicts = new Map<StructSite, Verdict>();
  const literals = new Map<StructSite, Literal[]>();
  for (const site of sites) {
    const subject = subjects.get(site.node);
    const reasons = [...(own.get(site) ?? []), ...(subject?.reasons ?? [])];
    if (subject && proposer.isConstrained(site) && !proposer.propose(site, 'smallest')) {
      const { code, verdict, message } = ATOMIC;
      const calls = site.node.fields.flatMap((field) =>
        field.names.flatMap((name) => atomics.operands.get(name) ?? []),
      );
      reasons.push({
        code,
        verdict,
        message,
        place: calls[0] ?? placeIn(site.declaration.file, site.anchor),
      });
    }
    reasons.push(
      ...(subject?.literals ?? [])
        .slice(0, MOST_LITERALS_LISTED)
        .map(({ place }) => ({ ...GETS_KEYS, place })),
    );
    verdicts.set(site, verdictFrom(reasons));
    literals.set(site, subject?.literals ?? []);
    yield;
  }
  return { verdicts, literals, atomics };
}
