// One solving of a workspace. It can begin while most of the test files are still being read.
import { isTestFile } from '../../../packages/build-constraints';
import type { Facts } from '../facts';
import { type Completion, solveProgram } from '../solve/solve';
import type { Dependencies } from './dependencies';
import type { FileEntry } from './file-entry';
import { recorded, type Solution } from './solution';
import type { Workspace } from './workspace';

export class Solving {
  private readonly early: readonly FileEntry[];
  private readonly completion: Completion;

  constructor(
    private readonly workspace: Workspace,
    readonly dependencies: Dependencies,
    folders: ReadonlySet<string>,
  ) {
    const sources = { isOwn: folders.has.bind(folders), read: dependencies.read.bind(dependencies) };
    const facts = factsOf((this.early = this.earlyEntries()));
    this.completion = solveProgram(
      sources,
      facts.filter((each) => !isTest(each)),
      facts.filter(isTest),
    );
  }

  /** Whether the entries that it began with are still the workspace's. */
  get isValid(): boolean {
    const now = this.earlyEntries();
    return now.length === this.early.length && now.every((entry, index) => entry === this.early[index]);
  }

  /** Can be called once. */
  finish(asked: readonly string[]): Omit<Solution, 'shape' | 'dependencies'> {
    const { paths, entries } = this.workspace;
    // Entries come in as threads finish them, and a result must not depend on that.
    const ordered = new Map(
      paths.flatMap((path) => {
        const entry = entries.get(path);
        return entry ? [[path, entry] as const] : [];
      }),
    );
    return recorded(this.completion(factsOf([...ordered.values()]).filter(isTest), asked), ordered);
  }

  private earlyEntries(): FileEntry[] {
    const { paths, entries } = this.workspace;
    return paths.flatMap((path) => entries.get(path) ?? []).filter(({ summary }) => summary.isEarly);
  }
}

function factsOf(entries: readonly FileEntry[]): Facts[] {
  return entries.flatMap(({ facts }) => facts);
}

function isTest({ path }: Facts): boolean {
  return isTestFile(path);
}
