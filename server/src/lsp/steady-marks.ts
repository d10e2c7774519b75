// A field passes through many wrong states while it is typed, and its struct's mark must not come and go with them.
import type { Finding } from '../analysis/results';
import type { Review } from '../analysis/findings/review';
import type { Scope } from './session';

/** How long after the last keystroke a mark outlasts unfinished code, and a type that may be the start of another. */
const UNFINISHED_MILLISECONDS = 3000;
const PLAUSIBLE_MILLISECONDS = 800;

export class SteadyMarks {
  /** By path, the ids of the structs that the client shows marks on. */
  private readonly shown = new Map<string, Set<string>>();
  private readonly held = new Set<string>();
  private lastEdit = -Infinity;

  edited(): void {
    this.lastEdit = performance.now();
  }

  forget(path: string): void {
    this.shown.delete(path);
    this.held.delete(path);
  }

  /** How long the marks on show should stay as they are. If not at all, `findings` are taken to replace them. */
  delayFor({ path, analysis }: Scope, findings: readonly Finding[], review: Review | undefined): number {
    const marked = new Set(
      findings.flatMap(({ struct }) =>
        (struct && struct.size !== null) || struct?.instance ? struct.id : [],
      ),
    );
    const losing = analysis()
      .annotations(path, review)
      .filter(({ id }) => this.shown.get(path)?.has(id) && !marked.has(id));
    const isUnfinished = losing.some(
      ({ id, size }) =>
        size === null || review?.verdictOf(path, id)?.reasons.some(({ code }) => code === 'unparsable'),
    );
    const patience = isUnfinished
      ? UNFINISHED_MILLISECONDS
      : losing.length > 0 && this.held.has(path)
        ? PLAUSIBLE_MILLISECONDS
        : 0;
    const delay = Math.max(0, this.lastEdit + patience - performance.now());
    if (delay > 0) this.held.add(path);
    else this.held.delete(path);
    if (delay === 0) this.shown.set(path, marked);
    return delay;
  }
}
