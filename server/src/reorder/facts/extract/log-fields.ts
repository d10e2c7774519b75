// A field of zap that is given to a logger or a printer as a plain value, which then shows what it carries.
import { gather } from '../../../collections';
import type { ExposureName } from '../exposures';
import { hasKey } from '../keys';
import { LOG_FIELD } from '../known-packages';
import { type Argument, operandsOf } from './arguments';
import { ANY } from './transfers';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

/** A field has no node, so only one that is made on the spot is seen. It counts as an array of what it was made of. */
export function insideLogFields(values: Values, args: readonly Argument[], exposure: ExposureName): Nodes {
  const { writer } = values;
  const takesFields = exposure === 'zapText' || exposure === 'zapJson';
  let followsKey = false;
  return gather(args, ({ operand: { type, expr, at }, isPacked }) => {
    const isField = hasKey(type, LOG_FIELD);
    const isPlainValue = !takesFields || !isPacked || followsKey;
    followsKey = !followsKey && type.kind === 'basic';
    if (!isField || !isPlainValue || expr?.kind !== 'call') return NO_NODES;
    const carried = gather(operandsOf(values, expr), (operand) => values.convert(operand, ANY));
    return carried.length > 0
      ? writer.box(writer.intern(['array', '', writer.term(ANY)]), carried, at)
      : NO_NODES;
  });
}
