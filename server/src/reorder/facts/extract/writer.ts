// Collects the facts of one file, and turns its types into terms.
import { remembered } from '../../../collections';
import { Package } from '../../../packages/package';
import type { SourceFile } from '../../../syntax/source-file';
import type { Expressions } from '../../../types/expressions';
import type { Type } from '../../../types/type';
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
import { structKey, typeKey, typeParamNode } from '../keys';
import { DEEPEST_TYPE, type Traits } from './traits';

export type Nodes = readonly NodeId[];
export const NO_NODES: Nodes = [];

const OPAQUE: Term = ['basic', ''];

export class Writer {
  readonly facts: Facts;
  private readonly nodeIds = new Map<string, NodeId>();
  private readonly calleeIds = new Map<string, number>();
  private readonly termIds = new Map<string | Type, TermId>();

  constructor(
    readonly file: SourceFile,
    /** Changes while a declaration is typed for another target. */
    public traits: Traits,
  ) {
    this.facts = emptyFacts(file.path);
  }

  get expressions(): Expressions {
    return this.traits.expressions;
  }

  node(name?: string): NodeId {
    let node = name ? this.nodeIds.get(name) : undefined;
    if (node !== undefined) return node;
    node = this.facts.nodes.push(name ?? '') - 1;
    if (name) this.nodeIds.set(name, node);
    return node;
  }

  callee(key: string): number {
    return remembered(this.calleeIds, key, () => this.facts.callees.push(key) - 1);
  }

  flow(kind: 'copy' | 'share' | 'store' | 'widen', from: Nodes, to: NodeId, at: At = 0): void {
    for (const node of from) if (node !== to) this.facts.flows.push([kind, node, to, at]);
  }

  merge(nodes: Nodes, kind: 'copy' | 'share' = 'copy'): NodeId {
    if (nodes.length < 2) return nodes[0] ?? NONE;
    const merged = this.node();
    this.flow(kind, nodes, merged);
    return merged;
  }

  widened(errors: Nodes): Nodes {
    if (errors.length === 0) return NO_NODES;
    const to = this.node();
    this.flow('widen', errors, to);
    return [to];
  }

  step(step: Step, detail: string | TermId, from: Nodes, at: At = 0): Nodes {
    if (from.length === 0) return NO_NODES;
    const to = this.node();
    this.facts.flows.push(['step', step, detail, this.merge(from), to, at]);
    return [to];
  }

  box(term: TermId, contents: Nodes, at: At, holder = NONE): Nodes {
    const to = this.node();
    this.facts.flows.push(['box', term, this.merge(contents, 'share'), holder, to, at]);
    return [to];
  }

  token(kind: 'func' | 'address', key: string, at: At): Nodes {
    const to = this.node();
    this.facts.flows.push([kind, key, to, at]);
    return [to];
  }

  use(exposure: ExposureName, nodes: Nodes, at: At, unlessCalled = NONE): void {
    for (const node of nodes) this.facts.flows.push(['use', exposure, node, unlessCalled, at]);
  }

  /** The token of a type alone, or all that a type parameter stands for. */
  typeToken(type: Type, at: At): Nodes {
    if (type.kind === 'typeParam') return [this.node(typeParamNode(type.binding, type.env.declaration))];
    return this.traits.isInert(type) ? NO_NODES : this.box(this.term(type), NO_NODES, at);
  }

  term(type: Type, depth = 0): TermId {
    if (depth > DEEPEST_TYPE) return this.intern(OPAQUE);
    return remembered(this.termIds, type, () => this.intern(this.describe(type, depth + 1)));
  }

  intern(term: Term): TermId {
    return remembered(this.termIds, term.join(' '), () => this.facts.terms.push(term) - 1);
  }

  private describe(type: Type, depth: number): Term {
    const terms = (types: readonly Type[]): TermId[] => types.map((part) => this.term(part, depth));
    switch (type.kind) {
      case 'named': {
        const name = this.traits.standardName(type);
        if (name === 'reflect.Type') return ['basic', name];
        // Like an interface, a reflect.Value shows what it holds.
        if (name === 'reflect.Value') return ['interface', ''];
        if (this.expressions.resolver.underlying(type).kind === 'interface')
          return ['interface', this.traits.methodsOf(type).join(' ')];
        return [
          'named',
          typeKey(type.binding, type.env.declaration),
          ...terms(type.args.map((arg) => arg())),
        ];
      }
      case 'interface':
        return ['interface', this.traits.methodsOf(type).join(' ')];
      case 'struct':
        return type.node.binding || type.node.fields.length > 0
          ? ['struct', structKey(type.node, type.env.declaration)]
          : OPAQUE;
      case 'typeParam':
        return ['param', typeParamNode(type.binding, type.env.declaration)];
      case 'func':
        return ['func', `${type.signature.params.length}`, ...terms(this.traits.signatureOf(type))];
      case 'map':
        return ['map', '', ...terms([type.key(), type.element()])];
      case 'basic':
        return ['basic', type.name];
      case 'unknown':
        return ['interface', ''];
      case 'tuple':
        return OPAQUE;
      default:
        return [type.kind, '', ...terms([type.element()])];
    }
  }

  /** The term for a value whose type cannot be worked out. */
  unknownTerm(): TermId {
    const { loader } = this.expressions.resolver;
    const imported = this.file.header.imports.map(({ path }) => loader.importPackage(path, this.file));
    const folders = imported.flatMap((found) => (found instanceof Package && found.folder) || []);
    return this.intern(['unknown', [this.file.folder, ...folders].join('\n')]);
  }
}
