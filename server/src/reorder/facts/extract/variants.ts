// A file that several targets share is typed for one of them. Where a name that it uses has another type on another
// target, or under test, it is typed for that too.
import { builds, targetThatBuilds } from '../../../packages/build-constraints';
import { likelyName, type Loader } from '../../../packages/loader';
import { type Target, targetKey } from '../../../packages/platforms';
import type { Expr, Signature, VarBinding } from '../../../syntax/ast';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import { Expressions } from '../../../types/expressions';
import type { Build } from '../../../types/names';
import { Resolver } from '../../../types/resolver';
import { Traits } from './traits';

export class Typings {
  readonly first: Traits;
  private readonly others = new Map<string, Traits>();

  constructor(
    private readonly file: SourceFile,
    private readonly loader: Loader,
  ) {
    this.first = this.typingFor({ target: loader.targetFor(file) });
  }

  get areSeveral(): boolean {
    return this.others.size > 0;
  }

  /** Each typing that is needed, which is known only once those before it have been used. */
  *[Symbol.iterator](): Generator<Traits> {
    yield this.first;
    this.addFor(this.first);
    for (const typing of this.others.values()) {
      yield typing;
      this.addFor(typing);
    }
  }

  private typingFor(build: Build): Traits {
    return new Traits(new Expressions(new Resolver(this.loader, build)), this.file);
  }

  private addFor({ expressions }: Traits): void {
    const { names } = expressions.resolver;
    const own = this.first.expressions.resolver.names.build;
    if (names.isChangedByTests) this.add('test', { ...own, isUnderTest: true });
    if (names.isChangedByTaggedMethods) this.add('untagged', { ...own, lacksTaggedMethods: true });
    for (const { declaration, variants } of names.withVariants.splice(0)) {
      const targets = variants.flatMap((other) =>
        printOf(declaration) === printOf(other) ? [] : (this.targetWith(other.file) ?? []),
      );
      for (const target of targets) this.add(targetKey(target), { target, isAlone: true });
    }
  }

  private add(key: string, build: Build): void {
    if (!this.others.has(key)) this.others.set(key, this.typingFor(build));
  }

  private targetWith(other: SourceFile): Target | undefined {
    const { toolchain } = this.loader.modules;
    const both = targetThatBuilds(other, this.loader.targetFor(this.file), toolchain);
    return both && builds(this.file, both, toolchain) ? both : undefined;
  }
}

function signatureOf({ params, results }: Signature, declaration: Declaration): string {
  const typeOf = ({ type, isVariadic = false }: VarBinding): string =>
    `${isVariadic} ${type && textOf(type, declaration)}`;
  return [params, results].map((list) => list.map(typeOf).join()).join(';');
}

/** Variants share their nodes in the graph, so only what decides the types at a use counts here. */
function printOf(declaration: Declaration): string {
  const { entry, text, outward } = declaration;
  const [binding] = outward.bindings;
  if (binding?.kind === 'function') return signatureOf(binding, declaration);
  // Of a constant, only a format matters.
  if (entry.keyword === 'const') return text.includes('%') ? text : '';
  const isPlain = outward.nodes.every((node) => node.kind === 'name' && /^(true|false)$/.test(node.name));
  return isPlain && entry.keyword === 'var' ? 'var' : textOf({ start: 0, end: text.length }, declaration);
}

/** With the imports that it may mean. */
function textOf({ start, end }: Pick<Expr, 'start' | 'end'>, { text, file }: Declaration): string {
  const written = text.slice(start, end);
  const imports = file.header.imports.filter(({ name, path }) =>
    written.includes(`${name ?? likelyName(path)}.`),
  );
  return `${written} ${imports.map(({ path }) => path).join()}`;
}
