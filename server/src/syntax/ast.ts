// One declaration as plain data. Types and values share `Expr`, since syntax alone cannot tell them apart.
// Offsets count from the declaration's start, so a declaration that only moved is not parsed again.
import type { Span } from './scanner';

export interface Name extends Span {
  kind: 'name';
  name: string;
  /** What the name means, where that is declared inside the same declaration. */
  binding?: Binding;
  /** What a local may hold here. Absent where a closure mentions an outer one, since it may run at any time. */
  version?: Version;
}

export interface Selector extends Span {
  kind: 'selector';
  operand: Expr;
  name: string;
}

/** `a[i]`, or `T[A, B]`. */
export interface Index extends Span {
  kind: 'index';
  operand: Expr;
  args: Expr[];
}

/** A call or a conversion. */
export interface Call extends Span {
  kind: 'call';
  callee: Expr;
  args: Expr[];
  spreads: boolean;
}

/** Also a pointer type, and `~T`. */
export interface Unary extends Span {
  kind: 'unary';
  operator: string;
  operand: Expr;
}

export interface Binary extends Span {
  kind: 'binary';
  operator: string;
  left: Expr;
  right: Expr;
}

export interface Literal extends Span {
  kind: 'int' | 'float' | 'imaginary' | 'rune' | 'string';
  text: string;
}

export interface Element {
  /** Before any parenthesis around the value. */
  start: number;
  key?: Expr;
  value: Expr;
}

export interface Composite extends Span {
  kind: 'composite';
  type?: Expr;
  /** The literal that supplies the type where it is left out. */
  parent?: { literal: Composite; isKey: boolean };
  elements: Element[];
}

export interface Signature {
  params: VarBinding[];
  results: VarBinding[];
}

export interface FuncType extends Span, Signature {
  kind: 'func';
  isLiteral: boolean;
}

export interface Assertion extends Span {
  kind: 'assertion';
  operand: Expr;
  type: Expr;
}

export interface Slicing extends Span {
  kind: 'slicing';
  operand: Expr;
}

export interface ArrayType extends Span {
  kind: 'array';
  /** Absent in `[...]T`. */
  length?: Expr;
  element: Expr;
}

export interface ContainerType extends Span {
  kind: 'slice' | 'chan';
  element: Expr;
}

export interface MapType extends Span {
  kind: 'map';
  key: Expr;
  element: Expr;
}

export interface InterfaceMethod {
  name: string;
  signature: Signature;
}

export interface InterfaceType extends Span {
  kind: 'interface';
  methods: InterfaceMethod[];
  /** Each is a union of one or more terms. */
  embedded: Expr[][];
}

export interface FieldName extends Span {
  name: string;
}

/** One line of a struct: `a, b T`, or an embedded type with its implicit name. */
export interface FieldDeclaration extends Span {
  names: FieldName[];
  isEmbedded: boolean;
  type: Expr;
  typeText: string;
  tag?: string;
}

export interface StructType extends Span {
  kind: 'struct';
  openBrace: number;
  /** In a broken struct, those before the first error. */
  fields: FieldDeclaration[];
  isBroken: boolean;
  /** The declared name, or for an anonymous struct that of the field or variable it belongs to. */
  name: string;
  /** How many structs of that name stand before it in its declaration. */
  ordinal: number;
  binding?: TypeBinding;
  enclosing?: StructType;
}

export interface Bad extends Span {
  kind: 'bad';
}

export type Expr =
  | Name
  | Selector
  | Index
  | Call
  | Unary
  | Binary
  | Literal
  | Composite
  | FuncType
  | Assertion
  | Slicing
  | ArrayType
  | ContainerType
  | MapType
  | InterfaceType
  | StructType
  | Bad;

/** A value, one of several that an expression gives, or what ranging over it gives. */
export interface Source {
  expr: Expr;
  part: 'whole' | 'rangeKey' | 'rangeValue' | number;
}

/** A variable from its declaration or an assignment, to the next assignment in that scope or to the scope's end. */
export interface Version {
  /** What it starts with, and what is assigned in the scopes inside. */
  sources: Source[];
  /** It starts at the declaration, so it has a parameter's argument. */
  isFirst: boolean;
}

export interface Assignment {
  target: Expr | VarBinding;
  source: Source;
  /** The target is a channel, and the source goes into it. */
  isSend?: boolean;
}

export interface TypeBinding extends FieldName {
  kind: 'type';
  typeParams: TypeParamBinding[];
  type: Expr;
  isAlias: boolean;
  isLocal: boolean;
}

export interface TypeParamBinding {
  kind: 'typeParam';
  name: string;
  index: number;
  /** A union. Empty for a receiver's parameter, whose constraint stands with the type. */
  constraint: Expr[];
  /** The generic function or type, or the type of the receiver. */
  owner: string;
}

export interface ConstBinding {
  kind: 'const';
  name: string;
  type?: Expr;
  value?: Expr;
  iota: number;
}

export interface VarBinding {
  kind: 'var';
  name: string;
  role: 'local' | 'package' | 'parameter' | 'result';
  type?: Expr;
  source?: Source;
  isVariadic?: boolean;
  /** It is set by a closure, or where there is a `goto`, so its versions do not hold. */
  changesAnywhere?: boolean;
}

export interface FuncBinding extends Signature {
  kind: 'function';
  name: string;
  typeParams: TypeParamBinding[];
  receiver?: VarBinding;
}

export type Binding = TypeBinding | TypeParamBinding | ConstBinding | VarBinding | FuncBinding;

/** The types of a switch's cases, in order, and those of them whose cases do not lead to some place. */
export interface Exclusion {
  handled: readonly Expr[];
  gone: readonly Expr[];
}

export interface Parsed {
  /** What the declaration adds to its package. */
  bindings: Binding[];
  /** Every expression, parts before wholes. */
  nodes: Expr[];
  /** In source order, without `struct{}` that has no name. */
  structs: StructType[];
  /** Also initial values, returns, sends and range clauses. */
  assignments: Assignment[];
  /** Each `switch` that has a tag, with the values of its cases. */
  switches: { tag: Expr; values: Expr[] }[];
  /** Mentions of a variable in the default case of a type switch on it, or below one. */
  narrowed: { mention: Name; exclusion: Exclusion }[];
  /** Why the declaration is not understood in full. */
  problem?: string;
}

export function emptyParse(problem?: string): Parsed {
  return {
    bindings: [],
    nodes: [],
    structs: [],
    assignments: [],
    switches: [],
    narrowed: [],
    problem,
  };
}

const TYPE_LITERALS = new Set(['array', 'slice', 'chan', 'map', 'interface', 'struct']);

export function isTypeLiteral(expr: Expr): boolean {
  return expr.kind === 'func' ? !expr.isLiteral : TYPE_LITERALS.has(expr.kind);
}
