// One solving of a workspace. It can begin while most of the files are still being read.
import { isTestFile } from '../../../packages/build-constraints';
import type { Facts } from '../facts';
import { LayeredSolver } from '../solve/solve';
import type { Dependencies } from './dependencies';
import type { FileEntry } from './file-entry';
import { recorded, type Solution } from './solution';
import type { Pending } from './threads';
import type { Workspace } from './workspace';

const ALL_READ: Pending = { early: new Set(), late: new Set() };

export class Solving {
  private readonly solver: LayeredSolver;
  /** The entries of each step so far. There is one for each layer's program, and then one for each layer's tests. */
  private readonly taken: (readonly FileEntry[])[] = [];

  constructor(
    private readonly workspace: Workspace,
    readonly dependencies: Dependencies,
    folders: ReadonlySet<string>,
  ) {
    const sources = { isOwn: folders.has.bind(folders), read: dependencies.read.bind(dependencies) };
    this.solver = new LayeredSolver(sources);
  }

  /** Takes the next step, unless there is none or it needs a file that has yet to be read. Tells whether it did. */
  advance({ early, late }: Pending): boolean {
    const { solver, taken } = this;
    const { layers } = this.workspace;
    const isProgram = taken.length < layers.length;
    const layer = layers[isProgram ? taken.length : taken.length - layers.length];
    if (!layer || layer.some((path) => (isProgram ? early : late).has(path))) return false;
    const entries = this.entriesOf(taken.length);
    taken.push(entries);
    const facts = entries.flatMap((entry) => entry.facts);
    if (isProgram)
      solver.add(
        facts.filter((each) => !isTest(each)),
        facts.filter(isTest),
      );
    else solver.add(facts);
    if (taken.length === layers.length) solver.endProgram();
    return true;
  }

  /** Whether the entries that it has taken are still the workspace's. */
  get isValid(): boolean {
    return this.taken.every((then, step) => {
      const now = this.entriesOf(step);
      return now.length === then.length && now.every((entry, index) => entry === then[index]);
    });
  }

  /** Can be called once. */
  finish(asked: readonly string[]): Omit<Solution, 'shape' | 'dependencies'> {
    while (this.advance(ALL_READ));
    const { paths, entries } = this.workspace;
    // Entries come in as threads finish them, and a result must not depend on that.
    const ordered = new Map(
      paths.flatMap((path) => {
        const entry = entries.get(path);
        return entry ? [[path, entry] as const] : [];
      }),
    );
    return recorded(this.solver.finish(asked), ordered);
  }

  private entriesOf(step: number): FileEntry[] {
    const { layers, entries } = this.workspace;
    const inLayer = (paths: readonly string[] = []): FileEntry[] =>
      paths.flatMap((path) => entries.get(path) ?? []);
    return step < layers.length
      ? inLayer(layers[step]).filter(({ summary }) => summary.isEarly)
      : inLayer(layers[step - layers.length]?.filter(isTestFile));
  }
}

function isTest({ path }: Facts): boolean {
  return isTestFile(path);
}
