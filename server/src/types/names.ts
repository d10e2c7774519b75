// What a name means: a declaration, an import, or something predeclared.
import { builds, isTestFile, shareAPort } from '../packages/build-constraints';
import type { Loader } from '../packages/loader';
import { Package } from '../packages/package';
import type { Target } from '../packages/platforms';
import type { Binding, Expr, Name } from '../syntax/ast';
import { SYNTAX_ERROR } from '../syntax/parse';
import type { Declaration, SourceFile } from '../syntax/source-file';
import { PREDECLARED_TYPES, PREDECLARED_VALUES } from './predeclared';
import { type Env, type Type, unknown, type Unknown } from './type';

export interface Declared {
  kind: 'declared';
  binding: Binding;
  declaration: Declaration;
  /** The same name in files for other targets. Only a loader of every file sees those. */
  variants: readonly Declaration[];
}

export type Entity =
  | Declared
  | Unknown
  /** With the members that its file has named so far. */
  | { kind: 'import'; importPath: string; members: Map<string, Entity> }
  /** Predeclared, or of the packages `unsafe` and `C`, which have no source. */
  | { kind: 'builtin'; name: string; importPath: '' | 'unsafe' | 'C' };

/** Which of a name's declarations a loader of every file gives first. */
export interface Build {
  target: Target;
  /** Those of other targets are left out, where this one has any. */
  isAlone?: boolean;
  /** Those of test files count too. */
  isUnderTest?: boolean;
  /** A method in a file with build tags hides no promoted member. */
  lacksTaggedMethods?: boolean;
}

const NONE: readonly Declaration[] = [];

/** A package's variable or function. Most askers only want to know that it is no type, so it is parsed late. */
export class DeclaredValue implements Declared {
  readonly kind = 'declared';
  /** Kept here by the typer, once it is known. */
  type: Type | undefined;
  private found: Binding | undefined;

  constructor(
    readonly declaration: Declaration,
    readonly variants: readonly Declaration[],
    private readonly find: () => Binding | undefined,
  ) {}

  get binding(): Binding {
    return (this.found ??= this.find() ?? { kind: 'var', name: '_', role: 'package' });
  }
}

export function isExported(name: string): boolean {
  const first = name.charAt(0);
  return first < '\x80' ? first >= 'A' && first <= 'Z' : /^\p{Lu}/u.test(name);
}

export class Names {
  private readonly byFile = new Map<SourceFile, Map<string, Entity>>();

  /** The names found so far that have variants, for whoever wants to take them out. */
  readonly withVariants: Pick<Declared, 'declaration' | 'variants'>[] = [];

  /** Set once a name has been missed that a test file declares, so that it means something else under test. */
  isChangedByTests = false;

  /** Set once a method has been found that hides a promoted member in some builds only. */
  isChangedByTaggedMethods = false;

  constructor(
    readonly loader: Loader,
    readonly build: Build = { target: loader.target },
  ) {}

  /** Gives nothing for what is not a name or a package's member, such as `x.field`. */
  entityOf(expr: Expr, { declaration }: Env): Entity | undefined {
    if (expr.kind === 'name') return this.ofName(expr, declaration);
    if (expr.kind !== 'selector' || expr.operand.kind !== 'name' || expr.operand.binding) return undefined;
    const { file } = declaration;
    const qualifier = this.ofName(expr.operand, declaration);
    const { name } = expr.operand;
    if (qualifier.kind === 'unknown')
      return qualifier.reason === this.notDefined(name)
        ? unknown(`package ${name} is not imported`)
        : qualifier;
    if (qualifier.kind !== 'import') return undefined;
    let member = qualifier.members.get(expr.name);
    if (!member) {
      member = this.imported(qualifier.importPath, expr.name, `${name}.${expr.name}`, file);
      qualifier.members.set(expr.name, member);
    }
    return member;
  }

  /** A package-level name, or `Type.method`. */
  inPackage(owner: Package, name: string, from: SourceFile): Declared | Unknown | undefined {
    const own = this.loader.lookUpNear(owner, name, from);
    const seen = own.length === 0 && this.build.isUnderTest ? this.loader.lookUpInTests(owner, name) : own;
    const all = this.build.isAlone ? this.narrowed(name, from, seen) : seen;
    const ranked = all.length > 1 ? this.byPreference(all, from) : all;
    return ranked[0] && this.declaredBy(ranked[0], ranked.length > 1 ? ranked.slice(1) : NONE, name, from);
  }

  noteMissing(owner: Package, name: string): void {
    this.isChangedByTests ||= this.loader.lookUpInTests(owner, name).length > 0;
  }

  private declaredBy(
    declaration: Declaration,
    others: readonly Declaration[],
    name: string,
    from: SourceFile,
  ): Declared | Unknown {
    // The declaration in the asking file is meant, but two of equal standing are an error in the code.
    const isAmbiguous = others.some(({ file }) => (file === from) === (declaration.file === from));
    if (isAmbiguous && !this.loader.everyFile) return unknown(`${name} is declared more than once`);
    const variants = this.loader.everyFile ? others : NONE;
    if (variants.length > 0 && declaration.file !== from && name !== '_')
      this.withVariants.push({ declaration, variants });
    const find = (): Binding | undefined =>
      declaration.outward.bindings.find(
        (candidate) => name === candidate.name || name.endsWith(`.${candidate.name}`),
      );
    if (declaration.entry.keyword === 'var' || declaration.entry.keyword === 'func')
      return new DeclaredValue(declaration, variants, find);
    const binding = find();
    if (!binding) return unknown(`${name} is not understood: ${declaration.parsed.problem ?? SYNTAX_ERROR}`);
    return { kind: 'declared', binding, declaration, variants };
  }

  private narrowed(name: string, from: SourceFile, all: readonly Declaration[]): readonly Declaration[] {
    const built = all.filter(({ file }) => file === from || this.isBuilt(file));
    // A method that the target lacks may be promoted there.
    return built.length > 0 || name.includes('.') ? built : all;
  }

  private isBuilt(file: SourceFile): boolean {
    return builds(file, this.build.target, this.loader.modules.toolchain);
  }

  private byPreference(declarations: readonly Declaration[], from: SourceFile): Declaration[] {
    const together = declarations.filter(({ file }) => shareAPort(file, from));
    const rank = ({ file }: Declaration): number => (file === from ? 0 : this.isBuilt(file) ? 1 : 2);
    return [...(together.length > 0 ? together : declarations)].sort((a, b) => rank(a) - rank(b));
  }

  private ofName({ name, binding }: Name, declaration: Declaration): Entity {
    if (binding) return { kind: 'declared', binding, declaration, variants: NONE };
    const { file } = declaration;
    let known = this.byFile.get(file);
    if (!known) this.byFile.set(file, (known = new Map<string, Entity>()));
    let entity = known.get(name);
    if (!entity) known.set(name, (entity = this.inFile(name, file)));
    return entity;
  }

  private inFile(name: string, file: SourceFile): Entity {
    const owner = this.loader.packageOf(file);
    const isPredeclared = PREDECLARED_TYPES.has(name) || PREDECLARED_VALUES.has(name);
    const asImport = (): Entity | undefined => {
      const found = this.loader.importNamed(name, file);
      return found && { kind: 'import', importPath: found.path, members: new Map() };
    };
    // No name is both imported and declared in one build, but it can be across the files of all targets.
    const isLikelyImport = file.header.imports.some(({ name: given, path }) =>
      given ? given === name : path.endsWith(name) && (path.at(-name.length - 1) ?? '/') === '/',
    );
    const found = (isLikelyImport ? asImport() : undefined) ?? this.inPackage(owner, name, file);
    if (found) return found;
    this.noteMissing(owner, name);
    if (isPredeclared) return { kind: 'builtin', name, importPath: '' };
    return this.dotImported(name, file) ?? asImport() ?? this.undefinedName(name, owner, file);
  }

  private dotImported(name: string, file: SourceFile): Entity | undefined {
    if (!isExported(name)) return undefined;
    const entities = file.header.imports
      .filter(
        (spec) =>
          spec.name === '.' &&
          (spec.path !== 'unsafe' || /^(Pointer|\w+of|Add|Slice(Data)?|String(Data)?)$/.test(name)),
      )
      .map(({ path }) => this.imported(path, name, name, file));
    return (
      entities.find(({ kind }) => kind !== 'unknown') ??
      entities.find((entity) => entity.kind === 'unknown' && entity.importPath)
    );
  }

  private imported(importPath: string, name: string, written: string, from: SourceFile): Entity {
    if (importPath === 'unsafe' || importPath === 'C') return { kind: 'builtin', name, importPath };
    const owner = this.loader.importPackage(importPath, from);
    if (!(owner instanceof Package))
      return unknown(`${written} is from ${importPath}: ${owner.missing}`, importPath);
    const found = this.inPackage(owner, name, from);
    if (found) return found;
    const { table, modules } = this.loader;
    const shortfall = owner.isStandard && modules.toolchain.library.shortfall(owner.isBundled);
    // No import path is given, so that the index does not take a new function for a harmless one.
    if (shortfall) return unknown(`${written} is not in ${shortfall}`);
    if (!owner.isBundled) return this.undefinedName(written, owner, from);
    return unknown(`${written} is not in the bundled table of ${table?.version}`, importPath);
  }

  private undefinedName(name: string, owner: Package, from: SourceFile): Unknown {
    const [unreadable] = owner.folder ? this.loader.unreadableIn(owner.folder, isTestFile(from.path)) : [];
    if (unreadable)
      return unknown(`${name} is not defined, unless in ${unreadable.path}: ${unreadable.problem}`);
    // A package that cannot be read may have any name.
    const unread = from.header.imports.find(
      (spec) =>
        !spec.name && /^[^/]*\./.test(spec.path) && 'missing' in this.loader.importPackage(spec.path, from),
    );
    const missing = unread && this.loader.importPackage(unread.path, from);
    if (missing && 'missing' in missing && !isExported(name) && !name.includes('.')) {
      return unknown(
        `${name} is not defined, unless it names ${unread.path}: ${missing.missing}`,
        unread.path,
      );
    }
    return unknown(this.notDefined(name));
  }

  private notDefined(name: string): string {
    const { os, arch } = this.loader.target;
    return `${name} is not defined for ${os}/${arch}`;
  }
}
