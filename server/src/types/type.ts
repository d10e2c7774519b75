// Go types. Their parts are lazy: a pointer's size needs nothing of what it points to.
import type {
  ArrayType,
  Expr,
  InterfaceType,
  Signature,
  StructType,
  TypeBinding,
  TypeParamBinding,
  VarBinding,
} from '../syntax/ast';
import type { Declaration } from '../syntax/source-file';

export type LazyType = () => Type;

/** Where an expression stands, and what the type parameters around it are bound to. */
export interface Env {
  declaration: Declaration;
  args?: ReadonlyMap<TypeParamBinding, LazyType>;
  /** Within a constant's value. */
  iota?: number;
  /** What the expressions seen here denote, as types and as values. */
  denoted: Map<Expr, Type>;
  valued: Map<Expr | VarBinding, Type> | undefined;
}

export interface Named {
  kind: 'named';
  binding: TypeBinding;
  env: Env;
  args: readonly LazyType[];
  /** Kept here by the resolver, once it is known. */
  underlying: Type | undefined;
}

export interface Struct {
  kind: 'struct';
  node: StructType;
  env: Env;
}

export interface ArrayOf {
  kind: 'array';
  element: LazyType;
  node: ArrayType;
  env: Env;
  /** The keys of the literal that gives `[...]T` its length. */
  keys?: readonly (Expr | undefined)[];
}

export interface Pointer {
  kind: 'pointer';
  element: LazyType;
  /** The element as the source names it, and where. */
  written?: Expr;
  env?: Env;
}

export interface Func {
  kind: 'func';
  signature: Signature;
  env: Env;
  /** Those still to be inferred. */
  typeParams: readonly TypeParamBinding[];
}

export interface Interface {
  kind: 'interface';
  /** Absent for the predeclared ones. */
  source?: { node: InterfaceType; env: Env };
  isError?: boolean;
}

export interface Unknown {
  kind: 'unknown';
  reason: string;
  /** Set where the value comes from a package that cannot be read. */
  importPath?: string;
  /** A limit was hit, which a question asked from elsewhere might not hit. */
  isTransient?: boolean;
}

export type Type =
  | Named
  | Struct
  | ArrayOf
  | Func
  | Interface
  | Unknown
  | { kind: 'basic'; name: string }
  | Pointer
  | { kind: 'slice' | 'chan'; element: LazyType }
  | { kind: 'map'; key: LazyType; element: LazyType }
  | { kind: 'typeParam'; binding: TypeParamBinding; env: Env }
  | { kind: 'tuple'; types: Type[] };

export function newEnv(declaration: Declaration, args?: Env['args']): Env {
  return { declaration, args, denoted: new Map(), valued: undefined };
}

export function unknown(reason: string, importPath?: string): Unknown {
  return { kind: 'unknown', reason, importPath };
}

export function isUnknown<T extends object>(value: T | Unknown): value is Unknown {
  return (value as Partial<Unknown>).kind === 'unknown';
}

export function pointerTo(type: Type): Type {
  return { kind: 'pointer', element: () => type };
}
