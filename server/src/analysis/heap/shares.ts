// The structs that lie in the blocks of a sample, and the one whose row those blocks are in.
import { remembered } from '../../collections';
import type { StructSite } from '../../syntax/struct-sites';
import type { Sizer } from '../../types/sizer';
import { isUnknown, type Struct, type Type } from '../../types/type';
import { type Holding, largestFirst, type SiteOf } from './holdings';

/** A struct's part in some samples. */
export interface Share {
  holding: Holding;
  site: StructSite;
  struct: Struct;
  objects: number;
  /** Of the objects alone, without what else the blocks have. */
  bytes: number;
  /** The whole blocks are in its row. */
  isSelf: boolean;
}

/** Blocks that no field owns go to the largest struct that is an element, or the value itself. */
export function sharesIn(holding: Holding, siteOf: SiteOf): Share[] {
  const { fit, sizer, block, bytes, owner } = holding;
  const shares = new Map<StructSite, Share>();
  const direct: Share[] = [];
  for (const { type, count } of fit.contents) {
    for (const [struct, { copies, isDirect }] of structsIn(type, sizer)) {
      const shape = sizer.shapeOf(struct);
      const size = isUnknown(shape) ? 0 : shape.size;
      const site = size > 0 ? siteOf(struct) : undefined;
      if (!site) continue;
      const share = remembered(shares, site, () => ({
        holding,
        site,
        struct,
        objects: 0,
        bytes: 0,
        isSelf: false,
      }));
      share.objects += (copies * count * bytes) / block;
      share.bytes += (copies * count * size * bytes) / block;
      if (isDirect) direct.push(share);
    }
  }
  const [self] = largestFirst(direct);
  if (self && !owner) self.isSelf = true;
  return [...shares.values()];
}

type Contents = Map<Struct, { copies: number; isDirect: boolean }>;

const contents = new WeakMap<Type, Contents>();

/** For a type of known size, which is not made of itself. */
function structsIn(type: Type, sizer: Sizer): Contents {
  const core = sizer.resolver.underlying(type);
  return remembered(contents, core, () => {
    const found: Contents = new Map();
    const addAll = (inner: Type, times: number, keepsDirect: boolean): void => {
      for (const [struct, { copies, isDirect }] of structsIn(inner, sizer))
        remembered(found, struct, () => ({ copies: 0, isDirect: isDirect && keepsDirect })).copies +=
          copies * times;
    };
    if (core.kind === 'array') addAll(core.element(), sizer.lengthOf(core) ?? 0, true);
    if (core.kind !== 'struct') return found;
    found.set(core, { copies: 1, isDirect: true });
    for (const field of sizer.layoutOf(core).fields) addAll(field.type, 1, false);
    return found;
  });
}
