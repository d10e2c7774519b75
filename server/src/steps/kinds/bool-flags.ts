// Before:                      After:
//     bold, italic, dim bool       flags uint8
import { basic } from '../../types/predeclared';
import { declared, namesOf } from '../phrases';
import type { Idea, Subject } from '../step';

export function boolFlags(subject: Subject): Idea[] {
  const { site, layout } = subject;
  const { fields, sizer, shape } = layout;
  // A tag shows that an encoder or a decoder wants the field itself.
  const bools = fields.filter(
    ({ type, declaration }) => !declaration.tag && sizer.resolver.underlying(type) === basic('bool'),
  );
  if (bools.length < 2) return [];
  const width = [1, 2, 4, 8].find((size) => size * 8 >= bools.length) ?? Math.ceil(bools.length / 8);
  const type = width > 8 ? `[${width}]byte` : `uint${width * 8}`;
  const flags = { size: width, align: width > 8 ? 1 : Math.min(width, sizer.wordSize), pointerBytes: 0 };
  return [
    {
      fields: namesOf(bools),
      change: { removed: namesOf(bools), added: [{ name: 'flags', type, shape: flags }] },
      message: (size) =>
        `Its ${bools.length} bools as bits of one ${type} take ${site.node.name} from ${shape.size} to ${size} bytes.`,
      evidence: bools.map((field) => declared(subject, field)),
      check: 'No two of them may be written at once, as under different locks: bits share a word.',
    },
  ];
}
