// Collects the facts of one file, and turns its types into terms.
import { remembered } from '../../../collections';
import { Package } from '../../../packages/package';
import type { SourceFile } from '../../../syntax/source-file';
import type { Expressions } from '../../../types/expressions';
import type { Named, Type } from '../../../types/type';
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
import { CONTAINERS, PLUMBING } from '../known-packages';

export type Nodes = readonly NodeId[];
export const NO_NODES: Nodes = [];

/** A `closed` value has no node. A `container` can be written to through a copy of it. */
export type Openness = 'closed' | 'interface' | 'container' | 'plain';

const DEEPEST_TYPE = 12;
const OPAQUE: Term = ['basic', ''];

export class Writer {
  readonly facts: Facts;
  private readonly nodeIds = new Map<string, NodeId>();
  private readonly termIds = new Map<string | Type, TermId>();
  private readonly opennesses = new Map<Type, Openness>();
  private readonly standardNames = new Map<Named, string>();
  private readonly methodLists = new Map<Type, string[]>();

  constructor(
    readonly file: SourceFile,
    /** Changes while a declaration is typed for another target. */
    public expressions: Expressions,
  ) {
    this.facts = emptyFacts(file.path);
  }

  node(name?: string): NodeId {
    let node = name ? this.nodeIds.get(name) : undefined;
    if (node !== undefined) return node;
    node = this.facts.nodes.push(name ?? '') - 1;
    if (name) this.nodeIds.set(name, node);
    return node;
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
    return this.isInert(type) ? NO_NODES : this.box(this.term(type), NO_NODES, at);
  }

  /** Whether a type leads to no struct and has no methods that are followed. */
  isInert(type: Type, depth = 0): boolean {
    if (type.kind === 'named') {
      const isBasic = this.expressions.resolver.underlying(type).kind === 'basic';
      const name = this.standardName(type);
      return name !== undefined && (isBasic || name.startsWith('testing.'));
    }
    if (!('element' in type) || depth > DEEPEST_TYPE) return type.kind === 'basic' || type.kind === 'tuple';
    return (
      this.isInert(type.element(), depth + 1) && (type.kind !== 'map' || this.isInert(type.key(), depth + 1))
    );
  }

  opennessOf(type: Type): Openness {
    if (type.kind === 'basic')
      return type.name === 'uintptr' || type.name === 'unsafe.Pointer' ? 'plain' : 'closed';
    let openness = this.opennesses.get(type);
    if (openness) return openness;
    // A type that is defined through itself is as open as the rest of it.
    this.opennesses.set(type, 'closed');
    this.opennesses.set(type, (openness = this.classify(type)));
    return openness;
  }

  isOpen(type: Type): boolean {
    return this.opennessOf(type) !== 'closed';
  }

  isAny(type: Type): boolean {
    return this.opennessOf(type) === 'interface' && this.methodsOf(type).length === 0;
  }

  /** Whether it is, or is an array of, what a 64-bit atomic function can work on. */
  holdsWords(type: Type): boolean {
    const core = this.expressions.members.core(type);
    const word = core.kind === 'array' ? this.expressions.members.core(core.element()) : core;
    return word.kind === 'basic' && word.name.endsWith('64') && word.name !== 'complex64';
  }

  methodsOf(type: Type): string[] {
    let methods = this.methodLists.get(type);
    if (!methods) this.methodLists.set(type, (methods = this.expressions.members.methodsRequiredBy(type)));
    return methods;
  }

  /** Such as `sync.Map`, for a type of the standard library as others see it. */
  standardName(type: Type): string | undefined {
    if (type.kind !== 'named' || type.env.declaration.file.folder === this.file.folder) return undefined;
    let name = this.standardNames.get(type);
    if (name === undefined) {
      const owner = this.expressions.resolver.packageOf(type.env);
      name = owner.isStandard ? `${owner.importPath}.${type.binding.name}` : '';
      this.standardNames.set(type, name);
    }
    return name || undefined;
  }

  term(type: Type, depth = 0): TermId {
    if (depth > DEEPEST_TYPE) return this.intern(OPAQUE);
    return remembered(this.termIds, type, () => this.intern(this.describe(type, depth + 1)));
  }

  intern(term: Term): TermId {
    return remembered(this.termIds, term.join(' '), () => this.facts.terms.push(term) - 1);
  }

  private classify(type: Type): Openness {
    switch (type.kind) {
      case 'named':
        return this.classifyNamed(type);
      case 'interface':
      case 'unknown':
        return 'interface';
      case 'typeParam':
        return 'container';
      case 'func':
        return this.signatureOf(type).some((part) => this.isOpen(part)) ? 'plain' : 'closed';
      case 'map':
        return this.isOpen(type.key()) || this.isOpen(type.element()) ? 'container' : 'closed';
      default:
        if (!('element' in type)) return 'closed';
        if (this.isOpen(type.element())) return 'container';
        return type.kind === 'pointer' && this.holdsWords(type.element()) ? 'plain' : 'closed';
    }
  }

  private classifyNamed(type: Named): Openness {
    const underlying = this.expressions.resolver.underlying(type);
    const name = this.standardName(type) ?? '';
    if (/^reflect\.(Value|Type|StructField|Method|MapIter|SelectCase)$/.test(name)) return 'plain';
    if (name.startsWith('testing.') || (this.facts.isDependency && PLUMBING.test(name))) return 'closed';
    const holdsArguments =
      name && underlying.kind === 'struct' && type.args.some((arg) => this.isOpen(arg()));
    return holdsArguments || CONTAINERS.has(name) ? 'container' : this.opennessOf(underlying);
  }

  private signatureOf({ signature, env }: Extract<Type, { kind: 'func' }>): Type[] {
    return [...signature.params, ...signature.results].map((part) =>
      this.expressions.typeOfVariable(part, env),
    );
  }

  private describe(type: Type, depth: number): Term {
    const terms = (types: readonly Type[]): TermId[] => types.map((part) => this.term(part, depth));
    switch (type.kind) {
      case 'named': {
        const name = this.standardName(type);
        if (name === 'reflect.Type') return ['basic', name];
        // Like an interface, a reflect.Value shows what it holds.
        if (name === 'reflect.Value') return ['interface', ''];
        if (this.expressions.resolver.underlying(type).kind === 'interface')
          return ['interface', this.methodsOf(type).join(' ')];
        return [
          'named',
          typeKey(type.binding, type.env.declaration),
          ...terms(type.args.map((arg) => arg())),
        ];
      }
      case 'interface':
        return ['interface', this.methodsOf(type).join(' ')];
      case 'struct':
        return type.node.binding || type.node.fields.length > 0
          ? ['struct', structKey(type.node, type.env.declaration)]
          : OPAQUE;
      case 'typeParam':
        return ['param', typeParamNode(type.binding, type.env.declaration)];
      case 'func':
        return ['func', `${type.signature.params.length}`, ...terms(this.signatureOf(type))];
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
