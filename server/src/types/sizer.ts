// Types to sizes, for one target.
import { type Architecture, architecture } from '../layout/architectures';
import { arrayShape, place, type Shape } from '../layout/shape';
import type { Expr, FieldDeclaration, FieldName, StructType, TypeBinding } from '../syntax/ast';
import { MAX_NESTING } from '../syntax/limits';
import { SYNTAX_ERROR } from '../syntax/parse';
import { Constants, type Measures } from './constants';
import type { Expressions } from './expressions';
import type { KeptShapes } from './kept-shapes';
import { OffHeap } from './off-heap';
import { basicShape } from './predeclared';
import { type Resolver, TOO_DEEP } from './resolver';
import { forcedAlign, unreadVector, whyNotAsDeclared } from './standard-types';
import {
  type ArrayOf,
  type Env,
  isUnknown,
  type Named,
  type Pointer,
  type Struct,
  type Type,
  unknown,
  type Unknown,
} from './type';

export interface Sized extends Shape {
  /** Part of it comes from the standard library. */
  usesLibrary: boolean;
  /** A pointer to an incomplete C type is no pointer to the collector, and only C can tell which those are. */
  hasUncertainPointers: boolean;
  /** The bytes that no field uses, at any depth. */
  padding?: number;
}

export class FieldLayout {
  /** Absent from the first unknown field on. */
  offset: number | undefined;

  constructor(
    readonly declaration: FieldDeclaration,
    readonly name: FieldName,
    readonly shape: Sized | Unknown,
    private readonly typeOf: (field: FieldDeclaration) => Type,
  ) {}

  /** A shape that outlasts an edit needs none. */
  get type(): Type {
    return this.typeOf(this.declaration);
  }
}

export interface StructLayout {
  fields: FieldLayout[];
  shape: Sized | Unknown;
}

/** Field orders to assume instead of the written ones. */
export type Orders = ReadonlyMap<StructType, readonly FieldDeclaration[]>;

/** Definitions to assume instead of the written ones. */
export type Definitions = ReadonlyMap<TypeBinding, Type>;

/** Generic types can have exponentially many distinct instances inside them. */
const MOST_INSTANCES = 20_000;
const TOO_MANY_INSTANCES: Unknown = {
  kind: 'unknown',
  reason: `it holds more than ${MOST_INSTANCES} generic instances`,
  isTransient: true,
};
const RECURSIVE = unknown('the type contains itself');

export class Sizer implements Measures {
  readonly architecture: Architecture;
  readonly wordSize: number;
  readonly resolver: Resolver;
  readonly offHeap: OffHeap;
  readonly constants: Constants;
  private readonly shapes = new Map<Type, Sized | Unknown>();
  private readonly layouts = new Map<Struct, StructLayout>();
  /** Generic types that used up much of the limit are not tried again. */
  private readonly explosive = new Set<TypeBinding>();
  private depth = 0;
  private instancesSized = 0;

  constructor(
    readonly expressions: Expressions,
    private readonly orders?: Orders,
    private readonly kept?: KeptShapes,
    private readonly definitions?: Definitions,
  ) {
    this.resolver = expressions.resolver;
    this.architecture = architecture(this.resolver.loader.target.arch);
    this.wordSize = this.architecture.wordSize;
    this.offHeap = new OffHeap(this.resolver);
    this.constants = new Constants(expressions, this);
  }

  shapeOf(type: Type): Sized | Unknown {
    const cached = this.shapes.get(type);
    if (cached) return cached;
    if (this.depth === 0) this.instancesSized = 0;
    if (this.depth > MAX_NESTING * 2) return TOO_DEEP;
    const generic = type.kind === 'named' && type.args.length > 0 ? type.binding : undefined;
    const sizedBefore = this.instancesSized;
    if (generic && (this.explosive.has(generic) || ++this.instancesSized > MOST_INSTANCES))
      return TOO_MANY_INSTANCES;
    this.shapes.set(type, RECURSIVE);
    this.depth++;
    const shape = this.measure(type);
    this.depth--;
    if (generic && shape === TOO_MANY_INSTANCES && this.instancesSized - sizedBefore > MOST_INSTANCES / 4)
      this.explosive.add(generic);
    if (isUnknown(shape) && shape.isTransient) this.shapes.delete(type);
    else this.shapes.set(type, shape);
    return shape;
  }

  layoutOf(struct: Struct): StructLayout {
    const known = this.layouts.get(struct);
    if (known) return known;
    const layout = this.layOut(struct);
    // Orders are added as a fix goes on, and what is unknown may be so only on this way in.
    if (!this.orders && !isUnknown(layout.shape)) this.layouts.set(struct, layout);
    return layout;
  }

  private layOut(struct: Struct): StructLayout {
    const misleading = whyNotAsDeclared(struct, this.resolver);
    if (misleading) return { fields: [], shape: misleading };
    const fields = this.fieldsOf(struct);
    const blocker = fields.find(({ shape }) => isUnknown(shape));
    const shapes = fields.slice(0, blocker && fields.indexOf(blocker)).map(({ shape }) => shape as Sized);
    const placed = place(shapes);
    fields.forEach((field, index) => (field.offset = placed.offsets[index]));
    // The first field is at 0 whatever its alignment.
    if (fields[0]) fields[0].offset = 0;
    if (struct.node.isBroken) {
      return {
        fields,
        shape: unknown(
          `${struct.node.name} is not understood: ${struct.env.declaration.parsed.problem ?? SYNTAX_ERROR}`,
        ),
      };
    }
    if (blocker) return { fields, shape: blocker.shape };
    const tooFar = shapes.findIndex(
      (shape, index) => (placed.offsets[index] ?? 0) + shape.size >= this.architecture.structLimit,
    );
    if (tooFar >= 0) {
      fields.slice(tooFar + 1).forEach((field) => (field.offset = undefined));
      return { fields, shape: this.tooLarge() };
    }
    const { size, align, pointerBytes } = placed;
    const usesLibrary =
      this.resolver.packageOf(struct.env).isStandard || shapes.some((shape) => shape.usesLibrary);
    const hasUncertainPointers =
      shapes.findLast((shape) => shape.pointerBytes > 0)?.hasUncertainPointers ?? false;
    return {
      fields,
      shape: {
        size,
        align: Math.max(align, forcedAlign(struct, this.resolver)),
        pointerBytes,
        usesLibrary,
        hasUncertainPointers,
        padding: shapes.reduce((rest, shape) => rest - shape.size + (shape.padding ?? 0), size),
      },
    };
  }

  offsetOf(struct: Struct, fieldName: string): number | Unknown {
    const shape = this.shapeOf(struct);
    return isUnknown(shape)
      ? shape
      : (this.layoutOf(struct).fields.find(({ name }) => name.name === fieldName)?.offset ?? RECURSIVE);
  }

  /** The value of an expression that could be an array's length. */
  constantCount(length: Expr, env: Env): number | undefined {
    return this.lengthOf({ node: { ...length, kind: 'array', length, element: length }, env });
  }

  lengthOf(array: Omit<ArrayOf, 'kind' | 'element'>): number | undefined {
    const count = this.constants.lengthOf(array);
    return isUnknown(count) ? undefined : count.length;
  }

  private fieldsOf(struct: Struct): FieldLayout[] {
    const { node, env } = struct;
    // Beside cgo, a pointer's shape depends on what it points to, and that may be this struct.
    const kept = this.kept?.covers(struct) && !this.offHeap.mayStartIn(env) ? this.kept : undefined;
    const earlier = kept?.fieldsOf(struct);
    const typeOf = ({ type }: FieldDeclaration): Type => this.resolver.resolve(type, env);
    let limitHit: Unknown | undefined;
    const fields: FieldLayout[] = [];
    for (const declaration of this.orders?.get(node) ?? node.fields) {
      // Nothing about a limit is remembered, so going on after one could take exponential time.
      const shape = limitHit ?? earlier?.get(declaration.typeText) ?? this.shapeOf(typeOf(declaration));
      if (this.depth > 0 && isUnknown(shape) && shape.isTransient) limitHit = shape;
      for (const name of declaration.names) fields.push(new FieldLayout(declaration, name, shape, typeOf));
    }
    kept?.keep(struct, fields);
    return fields;
  }

  private measure(type: Type): Sized | Unknown {
    switch (type.kind) {
      case 'unknown':
        return unreadVector(type, this.resolver) ?? type;
      case 'named':
        return this.measureNamed(type);
      case 'struct':
        return this.layoutOf(type).shape;
      case 'array':
        return this.measureArray(type);
      case 'basic': {
        const shape = basicShape(type.name, this.wordSize);
        return shape
          ? { ...shape, usesLibrary: false, hasUncertainPointers: false }
          : unknown(`${type.name} has no size`);
      }
      case 'pointer':
        return this.measurePointer(type);
      case 'slice':
        return this.words(3, 1);
      case 'interface':
        return this.words(2, 2);
      case 'map':
      case 'chan':
      case 'func':
        return this.words(1, 1);
      case 'typeParam':
        return unknown(`it depends on the type parameter ${type.binding.name}`);
      case 'tuple':
        return unknown('this is not a single value');
    }
  }

  private words(count: number, pointerWords: number): Sized {
    const { wordSize } = this;
    return {
      size: count * wordSize,
      align: wordSize,
      pointerBytes: pointerWords * wordSize,
      usesLibrary: false,
      hasUncertainPointers: false,
    };
  }

  private measureNamed(type: Named): Sized | Unknown {
    const kept =
      type.binding.typeParams.length === 0 && !type.binding.isLocal ? this.kept?.standard : undefined;
    const known = kept?.get(type.binding);
    if (known) return known;
    const defined = this.shapeOf(this.definitions?.get(type.binding) ?? this.resolver.definitionOf(type));
    if (defined === RECURSIVE) return unknown(`${type.binding.name} contains itself`);
    if (isUnknown(defined)) return defined;
    const { isStandard } = this.resolver.packageOf(type.env);
    const shape = isStandard ? { ...defined, usesLibrary: true } : defined;
    if (isStandard) kept?.set(type.binding, shape);
    return shape;
  }

  private measureArray(type: ArrayOf): Sized | Unknown {
    const count = this.constants.lengthOf(type);
    if (isUnknown(count)) return count;
    const element = this.shapeOf(type.element());
    if (isUnknown(element)) return element;
    const shape = arrayShape(element, count.length);
    if (shape.size >= this.architecture.arrayLimit) return this.tooLarge();
    const padding = (element.padding ?? 0) * count.length;
    return { ...element, ...shape, usesLibrary: element.usesLibrary || count.usesLibrary, padding };
  }

  private measurePointer(pointer: Pointer): Sized {
    const isOffHeap = this.offHeap.isPointedToBy(pointer);
    const shape = this.words(1, isOffHeap ? 0 : 1);
    shape.hasUncertainPointers = isOffHeap === undefined;
    return shape;
  }

  private tooLarge(): Unknown {
    return unknown(`the type is too large for ${this.architecture.name}, and the compiler rejects it`);
  }
}
