// Finds all that depends on the order of some structs' fields. It reads only the declarations whose
// text suggests a use, and then those that could feed such a use, until nothing new turns up.

import type { Unreadable } from '../../packages/file-store';
import type { Target } from '../../packages/platforms';
import type { StructType } from '../../syntax/ast';
import { type Declaration, SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Program } from '../../types/program';
import type { Task } from '../reason';
import { type AtomicFacts, Atomics } from './atomics';
import { Implementers } from './implementers';
import { readLiterals } from './literals';
import { Reach } from './reach';
import { ExposureReader } from './read-exposures';
import { FlowReader } from './read-flows';
import { SearchScope } from './search-scope';
import { SearchState, type Subject } from './search-state';
import { Seeds } from './seeds';
import { SharedDeclarations } from './shared-declarations';
import { Slots } from './slots';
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
  yield* scope.build(
    [...new Set(homes.map(({ path }) => path))],
    files.map(({ path }) => path),
  );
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
  private readonly seeds: Seeds;
  private readonly implementers: Implementers;
  private readonly reach: Reach;
  private readonly typeNames: TypeNames;
  private readonly twins: Twins;
  private readonly atomics: Atomics;

  constructor(
    private readonly state: SearchState,
    unreadable: readonly Unreadable[],
  ) {
    this.slots = new Slots(state);
    this.seeds = new Seeds(state);
    this.implementers = new Implementers(state);
    this.reach = new Reach(state, this.slots, this.implementers);
    this.typeNames = new TypeNames(state, unreadable);
    this.twins = new Twins(state, this.typeNames);
    this.atomics = new Atomics(state);
  }

  *run(): Task<Uses> {
    const { state, seeds } = this;
    if (state.subjects.size > 0) yield* this.findCarriers();
    for (const subject of state.subjects.values()) this.typeNames.follow(subject.site.declaration, [subject]);
    this.twins.seek();

    const shared = new SharedDeclarations(state);
    for (const file of state.files) {
      seeds.plant(file);
      for (const { declaration, exposure, at } of shared.in(file))
        new ExposureReader(this.valuesOf(declaration), state).exposeDeclared(exposure, at);
      yield;
    }
    do {
      yield* state.words.run();
      yield* this.drain();
      this.atomics.followHolders();
      yield* this.drain();
    } while (!state.words.isIdle);
    this.twins.settle();
    return { subjects: state.subjects, atomics: this.atomics.facts() };
  }

  private *findCarriers(): Task<void> {
    const { carriers, subjects, words } = this.state;
    carriers.addSubjects(Array.from(subjects.values(), ({ site }) => site.declaration));
    yield* words.run();
    yield* this.implementers.markInterfaces();
    carriers.addEmptyInterfaces();
    yield* words.run();
  }

  private *drain(): Task<void> {
    for (let isBusy = true; isBusy;) {
      const unread = this.state.toRead.takeAll();
      for (const [done, declaration] of unread.entries()) {
        this.read(declaration);
        yield { done, total: unread.length };
      }
      const untraced = this.state.toTrace.takeAll();
      for (const declaration of untraced) {
        new FlowReader(this.valuesOf(declaration), this.state, this.slots).read();
        yield;
      }
      const pending = this.state.graph.takePending();
      for (const { source, demand } of pending) {
        this.reach.apply(source(), demand);
        yield;
      }
      isBusy = unread.length + untraced.length + pending.length > 0;
    }
  }

  private valuesOf(declaration: Declaration): Values {
    const { expressions, resolver } = this.state.sizerFor(declaration.file);
    return new Values(resolver.envOf(declaration), expressions, this.state, this.slots);
  }

  private read(declaration: Declaration): void {
    const values = this.valuesOf(declaration);
    new ExposureReader(values, this.state).read((name) => this.seeds.suspects(name, declaration.file));
    this.atomics.read(values);
    if (this.state.roleOf(declaration.file) !== 'holder') return;
    readLiterals(values, this.state);
    this.twins.read(values);
  }
}
