// Answers questions about structs from facts that match the files as they now are, and solves only when it must.
import { isAbsolute } from 'node:path';
import { remembered } from '../../../collections';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import { targetKey } from '../../../packages/platforms';
import type { Project } from '../../../packages/project';
import { SourceFile } from '../../../syntax/source-file';
import { collectOnIdleCores } from '../../../tuning';
import type { Progress } from '../../reason';
import type { Question, Setup, Uses, View } from '../messages';
import type { Examiner } from './answers';
import { Dependencies, importerOf } from './dependencies';
import { cacheFolder, digest, DiskCache } from './disk-cache';
import { Extractor } from './extractor';
import { importedFolders, workspaceFolders } from './scope';
import { type Solution, usesIn } from './solution';
import { Solving } from './solving';
import type { Pending } from './threads';
import { Workspace } from './workspace';

/** The editor asks about a few workspaces in turn, such as two modules of one repository. */
const MOST_KEPT = 3;

/** What tells one workspace from another. */
interface Scope {
  identity: string;
  salt: string;
  modules: readonly Modules[];
  folders: ReadonlySet<string>;
  paths: readonly string[];
}

interface Kept {
  salt: string;
  /** The revision that the workspace is in step with. */
  revision: number;
  workspace: Workspace;
  /** A digest of the shapes of all files. */
  shape: string;
  solution: Solution | undefined;
  /** The solution holds for this revision. */
  isSolved: boolean;
  /** Begun while the files were read. */
  solving: Solving | undefined;
  opened: Dependencies['opened'] | undefined;
}

export class FactStore {
  private readonly disk: DiskCache;
  private readonly kept = new Map<string, Kept>();
  private readonly unsaved: (() => void)[] = [];
  private readonly scopes = new WeakMap<ModuleMap, Map<string, Set<string>>>();

  constructor(
    private readonly project: Project,
    private readonly setup: Setup,
    private readonly build: string,
  ) {
    this.disk = new DiskCache(cacheFolder(setup.host));
  }

  async answer(question: Question, onProgress: (progress: Progress) => void): Promise<Uses | undefined> {
    const { view, asked } = question;
    const { store } = this.project;
    const scope = this.scopeOf(question);
    const known = this.kept.get(scope.identity);
    const kept = known?.revision === store.revision ? known : await this.update(scope, view, onProgress);
    if (!kept) {
      this.project.refresh();
      return this.answer(question, onProgress);
    }
    this.kept.delete(scope.identity);
    this.kept.set(scope.identity, kept);
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(oldest);
    if (!asked) return undefined;
    const solution =
      kept.isSolved && kept.solution && hasSubjects(kept.solution, asked.structs)
        ? kept.solution
        : this.solve(scope, kept, asked.structs);
    return usesIn(solution, asked, kept.workspace.entries, store);
  }

  /** Notes what new results rest on, and stores them. No answer needs this, but it must precede a change of the files. */
  settle(): void {
    for (const save of this.unsaved.splice(0)) save();
    this.disk.trim();
  }

  private scopeOf({ homes, view }: Question): Scope {
    const { store } = this.project;
    const moduleMap = this.project.moduleMap(view.goroot);
    const modules = [...new Set(homes.map((home) => moduleMap.modulesFor(home)))].sort((a, b) =>
      nameOf(a) < nameOf(b) ? -1 : 1,
    );
    const salt = digest(
      this.build,
      targetKey(view.target),
      ...new Set(modules.map(({ toolchain }) => `${toolchain.root ?? ''} ${toolchain.version}`)),
    );
    const folders = this.foldersFor(homes, moduleMap);
    const listed = [...folders].flatMap((folder) =>
      isAbsolute(folder) ? store.filesIn(folder, '.go') : [folder],
    );
    const paths = [...new Set([...listed, ...view.strays])];
    return { identity: digest(salt, ...folders, ...view.strays), salt, modules, folders, paths };
  }

  /** Gives nothing if a file changed meanwhile. */
  private async update(
    scope: Scope,
    view: View,
    onProgress: (progress: Progress) => void,
  ): Promise<Kept | undefined> {
    const { disk, project } = this;
    const { identity, salt, modules, paths } = scope;
    this.settle();
    const earlier = this.kept.get(identity);
    const extractor = new Extractor(project.moduleMap(view.goroot), view.target, this.setup.rightOfWay);
    const recent = [...this.kept.values()].filter((other) => other.salt === salt).reverse();
    const workspace = new Workspace(paths, extractor, { disk, salt });
    let solving: Solving | undefined;
    // Its dependencies are opened anew, since the kept ones must not grow in a solving that may be dropped.
    const solveAhead = (pending: Pending): boolean =>
      (solving ??= this.begin(scope, workspace, workspace.newExaminer(), undefined)).advance(pending);
    const inMemory = recent.map(({ workspace: { entries } }) => entries);
    if (!(await workspace.update(this.setup, view, inMemory, { onProgress, solveAhead }))) return undefined;
    this.unsaved.push(() => workspace.save());
    if (!this.setup.rightOfWay) collectOnIdleCores(true);
    const { entries, examiner } = workspace;
    const solution = earlier?.solution ?? disk.read<Solution>(identity)?.head;
    const shape = digest(...paths.map((path) => `${path} ${entries.get(path)?.summary.shape}`));
    const isSolved =
      solution?.shape === shape &&
      solution.dependencies.every(([folder, basis]) => examiner.holds(basis, importerOf(folder, modules)));
    const { revision } = project.store;
    if (isSolved || !solving?.isValid) solving = undefined;
    return { salt, revision, workspace, shape, solution, isSolved, solving, opened: earlier?.opened };
  }

  private begin(
    { salt, modules, folders }: Scope,
    workspace: Workspace,
    examiner: Examiner,
    kept: Kept['opened'],
  ): Solving {
    const cache = { disk: this.disk, salt, kept };
    return new Solving(workspace, new Dependencies(workspace.extractor, examiner, cache, modules), folders);
  }

  private solve(scope: Scope, kept: Kept, asked: readonly string[]): Solution {
    const { store } = this.project;
    const { workspace, shape, opened, solving: begun } = kept;
    kept.solving = undefined;
    // The last solving's dependencies are used again, and need their basis for that.
    if (!begun && kept.isSolved) this.settle();
    const solving = begun ?? this.begin(scope, workspace, workspace.examiner, opened);
    const { dependencies } = solving;
    const solution: Solution = { shape, dependencies: [], ...solving.finish(asked) };
    this.unsaved.push(() => {
      solution.dependencies = dependencies.save(workspace.examiner);
      if (![...store.buffers.keys()].some((path) => store.isUnsaved(path)))
        this.disk.write(scope.identity, solution);
    });
    Object.assign(kept, { solution, isSolved: true, opened: dependencies.opened });
    return solution;
  }

  private foldersFor(homes: readonly string[], moduleMap: ModuleMap): Set<string> {
    const { store } = moduleMap;
    const known = remembered(this.scopes, moduleMap, () => new Map<string, Set<string>>());
    const folders = new Set(remembered(known, homes.join('\n'), () => workspaceFolders(homes, moduleMap)));
    for (const folder of folders) {
      const files = (isAbsolute(folder) ? store.filesIn(folder, '.go') : []).map((path) =>
        store.source(path),
      );
      const imports = files.flatMap((file) =>
        file instanceof SourceFile ? file.header.imports.map(({ path }) => path) : [],
      );
      for (const imported of importedFolders([...new Set(imports)], folder, moduleMap.modulesFor(folder)))
        folders.add(imported);
    }
    return new Set([...folders].sort());
  }
}

/** Other subjects could have other code read, so they must be just the same for the same result. */
function hasSubjects({ subjects, extraSubjects }: Solution, asked: readonly string[]): boolean {
  const usual = new Set(subjects);
  const extra = new Set(asked.filter((key) => !usual.has(key)));
  return (
    asked.length === 0 ||
    (extra.size === extraSubjects.length && extraSubjects.every((key) => extra.has(key)))
  );
}

function nameOf({ mains }: Modules): string {
  return mains.map(({ folder }) => folder).join('\n');
}
