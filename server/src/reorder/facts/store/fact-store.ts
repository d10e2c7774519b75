// Answers questions about structs from facts that match the files as they now are, and solves only when it must.
import type { Basis } from '../../../cache/basis';
import { digest, openStore, type Store } from '../../../cache/store';
import type { Project } from '../../../packages/project';
import { BUNDLED } from '../../../packages/stdlib-table';
import type { Progress } from '../../reason';
import type { KeptUses, Question, Setup, Uses } from '../messages';
import { type Solution, Solver } from '../solve/solve';
import { extractAll } from './extraction-pool';
import { Extractor } from './extractor';
import { atomicsTest, scopeOf } from './scope';
import { usesIn } from './solution';
import { factsIn, type FileEntry, updatedEntries } from './workspace';

/** The editor asks about a few workspaces in turn, such as two modules of one repository. */
const MOST_KEPT = 3;

interface Kept {
  /** The revision that the entries are in step with. */
  revision: number;
  entries: ReadonlyMap<string, FileEntry>;
  solved?: { key: string; solution: Solution };
}

export class FactStore {
  private readonly disk: Store;
  private readonly kept = new Map<string, Kept>();

  constructor(
    private readonly project: Project,
    private readonly setup: Setup,
  ) {
    this.disk = openStore(setup.host, setup.assets);
  }

  async answer(question: Question, onProgress: (progress: Progress) => void): Promise<Uses | undefined> {
    const { view, asked } = question;
    const { disk, project, setup } = this;
    const { store } = project;
    const moduleMap = project.moduleMap(view.goroot);
    const scope = scopeOf(question, moduleMap);
    const { folders, modules } = scope;
    const identity = digest(scope.salt, [...folders, ...view.strays].join());
    let kept = this.kept.get(identity);
    if (kept?.revision !== store.revision) {
      const extractor = new Extractor(moduleMap, view.target);
      const extract = extractAll.bind(null, extractor, { setup, view }, onProgress);
      const entries = await updatedEntries(scope, moduleMap, extract, disk, kept?.entries);
      if (!entries) project.refresh();
      if (!entries) return this.answer(question, onProgress);
      kept = { revision: store.revision, entries, solved: kept?.solved };
    }
    this.kept.delete(identity);
    this.kept.set(identity, kept);
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(oldest);
    if (!asked) return undefined;
    const heads = Array.from(kept.entries.values(), ({ head }) => head);
    const key = disk.keyOf(identity, heads.map(({ shape }) => shape).join());
    let solution = kept.solved?.key === key ? kept.solved.solution : disk.read<Solution>(key)?.head;
    if (!solution) {
      const isStandard = (folder: string): boolean =>
        folder.startsWith(BUNDLED) || modules.some((each) => each.isStandardFolder(folder));
      const solver = new Solver({ folders, isStandard, mayUseAtomics: atomicsTest(modules, store) });
      solution = solver.solve(Array.from(kept.entries.values(), factsIn));
      if (![...store.buffers.keys()].some((path) => store.isUnsaved(path))) disk.write(key, solution);
    }
    kept.solved = { key, solution };
    const uses = usesIn(solution, asked, kept.entries, store);
    // With this, the next command needs no thread until a file changes.
    if (!setup.yieldsToTyping && store.buffers.size === 0) {
      const distinct = <Item>(items: Item[]): Item[] => [
        ...new Map(items.map((each) => [String(each), each])).values(),
      ];
      const basis: Basis = {
        imports: distinct(heads.flatMap((head) => head.basis.imports)),
        folders: distinct(
          heads.flatMap((head) => head.basis.folders.filter(([folder]) => !folders.has(folder))),
        ),
      };
      disk.write(disk.keyOf(scope.content), { asked, basis, uses } satisfies KeptUses);
    }
    disk.trim();
    return uses;
  }
}
