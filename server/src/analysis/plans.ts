import type { FixPlan } from './results';

/** A plan that touches a file of an earlier one waits for the next run: each is whole or absent. */
export function joinPlans(plans: readonly FixPlan[]): { plan: FixPlan; isWhole: boolean } {
  const plan: FixPlan = { files: [], changed: [], left: [] };
  let isWhole = true;
  for (const { files, changed, left } of plans) {
    const taken = new Set(plan.files.map(({ path }) => path));
    if (files.some(({ path }) => taken.has(path))) isWhole = false;
    else
      Object.assign(plan, {
        files: plan.files.concat(files),
        changed: plan.changed.concat(changed),
        left: plan.left.concat(left),
      });
  }
  return { plan, isWhole };
}
