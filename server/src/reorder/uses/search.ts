// Finds all that depends on the order of some structs' fields, the subjects. It starts from their names, and
// parses only the declarations whose text suggests that a subject is built, exposed or boxed there.
import type { Unreadable } from '../../packages/file-store';
import type { Target } from '../../packages/platforms';
import type { StructType } from '../../syntax/ast';
import { type Declaration, SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Program } from '../../types/program';
import type { Task } from '../reason';
import { type AtomicFacts, Atomics } from './atomics';
import { escapeIn } from './escapes';
import { Implementers } from './implementers';
import { readLiterals } from './literals';
import { Reach } from './reach';
import { ExposureReader } from './read-exposures';
import { FlowReader } from './read-flows';
import { SearchScope } from './search-scope';
import { SearchState, type Subject } from './search-state';

import { SharedDeclarations } from './shared-declarations';
import { Slots } from './slots';
import { Spread } from './spread';
import { Suspects } from './suspects';
import { Twins } from './twins';
import { TypeNames } from './type-names';
import { Values } from './values';

export interface Uses {
  subjects: ReadonlyMap<StructType, Subject>;
  atomics: AtomicFacts;
}

/** Atomic operands are sought for the structs of `files` too, whether or not they are among the `sites`. */
export function* findUses(
  program: Program,
  target: Target,
  sites: readonly StructSite[],
  files: readonly SourceFile[],
): Task<Uses> {
  const homes = sites.map(({ declaration }) => declaration.file);
  const scope = new SearchScope(program.moduleMap);
  yield* scope.build([...new Set(homes)], files);
  const searched = new Set([...homes, ...files]);
  const unreadable: Unreadable[] = [];
  for (const [part, role] of scope.roles) {
    for (const path of scope.pathsIn(part)) {
      // A bystander matters only for its atomic calls.
      if (
        role === 'bystander' &&
        !program.store.header(path)?.imports.some((spec) => spec.path === 'sync/atomic')
      )
        continue;
      const file = program.store.source(path);
      if (file instanceof SourceFile) searched.add(file);
      else if (role === 'holder') unreadable.push(file);
      yield;
    }
  }
  return yield* new Search(new SearchState(program, target, sites, [...searched], scope), unreadable).run();
}

class Search {
  private readonly slots: Slots;
  private readonly suspects: Suspects;
  private readonly implementers: Implementers;
  private readonly shared: SharedDeclarations;
  private readonly spread: Spread;
  private readonly reach: Reach;
  private readonly typeNames: TypeNames;
  private readonly twins: Twins;
  private readonly atomics: Atomics;

  constructor(
    private readonly state: SearchState,
    unreadable: readonly Unreadable[],
  ) {
    this.slots = new Slots(state);
    this.suspects = new Suspects(state);
    this.implementers = new Implementers(state);
    this.shared = new SharedDeclarations(state);
    this.spread = new Spread(state, this.slots);
    this.reach = new Reach(state, this.slots, this.implementers);
    this.typeNames = new TypeNames(state, unreadable);
    this.twins = new Twins(state, this.typeNames);
    this.atomics = new Atomics(state);
  }

  *run(): Task<Uses> {
    const { state } = this;
    const involved = state.files.filter((file) => state.roleOf(file) !== 'bystander');
    yield* state.openNames.find(involved);
    for (const file of involved) {
      this.implementers.listInterfaces(file);
      yield;
    }
    for (const file of state.files) {
      for (const offset of this.suspects.alwaysRead(file)) state.toRead.add(file.declarationAt(offset));
      yield;
    }
    for (const subject of state.subjects.values()) {
      const { declaration, node } = subject.site;
      this.typeNames.follow(declaration, [subject]);
      state.carriers.addSubject(declaration, node.start);
      state.trace(declaration);
    }
    this.twins.seek();
    // What an interface may hold is known only once the subjects have spread, so the uses come last.
    while ((yield* this.spreadSubjects()) || (yield* this.followUses()));
    this.twins.settle();
    return { subjects: state.subjects, atomics: this.atomics.facts() };
  }

  /** Tells whether there was anything to do. */
  private *spreadSubjects(): Task<boolean> {
    const { state } = this;
    while (!state.words.isIdle || state.newCarriers.length > 0) {
      for (const carrier of state.newCarriers.splice(0)) {
        this.spread.onNewCarrier(carrier);
        this.implementers.onNewCarrier(carrier);
        state.touching.add(carrier);
        yield;
      }
      yield* state.words.run();
    }
    const touching = [...state.touching];
    state.touching.clear();
    yield* each(touching, (declaration) => this.triage(declaration));
    const unread = state.toRead.takeAll();
    yield* each(unread, (declaration) => this.read(declaration));
    const untraced = state.toTrace.takeAll();
    yield* each(untraced, (declaration) =>
      new FlowReader(this.valuesOf(declaration), state, this.slots).read(),
    );
    const flows = state.graph.newFlows.splice(0);
    yield* each(flows, (flow) => this.spread.apply(flow));
    return touching.length + unread.length + untraced.length + flows.length > 0;
  }

  private *followUses(): Task<boolean> {
    const { graph, words } = this.state;
    const wasBusy = graph.newExposures.length > 0;
    while (graph.newExposures.length > 0)
      yield* each(graph.newExposures.splice(0), (exposed) => this.reach.apply(exposed));
    this.atomics.followHolders();
    return wasBusy || !words.isIdle;
  }

  /** Decides by text whether a declaration that mentions a carrier is worth parsing. */
  private triage(declaration: Declaration): void {
    const { state } = this;
    const shared = this.shared.of(declaration);
    if (shared)
      new ExposureReader(this.valuesOf(declaration), state).exposeDeclared(shared.exposure, shared.at);
    const escape = state.toTrace.has(declaration) ? undefined : escapeIn(declaration, state, this.suspects);
    if (escape === 'boxed') state.trace(declaration);
    if (escape === 'exposed') state.toRead.add(declaration);
  }

  private valuesOf(declaration: Declaration): Values {
    const { expressions, resolver } = this.state.sizerFor(declaration.file);
    return new Values(resolver.envOf(declaration), expressions, this.state, this.slots);
  }

  private read(declaration: Declaration): void {
    const values = this.valuesOf(declaration);
    new ExposureReader(values, this.state).read(
      (name, qualifier) => this.suspects.of(name, qualifier, declaration.file) !== undefined,
    );
    this.atomics.read(values);
    if (this.state.roleOf(declaration.file) !== 'holder') return;
    readLiterals(values, this.state);
    this.twins.read(values);
  }
}

function* each<T>(items: readonly T[], work: (item: T) => void): Task<void> {
  for (const [done, item] of items.entries()) {
    work(item);
    yield { done, total: items.length };
  }
}
