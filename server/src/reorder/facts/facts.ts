// What is known of one file, as plain data. `extract/` makes it, `store/` keeps it, and `solve/` joins the facts of
// all files in one graph, as in Variable Type Analysis. The code cites these rules by number.
//
// 1. Interface values, function values and type parameters are followed through the workspace. What enters a function
//    through a parameter goes back only to its own call, and each instance of a generic type keeps its own contents.
// 2. A value that goes where it is not followed has escaped: as an argument, a receiver, a store into a foreign field,
//    the result of a callback, or a panic. Its struct is `unsure`.
// 3. Dependencies and the standard library are not followed, and neither is syntax or a type that is not understood.
// 4. One table says more of a function, by its exact import path: it is blind, a container or an observer.
// 5. An escape exposes the value, what it holds by value, what its exported fields point to, and what its methods give
//    back. It exposes all that is reachable where it goes to cgo, the kernel or a dumper, or where reflect takes a field
//    and then what that points to.
// 6. reflect is not simulated. A value that enters it has escaped, unless only blind methods are called on it.
// 7. An address that is cast to another type, moved, passed on as a number or made the start of a slice pins its struct,
//    also where it is the address of a field.
// 8. `pinned` is for a use that is certain. One that is reached through a place that many types share is `unsure`, and
//    so is a `pinned` or `visible` one that is reached by a guess.
// 9. A struct that another module can write without keys is `visible`.
//
// A value of a known type needs no following: wherever it is used, its type says what it is. So only *open* values
// have nodes: interfaces, type parameters, functions, unsafe.Pointer, uintptr, reflect's values and types, pointers
// to 64-bit integers, and containers of these. A container shares one node with its contents.
//
// A node is a parameter, result, field, package variable or type parameter, or else private to its file. It holds
// *labels*: a dynamic type, a function, or the address of a field. Where the dynamic type is open itself, as `[]any`
// is, the label also names the node with its contents.
import type { Span } from '../../syntax/scanner';
import type { Cause } from '../reason';
import type { ExposureName } from './exposures';
import type { Slot } from './keys';

/** Indexes into `Facts.nodes` and `Facts.terms`. */
export type NodeId = number;
export type TermId = number;
export const NONE = -1;

/** A span in the file as one number; 0 where a flow has no place worth showing. */
export type At = number;
const LONGEST_SPAN = 1024;

export function packSpan({ start, end }: Span, origin = 0): At {
  return (origin + start) * LONGEST_SPAN + Math.min(end - start, LONGEST_SPAN - 1);
}

export function unpackSpan(at: At): Span {
  const start = Math.floor(at / LONGEST_SPAN);
  return { start, end: start + (at % LONGEST_SPAN) };
}

/**
 * A type. The name is the key of a `named` or a `struct`, the node of a `param`, the methods of an `interface`,
 * the length of an `array`, and the number of parameters of a `func`.
 */
export type Term = [kind: TermKind, name: string, ...parts: TermId[]];
export type TermKind =
  | ('basic' | 'named' | 'struct' | 'param' | 'interface' | 'func')
  | ('pointer' | 'slice' | 'array' | 'chan' | 'map');
/** The basic term in which a key of a `sync.Map` is wrapped, so that it does not pass for a value. */
export const MAP_KEY = 'key';
/** The basic term that stands for the values of a context that is put into an `any`. */
export const CONTEXT = 'context';
/** In a list of methods, this follows one that fmt or an encoder may not call, as `Error() error`. */
export const UNRELIABLE = '?';

/** `among` says whose methods count: `followed` where the table speaks for others, and `own` where none can exist. */
export type MethodStep = [kind: 'method', name: string, among: 'all' | 'followed' | 'own'];

/** What makes other labels of those that pass. */
export type Step =
  | [kind: 'implements', methods: string]
  /** Drops the functions of other types. */
  | [kind: 'signature', type: TermId]
  /** Drops the types that surely take this case of a type switch. */
  | [kind: 'except', type: TermId]
  /** The contents of the values of this type, or with `NONE` of any. */
  | [kind: 'assert', type: TermId]
  | [kind: 'cast', type: TermId]
  | MethodStep
  | [kind: 'mark', marks: number];

/** Joins a node to a parameter or a result of the function that is called. `typed` is an interface with methods. */
export type Port = [slot: Slot, node: NodeId, kind?: 'container' | 'typed'];

/** For a `call`, `callee` is an index into `Facts.callees`. An `invoke` calls the functions in a node. */
export type CallFact = [kind: 'call' | 'invoke', callee: number, ports: Port[], at: At];

export type Flow =
  /** `share` makes two containers one, so that a `store` into the second reaches the first. */
  | [kind: 'copy' | 'share' | 'store', from: NodeId, to: NodeId, at: At]
  /** `holder` is the struct around a field that an unsafe pointer points to. */
  | [kind: 'box', type: TermId, contents: NodeId, holder: TermId, to: NodeId, at: At]
  | [kind: 'func' | 'address', key: string, signature: TermId, to: NodeId, at: At]
  | [kind: 'step', step: Step, from: NodeId, to: NodeId, at: At]
  | [kind: 'use', exposure: ExposureName, node: NodeId, at: At]
  | CallFact;

export interface FieldFact {
  name: string;
  type: TermId;
  at: At;
  tag?: string;
  isEmbedded?: boolean;
  /** What it holds is among the contents of its struct, which is an instance of a generic one. */
  isOfInstance?: boolean;
  /** Those of an embedded type of another module. */
  methods?: string;
  /** The 64-bit fields of another module's struct in it, which that module may use atomically or surely does. */
  operands?: [field: string, isCertain: boolean][];
}

export interface StructFact {
  key: string;
  name: string;
  at: At;
  fields: FieldFact[];
  isAnonymous?: boolean;
  /** Set where it is written only in a literal in this function, so that only a value can get out. */
  privateTo?: string;
}

export interface TypeFact {
  key: string;
  definition: TermId;
  /** Another module can name it. */
  isImportable?: boolean;
}

export interface MethodFact {
  owner: string;
  name: string;
  isOnPointer: boolean;
  /** Of an exported method, which reflect can find. */
  signature: TermId;
  /** No other module can write its name or its signature. */
  isOwnOnly?: boolean;
  /** It has the name of a method that fmt or an encoder would call, and perhaps another signature. */
  isUnreliable?: boolean;
  /** Some builds have the type without it. */
  isOptional?: boolean;
}

export interface Facts {
  path: string;
  /** By name; a private one has none. */
  nodes: string[];
  terms: Term[];
  /** The keys of functions. */
  callees: string[];
  flows: Flow[];
  structs: StructFact[];
  types: TypeFact[];
  methods: MethodFact[];
  /** The methods of the types of other modules that are put into an interface with something of ours in them. */
  foreign: Record<string, string>;
  /** The unkeyed ones. `starts` are where the keys go. */
  literals: { struct: string; at: At; names: string[]; starts: number[] }[];
  /** Reasons that need no graph. */
  holds: { struct: string; cause: Cause; at: At }[];
  /** The words of text that is not understood, any of which may name a struct. Without words, it may name any. */
  unread: { words?: string[]; cause: Cause; at: At }[];
  /** The elements of slice and array types. An array that is a field has no place: its struct answers for it. */
  repeated: { element: TermId; at: At }[];
  /** The nodes of the fields whose address is taken, and of those that atomic functions of any width are called on. */
  addressed: string[];
  atomics: string[];
  /** Where a generic type or function gets arguments. `owner` is the generic one whose parameters they may name. */
  instances: { key: string; owner: string; at: At }[];
  hasSyntaxError: boolean;
}

export function emptyFacts(path: string): Facts {
  const graph = { nodes: [], terms: [], callees: [], flows: [], addressed: [], atomics: [] };
  const declared = { structs: [], types: [], methods: [], foreign: {}, instances: [], repeated: [] };
  return { path, ...graph, ...declared, literals: [], holds: [], unread: [], hasSyntaxError: false };
}
