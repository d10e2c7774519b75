// The index, as the thread that answers the user sees it. All of its work is done on others.
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Snapshot } from '../../cache/basis';
import type { Store } from '../../cache/store';
import { attempt } from '../../packages/file-system';
import { osFor, type Target } from '../../packages/platforms';
import type { Project } from '../../packages/project';
import type { SourceFile } from '../../syntax/source-file';
import type { Progress, Task } from '../reason';
import { threadLimits, whyThreadEnded } from './limits';
import type { Asked, KeptUses, Question, Reply, Setup, Uses } from './messages';
import { scopeOf } from './store/scope';

/** A thread that has died would most likely die again, after much work. The pause doubles each time. */
const FIRST_PAUSE_MILLISECONDS = 60_000;
const LONGEST_PAUSE_MILLISECONDS = 30 * 60_000;

export class UseIndex {
  /** Is told how many files are read, and nothing once there is none left to read. */
  onProgress: ((progress: Progress | undefined) => void) | undefined;
  /** Folders that count in every question, since they are asked about in the same run. */
  companions: readonly string[] = [];
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private readonly setup: Omit<Setup, 'host'>;
  private questions = 0;
  /** Why the last thread ended, until another has answered. */
  private outage: { error: Error; since: number; pause: number } | undefined;

  constructor(
    private readonly project: Project,
    private readonly cache: Store,
    assets: string,
    yieldsToTyping: boolean,
    readings?: string,
  ) {
    const mostThreads = availableParallelism() - (yieldsToTyping ? 1 : 0);
    this.setup = { assets, script: join(assets, 'indexer.js'), mostThreads, yieldsToTyping, readings };
  }

  /** Starts on the workspace around some files, ahead of a question about it. */
  prepare(files: readonly SourceFile[], target: Target, goroot: string): void {
    const question = this.questionOn(files, undefined, target, goroot);
    // The question that follows reports a failure.
    if (!this.pausedBy && !this.recall(question)) attempt(() => this.send(question, () => undefined));
  }

  *usesOf(files: readonly SourceFile[], asked: Asked, target: Target, goroot: string): Task<Uses> {
    const question = this.questionOn(files, asked, target, goroot);
    const kept = this.recall(question);
    const known = new Set(kept?.asked.structs);
    if (kept && asked.generics.length === 0 && asked.structs.every((key) => known.has(key))) return kept.uses;
    this.failIfPaused();
    let last: Reply | undefined;
    let wake = (): void => undefined;
    this.send({ ...question, asked: { ...asked, structs: [...known, ...asked.structs] } }, (reply) => {
      last = reply;
      wake();
    });
    for (;;) {
      if (last && 'uses' in last && last.uses) return last.uses;
      this.failIfPaused();
      if (last && 'failure' in last) throw new Error(`the index failed: ${last.failure}`);
      const seen = last;
      yield new Promise<void>((resolve) => (wake = resolve));
      if (last !== seen && last && 'progress' in last) yield last.progress;
    }
  }

  private get pausedBy(): Error | undefined {
    const { outage } = this;
    return outage && Date.now() < outage.since + outage.pause ? outage.error : undefined;
  }

  private failIfPaused(): void {
    const error = this.pausedBy;
    if (error) throw error;
  }

  /** An editor's thread must not wait for the files to be read. */
  private recall(question: Question): KeptUses | undefined {
    if (this.setup.yieldsToTyping) return undefined;
    const moduleMap = this.project.moduleMap(question.view.goroot);
    const kept = this.cache.read<KeptUses>(this.cache.keyOf(scopeOf(question, moduleMap).content))?.head;
    return kept && new Snapshot(moduleMap).holds(kept.basis) ? kept : undefined;
  }

  private questionOn(
    files: readonly SourceFile[],
    asked: Asked | undefined,
    { os, tags }: Target,
    goroot: string,
  ): Question {
    const { store, roots, refreshes, host } = this.project;
    // The facts cover the files of all targets, so one index serves every architecture.
    const target = { os: osFor('amd64', os), arch: 'amd64', tags, cgo: true };
    const strays = files.filter(({ path }) => /^[._]/.test(basename(path))).map(({ path }) => path);
    const { buffers, revision } = store;
    const view = {
      buffers,
      revision,
      roots,
      refreshes,
      variables: { ...host.variables },
      goroot,
      target,
      strays,
    };
    const homes = [...new Set([...this.companions, ...files.map(({ folder }) => folder)])];
    return { id: ++this.questions, view, homes, asked };
  }

  private send(question: Question, onReply: (reply: Reply) => void): void {
    this.worker ??= this.start();
    this.waiting.set(question.id, onReply);
    this.worker.ref();
    this.worker.postMessage(question);
  }

  private start(): Worker {
    const { host } = this.project;
    const setup: Setup = { ...this.setup, host: { ...host, variables: { ...host.variables } } };
    const worker = new Worker(setup.script, { workerData: { setup }, resourceLimits: threadLimits(host) });
    const receive = (reply: Reply): void => {
      const isProgress = 'progress' in reply;
      if ('uses' in reply && reply.uses) this.outage = undefined;
      // An earlier question's work is this one's too.
      for (const [id, onReply] of this.waiting) if (isProgress || id === reply.id) onReply(reply);
      if (!isProgress) this.waiting.delete(reply.id);
      if (this.waiting.size === 0) worker.unref();
      this.onProgress?.(isProgress ? reply.progress : undefined);
    };
    return worker.on('message', receive).on('error', (error) => {
      this.worker = undefined;
      const pause = this.outage
        ? Math.min(2 * this.outage.pause, LONGEST_PAUSE_MILLISECONDS)
        : FIRST_PAUSE_MILLISECONDS;
      this.outage = { error: whyThreadEnded(error, host), since: Date.now(), pause };
      for (const id of [...this.waiting.keys()]) receive({ id, failure: error.message });
    });
  }
}
