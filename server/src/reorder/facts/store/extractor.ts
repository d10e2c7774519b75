// Makes the facts of workspace files, on this thread and on as many others as are worth starting.
import { Worker } from 'node:worker_threads';
import { remembered } from '../../../collections';
import { Loader } from '../../../packages/loader';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import type { Target } from '../../../packages/platforms';
import { type Declaration, SourceFile } from '../../../syntax/source-file';
import { sharedNames } from '../../../syntax/words';
import { assemblyIn, factsOfUnreadable, readerOf } from '../extract/extract';
import { rankOf } from '../keys';
import { type Setup, THREAD_LIMITS, type View } from '../messages';
import { shifted } from '../positions';
import { giveWay, type RightOfWay } from '../right-of-way';
import { answersOf, Questions } from './answers';
import { digest, textDigest } from './disk-cache';
import { bodyOf, type FileEntry, type FileSummary, type Part, partOf } from './file-entry';

export interface Extracted {
  path: string;
  summary: Omit<FileSummary, 'basis'>;
  /** The parts, as text. */
  body: string;
  questions: Pick<Questions, 'folders' | 'imports'>;
  /** Some parts are the earlier ones, and rest on the earlier answers. */
  isPatched: boolean;
}

/** A list of files that several threads work through, from both ends, so that each has its own packages to type. */
export interface Share {
  view: View;
  paths: readonly string[];
  /** For each file, whether a thread has taken it. */
  taken: Int32Array;
  first: number;
}

/** A thread takes about as long to start as this much source takes to read. */
const BYTES_WORTH_A_THREAD = 400_000;
const LARGE_FILE_BYTES = 60_000;
/** Past this many changed files, more threads do better than parts. */
const MOST_PATCHED = 100;
const DECLARATIONS_IN_A_PART = 24;

export class Extractor {
  private readonly loaders = new Map<Modules, Loader>();
  private readonly assemblies = new Map<string, string>();

  constructor(
    readonly moduleMap: ModuleMap,
    private readonly target: Target,
    readonly rightOfWay?: RightOfWay,
  ) {}

  loaderFor(modules: Modules): Loader {
    return remembered(
      this.loaders,
      modules,
      () => new Loader(this.moduleMap.store, modules, this.target, true),
    );
  }

  sourceOf(path: string): string {
    const { store } = this.moduleMap;
    const file = store.source(path);
    if (!(file instanceof SourceFile)) return digest(file.problem, file.roughText ?? '');
    return textDigest(file) + this.assemblyOf(file);
  }

  extract(path: string, earlier?: FileEntry): Extracted {
    const file = this.moduleMap.store.source(path);
    const questions = new Questions();
    const known = new Map(earlier?.parts.map((part) => [part.source, part]));
    let isPatched = false;
    const parts: Part[] = file instanceof SourceFile ? [] : [partOf(factsOfUnreadable(file))];
    if (file instanceof SourceFile) {
      const read = readerOf(file, this.loaderFor(this.moduleMap.modulesFor(file.folder)), questions);
      const context = digest(
        file.text.slice(0, file.header.end),
        this.assemblyOf(file),
        ...[...sharedNames(file)].flat(),
      );
      for (const run of runsOf(file)) {
        const start = run[0]?.entry.outer.start ?? 0;
        const source = digest(
          context,
          file.text.slice(start, run.at(-1)?.entry.outer.end),
          run.map(rankOf).join(),
        );
        const same = known.get(source);
        parts.push(
          same
            ? { ...same, start, positions: shifted(same.positions, start - same.start) }
            : partOf(read(this.givingWay(run), []), source, start),
        );
        isPatched ||= same !== undefined;
      }
      if (file.strays.length > 0) parts.push(partOf(read([], file.strays)));
    }
    const answers = answersOf(file);
    const summary = {
      source: this.sourceOf(path),
      shape: digest(...parts.map(({ json }) => json)),
      answers,
      state: digest(JSON.stringify(answers)),
    };
    return { path, summary, body: bodyOf(parts), questions, isPatched };
  }

  private *givingWay(run: readonly Declaration[]): Generator<Declaration> {
    for (const declaration of run) {
      giveWay(this.rightOfWay);
      yield declaration;
    }
  }

  private assemblyOf({ folder }: SourceFile): string {
    return remembered(this.assemblies, folder, () => digest(assemblyIn(this.moduleMap.store, folder)));
  }

  /** Takes files until none is left: first its own stretch, and then the others' from their far ends. */
  *work({ paths, taken, first }: Share): Generator<Extracted> {
    const take = (index: number): boolean => Atomics.exchange(taken, index, 1) === 0;
    for (let index = first; index < paths.length && take(index); index++)
      yield this.extract(paths[index] ?? '');
    for (let index = paths.length - 1; index >= 0; index--)
      if (take(index)) yield this.extract(paths[index] ?? '');
  }

  async extractAll(
    paths: readonly string[],
    earlier: ReadonlyMap<string, FileEntry> | undefined,
    setup: Setup,
    view: View,
    onDone: (extracted: Extracted) => void,
  ): Promise<void> {
    const { store } = this.moduleMap;
    // The parses of a file that is being edited are here, and so are the parts of one that was read before.
    const isKnownHere = (path: string): boolean =>
      store.buffers.has(path) || (paths.length <= MOST_PATCHED && !!earlier?.has(path));
    for (const path of paths.filter(isKnownHere)) onDone(this.extract(path, earlier?.get(path)));
    const rest = paths.filter((path) => !isKnownHere(path));
    const sizes = new Map(rest.map((path) => [path, store.fs.info(path)?.size ?? 0]));
    const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    const count = Math.min(setup.mostHelpers, Math.floor(bytes / BYTES_WORTH_A_THREAD));
    const startOf = (turn: number): number => Math.floor((turn * rest.length) / (count + 1));
    // Threads meet at the end of a stretch, where a large file would keep all but one waiting.
    const isLarge = (path: string): number => Number((sizes.get(path) ?? 0) > LARGE_FILE_BYTES);
    const ordered = Array.from({ length: count + 1 }, (_, turn) =>
      rest.slice(startOf(turn), startOf(turn + 1)).sort((a, b) => isLarge(b) - isLarge(a)),
    ).flat();
    const taken = new Int32Array(new SharedArrayBuffer(4 * rest.length));
    const share = (turn: number): Share => ({ view, paths: ordered, taken, first: startOf(turn) });
    const helpers = Array.from({ length: count }, (_, turn) => {
      const worker = new Worker(setup.script, {
        workerData: { setup, share: share(turn + 1) },
        resourceLimits: THREAD_LIMITS,
      });
      return new Promise((resolve, reject) =>
        worker.on('message', onDone).on('error', reject).on('exit', resolve),
      );
    });
    const done = Promise.all(helpers);
    done.catch(() => undefined);
    for (const extracted of this.work(share(0))) {
      onDone(extracted);
      if (count > 0) await new Promise((resume) => setImmediate(resume));
    }
    await done;
  }
}

/** A run ends after a name that says so, so that the runs around a new declaration stay as they were. */
function runsOf({ declarations }: SourceFile): Declaration[][] {
  const runs: Declaration[][] = [];
  let isOver = true;
  for (const declaration of declarations) {
    if (isOver && declaration.entry.index === 0) runs.push([]);
    runs.at(-1)?.push(declaration);
    const name = declaration.entry.names[0] ?? '';
    let sum = 0;
    for (let index = 0; index < name.length; index++) sum += name.charCodeAt(index);
    isOver = sum % DECLARATIONS_IN_A_PART === 0;
  }
  return runs;
}
