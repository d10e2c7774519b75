// Writes a fix so that the program is correct wherever the run is cut off, and whatever is saved meanwhile.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import type { FixProgress, FixStop } from '../analysis/fix/fix-progress';
import type { FileChange } from '../analysis/results';
import { byRealPath, realPathOf } from './real-files';
import { hasText, replaceFile } from './replace-file';

type Stage = 'before' | 'keyed' | 'after';

/**
 * All keys go in before any field moves, since a keyed literal is right under both orders.
 *
 * `changedFiles` tells what is no longer as the plan saw it. Asking that before each replacement would take quadratic
 * time, so it is asked around the moves, and those are taken back if anything was saved while they were made.
 */
export async function writeChanges(
  changes: readonly FileChange[],
  changedFiles: () => Iterable<string>,
): Promise<FixProgress | undefined> {
  if (changes.length === 0) return undefined;
  const writing = new Writing(byRealPath(changes), changedFiles);
  const early =
    writing.change() ?? writing.readOnlyFile() ?? (await writing.advance('keyed')) ?? writing.change();
  if (early) return writing.stoppedBy(early);
  const failure = await writing.advance('after');
  const change = failure?.cause === 'changed' ? failure : writing.change();
  if (change) await writing.takeBackMoves();
  const stop = change ?? failure;
  return stop && writing.stoppedBy(stop);
}

class Writing {
  /** By real path, for the files that were replaced. */
  private readonly reached = new Map<string, Stage>();

  constructor(
    private readonly files: ReadonlyMap<string, FileChange>,
    private readonly changedFiles: () => Iterable<string>,
  ) {}

  /** The first one that is not of this run's making. */
  change(): FixStop | undefined {
    for (const [real, file] of this.files) {
      const stage = this.reached.get(real);
      if (stage && !succeeds(() => hasText(real, file[stage]))) return { path: file.path, cause: 'changed' };
    }
    for (const path of this.changedFiles())
      if (!this.reached.has(realPathOf(path))) return { path, cause: 'changed' };
    return undefined;
  }

  readOnlyFile(): FixStop | undefined {
    const isWritable = (path: string): boolean => succeeds(() => fs.accessSync(path, fs.constants.W_OK));
    for (const [real, { path }] of this.files)
      if (![real, dirname(real)].every(isWritable)) return { path, cause: 'read-only' };
    return undefined;
  }

  async advance(stage: Stage): Promise<FixStop | undefined> {
    for (const [real, file] of this.files) {
      const stop = await this.bring(real, file, stage);
      if (stop) return stop;
    }
    return undefined;
  }

  /** The keys stay, since a file that cannot be taken back needs them. */
  async takeBackMoves(): Promise<void> {
    for (const [real, file] of this.files) {
      const stop = this.reached.get(real) === 'after' ? await this.bring(real, file, 'keyed') : undefined;
      // What was saved over it is the user's, and no longer this run's work.
      if (stop?.cause === 'changed') this.reached.delete(real);
    }
  }

  stoppedBy(stop: FixStop): FixProgress {
    const pathsAt = (wanted: Stage): string[] =>
      [...this.files]
        .filter(([real, file]) => this.reached.get(real) === wanted && file[wanted] !== file.before)
        .map(([, { path }]) => path);
    return { stop, keyed: pathsAt('keyed'), moved: pathsAt('after') };
  }

  private async bring(real: string, file: FileChange, stage: Stage): Promise<FixStop | undefined> {
    const present = file[this.reached.get(real) ?? 'before'];
    if (present === file[stage]) return undefined;
    try {
      if (!(await replaceFile(real, present, file[stage]))) return { path: file.path, cause: 'changed' };
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!code || !syscall) throw error;
      return { path: file.path, cause: 'unwritten', code };
    }
    this.reached.set(real, stage);
    return undefined;
  }
}

function succeeds(work: () => boolean | void): boolean {
  try {
    return work() !== false;
  } catch {
    return false;
  }
}
