// A struct of a heap profile as it is now written, priced on the samples of the struct that was ranked.
import type { HeapRanking, HeapStruct, Saving, StructChange } from '../analysis/heap/results';
import type { StructReport } from '../analysis/results';
import type { Profiled } from '../analysis/steps/results';
import type { VerdictKind } from '../protocol';
import { changeSummary, heapUse, heapUseSummary, savingAmount, verbOf } from '../render/heap-phrases';

type Shape = NonNullable<StructChange['shape']>;

export interface Ranked {
  ranking: HeapRanking;
  struct: HeapStruct;
  /** As it was written when the profile was loaded. */
  then: StructReport;
}

function shapeOf({ size, align, pointerBytes }: Pick<StructReport, keyof Shape>): Shape | undefined {
  return size === null || align === null ? undefined : { size, align, pointerBytes: pointerBytes ?? size };
}

export function spelling({ size, fields }: StructReport): string {
  return `${size} ${fields.map(({ name, type }) => `${name} ${type}`).join(';')}`;
}

export class WhatIf {
  readonly isEdited: boolean;
  /** By its name in the profile, what each field is now called. A deleted one is absent. */
  readonly names = new Map<string, string>();
  /** Absent unless it is edited and has a size. */
  readonly change: StructChange | undefined;
  readonly freed: Saving | undefined;

  constructor(
    readonly ranked: Ranked,
    readonly now: StructReport,
  ) {
    const { then, ranking } = ranked;
    this.isEdited = spelling(then) !== spelling(now);
    const [oldNames, newNames] = [then, now].map(({ fields }) => new Set(fields.map(({ name }) => name)));
    const added = now.fields.filter(({ name }) => !oldNames?.has(name));
    for (const { name, type } of then.fields) {
      // A new field of the same type is taken for the old one, renamed.
      const heir = newNames?.has(name) ? undefined : added.find((field) => field.type === type);
      if (heir) added.splice(added.indexOf(heir), 1);
      if (heir ?? newNames?.has(name)) this.names.set(name, heir?.name ?? name);
    }
    const shape = shapeOf(now);
    this.change = this.isEdited && shape ? this.changeTo(shape) : undefined;
    this.freed = this.change && ranking.prices.freedBy([this.change]);
  }

  /** What a further change would free, beyond the edits so far. */
  freedBy(shape: Shape): Saving {
    const { bytes, least, most } = this.ranked.ranking.prices.freedBy([this.changeTo(shape)]);
    const { freed = { bytes: 0, least: 0, most: 0 } } = this;
    const all = [bytes - freed.bytes, least - freed.least, most - freed.most];
    return { bytes: bytes - freed.bytes, least: Math.min(...all), most: Math.max(...all) };
  }

  get profiled(): Profiled {
    const { ranking } = this.ranked;
    const freedBy = ([change]: readonly StructChange[]): Saving =>
      change?.shape ? this.freedBy(change.shape) : { bytes: 0, least: 0, most: 0 };
    return { ...ranking, prices: { freedBy } };
  }

  /** For the order that the fix would now deliver. */
  freedByFix(): Saving | undefined {
    const { size, align, proposedSize, proposedPointerBytes } = this.now;
    const fixed = shapeOf({ size: proposedSize, align, pointerBytes: proposedPointerBytes });
    return fixed && fixed.size !== size ? this.freedBy(fixed) : undefined;
  }

  /** `this edit frees 4.8 MB of the profile · 300,000 objects, 76 MB`: a narrow editor cuts off the end of a lens. */
  summary(verdict: VerdictKind | undefined): string {
    const { struct, ranking } = this.ranked;
    const { sample } = ranking;
    if (!this.isEdited) return heapUseSummary(struct, sample);
    const saving = verdict === 'unsure' || verdict === 'pinned' ? undefined : this.freedByFix();
    return [
      this.freed && `this edit ${changeSummary(this.freed, sample)}`,
      saving && saving.bytes > 0 && `reordering then ${verbOf(sample)} ${savingAmount(saving)}`,
      heapUse(struct, sample),
    ]
      .filter(Boolean)
      .join(' · ');
  }

  private changeTo(shape: Shape): StructChange {
    const { id, place, fields } = this.ranked.then;
    const goneFields = fields.map(({ name }) => name).filter((name) => !this.names.has(name));
    return { path: place.path, id, shape, goneFields };
  }
}
