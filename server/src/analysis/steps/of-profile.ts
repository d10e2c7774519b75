// The steps for the structs that hold a profile's memory, and what they free together.
import { measure } from '../../reorder/proposal';
import type { Task } from '../../reorder/reason';
import { shapeAfter } from '../../steps/price';
import { SourceFile } from '../../syntax/source-file';
import { structSites } from '../../syntax/struct-sites';
import { type Context, sizerOf } from '../context';
import type { HeapRanking } from '../heap/results';
import { stepsOf } from './find';
import { keptSteps } from './kept';
import { mayHaveSteps, type ProfileSteps, type Step } from './results';

export function* stepsOfProfile(ranking: HeapRanking, context: Context): Task<ProfileSteps> {
  const { program, policy } = context;
  const large = ranking.structs.flatMap((struct) => {
    const file = mayHaveSteps(struct, ranking) ? fileAt(struct.place.path, context) : undefined;
    const site = file && structSites(file).find(({ id }) => id === struct.id);
    return site && policy.covers(file, program) && policy.selects(site, sizerOf(context, file))
      ? { struct, site }
      : [];
  });
  const sites = large.map(({ site }) => site);
  const all = yield* keptSteps(
    sites,
    context,
    JSON.stringify([ranking.structs, ranking.sparesIndex]),
    (site) => stepsOf(site, context, ranking),
  );
  const found = large.map((each) => ({ ...each, steps: all.get(each.site) ?? [] }));
  const freedBy = (isTaken: (step: Step) => boolean): number => {
    const taken = found.map((each) => ({ ...each, steps: each.steps.filter(isTaken) }));
    const changes = taken.flatMap(({ site, steps }) => {
      const layout = steps.length > 0 && measure(site, sizerOf(context, site.declaration.file));
      if (!layout) return [];
      const best = shapeAfter(
        layout,
        steps.map(({ change }) => change),
      );
      // Only a step that changes fields brings the best order with it.
      const isReshaped = steps.some(({ change }) => change.removed.length > 0 || change.isSplit);
      const shape = { ...best, size: isReshaped ? best.size : Math.min(...steps.map(({ size }) => size)) };
      return { path: site.declaration.file.path, id: site.id, shape };
    });
    const outside = taken
      .flatMap(({ steps }) => steps)
      .reduce((sum, step) => sum + step.outside.inProfile, 0);
    return ranking.prices.freedBy(changes).bytes + Math.round(outside);
  };
  return {
    byStruct: new Map(found.map(({ struct, steps }) => [struct, steps])),
    freed: freedBy(() => true),
    freedByEdits: freedBy(({ hasEdit, mayHaveEdit = false }) => hasEdit || mayHaveEdit),
  };
}

function fileAt(path: string, { program }: Context): SourceFile | undefined {
  const file = program.store.source(path);
  return file instanceof SourceFile ? file : undefined;
}
