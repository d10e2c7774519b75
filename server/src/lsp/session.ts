// The state that all features share: the open documents, their settings, and the engine.
import { dirname, isAbsolute, sep } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type CancellationToken,
  type Connection,
  type InitializeParams,
  LSPErrorCodes,
  ResponseError,
  type TextDocuments,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Analysis } from '../analysis/analysis';
import type { Engine } from '../analysis/engine';
import type { ProjectFile } from '../analysis/settings/project-file';
import { InputError, type Place, type Task } from '../analysis/results';
import type { Settings } from '../analysis/settings/settings';
import type { Location } from '../protocol';
import { abilitiesOf, type ClientAbilities } from './client-abilities';
import { Configuration, type FolderSettings } from './configuration';
import { DiskConflicts } from './disk-conflicts';
import { FoundSteps } from './found-steps';
import { LoadedHeap } from './loaded-heap';
import { pathOf, uriOf } from './uris';

/** How long a task runs before waiting requests get their turn. */
const SLICE_MILLISECONDS = 2;

export interface Scope {
  path: string;
  /** The workspace folder, or empty. */
  folder: string;
  settings: Settings;
  /** The same for scopes whose analyses are alike. */
  key: string;
  /** Valid only until the next `await`. */
  analysis: () => Analysis;
}

export interface TaskOptions {
  token?: CancellationToken;
  onProgress?: (done: number, total: number) => void;
}

export class Session {
  readonly abilities: ClientAbilities;
  readonly configuration: Configuration;
  readonly conflicts: DiskConflicts;
  readonly heap = new LoadedHeap();
  readonly steps = new FoundSteps(this);
  folders: readonly string[] = [];
  private menus = Promise.resolve();

  constructor(
    readonly connection: Connection,
    readonly documents: TextDocuments<TextDocument>,
    readonly engine: Engine,
    params: InitializeParams,
  ) {
    this.abilities = abilitiesOf(params);
    this.conflicts = new DiskConflicts(engine);
    this.configuration = new Configuration(
      connection,
      engine,
      this.abilities.pullsSettings,
      params.initializationOptions,
    );
    this.setFolders(
      (params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : [])).map(
        pathOf,
      ),
    );
  }

  private setFolders(folders: readonly string[]): void {
    this.folders = folders.map(withoutLastSlash);
    this.engine.setRoots(this.folders.filter((folder) => isAbsolute(folder)));
  }

  changeFolders(added: readonly string[], removed: readonly string[]): void {
    const gone = new Set(removed.map(withoutLastSlash));
    this.setFolders([...this.folders.filter((folder) => !gone.has(folder)), ...added]);
  }

  folderOf(path: string): string {
    const around = this.folders.filter((folder) =>
      [sep, '/'].some((separator) => `${path}${separator}`.startsWith(folder + separator)),
    );
    return around.sort((a, b) => b.length - a.length)[0] ?? '';
  }

  /** There is one environment, as in gopls: that of the first folder. */
  async settingsOf(folder: string): Promise<FolderSettings> {
    const [first, wanted] = await Promise.all([
      this.configuration.of(this.folders[0] ?? ''),
      this.configuration.of(folder),
    ]);
    this.engine.setVariables(first.go.variables);
    return wanted;
  }

  projectFileOf(path: string): ProjectFile | undefined {
    return this.engine.projectFileOf(path === this.folderOf(path) ? path : dirname(path));
  }

  /** For a document or a workspace folder. `arch` replaces the configured architecture. */
  async scopeOf(uri: string, arch?: string): Promise<Scope> {
    const path = pathOf(uri);
    const folder = this.folderOf(path);
    const { own, go } = await this.settingsOf(folder);
    const made = { own: arch ? { ...own, architecture: arch } : own, go };
    const { settings, base } = this.configuration.resolve(made, this.projectFileOf(path), folder);
    return {
      path,
      folder,
      settings,
      key: JSON.stringify([base, settings]),
      analysis: () => this.engine.analysis(settings, base),
    };
  }

  documentAt(path: string): TextDocument | undefined {
    return this.documents.all().find(({ uri }) => pathOf(uri) === path);
  }

  /** An open document keeps the spelling of its URI that the client uses. */
  uriOf(path: string): string {
    return this.documentAt(path)?.uri ?? uriOf(path);
  }

  readonly locate = ({ path, range }: Place): Location => ({ uri: this.uriOf(path), range });

  /** Runs a task in slices. Gives nothing once any file has changed, since its result would be stale. */
  async attempt<T>(
    task: Task<T>,
    { token, onProgress }: TaskOptions = {},
  ): Promise<{ value: T } | undefined> {
    const { revision } = this.engine;
    for (;;) {
      const pause = performance.now() + SLICE_MILLISECONDS;
      do {
        const step = task.next();
        if (step.done) return { value: step.value };
        if (step.value instanceof Promise) {
          await untilCancelled(step.value, token);
          break;
        }
        if (step.value) onProgress?.(step.value.done, step.value.total);
      } while (performance.now() < pause);
      await nextTurn();
      if (token?.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, 'Cancelled.');
      if (this.engine.revision !== revision) return undefined;
    }
  }

  /** Starts a task again whenever a file changes under it. Its failures reach the user as messages. */
  async complete<T>(start: () => Task<T>, options?: TaskOptions): Promise<T> {
    try {
      for (;;) {
        const result = await this.attempt(start(), options);
        if (result) return result.value;
      }
    } catch (error) {
      throw error instanceof InputError
        ? new ResponseError(LSPErrorCodes.RequestFailed, error.message)
        : error;
    }
  }

  /** For a task that makes edits. Not every client tells of changes on disk, and none tells at once. */
  async completeOnFreshFiles<T>(start: () => Task<T>, options?: TaskOptions): Promise<T> {
    for (;;) {
      this.engine.refresh();
      const result = await this.complete(start, options);
      if (!this.engine.isOutOfDate) return result;
    }
  }

  /** For the code actions that a user waits for. VS Code drops its request when diagnostics arrive meanwhile. */
  forMenu<T>(work: Promise<T>): Promise<T> {
    this.menus = Promise.allSettled([this.menus, work]).then(() => nextTurn());
    return work;
  }

  async afterMenus(send: () => Promise<void>): Promise<void> {
    await this.menus;
    await send();
  }

  /** For work that no request waits for. */
  inBackground(work: Promise<unknown>): void {
    work.catch((error: unknown) =>
      this.connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error)),
    );
  }
}

function untilCancelled(work: Promise<unknown>, token: CancellationToken | undefined): Promise<void> {
  return new Promise((resolve) => {
    const listener = token?.onCancellationRequested(() => resolve());
    void work.then(() => resolve(listener?.dispose()));
  });
}

function withoutLastSlash(folder: string): string {
  return folder.replace(/(?<=[^:])[\\/]$/, '');
}
