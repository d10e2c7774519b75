// The names through which code can get hold of a subject, or of an interface that may hold one: the types that
// carry it, and the fields, functions and variables of such types. They are found by text, outside function bodies.
import { dirname } from 'node:path';
import { likelyName } from '../../packages/loader';
import type { Expr, FieldDeclaration } from '../../syntax/ast';
import { scanBrackets } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import { type Part, partOf } from './search-scope';
import type { OnMention, WordSearch } from './word-search';

/** These give back what was put into a container or a `reflect.Value` of the standard library. */
const STANDARD_MEMBERS = new Set(
  'Get Load LoadOrStore LoadAndDelete Swap Value Pop Remove Interface Elem Index Field MapIndex Addr Type'.split(
    ' ',
  ),
);

/** Whether a name carries a subject itself, or only an empty interface. */
export type Tier = 'subject' | 'open';

export class Carriers {
  /** The declarations of the types whose printed or encoded form includes a subject's. */
  readonly types = new Set<Declaration>();
  private readonly followed = new Set<Declaration>();
  /** Package-level names, each after its folder and, if it is exported, after its package's name too. */
  private readonly declared = new Map<string, Tier>();
  /** Fields and methods, with the parts that declare them. */
  private readonly members = new Map<string, Map<Part, Tier>>();
  private readonly openMethods = new Map<string, Set<SourceFile>>();
  private tier: Tier = 'subject';

  /** `onCast` is told where a pointer is converted to a carrier. */
  constructor(
    private readonly words: WordSearch,
    private readonly onCast: (declaration: Declaration) => void,
  ) {}

  /** The words must be run after each addition. */
  addSubjects(subjects: readonly Declaration[]): void {
    for (const declaration of subjects) {
      for (const { start } of declaration.parsed.structs)
        this.onType(declaration.file, declaration.entry.start + start, 0);
      if (declaration.entry.keyword === 'type') this.addType(declaration);
    }
  }

  addEmptyInterfaces(): void {
    this.tier = 'open';
    this.words.watchEverywhere('any', (file, offset) => this.onType(file, offset, 0));
    this.words.watchEverywhere('interface', (file, offset) => {
      if (/^interface\s*\{\s*\}/.test(file.text.slice(offset, offset + 20))) this.onType(file, offset, 0);
    });
  }

  addType(declaration: Declaration): void {
    if (this.types.has(declaration)) return;
    this.types.add(declaration);
    const length = declaration.entry.names[0]?.length ?? 0;
    this.follow(declaration, (file, offset) => this.onType(file, offset, length));
    if (!/^[^\s[]+\[/.test(declaration.text)) return;
    // What a generic type's members hold depends on its arguments.
    for (const { name } of declaration.parsed.structs.flatMap(({ fields }) =>
      fields.flatMap(({ names }) => names),
    ))
      this.addMember(name, declaration.file);
  }

  memberTier(name: string, { path }: SourceFile): Tier | undefined {
    const part = partOf(path);
    // The standard library's interfaces are not followed from one package to the next.
    const isShared = (home: Part, tier: Tier): boolean =>
      isExported(name) && (tier === 'subject' || !this.words.scope.isStandard(home));
    // Subjects were added first.
    for (const [home, tier] of this.members.get(name) ?? []) {
      if (
        home === part ||
        home === dirname(path) ||
        (isShared(home, tier) && this.words.scope.dependentsOf(home).has(part))
      )
        return tier;
    }
    return STANDARD_MEMBERS.has(name) ? 'open' : undefined;
  }

  /** `qualifier` is the word before the dot, if there is one. */
  declaredTier(name: string, qualifier: string | undefined, { path, header }: SourceFile): Tier | undefined {
    const own =
      qualifier === undefined
        ? (this.declared.get(`${dirname(path)} ${name}`) ?? this.declared.get(`${partOf(path)} ${name}`))
        : this.declared.get(`${qualifier}.${name}`);
    const renamed = own
      ? undefined
      : header.imports.find(
          (spec) => spec.name === (qualifier ?? '.') && this.declared.has(`${likelyName(spec.path)}.${name}`),
        );
    return own ?? (renamed && this.declared.get(`${likelyName(renamed.path)}.${name}`));
  }

  /** The files with an interface whose method of that name takes a carrier. */
  interfacesTakingAny(methodName: string): Iterable<SourceFile> {
    return this.openMethods.get(methodName) ?? [];
  }

  private follow(declaration: Declaration, onMention: OnMention): void {
    if (this.followed.has(declaration)) return;
    this.followed.add(declaration);
    const { file, entry } = declaration;
    // Every test has a *testing.T in its hands, and none prints it.
    const isShared =
      file.header.packageName !== 'testing' &&
      (this.tier === 'subject' || !this.words.scope.isStandard(partOf(file.path)));
    for (const name of entry.names) {
      const qualifiers =
        isShared && isExported(name)
          ? [file.header.packageName, likelyName(dirname(file.path).replaceAll('\\', '/'))]
          : [];
      for (const key of [
        `${partOf(file.path)} ${name}`,
        ...qualifiers.map((qualifier) => `${qualifier}.${name}`),
      ]) {
        if (!this.declared.has(key)) this.declared.set(key, this.tier);
      }
      if (isShared) this.words.watchDeclared(name, file, onMention);
      else this.words.watchNearby(name, file, onMention);
    }
  }

  private addValue(declaration: Declaration): void {
    this.follow(declaration, (file, offset) => {
      const other = file.declarationAt(offset);
      if (other?.entry.keyword === 'var') this.addValue(other);
    });
  }

  private onType(file: SourceFile, offset: number, length: number): void {
    const declaration = file.declarationAt(offset);
    if (!declaration) return;
    const { keyword, names, receiver, start, bodyStart } = declaration.entry;
    if (
      this.tier === 'subject' &&
      length > 0 &&
      keyword !== 'type' &&
      file.text.startsWith(')(', offset + length)
    )
      this.onCast(declaration);
    if ((keyword === 'func' && offset >= bodyStart) || isInLineComment(file.text, offset)) return;
    if (keyword === 'type') return this.inTypeDeclaration(declaration, offset - start);
    // A variable or a result may have a struct type of its own, whose fields then count.
    for (const name of namesOnLine(file.text, offset)) this.addMember(name, file);
    if (keyword === 'func' && offset < parametersEnd(declaration) && !declaration.isGenericFunction) return;
    if (receiver === undefined) this.addValue(declaration);
    else this.addMember(names[0] ?? '', file);
  }

  private inTypeDeclaration(declaration: Declaration, at: number): void {
    const { structs, bindings } = declaration.parsed;
    const fields = structs.flatMap((struct) =>
      struct.fields.filter(({ start, end }) => start <= at && at < end),
    );
    for (const { name } of fields.flatMap(({ names }) => names)) this.addMember(name, declaration.file);
    const [binding] = bindings;
    const methods = binding?.kind === 'type' && binding.type.kind === 'interface' ? binding.type.methods : [];
    for (const { name, signature } of methods) {
      if (signature.results.some(({ type }) => type && type.start <= at && at < type.end))
        this.addMember(name, declaration.file);
    }
    for (const { name } of methods)
      this.openMethods.set(name, (this.openMethods.get(name) ?? new Set()).add(declaration.file));
    if (methods.length === 0 && fields.every(showsThrough)) this.addType(declaration);
  }

  private addMember(name: string, home: SourceFile): void {
    const homes = this.members.get(name) ?? new Map<Part, Tier>();
    if (!homes.has(partOf(home.path))) this.members.set(name, homes.set(partOf(home.path), this.tier));
  }
}

/** No printer or encoder follows an unexported pointer, a channel or a function. */
function showsThrough({ names, type, isEmbedded }: FieldDeclaration): boolean {
  let inner: Expr = type;
  while (inner.kind === 'slice' || inner.kind === 'array') inner = inner.element;
  if (inner.kind === 'func' || inner.kind === 'chan') return false;
  return inner.kind !== 'unary' || isEmbedded || names.some(({ name }) => isExported(name));
}

function parametersEnd({ file: { text }, entry }: Declaration): number {
  const afterReceiver =
    entry.receiver === undefined ? entry.start : scanBrackets(text, entry.start, entry.end).end;
  return scanBrackets(text, text.indexOf('(', afterReceiver), entry.end).end;
}

function lineBefore(text: string, offset: number): string {
  const before = text.slice(Math.max(0, offset - 200), offset);
  return before.slice(before.lastIndexOf('\n') + 1);
}

/** The `a, b` of a field `a, b []T`, given the offset of `T`. */
function namesOnLine(text: string, offset: number): string[] {
  return (
    /(?:^|[{;])\s*((?:[\p{L}\p{N}_]+\s*,\s*)*[\p{L}\p{N}_]+)\s+[^\s=:({]*$/u
      .exec(lineBefore(text, offset))?.[1]
      ?.split(/\s*,\s*/) ?? []
  );
}

/** Errs towards code: a line with a quote before the slashes is taken for code. */
export function isInLineComment(text: string, offset: number): boolean {
  return /^[^"`'*]*\/\//.test(lineBefore(text, offset));
}
