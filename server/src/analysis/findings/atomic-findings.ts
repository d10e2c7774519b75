// 64-bit atomic operands that are not 8-aligned on 32-bit targets.
import { onArchitecture, type Proposal } from '../../reorder/proposal';
import { type Place, placeIn } from '../../reorder/reason';
import type { UseFacts } from '../../reorder/use-facts';
import type { StructSite } from '../../syntax/struct-sites';
import { structOf, withoutArrays } from '../../types/contents';
import { type FieldLayout, type Orders, Sizer } from '../../types/sizer';
import { isUnknown, type Struct } from '../../types/type';
import { type Context, sizerOf } from '../context';
import type { Finding, StructReport } from '../results';

interface Operand {
  path: string;
  offset: number;
  call: Place;
}

interface Misaligned extends Operand {
  field: FieldLayout;
  /** The slice or array in whose second element it lies. */
  repeatedAt?: Place;
}

/** With `orders`, as it would be once they are applied. */
export function misalignedIn(
  site: StructSite,
  context: Context,
  facts: UseFacts,
  orders?: Orders,
): Misaligned[] {
  const { file } = site.declaration;
  const own = sizerOf(context, file);
  if (!facts.callWithin(structOf(site, own.resolver), own.resolver)) return [];
  const { modules, target } = own.resolver.loader;
  const narrow =
    own.wordSize === 4
      ? own
      : ['386', 'arm']
          .map((arch) => context.program.sizerFor(modules, onArchitecture(target, arch)))
          .find(({ resolver }) => resolver.loader.builds(file));
  if (!narrow) return [];
  const sizer = orders ? new Sizer(narrow.expressions, orders) : narrow;
  const struct = structOf(site, sizer.resolver);
  const { fields, shape } = sizer.layoutOf(struct);
  const repeatedAt = facts.repeatedAt(struct);
  return fields.flatMap((field): Misaligned[] => {
    const operands = operandsIn(struct, field, sizer, facts);
    const [first] = operands;
    const found = operands.find(({ offset }) => offset % 8 !== 0);
    if (found) return [{ ...found, field }];
    if (!first || !repeatedAt || isUnknown(shape) || shape.size % 8 === 0) return [];
    return [{ ...first, offset: shape.size + first.offset, field, repeatedAt }];
  });
}

export function mendsAlignment(
  { site, order }: Proposal,
  context: Context,
  facts: UseFacts,
  orders?: Orders,
): boolean {
  return misalignedIn(site, context, facts, new Map([...(orders ?? []), [site.node, order]])).length === 0;
}

export function atomicFindings(
  site: StructSite,
  context: Context,
  facts: UseFacts,
  report: () => StructReport,
): Finding[] {
  const { file } = site.declaration;
  return misalignedIn(site, context, facts).map(({ path, offset, call, field, repeatedAt }): Finding => {
    const { wordSize, architecture } = sizerOf(context, file);
    const place = placeIn(file, site.declaration.spanOf(field.name));
    const use = { message: 'it is used atomically here', place: call };
    const hops = repeatedAt ? [{ message: 'its struct is repeated here', place: repeatedAt }] : [];
    const operand = repeatedAt ? `${path} of the second element of a slice or array` : path;
    const where = wordSize === 4 ? architecture.name : '386 and arm';
    return {
      code: 'atomic-alignment',
      severity: wordSize === 4 ? 'warning' : 'information',
      message: `64-bit atomic operand ${operand} is at offset ${offset} on ${where}, where it must be 8-aligned; ${repeatedAt ? 'pad the struct' : 'move it first'} or use atomic.Int64 or atomic.Uint64`,
      place,
      struct: report(),
      related: [{ ...use, path: [{ message: `${field.name.name} is declared`, place }, ...hops, use] }],
    };
  });
}

/** One that is misaligned already within an inner struct is reported there, and not again. */
function operandsIn(
  holder: Struct,
  { name, type, offset, shape }: FieldLayout,
  sizer: Sizer,
  facts: UseFacts,
): Operand[] {
  const call = facts.callOn(holder, name.name);
  if (offset === undefined || isUnknown(shape)) return [];
  if (call) return call.isCertain ? [{ path: name.name, offset, call: call.place }] : [];
  const struct = withoutArrays(type, sizer.resolver);
  if (struct.kind !== 'struct' || !facts.callWithin(struct, sizer.resolver)) return [];
  const layout = sizer.layoutOf(struct);
  const first = layout.fields
    .flatMap((field) => operandsIn(struct, field, sizer, facts))
    .find((inner) => inner.offset % 8 === 0);
  if (!first || isUnknown(layout.shape) || shape.size === 0) return [];
  const isArray = sizer.resolver.underlying(type).kind === 'array';
  const indexes = shape.size > layout.shape.size ? [0, 1] : [0];
  const stride = layout.shape.size;
  return indexes.map((index) => ({
    ...first,
    path: `${name.name}${isArray ? `[${index}]` : ''}.${first.path}`,
    offset: offset + index * stride + first.offset,
  }));
}
