// What matters of a type to the flows of one file.
import type { SourceFile } from '../../../syntax/source-file';
import type { Expressions } from '../../../types/expressions';
import type { Func, Named, Type } from '../../../types/type';
import { NAMESAKE_MARKS } from '../facts';
import { CONTAINERS, PLUMBING } from '../known-packages';
import { namesakeOf } from './overrides';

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
    private readonly isDependency: boolean,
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
    return this.methodLists.get(type) ?? this.listMethods(type);
  }

  private listMethods(type: Type): readonly string[] {
    const { members, resolver } = this.expressions;
    const methods = members.methodsRequiredBy(type, ({ name, signature }, env) => {
      const namesake = namesakeOf(name, () => signature, env, resolver);
      return namesake ? name + NAMESAKE_MARKS[namesake] : name;
    });
    this.methodLists.set(type, methods);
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

  /** For a struct type that is defined from another, as in `type Cache sync.Map`, the one that has the fields. */
  originOf(type: Type): Type {
    const { resolver } = this.expressions;
    let origin = type;
    for (let depth = 0; origin.kind === 'named' && depth < DEEPEST_TYPE; depth++) {
      const definition = origin.binding.type.kind === 'struct' ? undefined : resolver.definitionOf(origin);
      if (definition?.kind !== 'named' || resolver.underlying(definition).kind !== 'struct') break;
      origin = definition;
    }
    return origin;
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
    const origin = this.originOf(type);
    if (origin !== type) return this.opennessOf(origin);
    const name = this.standardName(type) ?? '';
    if (/^reflect\.(Value|Type|StructField|Method|MapIter|SelectCase)$/.test(name)) return 'plain';
    // The workspace may have a `testing.TB` of its own.
    if (name.startsWith('testing.') && (this.isDependency || name !== 'testing.TB')) return 'closed';
    if (this.isDependency && PLUMBING.test(name)) return 'closed';
    const holdsArguments =
      name && underlying.kind === 'struct' && type.args.some((arg) => this.isOpen(arg()));
    return holdsArguments || CONTAINERS.has(name) ? 'container' : this.opennessOf(underlying);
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
