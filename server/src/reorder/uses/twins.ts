// Struct types with the same fields can be converted or assigned to each other, but only while their orders agree.
import { Package } from '../../packages/package';
import type { Expr, StructType } from '../../syntax/ast';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import { isUnknown, type Type } from '../../types/type';
import { pinned } from '../reason';
import { fieldNames } from './literals';
import type { SearchState, Subject } from './search-state';
import { partOf } from './search-scope';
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

/** The structs in sight that have one list of field names. */
interface Family {
  subjects: Subject[];
  members: Map<StructType, Written>;
  tried: Set<Declaration>;
}

export class Twins {
  private readonly families = new Map<string, Family>();
  private readonly sizes = new Map<StructType, (number | undefined)[]>();
  private readonly doubts = new Map<StructType, { declaration: Declaration; at: Expr }>();

  constructor(
    private readonly state: SearchState,
    private readonly typeNames: TypeNames,
  ) {}

  /** Looks for twins by a field's name, in the search and in the packages that it imports. */
  seek(): void {
    const shared: { family: Family; names: string[] }[] = [];
    for (const subject of this.state.subjects.values()) {
      const { declaration, node } = subject.site;
      const names = fieldNames(node);
      // An unexported name confines twins to the package.
      const [word = ''] = names
        .filter((name) => name !== '_')
        .sort((a, b) => Number(isExported(a)) - Number(isExported(b)) || b.length - a.length);
      const key = `${isExported(word) ? '' : partOf(declaration.file)} ${names.join()}`;
      if (this.families.get(key)?.subjects.push(subject)) continue;
      const family: Family = { subjects: [subject], members: new Map(), tried: new Set() };
      this.families.set(key, family);
      const onMention: OnMention = (file, offset) => this.collect(family, names, file.declarationAt(offset));
      if (!isExported(word)) {
        this.state.words.watchNearby(word, declaration.file, onMention);
        continue;
      }
      this.state.words.watchEverywhere(word, onMention);
      shared.push({ family, names });
    }
    for (const file of shared.length > 0 ? this.importedOutside() : []) {
      for (const { family, names } of shared.filter((each) =>
        each.names.every((name) => file.text.includes(name)),
      )) {
        for (const other of file.declarations)
          if (other.entry.keyword === 'type') this.collect(family, names, other);
      }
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
        else if (unclear) this.doubts.set(struct, { declaration, at: call });
      }
    }
  }

  /** Once all twins are known, pins those with an anonymous twin, or one in a conversion with an unclear side. */
  settle(): void {
    for (const { subjects, members } of this.families.values()) {
      const all = [...members.values()];
      const anonymous = all.filter(({ node }) => isAnonymous(node));
      const doubted = all.filter(({ node }) => this.doubts.has(node));
      for (const { site } of subjects) {
        const isTwin = (other: Written): boolean => other.node !== site.node && !this.differ(site, other);
        const met = (isAnonymous(site.node) ? all : anonymous).find(
          (other) => mayMeet(site, other) && isTwin(other),
        );
        if (met)
          this.state.hold(
            site.node,
            SPELLED_TWICE,
            met.declaration,
            met.node.binding ?? { start: met.node.start, end: met.node.openBrace },
          );
        const converted = this.doubts.has(site.node) && all.some(isTwin) ? site : doubted.find(isTwin);
        const doubt = converted && this.doubts.get(converted.node);
        if (doubt) this.state.hold(site.node, MAYBE_CONVERTED, doubt.declaration, doubt.at);
      }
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

  private collect(
    { members, tried }: Family,
    names: readonly string[],
    declaration: Declaration | undefined,
  ): void {
    if (!declaration || tried.has(declaration)) return;
    tried.add(declaration);
    const { text } = declaration;
    if (!text.includes('struct') || !names.every((name) => text.includes(name))) return;
    for (const node of declaration.parsed.structs.filter(
      (struct) => fieldNames(struct).join() === names.join(),
    )) {
      members.set(node, { node, declaration });
      // A conversion to a twin need not name the subject.
      if (!isAnonymous(node)) this.typeNames.follow(declaration, []);
    }
  }

  /** Fields of different sizes have different types. Anything else is taken to match. */
  private differ(a: Written, b: Written): boolean {
    const other = this.sizesOf(b);
    return this.sizesOf(a).some((size, index) => size !== undefined && size !== (other[index] ?? size));
  }

  private sizesOf({ node, declaration }: Written): (number | undefined)[] {
    let sizes = this.sizes.get(node);
    if (!sizes) {
      const sizer = this.state.sizerFor(declaration.file);
      const { fields } = sizer.layoutOf({ kind: 'struct', node, env: sizer.resolver.envOf(declaration) });
      this.sizes.set(node, (sizes = fields.map(({ shape }) => (isUnknown(shape) ? undefined : shape.size))));
    }
    return sizes;
  }
}

function isAnonymous({ binding }: StructType): boolean {
  return !binding || binding.isAlias;
}

const privacy = new WeakMap<StructType, boolean>();

/** Types that are written only in literals of two different function bodies never meet. */
function mayMeet(a: Written, b: Written): boolean {
  const isPrivate = ({ node, declaration: { entry, parsed } }: Written): boolean => {
    const isTypeOf = (other: Expr): boolean =>
      other.kind === 'composite' &&
      !!other.type &&
      other.type.start <= node.start &&
      node.end <= other.type.end;
    const answer = privacy.get(node) ?? (entry.keyword === 'func' && parsed.nodes.some(isTypeOf));
    privacy.set(node, answer);
    return answer;
  };
  return a.declaration === b.declaration || !isPrivate(a) || !isPrivate(b);
}
