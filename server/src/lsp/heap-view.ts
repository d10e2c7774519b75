// What the panel shows of a struct's part in the heap profile, and of its next size class.
import type { NextClass } from '../analysis/heap/results';
import type { Place } from '../analysis/results';
import type { HeapView, Location, SampleKind } from '../protocol';
import { amount, roundedObjects, savingAmount } from '../render/heap-phrases';
import { counted, shortPlace } from '../render/phrases';
import type { Holdings } from './share-views';
import type { WhatIf } from './what-if';

export function heapView(
  whatIf: WhatIf,
  summary: string,
  moved: (site: Place) => Place,
  locate: (place: Place) => Location,
): HeapView {
  const { struct, ranking } = whatIf.ranked;
  return {
    summary,
    sample: ranking.sample,
    objects: roundedObjects(struct),
    sites: struct.sites.map(({ place, bytes }) => {
      const now = moved(place);
      return { message: amount(bytes), label: shortPlace(now), location: locate(now) };
    }),
  };
}

export function holdingsOf({ ranked: { struct }, names }: WhatIf): Holdings {
  const owned = struct.fields.flatMap(({ name, bytes }): [string, number][] => {
    const now = names.get(name);
    return now === undefined ? [] : [[now, bytes]];
  });
  return { objects: struct.objects, owned: new Map(owned) };
}

export function cutLabel({ cutBytes }: NextClass): string {
  return cutBytes > 0 ? `${counted(cutBytes, 'byte')} fewer` : 'A tighter order';
}

/** `sample` is set where the saving was priced on a profile. */
export function nextClassSentence(
  next: NextClass,
  from: number | null,
  sample: SampleKind | undefined,
): string {
  const { sizeClass, dropsHeader, saving } = next;
  const header = dropsHeader ? ', which needs no header' : '';
  const freed = saving.most > 0 ? savingAmount(saving) : 'nothing';
  const effect = sample ? `, and ${sample === 'inuse' ? 'free' : 'save'} ${freed} of the profile` : '';
  const classes = [from, sizeClass].map((bytes) => bytes?.toLocaleString('en-US')).join(' to ');
  return `${cutLabel(next)} would take it from size class ${classes}${header}${effect}.`;
}
