// Which steps a list of many structs shows, where no profile tells which of them matter.
import type { Task } from '../../reorder/reason';
import { branchesOf, multitudeOf } from '../../steps/numerous';
import type { StructSite } from '../../syntax/struct-sites';
import type { Context } from '../context';
import { stepsOf, subjectOf } from './find';
import type { Step } from './results';

const LEAST_BYTES = 4;

/** A dead field is always worth a look. The more a step takes for granted, the surer it must be that there are many. */
export function* stepsWorthListing(site: StructSite, context: Context): Task<Step[]> {
  const subject = subjectOf(site, context);
  const multitude = subject && (yield* multitudeOf(site, subject.search));
  if (!multitude) return yield* stepsOf(site, context, undefined, ['unread-field']);
  const branches = yield* branchesOf(site, subject.search);
  const isWorthIt = ({ kind, hasEdit, fields, savedPerObject, size }: Step): boolean => {
    switch (kind) {
      case 'reorder':
      case 'unread-field':
        return true;
      case 'narrow-type':
        return hasEdit || multitude !== 'made';
      case 'lazy-map':
        return multitude === 'keeps' || fields.every((field) => branches.includes(field));
      case 'bool-flags':
      case 'time-as-integer':
        return /keeps|holds/.test(multitude) && savedPerObject >= Math.max(size / 2, LEAST_BYTES);
      default:
        return multitude === 'keeps';
    }
  };
  return (yield* stepsOf(site, context)).filter(isWorthIt);
}
