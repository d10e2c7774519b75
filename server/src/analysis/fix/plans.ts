import type { FixOutcome, FixPlan } from '../results';

/** A plan that touches a file of an earlier one waits for the next run: each is whole or absent. */
export function joinPlans(plans: readonly FixPlan[]): { plan: FixPlan; waiting: FixOutcome[] } {
  const joined: FixPlan[] = [];
  const waiting: FixPlan[] = [];
  for (const plan of plans) {
    const taken = new Set(joined.flatMap(({ files }) => files.map(({ path }) => path)));
    (plan.files.some(({ path }) => taken.has(path)) ? waiting : joined).push(plan);
  }
  return {
    plan: {
      files: joined.flatMap(({ files }) => files),
      changed: joined.flatMap(({ changed }) => changed),
      left: plans.flatMap(({ left }) => left),
    },
    waiting: waiting.flatMap(({ changed }) => changed),
  };
}
