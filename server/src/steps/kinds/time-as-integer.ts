// Before:                  After:
//     expires time.Time        expires int64 // UnixNano
import { totalSize } from '../../layout/shape';
import { declared, listed, namesOf } from '../phrases';
import type { Idea, Subject } from '../step';

export function timeAsInteger(subject: Subject): Idea[] {
  const { site, layout } = subject;
  const { fields, sizer, shape } = layout;
  const times = fields.filter(
    ({ type, declaration }) =>
      !declaration.tag &&
      !declaration.isEmbedded &&
      type.kind === 'named' &&
      type.binding.name === 'Time' &&
      sizer.resolver.packageOf(type.env).importPath === 'time',
  );
  if (times.length === 0) return [];
  const names = namesOf(times);
  const integer = { size: 8, align: sizer.wordSize, pointerBytes: 0 };
  const losesPointers = fields.every((field) => times.includes(field) || field.shape.pointerBytes === 0);
  const share = `${totalSize(times.map((field) => field.shape))} of the ${shape.size} bytes of ${site.node.name}`;
  const subjectIs =
    times.length > 1
      ? `The ${times.length} time.Time fields ${listed(names)} are`
      : `The time.Time field ${names.join()} is`;
  return [
    {
      fields: names,
      change: { removed: names, added: names.map((name) => ({ name, type: 'int64', shape: integer })) },
      message: (size) =>
        `${subjectIs} ${share}. As int64, it would have ${size} bytes${losesPointers ? ' and no pointers' : ''}.`,
      evidence: times.map((field) => declared(subject, field)),
      check: 'UnixNano has no time zone, no monotonic clock and no zero time, and ends in the year 2262.',
    },
  ];
}
