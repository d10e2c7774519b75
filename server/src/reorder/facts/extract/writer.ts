// Collects the facts of one file, and turns its types into terms.
import { remembered } from '../../../collections';
import type { SourceFile } from '../../../syntax/source-file';
import type { ArrayOf, Struct, Type } from '../../../types/type';
import type { Cause } from '../../reason';
import type { ExposureName } from '../exposures';
import {
  type At,
  emptyFacts,
  type Facts,
  type NodeId,
  NONE,
  type Step,
  type Term,
  type TermId,
} from '../facts';
import { keyOfStruct, OUTSIDE, typeKey, typeParamNode } from '../keys';
import { DEEPEST_TYPE, type Traits } from './traits';

export type Nodes = readonly NodeId[];
export const NO_NODES: Nodes = [];

const OPAQUE: Term = ['basic', ''];

export class Writer {
  readonly facts: Facts;
  private readonly nodeIds = new Map<string, NodeId>();
  private readonly calleeIds = new Map<string, number>();
  private readonly termIds = new Map<string | Type, TermId>();

  /** `traits` changes while a declaration is typed for another target. */
  constructor(
    readonly file: SourceFile,
    public traits: Traits,
  ) {
    this.facts = emptyFacts(file.path);
  }

  node(name?: string): NodeId {
    const add = (): NodeId => this.facts.nodes.push(name ?? '') - 1;
    return name ? remembered(this.nodeIds, name, add) : add();
  }

  /** What goes there has escaped, and what comes from there may be anything. */
  get outside(): NodeId {
    return this.node(OUTSIDE);
  }

  callee(key: string): number {
    return remembered(this.calleeIds, key, () => this.facts.callees.push(key) - 1);
  }

  flow(kind: 'copy' | 'share' | 'store', from: Nodes, to: NodeId, at: At = 0): void {
    for (const node of from) if (node !== to) this.facts.flows.push([kind, node, to, at]);
  }

  merge(nodes: Nodes, kind: 'copy' | 'share' = 'copy'): NodeId {
    if (nodes.length < 2) return nodes[0] ?? NONE;
    const merged = this.node();
    this.flow(kind, nodes, merged);
    return merged;
  }

  step(step: Step, from: Nodes, at: At = 0): Nodes {
    if (from.length === 0) return NO_NODES;
    const to = this.node();
    this.facts.flows.push(['step', step, this.merge(from), to, at]);
    return [to];
  }

  box(term: TermId, contents: Nodes, at: At, holder = NONE): Nodes {
    const to = this.node();
    this.facts.flows.push(['box', term, this.merge(contents, 'share'), holder, to, at]);
    return [to];
  }

  label(kind: 'func' | 'address', key: string, at: At, signature?: Type): Nodes {
    const to = this.node();
    this.facts.flows.push([kind, key, signature ? this.term(signature) : NONE, to, at]);
    return [to];
  }

  /** The label of a type alone, or all that a type parameter stands for. */
  typeLabel(type: Type, at: At): Nodes {
    if (type.kind === 'typeParam') return [this.node(typeParamNode(type.binding, type.env.declaration))];
    const [isOpen, isWord] = [this.traits.isOpen(type), this.traits.holdsWords(type)];
    if (!isOpen && !isWord && this.traits.isInert(type)) return NO_NODES;
    // A pointer to a 64-bit word is open, and generic code may make one. Such a word is its own holder.
    const term = this.term(type);
    return this.box(term, isOpen || isWord ? [this.node()] : [], at, isWord ? term : NONE);
  }

  use(exposure: ExposureName, nodes: Nodes, at: At): void {
    for (const node of nodes) this.facts.flows.push(['use', exposure, node, at]);
  }

  hold(struct: Struct, cause: Cause, at: At): void {
    this.facts.holds.push({ struct: keyOfStruct(struct), cause, at });
  }

  term(type: Type, depth = 0): TermId {
    if (depth > DEEPEST_TYPE) return this.intern(OPAQUE);
    return remembered(this.termIds, type, () => this.intern(this.describe(type, depth + 1)));
  }

  intern(term: Term): TermId {
    return remembered(this.termIds, term.join(' '), () => this.facts.terms.push(term) - 1);
  }

  private describe(type: Type, depth: number): Term {
    const { traits } = this;
    const terms = (types: readonly Type[]): TermId[] => types.map((part) => this.term(part, depth));
    switch (type.kind) {
      case 'named': {
        const name = traits.standardName(type);
        if (name?.startsWith('reflect.') && traits.isOpen(type)) return ['basic', name];
        const underlying = traits.expressions.resolver.underlying(type);
        if (underlying.kind === 'interface') return ['interface', traits.methodsOf(type).join(' ')];
        const args = terms(type.args.map((arg) => arg()));
        // The fields of a type that is not followed are not known, so its arguments stand for them.
        const held = name === 'sync/atomic.Pointer' ? [this.intern(['pointer', '', ...args])] : args;
        return ['named', typeKey(type.binding, type.env.declaration), ...held];
      }
      case 'interface':
      case 'unknown':
        return ['interface', traits.methodsOf(type).join(' ')];
      case 'struct':
        return type.node.binding || type.node.fields.length > 0 ? ['struct', keyOfStruct(type)] : OPAQUE;
      case 'typeParam':
        return ['param', typeParamNode(type.binding, type.env.declaration)];
      case 'func':
        return ['func', `${type.signature.params.length}`, ...terms(traits.signatureOf(type))];
      case 'map':
        return ['map', '', ...terms([type.key(), type.element()])];
      case 'basic':
        return ['basic', type.name];
      case 'tuple':
        return OPAQUE;
      default:
        return [type.kind, type.kind === 'array' ? lengthOf(type) : '', ...terms([type.element()])];
    }
  }
}

/** As written, which is enough to tell that a cast keeps it. */
function lengthOf({ node: { length }, env: { declaration } }: ArrayOf): string {
  const text = length ? declaration.text.slice(length.start, length.end) : '';
  return length?.kind === 'int' ? text : `${text} ${declaration.file.folder}`;
}
