// Keeps the facts of the workspace, and their solution, in step with the files.
import { dirname, isAbsolute } from 'node:path';
import { append, remembered } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import { isWithin } from '../../../packages/file-system';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import { targetKey } from '../../../packages/platforms';
import type { Project } from '../../../packages/project';
import { SourceFile } from '../../../syntax/source-file';
import type { Progress } from '../../reason';
import type { Facts } from '../facts';
import type { Question, Setup } from '../messages';
import { type Solution, solve } from '../solve/solve';
import { type Answers, type Basis, Examiner, type FolderState } from './answers';
import { Dependencies } from './dependencies';
import { cacheFolder, digest, DiskCache } from './disk-cache';
import { type Extracted, Extractor } from './extractor';
import { importedFolders, workspaceFolders } from './scope';

interface FileEntry {
  source: string;
  facts: Facts;
  answers: Answers;
  /** A digest of the answers. */
  state: string;
  basis: Basis;
}

export interface Solved extends Solution {
  files: readonly Facts[];
}

/** The editor asks about a few workspaces in turn, such as a project and the standard library. */
const MOST_KEPT = 3;

interface Kept {
  salt: string;
  entries: Map<string, FileEntry>;
  solved: Solved;
  opened: Dependencies['opened'];
  revision: number;
}

export class FactStore {
  private readonly disk: DiskCache;
  private readonly kept = new Map<string, Kept>();
  private readonly scopes = new WeakMap<ModuleMap, Map<string, Set<string>>>();

  constructor(
    private readonly project: Project,
    private readonly setup: Setup,
    private readonly build: string,
  ) {
    this.disk = new DiskCache(cacheFolder(setup.host));
  }

  /** The solution for the workspace around some folders, from facts that match the files as they now are. */
  async solved(question: Question, onProgress: (progress: Progress) => void): Promise<Solved> {
    const { homes, view, structs } = question;
    const { store } = this.project;
    const moduleMap = this.project.moduleMap(view.goroot);
    const workspace = [...new Set(homes.map((home) => moduleMap.modulesFor(home)))].sort((a, b) =>
      nameOf(a) < nameOf(b) ? -1 : 1,
    );
    const salt = digest(
      this.build,
      targetKey(view.target),
      ...new Set(workspace.map(({ toolchain }) => toolchain.root ?? '')),
    );
    const folders = this.foldersFor(homes, moduleMap);
    const identity = digest(
      salt,
      ...workspace.map(nameOf),
      ...homes.filter((home) => moduleMap.modulesFor(home).mains.length === 0),
    );
    const earlier = this.kept.get(identity);
    const paths = [...folders]
      .sort()
      .flatMap((folder) => (isAbsolute(folder) ? store.filesIn(folder, '.go') : [folder]));
    paths.push(...view.strays.filter((path) => !paths.includes(path)));
    const isCovered = structs.every((key) => earlier?.solved.subjects.has(key));
    if (
      isCovered &&
      earlier?.revision === store.revision &&
      paths.length === earlier.entries.size &&
      paths.every((path) => earlier.entries.has(path))
    )
      return earlier.solved;

    const extractor = new Extractor(moduleMap, view.target);
    const keyOf = (path: string, source: string): string => digest(salt, path, source);
    const entries = new Map<string, FileEntry>();
    for (const path of paths) {
      const source = extractor.sourceOf(path);
      const inMemory = [...this.kept.values()].map((other) =>
        other.salt === salt ? other.entries.get(path) : undefined,
      );
      const entry =
        inMemory.find((each) => each?.source === source) ?? this.disk.read<FileEntry>(keyOf(path, source));
      if (entry) entries.set(path, entry);
    }
    const fresh = new Map<string, Extracted>();
    const extract = async (stale: readonly string[]): Promise<void> => {
      const total = fresh.size + stale.length;
      await extractor.extractAll(stale, this.setup, view, (extracted) => {
        const { facts, source, answers } = extracted;
        fresh.set(facts.path, extracted);
        entries.set(facts.path, {
          source,
          facts,
          answers,
          state: digest(JSON.stringify(answers)),
          basis: { folders: [], imports: [] },
        });
        onProgress({ done: fresh.size, total });
      });
    };
    await extract(paths.filter((path) => !entries.has(path)));
    const examiner = this.examinerOf(paths, entries);
    const modulesOf = (path: string): Modules =>
      moduleMap.modulesFor(isAbsolute(path) ? dirname(path) : path);
    await extract(
      paths.filter(
        (path) => !fresh.has(path) && !examiner.holds(entries.get(path)?.basis ?? NO_BASIS, modulesOf(path)),
      ),
    );

    // Other threads have read the files for themselves, and must have seen the same.
    if (
      fresh.size > 0 &&
      (store.isOutOfDate() || [...fresh].some(([path, { source }]) => source !== extractor.sourceOf(path)))
    ) {
      this.project.refresh();
      return this.solved(question, onProgress);
    }
    for (const [path, { questions }] of fresh) {
      const entry = entries.get(path);
      if (!entry) continue;
      entry.basis = examiner.basisOf(questions, modulesOf(path));
      if (!store.isUnsaved(path)) this.disk.write(keyOf(path, entry.source), entry);
    }

    const files = paths.flatMap((path) => entries.get(path)?.facts ?? []);
    const isSame =
      isCovered &&
      earlier?.solved.files.length === files.length &&
      files.every((facts, index) => facts === earlier.solved.files[index]);
    let { solved, opened } =
      isSame && Dependencies.areCurrent(earlier.opened, examiner, workspace)
        ? earlier
        : ({} as Partial<Kept>);
    if (!solved || !opened) {
      const dependencies = new Dependencies(
        extractor,
        examiner,
        { disk: this.disk, salt, kept: earlier?.opened },
        workspace,
      );
      solved = {
        files,
        ...solve({
          files,
          extraSubjects: new Set(structs),
          isOwn: (folder) => folders.has(folder),
          read: dependencies.read.bind(dependencies),
        }),
      };
      dependencies.save();
      opened = dependencies.opened;
    }
    this.disk.trim();
    this.kept.delete(identity);
    this.kept.set(identity, { salt, entries, solved, opened, revision: store.revision });
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(oldest);
    return solved;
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
    return folders;
  }

  private examinerOf(paths: readonly string[], entries: ReadonlyMap<string, FileEntry>): Examiner {
    const { store, environment } = this.project;
    const byFolder = new Map<string, FileEntry[]>();
    for (const path of paths) {
      const entry = entries.get(path);
      if (entry) append(byFolder, dirname(path), entry);
    }
    return new Examiner((folder): FolderState => {
      const own = byFolder.get(folder);
      if (own)
        return { state: digest(...own.map(({ state }) => state)), files: own.map(({ answers }) => answers) };
      // A module version never changes.
      if (isWithin(environment.moduleCache, folder)) return { state: 'released' };
      const stampOf = (path: string): string =>
        `${path} ${store.buffers.get(path) ?? store.fs.info(path)?.stamp}`;
      return {
        state: digest(
          ...store
            .filesIn(folder, '.go')
            .filter((path) => !isTestFile(path))
            .map(stampOf),
        ),
      };
    });
  }
}

const NO_BASIS: Basis = { folders: [], imports: [] };

function nameOf({ mains }: Modules): string {
  return mains.map(({ folder }) => folder).join('\n');
}
