// The names through which code can get hold of a subject: the types that carry it, and the fields, functions and
// variables of such types. They are found by text, and so are the declarations that mention them.
import { dirname } from 'node:path';
import { likelyName } from '../../packages/loader';
import type { Expr, FieldDeclaration } from '../../syntax/ast';
import { scanBrackets } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { isExported } from '../../types/names';
import { type Part, partOf } from './search-scope';
import { isSelection, type OnMention, type WordSearch } from './word-search';

export interface CarrierEvents {
  onType(declaration: Declaration): void;
  /** A cast and a type argument hide the subject's type, as an interface does. */
  onMention(declaration: Declaration, hidesType: boolean): void;
}

/** A name other than `map`, and a bracket after it that is still open. */
const IN_TYPE_ARGUMENTS = /(?<=[\w\u0080-\uffff])(?<!\bmap)\[(?:[^[\]]|\[[^[\]]*\])*$/;

export class Carriers {
  /** The declarations of the types whose printed or encoded form includes a subject's. */
  readonly types = new Set<Declaration>();
  private readonly followed = new Set<Declaration>();
  /** Package-level names, with the parts that declare them and, if they are exported, their packages' names. */
  private readonly declared = new Map<string, Set<string>>();
  /** Fields and methods, with the parts that declare them. */
  private readonly members = new Map<string, Set<Part>>();

  private readonly outlets = new Set<string>();

  constructor(
    private readonly words: WordSearch,
    private readonly events: CarrierEvents,
  ) {}

  addSubject(declaration: Declaration, at: number): void {
    this.onType(declaration.file, declaration.entry.start + at, 0);
    if (declaration.entry.keyword === 'type') this.addType(declaration);
  }

  addType(declaration: Declaration): void {
    if (this.types.has(declaration)) return;
    this.types.add(declaration);
    const length = declaration.entry.names[0]?.length ?? 0;
    this.follow(declaration, (file, offset) => this.onType(file, offset, length));
    this.events.onType(declaration);
  }

  /** For a variable, or for a function or method whose result carries. */
  addValue(declaration: Declaration): void {
    const { receiver, names } = declaration.entry;
    if (receiver !== undefined) this.addMember(names[0] ?? '', declaration.file);
    else this.follow(declaration, this.onValue);
  }

  addMember(name: string, home: SourceFile): void {
    const homes = this.members.get(name) ?? new Set();
    if (homes.has(partOf(home))) return;
    this.members.set(name, homes.add(partOf(home)));
    this.words.watchMember(name, home, this.onSelection);
  }

  /** The names that give back what is in a container, for the packages that import it. */
  addOutlets(names: readonly string[], importPath: string): void {
    for (const name of names) {
      this.outlets.add(name);
      this.words.watchInImporters(name, importPath, this.onSelection);
    }
  }

  hasMember(name: string, file: SourceFile): boolean {
    const homes = this.members.get(name);
    if (!homes || this.outlets.has(name)) return this.outlets.has(name);
    const part = partOf(file);
    return (
      homes.has(part) ||
      homes.has(dirname(file.path)) ||
      (isExported(name) && [...homes].some((home) => this.words.scope.dependentsOf(home).has(part)))
    );
  }

  /** `qualifier` is the word before the dot, if there is one. */
  hasDeclared(name: string, qualifier: string | undefined, file: SourceFile): boolean {
    const homes = this.declared.get(name);
    if (!homes) return false;
    const isOwn =
      qualifier === undefined
        ? homes.has(partOf(file)) || homes.has(dirname(file.path))
        : homes.has(qualifier);
    return (
      isOwn ||
      file.header.imports.some((spec) => spec.name === (qualifier ?? '.') && homes.has(likelyName(spec.path)))
    );
  }

  private follow(declaration: Declaration, onMention: OnMention): void {
    if (this.followed.has(declaration)) return;
    this.followed.add(declaration);
    const { file, entry } = declaration;
    // Every test has a *testing.T in its hands, and none prints it.
    const isShared = file.header.packageName !== 'testing';
    const qualifiers = isShared
      ? [file.header.packageName, likelyName(dirname(file.path).replaceAll('\\', '/'))]
      : [];
    for (const name of entry.names) {
      this.declared.set(
        name,
        new Set([...(this.declared.get(name) ?? []), partOf(file), ...(isExported(name) ? qualifiers : [])]),
      );
      if (isShared) this.words.watchDeclared(name, file, onMention);
    }
  }

  private readonly onSelection: OnMention = (file, offset) => {
    if (isSelection(file, offset)) this.onValue(file, offset);
  };

  private readonly onValue: OnMention = (file, offset) => {
    const declaration = file.declarationAt(offset);
    if (!declaration || declaration.entry.keyword === 'type' || isInLineComment(file.text, offset)) return;
    this.events.onMention(declaration, false);
    if (declaration.entry.keyword === 'var') this.addValue(declaration);
  };

  private onType(file: SourceFile, offset: number, length: number): void {
    const declaration = file.declarationAt(offset);
    if (!declaration || isInLineComment(file.text, offset)) return;
    const { keyword, start, bodyStart } = declaration.entry;
    const before = lineBefore(file.text, offset);

    const isCast = length > 0 && file.text.startsWith(')(', offset + length) && before.includes('(*');
    const isTypeArgument =
      IN_TYPE_ARGUMENTS.test(before) &&
      /^\s*[\],[]/.test(file.text.slice(offset + length, offset + length + 5));
    this.events.onMention(declaration, isCast || isTypeArgument);
    if (keyword === 'type') return this.inTypeDeclaration(declaration, offset - start);
    if (
      keyword === 'func' &&
      (offset >= bodyStart || (offset < parametersEnd(declaration) && !declaration.isGenericFunction))
    )
      return;
    // A variable or a result may have a struct type of its own, whose fields then count.
    if (declaration.text.includes('struct')) this.addFieldsAround(declaration, offset - start);
    this.addValue(declaration);
  }

  private addFieldsAround({ parsed, file }: Declaration, at: number): FieldDeclaration[] {
    const fields = parsed.structs.flatMap((struct) =>
      struct.fields.filter(({ start, end }) => start <= at && at < end),
    );
    for (const { name } of fields.flatMap(({ names }) => names)) this.addMember(name, file);
    return fields;
  }

  private inTypeDeclaration(declaration: Declaration, at: number): void {
    const fields = this.addFieldsAround(declaration, at);
    const [binding] = declaration.parsed.bindings;
    const methods = binding?.kind === 'type' && binding.type.kind === 'interface' ? binding.type.methods : [];
    for (const { name, signature } of methods) {
      if (signature.results.some(({ type }) => type && type.start <= at && at < type.end))
        this.addMember(name, declaration.file);
    }
    if (methods.length === 0 && fields.every(showsThrough)) this.addType(declaration);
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

/** Errs towards code: a line with a quote before the slashes is taken for code. */
function isInLineComment(text: string, offset: number): boolean {
  return /^[^"`'*]*\/\//.test(lineBefore(text, offset));
}
