// A file that several targets share is typed for one of them. Where a name that it uses has another type on another
// target, or under test, it is typed for that too.
import { builds, hasConstraint, targetThatBuilds } from '../../../packages/build-constraints';
import { likelyName, type Loader } from '../../../packages/loader';
import { type Target, targetKey } from '../../../packages/platforms';
import type { Expr, Signature, VarBinding } from '../../../syntax/ast';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import { mentionsMember } from '../../../syntax/words';
import { Expressions } from '../../../types/expressions';
import { type Build, isExported } from '../../../types/names';
import { Resolver } from '../../../types/resolver';
import { Traits } from './traits';

const MOST_TYPINGS = 8;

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
        typesAlike(declaration, other, this.file) ? [] : (this.targetWith(other.file) ?? []),
      );
      for (const target of targets)
        if (this.others.size < MOST_TYPINGS) this.add(targetKey(target), { target, isAlone: true });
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

/** Variants share their nodes in the graph, so only what decides the types at a use counts here. */
function typesAlike(a: Declaration, b: Declaration, user: SourceFile): boolean {
  if (a.entry.keyword !== b.entry.keyword) return false;
  const [first, second] = [a, b].map((variant) => membersOf(variant, variant.file.folder === user.folder));
  if (!first || !second) return printOf(a) === printOf(b);
  // Code of all builds can name only the members that both have. A file that names another needs the tags for it.
  const agrees = (name: string): boolean =>
    first.named.has(name) && second.named.has(name)
      ? first.named.get(name) === second.named.get(name)
      : !hasConstraint(user) && !mentionsMember(user.text, name);
  return first.embedded === second.embedded && [...first.named.keys(), ...second.named.keys()].every(agrees);
}

/** For a struct, which is used only through its members. Any other declaration has to be the same throughout. */
function membersOf(
  declaration: Declaration,
  seesUnexported: boolean,
): { embedded: string; named: Map<string, string> } | undefined {
  const [binding] = declaration.outward.bindings;
  if (binding?.kind !== 'type' || binding.isAlias || binding.type.kind !== 'struct') return undefined;
  const { fields } = binding.type;
  const named = new Map<string, string>();
  for (const field of fields)
    for (const { name } of field.names)
      if (seesUnexported || isExported(name)) named.set(name, textOf(field.type, declaration));
  const embedded = fields.filter(({ isEmbedded }) => isEmbedded).map(({ type }) => textOf(type, declaration));
  return { embedded: embedded.join(), named };
}

function signatureOf({ params, results }: Signature, declaration: Declaration): string {
  const typeOf = ({ type, isVariadic = false }: VarBinding): string =>
    `${isVariadic} ${type && textOf(type, declaration)}`;
  return [params, results].map((list) => list.map(typeOf).join()).join(';');
}

function printOf(declaration: Declaration): string {
  const { entry, text, outward } = declaration;
  const [binding] = outward.bindings;
  if (binding?.kind === 'function') return signatureOf(binding, declaration);
  // Of a constant, only a format matters.
  if (entry.keyword === 'const') return text.includes('%') ? text : '';
  const isPlain = outward.nodes.every((node) => node.kind === 'name' && /^(true|false)$/.test(node.name));
  return isPlain ? '' : textOf({ start: 0, end: text.length }, declaration);
}

/** With the imports that it may mean. */
function textOf({ start, end }: Pick<Expr, 'start' | 'end'>, { text, file }: Declaration): string {
  const written = text.slice(start, end);
  const imports = file.header.imports.filter(({ name, path }) =>
    written.includes(`${name ?? likelyName(path)}.`),
  );
  return `${written} ${imports.map(({ path }) => path).join()}`;
}
