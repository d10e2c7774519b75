// The words that the kinds of step share.
import type { Hop } from '../reorder/reason';
import type { FieldLayout } from '../types/sizer';
import { hopAt } from './search';
import type { Subject } from './step';

const MOST_NAMED = 10;

/** `a, b and c`. A long list ends in `and 3 more`. */
export function listed(names: readonly string[]): string {
  const shown =
    names.length > MOST_NAMED
      ? [...names.slice(0, MOST_NAMED - 1), `${names.length - MOST_NAMED + 1} more`]
      : names;
  return new Intl.ListFormat('en-GB').format(shown);
}

export function namesOf(fields: readonly FieldLayout[]): string[] {
  return fields.map(({ name }) => name.name);
}

export function declared({ site }: Subject, { name, declaration }: FieldLayout): Hop {
  return hopAt(site.declaration, name, `${name.name} is declared as ${declaration.typeText}`);
}
