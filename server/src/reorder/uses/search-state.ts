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
import { Carriers } from './carriers';
import { knownPackage } from './exposures';
import { FlowGraph } from './flow-graph';
import { OpenNames } from './open-names';
import { partOf, type Role, type SearchScope } from './search-scope';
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

/** Takes each item once. */
class Queue<T> {
  private readonly seen = new Set<T>();
  private readonly waiting: T[] = [];

  has(item: T): boolean {
    return this.seen.has(item);
  }

  add(item: T | undefined): void {
    if (item === undefined || this.seen.has(item)) return;
    this.seen.add(item);
    this.waiting.push(item);
  }

  takeAll(): T[] {
    return this.waiting.splice(0);
  }
}

export class SearchState {
  readonly graph = new FlowGraph();
  readonly words: WordSearch;
  readonly carriers: Carriers;
  readonly openNames: OpenNames;
  /** Declarations that mention a carrier, since they were last looked at. */
  readonly touching = new Set<Declaration>();
  readonly newCarriers: Declaration[] = [];
  /** Declarations to look through for exposures, literals and conversions. */
  readonly toRead = new Queue<Declaration>();
  /** Declarations whose assignments and calls the flow graph needs. */
  readonly toTrace = new Queue<Declaration>();
  readonly subjects: ReadonlyMap<StructType, Subject>;
  /** Fields that 64-bit `sync/atomic` functions work on. */
  readonly operands = new Map<FieldName, { struct: Struct; call: Place }>();
  private readonly sizers = new Map<SourceFile, Sizer>();

  constructor(
    readonly program: Program,
    private readonly target: Target,
    sites: readonly StructSite[],
    readonly files: readonly SourceFile[],
    private readonly scope: SearchScope,
  ) {
    this.words = new WordSearch(files, scope);
    this.openNames = new OpenNames(this.words);
    this.carriers = new Carriers(this.words, {
      onType: (declaration) => this.newCarriers.push(declaration),
      onMention: (declaration, hidesType) =>
        hidesType ? this.trace(declaration) : this.touching.add(declaration),
    });
    this.subjects = new Map(sites.map((site) => [site.node, { site, reasons: [], literals: [] }]));
  }

  /** Gives nothing for a file outside the search. */
  roleOf(file: SourceFile): Role | undefined {
    return this.scope.roles.get(partOf(file));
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

  /** The standard library and other known packages are judged by name, except from within. */
  isFollowedFrom(callee: SourceFile, caller: SourceFile): boolean {
    if (!this.roleOf(callee)) return false;
    const owner = this.sizerFor(callee).resolver.loader.packageOf(callee);
    return (
      dirname(callee.path) === dirname(caller.path) || !(owner.isStandard || knownPackage(owner.importPath))
    );
  }

  trace(declaration: Declaration | undefined): void {
    const role = declaration && this.roleOf(declaration.file);
    if (!role) return;
    this.toRead.add(declaration);
    this.toTrace.add(declaration);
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
