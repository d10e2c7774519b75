// A file that several targets share is typed for one of them. Where a name that it uses has another type on another
// target, it is typed for that one too.
import { builds, targetThatBuilds } from '../../../packages/build-constraints';
import { likelyName, type Loader } from '../../../packages/loader';
import { type Target, targetKey } from '../../../packages/platforms';
import type { Expr } from '../../../syntax/ast';
import type { Declaration, SourceFile } from '../../../syntax/source-file';
import { Expressions } from '../../../types/expressions';
import { Resolver } from '../../../types/resolver';

const MOST_TYPINGS = 8;

export class Typings {
  readonly first: Expressions;
  private readonly others = new Map<string, Expressions>();

  constructor(
    private readonly file: SourceFile,
    private readonly loader: Loader,
  ) {
    this.first = new Expressions(new Resolver(loader));
  }

  /** Each typing that is needed, which is known only once those before it have been used. */
  *[Symbol.iterator](): Generator<Expressions> {
    yield this.first;
    this.addFor(this.first);
    for (const typing of this.others.values()) {
      yield typing;
      this.addFor(typing);
    }
  }

  private addFor({ resolver: { names } }: Expressions): void {
    for (const { declaration, variants } of names.withVariants.splice(0)) {
      const targets = variants.flatMap((other) =>
        typesAlike(declaration, other) ? [] : (this.targetWith(other.file) ?? []),
      );
      for (const target of targets)
        if (this.others.size < MOST_TYPINGS && !this.others.has(targetKey(target)))
          this.others.set(targetKey(target), new Expressions(new Resolver(this.loader, target)));
    }
  }

  private targetWith(other: SourceFile): Target | undefined {
    const { toolchain } = this.loader.modules;
    const own = targetThatBuilds(this.file, this.loader.target, toolchain);
    const both = own && targetThatBuilds(other, own, toolchain);
    return both && builds(this.file, both, toolchain) ? both : undefined;
  }
}

/** Variants share their nodes in the graph, so only what decides the types at a use counts here. */
function typesAlike(a: Declaration, b: Declaration): boolean {
  if (a.entry.keyword !== b.entry.keyword) return false;
  const [[first], [second]] = [a.outward.bindings, b.outward.bindings];
  if (
    first?.kind !== 'type' ||
    second?.kind !== 'type' ||
    first.type.kind !== 'struct' ||
    second.type.kind !== 'struct'
  )
    return printOf(a) === printOf(b);
  const { fields } = second.type;
  const embedded = [first.type.fields, fields].map((all) =>
    all.flatMap(({ isEmbedded, typeText }) => (isEmbedded ? typeText : [])).join(),
  );
  // Shared code can name only the fields that both have.
  return (
    embedded[0] === embedded[1] &&
    first.type.fields.every(({ names, type }) =>
      fields.every(
        (other) =>
          !other.names.some(({ name }) => names.some((own) => own.name === name)) ||
          textOf(type, a) === textOf(other.type, b),
      ),
    )
  );
}

function printOf(declaration: Declaration): string {
  const { entry, text, outward } = declaration;
  const [binding] = outward.bindings;
  if (binding?.kind === 'function')
    return [binding.params, binding.results]
      .map((list) =>
        list
          .map(({ type, isVariadic }) => `${isVariadic ?? false} ${type && textOf(type, declaration)}`)
          .join(),
      )
      .join(';');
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
