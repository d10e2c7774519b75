// Takes each sample of a profile to its type and its owner, or to the reason why it has none.
import { remembered } from '../../collections';
import { type Attributed, Attribution, type Unattributed } from '../../heap/attribution';
import { byFunction, hasChanged } from '../../heap/changed-functions';
import type { Frames } from '../../heap/frames';
import { Owners } from '../../heap/owners';
import type { HeapProfile, Samples } from '../../heap/profile';
import type { Task } from '../../reorder/reason';
import { isUnknown } from '../../types/type';
import { type Holding, type SiteOf, totalOf } from './holdings';

export interface Reading {
  typed: Holding[];
  untyped: (Unattributed & Samples)[];
  /** Those whose source is not what was profiled. */
  changedFunctions: string[];
}

export function* readSamples(profile: HeapProfile, frames: Frames, siteOf: SiteOf): Task<Reading> {
  const attribution = new Attribution(frames, profile.sample === 'inuse');
  const owners = new Owners(frames, (struct, sizer) => !!siteOf(struct) && !isUnknown(sizer.shapeOf(struct)));
  const reading: Reading = { typed: [], untyped: [], changedFunctions: [] };
  const functions = [...byFunction(profile.samples, profile.spent).values()];
  for (const [done, all] of functions.entries()) {
    const func = all[0]?.stack[0]?.func ?? '';
    const changed = hasChanged(all, frames, attribution)
      ? func.replace(/\[.*\]/, '').replace(/.*\//, '')
      : undefined;
    if (changed) reading.changedFunctions.push(changed);
    for (const samples of all.filter(({ bytes }) => bytes !== 0)) {
      const found = attribution.of(samples);
      if (changed) reading.untyped.push({ ...samples, ...refusal(found, changed, frames) });
      else if ('reason' in found) {
        const owned = found.common
          ? byOwner(found.common, samples, owners, siteOf).filter(({ owner }) => owner)
          : [];
        const bytes = samples.bytes - totalOf(owned);
        reading.typed.push(...owned);
        if (bytes !== 0) reading.untyped.push({ ...samples, ...found, bytes });
      } else reading.typed.push(...byOwner(found, samples, owners, siteOf));
    }
    yield { done, total: functions.length };
  }
  return reading;
}

function refusal(found: Attributed | Unattributed, func: string, frames: Frames): Unattributed {
  const reason = `the lines of ${func} are not those that were profiled`;
  if ('reason' in found && (found.isMisfit || !found.line)) return { ...found, reason };
  const isOwn = !!found.line && frames.isOwn(found.line.declaration.file);
  return { line: found.line, reason, isOwn, isMisfit: true, suitsNoWordSize: true };
}

/** One line may allocate for several fields, by who has called it. */
function byOwner(found: Attributed, samples: Samples, owners: Owners, siteOf: SiteOf): Holding[] {
  const holdings = new Map<string, Holding>();
  for (const { frames, bytes } of samples.callers) {
    const field = owners.of(found, frames);
    const site = field && siteOf(field.struct);
    const owner = field && site && { ...field, site };
    const key = owner ? [site.declaration.file.path, site.id, owner.field, owner.isDirect].join('\n') : '';
    remembered(holdings, key, () => ({ ...found, ...samples, bytes: 0, owner })).bytes += bytes;
  }
  return [...holdings.values()].filter(({ bytes }) => bytes !== 0);
}
