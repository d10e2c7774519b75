// What a result rests on besides its key: the imports that were resolved for it, and the folders that were read.
import { remembered } from '../collections';
import { isTestFile } from '../packages/build-constraints';
import type { FileStore } from '../packages/file-store';
import { isWithin } from '../packages/file-system';
import type { ModuleMap } from '../packages/module-map';
import type { Modules } from '../packages/modules';
import { SourceFile } from '../syntax/source-file';
import { digest, textDigest } from './store';

export interface Basis {
  /** With `questions`, only their answers count. The `state` spares asking while nothing in the folder has changed. */
  folders: [folder: string, state: string, questions?: string, answer?: string][];
  /** Each was resolved by the modules of `home`. */
  imports: [importPath: string, importer: string, found: string, home: string][];
}

export interface Reads {
  /** The names that were asked for in each folder, and by importer the paths that were imported. */
  folders: ReadonlyMap<string, Iterable<string>>;
  imports: ReadonlyMap<string, Iterable<string>>;
}

/** For one file, a line for each question, with its answer after a space. */
export type Answers = string;

export function contentDigest(path: string, store: FileStore): string {
  const file = store.source(path);
  return file instanceof SourceFile ? textDigest(file) : digest(file.problem, file.roughText ?? '');
}

/** The files as they are at one moment. */
export class Snapshot {
  private readonly states = new Map<string, string>();
  private readonly merged = new Map<string, Map<string, string>>();

  /** Any change counts in a folder that has no `answers`. Other threads have been reading since `readSince`. */
  constructor(
    private readonly moduleMap: ModuleMap,
    private readonly answers: ReadonlyMap<string, readonly Answers[]> = new Map(),
    private readonly readSince = Infinity,
  ) {}

  basisOf(reads: Reads, from: string): Basis {
    const modules = this.moduleMap.modulesFor(from);
    const top = modules.mains[0]?.folder ?? from;
    const home = this.moduleMap.modulesFor(top) === modules ? top : from;
    const imports = [...reads.imports].flatMap(([importer, paths]) =>
      Array.from(paths, (path): Basis['imports'][number] => [
        path,
        importer,
        resolved(path, importer, modules),
        home,
      ]),
    );
    const imported = imports.map(([, , found]) => found).filter((found) => !found.startsWith('{'));
    const folders = Array.from(
      new Set([...reads.folders.keys(), ...imported]),
      (folder): Basis['folders'][number] => {
        if (!this.answers.has(folder)) return [folder, this.stateOf(folder)];
        const questions = [...new Set(['', '?', ...(reads.folders.get(folder) ?? [])])].join(' ');
        return [folder, this.stateOf(folder), questions, this.answerTo(questions, folder)];
      },
    );
    return { imports, folders };
  }

  holds({ folders, imports }: Basis): boolean {
    return (
      imports.every(
        ([path, importer, found, home]) =>
          resolved(path, importer, this.moduleMap.modulesFor(home)) === found,
      ) &&
      folders.every(
        ([folder, state, questions, answer]) =>
          this.stateOf(folder) === state ||
          (questions !== undefined && this.answerTo(questions, folder) === answer),
      )
    );
  }

  private stateOf(folder: string): string {
    return remembered(this.states, folder, () => {
      const { store, environment } = this.moduleMap;
      const own = this.answers.get(folder);
      if (own) return digest(own.join('\0'));
      // A module version never changes.
      if (isWithin(environment.moduleCache, folder)) return 'released';
      const files = store.filesIn(folder, '.go').filter((path) => !isTestFile(path));
      // Another thread may have read an earlier version, so such a state must never be met again.
      const isNew = (path: string): boolean => (store.fs.info(path)?.changedAt ?? 0) > this.readSince;
      if (this.readSince < Infinity && [folder, ...files].some(isNew)) return `${this.readSince}`;
      // Go's own files hardly ever change, and are too many to read.
      const isOfGo = this.moduleMap.isOfInstallation(folder);
      const printOf = (path: string): string | undefined =>
        isOfGo && !store.buffers.has(path) ? store.stampOf(path) : contentDigest(path, store);
      return digest(files.map((path) => `${path} ${printOf(path)}`).join('\0'));
    });
  }

  private answerTo(questions: string, folder: string): string {
    const merged = remembered(this.merged, folder, () => {
      const all = new Map<string, string>();
      for (const line of this.answers.get(folder)?.join('\n').split('\n') ?? []) {
        const [question = '', answer] = line.split(' ');
        const earlier = all.get(question) ?? '';
        if (!earlier.includes(`${answer},`)) all.set(question, `${earlier}${answer},`);
      }
      return all;
    });
    return digest(
      questions
        .split(' ')
        .map((question) => merged.get(question))
        .join(' '),
    );
  }
}

/** The folder, or as JSON why there is none. */
function resolved(importPath: string, importer: string, modules: Modules): string {
  const found = modules.folderOf(importPath, importer);
  return typeof found === 'string' ? found : JSON.stringify(found ?? {});
}
