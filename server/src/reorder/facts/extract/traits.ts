// What matters of a type to the flows of one file.
import { remembered } from '../../../collections';
import type { SourceFile } from '../../../syntax/source-file';
import type { Expressions } from '../../../types/expressions';
import type { FieldStep } from '../../../types/members';
import type { Func, Named, Type } from '../../../types/type';
import { UNRELIABLE } from '../facts';
import { CONTAINER_TYPES } from '../table';
import { isUnreliable } from './overrides';

/** A `closed` value has no node. A `container` can be written to through a copy of it. */
export type Openness = 'closed' | 'interface' | 'container' | 'plain';

export const DEEPEST_TYPE = 12;

const NO_METHODS: readonly string[] = [];

export class Traits {
  private readonly opennesses = new Map<Type, Openness>();
  /** Those taken for closed while another is being classified. */
  private provisional: Type[] | undefined;
  private readonly standardNames = new Map<Named, string>();
  private readonly methodLists = new Map<Type, readonly string[]>();

  constructor(
    readonly expressions: Expressions,
    private readonly file: SourceFile,
  ) {}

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
    // Most of these are made for one expression, and are not worth keeping.
    if ((type.kind === 'pointer' || type.kind === 'slice') && isLeaf(type.element()))
      return this.classify(type);
    return this.opennesses.get(type) ?? this.learn(type);
  }

  /** A type that is defined through itself is as open as the rest of it. */
  private learn(type: Type): Openness {
    const isOutermost = !this.provisional;
    const provisional = (this.provisional ??= []);
    this.opennesses.set(type, 'closed');
    let openness: Openness | undefined;
    try {
      this.opennesses.set(type, (openness = this.classify(type)));
      if (openness === 'closed') provisional.push(type);
      return openness;
    } finally {
      if (!openness) this.opennesses.delete(type);
      if (isOutermost) this.provisional = undefined;
      if (isOutermost && openness !== 'closed') for (const each of provisional) this.opennesses.delete(each);
    }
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

  methodsOf(type: Type): readonly string[] {
    if (type.kind !== 'named' && type.kind !== 'interface' && type.kind !== 'typeParam') return NO_METHODS;
    const { members, resolver } = this.expressions;
    return remembered(this.methodLists, type, () =>
      members.methodsRequiredBy(type, ({ name, signature }, env) =>
        isUnreliable(name, () => signature, env, resolver) ? name + UNRELIABLE : name,
      ),
    );
  }

  /** Such as `sync.Map`, for a type of the standard library as others see it. */
  standardName(type: Type): string | undefined {
    if (type.kind !== 'named' || type.env.declaration.file.folder === this.file.folder) return undefined;
    const name = remembered(this.standardNames, type, () => {
      const owner = this.expressions.resolver.packageOf(type.env);
      return owner.isStandard ? `${owner.importPath}.${type.binding.name}` : '';
    });
    return name || undefined;
  }

  /** Whether a struct of the standard library keeps its contents under its own node, as a list's element does. */
  isCollapsed(type: Type): boolean {
    const named = type.kind === 'pointer' ? type.element() : type;
    return this.standardName(this.originOf(named)) !== undefined && this.isOpen(named);
  }

  /** Rule 1: a field that only type arguments can make open has no node, and each instance is a container for it. */
  isOfInstance({ struct: { node, env }, field }: Pick<FieldStep, 'struct' | 'field'>): boolean {
    const { resolver } = this.expressions;
    if (!node.binding?.typeParams.length || node.binding.isLocal || field.isEmbedded) return false;
    const isOpenAnyway = (type: Type, depth: number): boolean => {
      const some = (parts: Type[]): boolean => parts.some((part) => isOpenAnyway(part, depth + 1));
      if (type.kind === 'typeParam' || depth > DEEPEST_TYPE) return depth > DEEPEST_TYPE;
      if (type.kind === 'func') return some(this.signatureOf(type));
      if (type.kind === 'map') return some([type.key(), type.element()]);
      if ('element' in type) return some([type.element()]) || this.opennessOf(type) === 'plain';
      if (type.kind !== 'named' || type.args.length === 0) return this.isOpen(type);
      const underlying = resolver.underlying(type);
      return some(underlying.kind === 'struct' ? type.args.map((arg) => arg()) : [underlying]);
    };
    return !isOpenAnyway(resolver.resolve(field.type, resolver.envOf(env.declaration)), 0);
  }

  /** For a struct type that is defined from another, as in `type Cache sync.Map`, the one that has the fields. */
  private originOf(type: Type): Type {
    const struct = type.kind === 'named' ? this.expressions.resolver.underlying(type) : type;
    const { binding } = struct.kind === 'struct' ? struct.node : {};
    return type.kind === 'named' && binding && binding !== type.binding && 'env' in struct && struct.env
      ? { ...type, binding, env: struct.env, underlying: struct }
      : type;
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
    const name = this.standardName(this.originOf(type)) ?? '';
    if (/^reflect\.(Value|Type|StructField|Method|MapIter|SelectCase)$/.test(name)) return 'plain';
    const { binding } = underlying.kind === 'struct' ? underlying.node : {};
    const args = underlying.kind === 'struct' ? underlying.env.args : undefined;
    const holdsArguments = binding?.typeParams.some((param) =>
      this.isOpen(args?.get(param)?.() ?? { kind: 'interface' }),
    );
    return holdsArguments || CONTAINER_TYPES.test(name) ? 'container' : this.opennessOf(underlying);
  }

  signatureOf({ signature, env }: Func): Type[] {
    return [...signature.params, ...signature.results].map((part) =>
      this.expressions.typeOfVariable(part, env),
    );
  }
}

function isLeaf({ kind }: Type): boolean {
  return kind === 'named' || kind === 'basic';
}
