// What other layouts would free. The types are copied into plain trees, since a program is not used after an edit.
import { remembered } from '../../collections';
import { type Fit, LENGTHS, type Shapes } from '../../heap/blocks';
import { arrayShape, largestAlign, place, type Shape } from '../../layout/shape';
import type { Sizer } from '../../types/sizer';
import { isUnknown, type Struct, type Type } from '../../types/type';
import type { HeapPrices, Saving, StructChange } from './results';
import { type Holding, keyOf, type SiteOf } from './holdings';

interface Tree {
  shape: Shape;
  /** Of a struct that was asked about. */
  key?: string;
  fields?: { name: string; tree: Tree }[];
  array?: { element: Tree; length: number };
}

interface Priced extends Pick<Holding, 'fit' | 'block' | 'bytes'> {
  wordSize: number;
  trees: Map<Type, Tree>;
  owner?: { key: string; field: string };
}

const NO_SHAPE: Shape = { size: 0, align: 1, pointerBytes: 0 };

/** The bytes of one block under other shapes, for each of `LENGTHS`. Gives nothing where they cannot be foretold. */
export function costsOf(fit: Fit, shapes: Shapes): number[] | undefined {
  const costs = LENGTHS.map((length) => fit.costWith(shapes, length));
  return costs.every((cost) => cost !== undefined) ? costs : undefined;
}

/** From what is freed for each of `LENGTHS`. */
export function savingOf(freed: readonly (readonly number[])[]): Saving {
  const sum = (pick: (each: readonly number[]) => number): number =>
    Math.round(freed.reduce((total, each) => total + pick(each), 0)) || 0;
  return {
    bytes: sum(([likely = 0]) => likely),
    least: sum((each) => Math.min(...each)),
    most: sum((each) => Math.max(...each)),
  };
}

export class Prices implements HeapPrices {
  private readonly byStruct = new Map<string, Set<Priced>>();
  private readonly ranked = new Map<string, Shape>();

  /** `instances` has the struct that each row gives the size of. */
  constructor(
    holdings: readonly Holding[],
    instances: Iterable<{ struct: Struct; sizer: Sizer }>,
    siteOf: SiteOf,
  ) {
    const known = new Map<Type, Tree>();
    const treeOf = (type: Type, sizer: Sizer): Tree => {
      const core = sizer.resolver.underlying(type);
      return remembered(known, core, (): Tree => {
        const sized = sizer.shapeOf(type);
        if (isUnknown(sized)) return { shape: NO_SHAPE };
        const shape = { size: sized.size, align: sized.align, pointerBytes: sized.pointerBytes };
        if (core.kind === 'array')
          return {
            shape,
            array: { element: treeOf(core.element(), sizer), length: sizer.lengthOf(core) ?? 0 },
          };
        if (core.kind !== 'struct') return { shape };
        const site = siteOf(core);
        return {
          shape,
          key: site && keyOf(site.declaration.file.path, site.id),
          fields: sizer
            .layoutOf(core)
            .fields.map((field) => ({ name: field.name.name, tree: treeOf(field.type, sizer) })),
        };
      });
    };
    for (const { struct, sizer } of instances) {
      const { key, shape } = treeOf(struct, sizer);
      if (key) this.ranked.set(key, shape);
    }
    for (const { fit, block, bytes, sizer, owner } of holdings) {
      const priced: Priced = {
        fit,
        block,
        bytes,
        wordSize: sizer.wordSize,
        trees: new Map(fit.parts.map((type) => [type, treeOf(type, sizer)])),
        owner: owner && { key: keyOf(owner.site.declaration.file.path, owner.site.id), field: owner.field },
      };
      const inside = new Set(priced.trees.values());
      for (const { array, fields = [] } of inside) {
        if (array) inside.add(array.element);
        for (const { tree } of fields) inside.add(tree);
      }
      for (const key of [priced.owner?.key, ...Array.from(inside, (tree) => tree.key)])
        if (key) remembered(this.byStruct, key, () => new Set<Priced>()).add(priced);
    }
  }

  shapeOf(path: string, id: string): Shape | undefined {
    return this.ranked.get(keyOf(path, id));
  }

  freedBy(all: readonly StructChange[]): Saving {
    const changes = new Map(all.map((change) => [keyOf(change.path, change.id), change]));
    const shapes = new Map<Tree, Shape>();
    const shapeOf = (tree: Tree): Shape =>
      remembered(shapes, tree, () => this.layOut(tree, changes, shapeOf));
    const touched = new Set([...changes.keys()].flatMap((key) => [...(this.byStruct.get(key) ?? [])]));
    return savingOf(
      Array.from(touched, ({ fit, block, bytes, wordSize, trees, owner }) => {
        if (owner && changes.get(owner.key)?.goneFields?.includes(owner.field)) return [bytes];
        const costs = costsOf(fit, {
          wordSize,
          shapeOf: (type) => shapeOf(trees.get(type) ?? { shape: NO_SHAPE }),
        });
        return (costs ?? [block]).map((cost) => ((block - cost) * bytes) / block);
      }),
    );
  }

  private layOut(
    { shape, key = '', fields, array }: Tree,
    changes: ReadonlyMap<string, StructChange>,
    shapeOf: (tree: Tree) => Shape,
  ): Shape {
    if (array) return arrayShape(shapeOf(array.element), array.length);
    if (!fields) return shape;
    const change = changes.get(key);
    // The shape is for one instance of a generic struct, and says nothing of the others.
    if (change?.shape && this.ranked.get(key)?.size === shape.size) return change.shape;
    const kept = fields.filter(({ name }) => !change?.goneFields?.includes(name));
    const placed = place(kept.map(({ tree }) => shapeOf(tree)));
    const isForced = shape.align > largestAlign(fields.map(({ tree }) => tree.shape));
    return isForced ? { ...placed, align: shape.align } : placed;
  }
}
