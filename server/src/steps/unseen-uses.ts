// What reads or writes a struct's fields without naming them, as the index of verdicts has found it.
import { keyOf } from '../reorder/judge';
import { type Cause, type Hop, PUBLIC, type Task } from '../reorder/reason';
import type { StructSite } from '../syntax/struct-sites';
import type { Subject } from './step';

export type UnseenUse = Hop & Cause;

/** Printers, encoders, unsafe code and code that is not followed; and other modules, unless there are none. */
export function* unseenUses(site: StructSite, { court }: Pick<Subject, 'court'>): Task<UnseenUse[]> {
  const key = keyOf(site);
  const { reasons } = yield* court.usesOf([site.declaration.file], { structs: [key], generics: [] });
  return (reasons[key] ?? [])
    .filter(({ cause }) => !court.isSelfContained || cause.code !== PUBLIC.code)
    .map(({ cause, place }) => ({ ...cause, place }));
}

/** Whether another module can name a field of the struct. */
export function isImportable({ site, layout, court }: Subject): boolean {
  return !court.isSelfContained && layout.sizer.resolver.loader.packageOf(site.declaration.file).isImportable;
}
