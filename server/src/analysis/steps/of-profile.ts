// The steps for the structs that hold a profile's memory, and what they free together.
import { digest } from '../../cache/store';
import { scopeOf } from '../../reorder/facts/store/scope';
import { measure } from '../../reorder/proposal';
import type { Task } from '../../reorder/reason';
import { shapeAfter } from '../../steps/price';
import { SourceFile } from '../../syntax/source-file';
import { type StructSite, structSites } from '../../syntax/struct-sites';
import { type Context, sizerOf } from '../context';
import type { HeapRanking, HeapStruct } from '../heap/results';
import { findSteps } from './find';
import { mayHaveSteps, type ProfileSteps, type Step } from './results';

export function* stepsOfProfile(ranking: HeapRanking, context: Context): Task<ProfileSteps> {
  const { program, target, policy } = context;
  const results = context.openResults();
  const large = ranking.structs.filter((struct) => mayHaveSteps(struct, ranking));
  const found: { struct: HeapStruct; site: StructSite; steps: Step[] }[] = [];
  const homes = [...new Set(large.flatMap(({ place }) => fileAt(place.path, context)?.folder ?? []))];
  // A use may be anywhere in the workspace, so any edit reaches a step.
  const { content } = scopeOf({ homes, view: { strays: [], target } }, program.moduleMap);
  const source = digest(content, JSON.stringify(ranking.structs));
  for (const struct of large) {
    const file = fileAt(struct.place.path, context);
    const site = file && structSites(file).find(({ id }) => id === struct.id);
    if (!file || !site || !policy.covers(file, program) || !policy.selects(site, sizerOf(context, file)))
      continue;
    const kind = `steps ${source} ${site.id}`;
    const kept = results.recall<Step[]>(kind, [file]);
    const steps = kept?.value ?? (yield* findSteps(site, context, ranking)).map(({ step }) => step);
    if (!kept) results.keep(kind, [file], () => steps);
    found.push({ struct, site, steps });
  }
  results.trim();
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
    freedByEdits: freedBy(({ hasEdit }) => hasEdit),
  };
}

function fileAt(path: string, { program }: Context): SourceFile | undefined {
  const file = program.store.source(path);
  return file instanceof SourceFile ? file : undefined;
}
