// Struct types with the same fields can be converted or assigned to each other, but only while their orders agree.
import { Package } from '../../packages/package';
import type { Expr, StructType } from '../../syntax/ast';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import { isUnknown, type Type } from '../../types/type';
import { pinned } from '../reason';
import { fieldNames } from './literals';
import type { SearchState, Subject } from './search-state';
import type { TypeNames } from './type-names';
import type { Values } from './values';
import type { OnMention } from './word-search';

const CONVERTED = pinned('conversion', 'it is converted to or from another struct type with the same fields');
const MAYBE_CONVERTED = pinned(
  'conversion',
  'it may be converted to or from another struct type with the same fields',
);
const SPELLED_TWICE = pinned(
  'same-fields',
  'a struct type with the same fields is written elsewhere, and one has no name of its own',
);

interface Written {
  node: StructType;
  declaration: Declaration;
}

export class Twins {
  /** For each subject, and for each struct that is the twin of one. */
  private readonly twins = new Map<StructType, Set<StructType>>();
  private readonly doubts: { struct: StructType; declaration: Declaration; at: Expr }[] = [];

  constructor(
    private readonly state: SearchState,
    private readonly typeNames: TypeNames,
  ) {}

  /** Looks for twins by the subjects' longest field names, in the search and in the packages that it imports. */
  seek(): void {
    const shared: Subject[] = [];
    for (const subject of this.state.subjects.values()) {
      const { declaration, node } = subject.site;
      const names = fieldNames(node).filter((name) => name !== '_');
      // An unexported name confines twins to the package.
      const [word = ''] = names.sort(
        (a, b) => Number(isExported(a)) - Number(isExported(b)) || b.length - a.length,
      );
      if (isExported(word)) shared.push(subject);
      const tried = new Set<Declaration | undefined>();
      const watch = (onMention: OnMention): void =>
        isExported(word)
          ? this.state.words.watchEverywhere(word, onMention)
          : this.state.words.watchMember(word, declaration.file, onMention);
      watch((file, offset) => {
        const other = file.declarationAt(offset);
        if (other && !tried.has(other)) this.compare(subject, other);
        tried.add(other);
      });
    }
    for (const file of shared.length > 0 ? this.importedOutside() : []) {
      const possible = shared.filter(({ site }) =>
        fieldNames(site.node).every((name) => file.text.includes(name)),
      );
      for (const subject of possible)
        for (const other of file.declarations)
          if (other.entry.keyword === 'type') this.compare(subject, other);
    }
  }

  read({ env, expressions }: Values): void {
    const { declaration } = env;
    const { resolver, members } = expressions;
    /** Generic code converts between whichever types its constraints list. */
    const possibleTypes = (expr: Expr): Type[] => {
      const type = expressions.typeOf(expr, env);
      const core = resolver.underlying(type);
      const base = core.kind === 'pointer' ? core.element() : type;
      return (base.kind === 'typeParam' ? members.termsOf(base.binding, base.env) : [base]).map((each) =>
        expressions.indirect(each),
      );
    };
    const structsAmong = (types: Type[]): StructType[] =>
      types.flatMap((type) => (type.kind === 'struct' ? [type.node] : []));
    for (const call of declaration.parsed.nodes) {
      if (call.kind !== 'call' || !call.args[0] || !resolver.denotesType(call.callee, env)) continue;
      const targets = structsAmong(possibleTypes(call));
      const sources = targets.length > 0 ? possibleTypes(call.args[0]) : [];
      const structs = new Set([...targets, ...structsAmong(sources)]);
      const unclear = sources.find((type) => type.kind === 'unknown');
      for (const struct of structs) {
        if (structs.size > 1) this.state.hold(struct, CONVERTED, declaration, call);
        else if (unclear?.importPath !== undefined)
          this.state.hold(struct, MAYBE_CONVERTED, declaration, call);
        else if (unclear) this.doubts.push({ struct, declaration, at: call });
      }
    }
  }

  /** Once all twins are known, a conversion with an unclear side pins those that have one. */
  settle(): void {
    for (const { struct, declaration, at } of this.doubts) {
      const twins = this.twins.get(struct);
      for (const node of twins ? [struct, ...twins] : [])
        this.state.hold(node, MAYBE_CONVERTED, declaration, at);
    }
  }

  private importedOutside(): Set<SourceFile> {
    const packages = new Set<Package>();
    for (const file of this.state.files.filter((candidate) => this.state.roleOf(candidate) === 'holder')) {
      for (const { path } of file.header.imports) {
        const found = this.state.sizerFor(file).resolver.loader.importPackage(path, file);
        if (found instanceof Package) packages.add(found);
      }
    }
    return new Set(
      [...packages].flatMap((found) => found.filesOf(false)).filter((file) => !this.state.roleOf(file)),
    );
  }

  private compare(subject: Subject, declaration: Declaration): void {
    const { site } = subject;
    const names = fieldNames(site.node);
    const { text } = declaration;
    if (!text.includes('struct') || !names.every((name) => text.includes(name))) return;
    for (const node of declaration.parsed.structs) {
      const other = { node, declaration };
      if (node === site.node || fieldNames(node).join() !== names.join() || this.differ(site, other))
        continue;
      for (const [a, b] of [
        [site.node, node],
        [node, site.node],
      ] as const)
        this.twins.set(a, (this.twins.get(a) ?? new Set()).add(b));
      if (node.binding && !node.binding.isAlias && site.node.binding && !site.node.binding.isAlias)
        this.typeNames.follow(declaration, []);
      else if (mayMeet(site, other))
        this.state.hold(
          site.node,
          SPELLED_TWICE,
          declaration,
          node.binding ?? { start: node.start, end: node.openBrace },
        );
    }
  }

  /** Fields of different sizes have different types. Anything else is taken to match. */
  private differ(a: Written, b: Written): boolean {
    const [sizesA, sizesB] = [a, b].map(({ node, declaration }) => {
      const sizer = this.state.sizerFor(declaration.file);
      const env = sizer.resolver.envOf(declaration);
      return sizer
        .layoutOf({ kind: 'struct', node, env })
        .fields.map(({ shape }) => (isUnknown(shape) ? undefined : shape.size));
    });
    return sizesA?.some((size, index) => size !== undefined && size !== (sizesB?.[index] ?? size)) ?? false;
  }
}

/** Types that are written only in literals of two different function bodies never meet. */
function mayMeet(a: Written, b: Written): boolean {
  const isPrivate = ({ node, declaration }: Written): boolean =>
    declaration.entry.keyword === 'func' &&
    declaration.parsed.nodes.some(
      (other) =>
        other.kind === 'composite' &&
        other.type &&
        other.type.start <= node.start &&
        node.end <= other.type.end,
    );
  return a.declaration === b.declaration || !isPrivate(a) || !isPrivate(b);
}
