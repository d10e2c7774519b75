// Finds all that depends on the order of some structs' fields. It reads only the declarations whose
// text suggests a use, and then those that could feed such a use, until nothing new turns up.
import { dirname } from 'node:path';
import { isTestFile } from '../../packages/build-constraints';
import type { Unreadable } from '../../packages/file-store';
import type { Target } from '../../packages/platforms';
import type { StructType } from '../../syntax/ast';
import { type Declaration, SourceFile } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Program } from '../../types/program';
import type { Task } from '../reason';
import { type AtomicFacts, Atomics } from './atomics';
import { readLiterals } from './literals';
import { Reach } from './reach';
import { ExposureReader } from './read-exposures';
import { FlowReader } from './read-flows';
import { homeOf, type Role, searchScope } from './search-scope';
import { SearchState, type Subject } from './search-state';
import { Seeds } from './seeds';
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
  const homes = [...new Set(sites.map(({ declaration }) => declaration.file))];
  const roles =
    homes.length > 0
      ? yield* searchScope(program.moduleMap, [...new Set(homes.flatMap(({ path }) => homeOf(path) ?? []))])
      : new Map<string, Role>();
  const own = new Set([...homes, ...files]);
  for (const { path } of homes) roles.set(dirname(path), 'holder');
  for (const { path } of files) if (!roles.has(dirname(path))) roles.set(dirname(path), 'bystander');

  const unreadable: Unreadable[] = [];
  for (const [folder, role] of roles) {
    for (const path of homeOf(folder) ? program.store.filesIn(folder, '.go') : []) {
      if (role !== 'holder' && role !== 'bystander' && isTestFile(path)) continue;
      const file = program.store.source(path);
      if (file instanceof SourceFile) own.add(file);
      else if (role === 'holder') unreadable.push(file);
      yield;
    }
  }
  return yield* new Search(new SearchState(program, target, sites, [...own], roles), unreadable).run();
}

class Search {
  private readonly slots: Slots;
  private readonly reach: Reach;
  private readonly typeNames: TypeNames;
  private readonly twins: Twins;
  private readonly atomics: Atomics;

  constructor(
    private readonly state: SearchState,
    unreadable: readonly Unreadable[],
  ) {
    this.slots = new Slots(state);
    this.reach = new Reach(state, this.slots);
    this.typeNames = new TypeNames(state, unreadable);
    this.twins = new Twins(state, this.typeNames);
    this.atomics = new Atomics(state);
  }

  *run(): Task<Uses> {
    const { state } = this;
    for (const subject of state.subjects.values()) this.typeNames.follow(subject.site.declaration, [subject]);
    this.twins.seek();
    const seeds = new Seeds(state);
    for (const file of state.files) {
      seeds.plant(file);
      for (const { declaration, exposure, at } of seeds.sharedIn(file))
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

  private *drain(): Task<void> {
    for (let isBusy = true; isBusy;) {
      const unread = this.state.takeUnread();
      for (const [done, declaration] of unread.entries()) {
        this.read(declaration);
        yield { done, total: unread.length };
      }
      const pending = this.state.graph.takePending();
      for (const { source, demand } of pending) {
        this.reach.apply(source(), demand);
        yield;
      }
      isBusy = unread.length + pending.length > 0;
    }
  }

  private valuesOf(declaration: Declaration): Values {
    const { expressions, resolver } = this.state.sizerFor(declaration.file);
    return new Values(resolver.envOf(declaration), expressions, this.state, this.slots);
  }

  private read(declaration: Declaration): void {
    const values = this.valuesOf(declaration);
    const functionValues = new FlowReader(values, this.state, this.slots).read();
    new ExposureReader(values, this.state).read(functionValues);
    this.atomics.read(values);
    if (this.state.roleOf(declaration.file) !== 'holder') return;
    readLiterals(values, this.state);
    this.twins.read(values);
  }
}
