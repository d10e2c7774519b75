// What is known of one file, as plain data. `extract/` makes it, `store/` keeps it, and `solve/` joins the facts of
// all files in one graph.
//
// A value of a known type needs no following: wherever it is used, its type says what it is. So only *open* values
// have nodes: interfaces, type parameters, functions, unsafe.Pointer, uintptr, reflect's values and types, pointers
// to 64-bit integers, and containers of these. A container shares one node with its contents.
//
// A node is a parameter, result, field, package variable, type parameter or context key, or else private to its
// file. It holds *tokens*: a type that was put into an interface, a function, or the address of a field. Where
// the type is open itself, as `[]any` is, the token has a *slot*: the node with its contents.
import type { Span } from '../../syntax/scanner';
import type { Cause } from '../reason';
import type { ExposureName } from './exposures';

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
 * the number of parameters of a `func`, and for an `unknown` the folders whose structs it could be.
 */
export type Term = [kind: TermKind, name: string, ...parts: TermId[]];
/** The basic term in which a key of a `sync.Map` is wrapped, so that it does not pass for a value. */
export const MAP_KEY = 'key';
/** Among the methods of an interface, one of these follows the name of a namesake. */
export const NAMESAKE_MARKS = { surely: '!', perhaps: '?' };
export type TermKind =
  | ('basic' | 'named' | 'struct' | 'param' | 'interface' | 'func' | 'unknown')
  | ('pointer' | 'slice' | 'array' | 'chan' | 'map');

/** What makes other tokens of those that pass. The detail is in brackets. */
export type Step =
  | 'implements' // keeps the types that have [these methods]
  | 'unbox' // the contents of the types like [this term]
  | 'method' // the function that is [this method], or every exported one
  | 'except' // drops the types that are or implement [this term]
  | 'hides' // gives nothing: a library's wrapper may stand for these types, and take another case than they do
  | 'mode' // marks a token as printed with [this verb]
  | 'output' // marks it as the text that [this exposure] made of it
  | 'cast' // an unsafe conversion to [this term]
  | 'field' // reflect: [this field], every field, or with `...` the promoted ones too
  | 'element' // reflect: what [these kinds] hold
  | 'key' // reflect: a map's keys
  | 'wrap' // reflect: [this kind] of it, such as a pointer
  | 'make' // reflect: a new value of it, with a slot if it needs one
  | 'signature' // reflect: a function's parameters [in], its results [out], or the [first] of those
  | 'value' // reflect: what `Interface` gives
  | 'converts' // reflect: these tokens may be converted to the other node's
  | 'meets' // reflect: the other node's tokens must be assignable to these
  | 'set'; // reflect: the other node's tokens are stored into these tokens' slots

export type CallFact = [
  kind: 'call' | 'invoke',
  /** For a `call`, an index into `Facts.callees`. An `invoke` calls the functions in a node. */
  callee: number,
  args: NodeId[],
  results: NodeId[],
  typeArgs: NodeId[],
  at: At,
];

export type Flow =
  /** `share` makes two containers one, so that a `store` into the second reaches the first. `widen` copies errors, as into an `any`. */
  | [kind: 'copy' | 'share' | 'store' | 'widen', from: NodeId, to: NodeId, at: At]
  /** `holder` is the struct around a field that an unsafe pointer points to. */
  | [kind: 'box', type: TermId, slot: NodeId, holder: TermId, to: NodeId, at: At]
  | [kind: 'func' | 'address', key: string, to: NodeId, at: At]
  | [kind: 'step', step: Step, detail: string | TermId, from: NodeId, to: NodeId, at: At]
  | CallFact
  /** With `unlessCalled`, only if that node turns out to hold no function. */
  | [kind: 'use', exposure: ExposureName, node: NodeId, unlessCalled: NodeId, at: At]
  /** An `any` from another package, whose code has to be read to know what it holds. */
  | [kind: 'want', node: NodeId]
  /** The code that names this context key has to be read if the node matters. */
  | [kind: 'readers', key: string, node: NodeId];

export interface FieldFact {
  name: string;
  type: TermId;
  at: At;
  tag?: string;
  isEmbedded?: boolean;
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
  /** Its import path, where its methods are judged by name. */
  library?: string;
}

export interface MethodFact {
  owner: string;
  name: string;
  isOnPointer: boolean;
  /** Of an exported method, for reflect and templates. */
  signature: TermId;
  /** It has the name of a method that fmt or an encoder would call, and another signature. */
  namesake?: 'surely' | 'perhaps';
  /** Some builds have the type without it. */
  isOptional?: boolean;
}

export interface LiteralFact {
  struct: string;
  at: At;
  names: string[];
  /** Where each key goes. */
  starts: number[];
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
  /** The unkeyed ones. */
  literals: LiteralFact[];
  /** Reasons that need no graph. */
  holds: { struct: string; cause: Cause; at: At }[];
  /** The words of text that is not understood, any of which may name a struct. Without words, it may name any. */
  unread: { words?: string[]; cause: Cause; at: At }[];
  /** The elements of slice and array types. An array that is a field has no place: its struct answers for it. */
  repeated: { element: TermId; at: At }[];
  /** The nodes of the fields that atomic functions of any width are called on. */
  atomics: string[];
  /** Where a generic type or function gets arguments. `owner` is the generic one whose parameters they may name. */
  instances: { key: string; owner: string; at: At }[];
  hasSyntaxError: boolean;
  isDependency?: boolean;
}

export function emptyFacts(path: string): Facts {
  const lists = {
    nodes: [],
    terms: [],
    callees: [],
    flows: [],
    structs: [],
    types: [],
    methods: [],
    atomics: [],
    instances: [],
  };
  return { path, ...lists, literals: [], holds: [], unread: [], repeated: [], hasSyntaxError: false };
}
