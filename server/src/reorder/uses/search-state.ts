// What the parts of one search share: the queue of declarations to read, and what was found.
import { dirname } from 'node:path';
import type { Target } from '../../packages/platforms';
import type { FieldName, StructType } from '../../syntax/ast';
import type { Span } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Program } from '../../types/program';
import type { Sizer } from '../../types/sizer';
import type { Struct } from '../../types/type';
import { type Cause, type Place, type Reason, reasonAt } from '../reason';
import type { TextEdit } from '../text-edit';
import { FlowGraph } from './flow-graph';
import type { Role } from './search-scope';
import { WordSearch } from './word-search';

/** An unkeyed literal, with the edits that give it keys. */
export interface Literal {
  file: SourceFile;
  place: Place;
  keys: TextEdit[];
}

export interface Subject {
  site: StructSite;
  reasons: Reason[];
  literals: Literal[];
}

const MOST_REASONS_OF_A_KIND = 3;

export class SearchState {
  readonly graph = new FlowGraph();
  readonly words: WordSearch;
  readonly subjects: ReadonlyMap<StructType, Subject>;
  /** Fields that 64-bit `sync/atomic` functions work on. */
  readonly operands = new Map<FieldName, { struct: Struct; call: Place }>();
  private readonly queued = new Set<Declaration>();
  private readonly unread: Declaration[] = [];
  private readonly sizers = new Map<SourceFile, Sizer>();

  constructor(
    readonly program: Program,
    private readonly target: Target,
    sites: readonly StructSite[],
    readonly files: readonly SourceFile[],
    private readonly roles: ReadonlyMap<string, Role>,
  ) {
    this.words = new WordSearch(files);
    this.subjects = new Map(sites.map((site) => [site.node, { site, reasons: [], literals: [] }]));
  }

  /** Gives nothing for a file outside the search. */
  roleOf(file: SourceFile): Role | undefined {
    return this.roles.get(dirname(file.path));
  }

  /** Sees the files of all targets at once. A dependency is seen as the first subject's module sees it. */
  sizerFor(file: SourceFile): Sizer {
    let sizer = this.sizers.get(file);
    if (!sizer) {
      const isOwn = (this.roleOf(file) ?? 'dependency') !== 'dependency';
      const modules = this.program.modulesOf((isOwn ? file : (this.files[0] ?? file)).path);
      this.sizers.set(file, (sizer = this.program.sizerFor(modules, this.target, true)));
    }
    return sizer;
  }

  read(declaration: Declaration | undefined): void {
    if (!declaration || this.queued.has(declaration)) return;
    this.queued.add(declaration);
    this.unread.push(declaration);
  }

  /** Reads every declaration that mentions a name. */
  readMentions(word: string, home: SourceFile | undefined): void {
    this.words.watch(word, home, (file, offset) => this.read(file.declarationAt(offset)));
  }

  takeUnread(): Declaration[] {
    return this.unread.splice(0);
  }

  hold(node: StructType, cause: Cause, declaration: Declaration, at: Span): void {
    const reasons = this.subjects.get(node)?.reasons;
    const sameKind = reasons?.filter(({ code }) => code === cause.code) ?? [];
    if (!reasons || sameKind.length >= MOST_REASONS_OF_A_KIND) return;
    const reason = reasonAt(cause, declaration, at);
    const isRepeat = sameKind.some(
      ({ place }) =>
        place.path === reason.place.path && place.range.start.line === reason.place.range.start.line,
    );
    if (!isRepeat) reasons.push(reason);
  }
}
