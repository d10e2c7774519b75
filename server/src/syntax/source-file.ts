import { dirname, isAbsolute } from 'node:path';
import { lastAtOrBelow, remembered } from '../collections';
import type { Position, Range } from '../protocol';
import type { Parsed } from './ast';
import { type Header, readHeader } from './header';
import { Lines } from './lines';
import { outline, type OutlineEntry } from './outline';
import { outlineAfterEdit } from './outline-edit';
import { parseDeclaration } from './parse';
import type { Span } from './scanner';

const GENERIC_FUNCTION = /^(\([^)]*\[|(\([^)]*\))?\s*[^\s(]+\s*\[)/;
const POINTER_RECEIVER = /^\([^)]*\*/;

/** A function, or one spec of a type, const or var declaration. It is parsed when first needed. */
export class Declaration {
  private cached: Parsed | undefined;
  private signature: Parsed | undefined;
  private mayHoldStruct: boolean | undefined;

  constructor(
    readonly file: SourceFile,
    readonly entry: OutlineEntry,
    /** The spec above it in its group. */
    readonly previous: Declaration | undefined,
  ) {}

  get text(): string {
    return this.file.text.slice(this.entry.start, this.entry.end);
  }

  get parsed(): Parsed {
    return (this.cached ??= this.file.takeEarlierParse(this) ?? this.parse(this.text));
  }

  /** What other declarations see of this one. A plain function's body is not parsed for that. */
  get outward(): Parsed {
    if (this.cached ?? this.entry.keyword !== 'func') return this.parsed;
    return (this.signature ??= this.sharesNodes ? this.parsed : this.parse(this.heading));
  }

  /** Frees the parse of a function's body, unless other declarations know its nodes. Tells whether it did. */
  release(): boolean {
    if (!this.cached || this.entry.keyword !== 'func' || this.sharesNodes) return false;
    this.cached = undefined;
    return true;
  }

  /** The text of a function without its body, and of anything else in full. */
  get heading(): string {
    const { start, end, keyword, bodyStart } = this.entry;
    return this.file.text.slice(start, keyword === 'func' ? bodyStart : end);
  }

  get hasPointerReceiver(): boolean {
    return POINTER_RECEIVER.test(this.heading);
  }

  /** Type parameters and structs are known by their nodes, so they must be parsed only once. */
  private get sharesNodes(): boolean {
    const { heading } = this;
    return GENERIC_FUNCTION.test(heading) || heading.includes('struct') || !this.entry.balanced;
  }

  /** Whether it has to be parsed to find every struct. */
  get holdsStructs(): boolean {
    if (this.mayHoldStruct !== undefined) return this.mayHoldStruct;
    const { text } = this;
    return (this.mayHoldStruct =
      text.includes('struct') && (this.entry.keyword === 'type' ? /\bstruct\b/ : HOLDS_STRUCT).test(text));
  }

  /** Takes over what is known of the same text in an earlier version of the file. */
  inherit(earlier: Declaration | undefined): void {
    this.cached = earlier?.cached;
    this.signature = earlier?.signature;
    this.mayHoldStruct = earlier?.mayHoldStruct;
  }

  get parsedIfDone(): Parsed | undefined {
    return this.cached;
  }

  /** A parse outlives its version of an edited file, and a slice of that text would keep all of it alive. */
  private parse(text: string): Parsed {
    return parseDeclaration(this.entry, this.file.isEdited ? structuredClone(text) : text);
  }

  /** A node's place in the file. */
  spanOf(node: Span): Span {
    return { start: this.entry.start + node.start, end: this.entry.start + node.end };
  }
}

/** Outside types, a `struct{}` matters only where it is given a name. */
const HOLDS_STRUCT =
  /\bstruct(?:\s*\/[/*]|\s*\{\s*[^\s}])|\btype\s+(?:\([^]*?|[^\s(]+\s[^\n]*?)\bstruct\s*\{/;
/** Folders are compared all the time, which is quickest if equal ones are one string. */
const folders = new Map<string, string>();

/** One version of a file's text. It never changes: an edit makes a new one. */
export class SourceFile {
  readonly header: Header;
  /** For a buffer with no file, its own name. */
  readonly folder: string;
  readonly isEdited: boolean;
  private contents: { declarations: Declaration[]; strays: Span[] } | undefined;
  private isBroken: boolean | undefined;
  private ownLines: Lines | undefined;
  private earlierLines: Lines | undefined;
  /** The last version that has an outline, until this one has. */
  private earlier: SourceFile | undefined;
  private readonly earlierParses = new Map<string, Parsed>();

  constructor(
    readonly path: string,
    readonly text: string,
    earlier?: SourceFile,
  ) {
    this.header = readHeader(text);
    this.folder = isAbsolute(path) ? remembered(folders, dirname(path), (folder) => folder) : path;
    this.isEdited = earlier !== undefined;
    this.earlierLines = earlier?.ownLines ?? earlier?.earlierLines;
    this.earlier = earlier?.contents ? earlier : earlier?.earlier;
  }

  get declarations(): readonly Declaration[] {
    return this.outlined().declarations;
  }

  get isOutlined(): boolean {
    return this.contents !== undefined;
  }

  /** Text outside every declaration that is not valid there. */
  get strays(): readonly Span[] {
    return this.outlined().strays;
  }

  /** Parses the whole file. */
  get hasSyntaxError(): boolean {
    return (this.isBroken ??=
      this.strays.length > 0 || this.declarations.some(({ parsed }) => parsed.problem));
  }

  /** The declarations that have to be parsed to find every struct. */
  declarationsWithStructs(): Declaration[] {
    if (!this.text.includes('struct')) return [];
    return this.declarations.filter(({ holdsStructs }) => holdsStructs);
  }

  declarationAt(offset: number): Declaration | undefined {
    const { declarations } = this;
    const found =
      declarations[
        lastAtOrBelow(declarations.length, (index) => declarations[index]?.entry.start ?? 0, offset)
      ];
    return found && found.entry.start <= offset && offset <= found.entry.end ? found : undefined;
  }

  /** Each is handed out once, since two declarations with the same text are still two. */
  takeEarlierParse(declaration: Declaration): Parsed | undefined {
    if (this.earlierParses.size === 0) return undefined;
    const key = parseKey(declaration);
    const parsed = this.earlierParses.get(key);
    this.earlierParses.delete(key);
    return parsed;
  }

  positionAt(offset: number): Position {
    return this.lines().positionAt(offset);
  }

  offsetAt(position: Position): number {
    return this.lines().offsetAt(position);
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  private lines(): Lines {
    this.ownLines ??= new Lines(this.text, this.earlierLines);
    this.earlierLines = undefined;
    return this.ownLines;
  }

  private outlined(): { declarations: Declaration[]; strays: Span[] } {
    if (this.contents) return this.contents;
    const { text, earlier } = this;
    const old = earlier?.declarations ?? [];
    const version = { text, from: this.header.end };
    const { entries, strays, sameAtStart, sameAtEnd } = earlier
      ? outlineAfterEdit(
          {
            text: earlier.text,
            from: earlier.header.end,
            entries: old.map(({ entry }) => entry),
            strays: [...earlier.strays],
          },
          version,
        )
      : { ...outline(text, version.from), sameAtStart: 0, sameAtEnd: 0 };
    const declarations: Declaration[] = [];
    for (const [index, entry] of entries.entries()) {
      const declaration = new Declaration(this, entry, entry.index > 0 ? declarations.at(-1) : undefined);
      if (index < sameAtStart) declaration.inherit(old[index]);
      else if (index >= entries.length - sameAtEnd) declaration.inherit(old.at(index - entries.length));
      declarations.push(declaration);
    }
    for (const declaration of old.slice(sameAtStart, old.length - sameAtEnd)) {
      const key = parseKey(declaration);
      const parsed = declaration.parsedIfDone ?? earlier?.earlierParses.get(key);
      if (parsed) this.earlierParses.set(key, parsed);
    }
    this.earlier = undefined;
    return (this.contents = { declarations, strays });
  }
}

function parseKey({ entry, text }: Declaration): string {
  return `${entry.keyword} ${text}`;
}
