// One solving of a workspace. It can begin while most of the files are still being read.
import { isTestFile } from '../../../packages/build-constraints';
import type { Facts } from '../facts';
import { ProgramSolver } from '../solve/solve';
import type { Dependencies } from './dependencies';
import type { FileEntry } from './file-entry';
import type { Layer } from './layers';
import { recorded, type Solution } from './solution';
import type { Workspace } from './workspace';

const NONE_AWAITED: ReadonlySet<string> = new Set();

export class Solving {
  private readonly solver: ProgramSolver;
  /** The early entries of each layer that has been solved. */
  private readonly taken: (readonly FileEntry[])[] = [];

  constructor(
    private readonly workspace: Workspace,
    readonly dependencies: Dependencies,
    folders: ReadonlySet<string>,
  ) {
    const sources = { isOwn: folders.has.bind(folders), read: dependencies.read.bind(dependencies) };
    this.solver = new ProgramSolver(sources);
  }

  /** Solves the next layer, unless there is none or a file of it is `awaited`. Tells whether it did. */
  advance(awaited: ReadonlySet<string>): boolean {
    const { layers } = this.workspace;
    const layer = layers[this.taken.length];
    if (!layer || layer.some((path) => awaited.has(path))) return false;
    const entries = this.earlyEntriesOf(layer);
    this.taken.push(entries);
    const facts = factsOf(entries);
    this.solver.add(
      facts.filter((each) => !isTest(each)),
      facts.filter(isTest),
    );
    if (layer === layers.at(-1)) this.solver.endProgram();
    return true;
  }

  /** Whether the entries that it has taken are still the workspace's. */
  get isValid(): boolean {
    return this.taken.every((then, at) => {
      const now = this.earlyEntriesOf(this.workspace.layers[at] ?? []);
      return now.length === then.length && now.every((entry, index) => entry === then[index]);
    });
  }

  /** Can be called once. */
  finish(asked: readonly string[]): Omit<Solution, 'shape' | 'dependencies'> {
    while (this.advance(NONE_AWAITED));
    const { paths, entries } = this.workspace;
    // Entries come in as threads finish them, and a result must not depend on that.
    const ordered = new Map(
      paths.flatMap((path) => {
        const entry = entries.get(path);
        return entry ? [[path, entry] as const] : [];
      }),
    );
    return recorded(this.solver.finish(factsOf([...ordered.values()]).filter(isTest), asked), ordered);
  }

  private earlyEntriesOf(layer: Layer): FileEntry[] {
    const { entries } = this.workspace;
    return layer.flatMap((path) => entries.get(path) ?? []).filter(({ summary }) => summary.isEarly);
  }
}

function factsOf(entries: readonly FileEntry[]): Facts[] {
  return entries.flatMap(({ facts }) => facts);
}

function isTest({ path }: Facts): boolean {
  return isTestFile(path);
}
