// Which steps a list of many structs shows, where no profile tells which of them matter.
import type { StepKind } from '../../protocol';
import type { Task } from '../../reorder/reason';
import { branchesOf, type Multitude, multitudeOf } from '../../steps/numerous';
import type { StructSite } from '../../syntax/struct-sites';
import type { Context } from '../context';
import { stepsOf, subjectOf } from './find';
import type { Step } from './results';

const LEAST_BYTES = 4;
const ALWAYS: StepKind[] = ['unread-field'];
const IF_MADE: StepKind[] = [...ALWAYS, 'reorder', 'narrow-type', 'lazy-map'];

/** The more a step takes for granted, the surer it must be that there are many. `keeps` allows every kind. */
const KINDS_FOR: Record<Multitude, StepKind[] | undefined> = {
  made: IF_MADE,
  points: IF_MADE,
  holds: [...IF_MADE, 'bool-flags', 'time-as-integer'],
  keeps: undefined,
};

export function* stepsWorthListing(site: StructSite, context: Context): Task<Step[]> {
  const subject = subjectOf(site, context);
  const multitude = subject && (yield* multitudeOf(site, subject.search));
  if (!multitude) return yield* stepsOf(site, context, undefined, ALWAYS);
  const branches = yield* branchesOf(site, subject.search);
  const isWorthIt = ({ kind, hasEdit, fields, savedPerObject, size }: Step): boolean => {
    switch (kind) {
      case 'narrow-type':
        return hasEdit || multitude !== 'made';
      case 'lazy-map':
        return multitude === 'keeps' || fields.every((field) => branches.includes(field));
      case 'bool-flags':
      case 'time-as-integer':
        return savedPerObject >= Math.max(size / 2, LEAST_BYTES);
      default:
        return true;
    }
  };
  return (yield* stepsOf(site, context, undefined, KINDS_FOR[multitude])).filter(isWorthIt);
}
