// Makes the facts of workspace files, on this thread and on as many others as are worth starting.
import { Worker } from 'node:worker_threads';
import { remembered } from '../../../collections';
import { Loader } from '../../../packages/loader';
import type { ModuleMap } from '../../../packages/module-map';
import type { Modules } from '../../../packages/modules';
import type { Target } from '../../../packages/platforms';
import { SourceFile } from '../../../syntax/source-file';
import { assemblyIn, factsOfFile, factsOfUnreadable } from '../extract/extract';
import type { Facts } from '../facts';
import { type Setup, THREAD_LIMITS, type View } from '../messages';
import { type Answers, answersOf, Questions } from './answers';
import { digest, textDigest } from './disk-cache';

export interface Extracted {
  /** A digest of the text that the facts were made from. */
  source: string;
  facts: Facts;
  answers: Answers;
  questions: Pick<Questions, 'folders' | 'imports'>;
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

export class Extractor {
  private readonly loaders = new Map<Modules, Loader>();
  private readonly assemblies = new Map<string, string>();

  constructor(
    readonly moduleMap: ModuleMap,
    private readonly target: Target,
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
    return (
      textDigest(file) +
      remembered(this.assemblies, file.folder, () => digest(assemblyIn(store, file.folder)))
    );
  }

  extract(path: string): Extracted {
    const { store } = this.moduleMap;
    const file = store.source(path);
    const questions = new Questions();
    const facts =
      file instanceof SourceFile
        ? factsOfFile(
            file,
            this.loaderFor(this.moduleMap.modulesFor(file.folder)),
            questions,
            store.buffers.has(path),
          )
        : factsOfUnreadable(file);
    return { source: this.sourceOf(path), facts, answers: answersOf(file), questions };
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
    setup: Setup,
    view: View,
    onDone: (extracted: Extracted) => void,
  ): Promise<void> {
    const { store } = this.moduleMap;
    // A file that is being edited has its parses here.
    for (const path of paths.filter((each) => store.buffers.has(each))) onDone(this.extract(path));
    const rest = paths.filter((path) => !store.buffers.has(path));
    const bytes = rest.reduce((sum, path) => sum + (store.fs.info(path)?.size ?? 0), 0);
    const count = Math.min(setup.mostHelpers, Math.floor(bytes / BYTES_WORTH_A_THREAD));
    const taken = new Int32Array(new SharedArrayBuffer(4 * rest.length));
    const share = (turn: number): Share => ({
      view,
      paths: rest,
      taken,
      first: Math.floor((turn * rest.length) / (count + 1)),
    });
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
