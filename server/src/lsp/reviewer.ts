// Keeps the verdicts of the open documents fresh in the background. Nothing that the user sees waits for it.
import { type CancellationToken, MessageType, ShowMessageNotification } from 'vscode-languageserver';
import { type Finding, InputError } from '../analysis/results';
import type { Review } from '../analysis/findings/review';
import type { Scope, Session } from './session';
import { SteadyMarks } from './steady-marks';

const DEBOUNCE_MILLISECONDS = 100;
/** While the old verdicts still serve, a review waits this many times its own length, up to a limit. */
const PATIENCE = 3;
const LONGEST_WAIT_MILLISECONDS = 3000;

export interface Update {
  uri: string;
  scope: Scope;
  /** Absent while the marks on show are to stay. */
  findings?: readonly Finding[];
  changesLenses: boolean;
}

export class Reviewer {
  private readonly marks = new SteadyMarks();
  private readonly reviews = new Map<string, { review: Review; settingsKey: string }>();
  private readonly toldFailures = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private round = 0;
  private lastDuration = 0;

  /** `onUpdate` is called for a document whenever its results may have changed. */
  constructor(
    private readonly session: Session,
    private readonly onUpdate: (update: Update) => void,
  ) {}

  /** The last one, which may be a few edits old. */
  latest({ path }: Scope): Review | undefined {
    return this.reviews.get(path)?.review;
  }

  /** One that has a verdict for every struct that needs one, asking the index now if need be. */
  async covering(scope: Scope, token: CancellationToken): Promise<Review> {
    const known = this.latest(scope);
    return known && this.serves(scope)
      ? known
      : this.session.complete(() => scope.analysis().review([scope.path], true), { token });
  }

  forget(path: string): void {
    this.reviews.delete(path);
    this.marks.forget(path);
  }

  /** To be called after any change. A document that has just been opened is marked at once. */
  schedule(cause?: 'opening' | 'edit'): void {
    if (cause === 'edit') this.marks.edited();
    this.after(cause === 'opening' ? 0 : DEBOUNCE_MILLISECONDS, (round) => this.update(round));
  }

  /** Takes a review and shows its findings, or else tells how long that has to wait. */
  private show(uri: string, scope: Scope, review: Review | undefined): number {
    const findings = scope
      .analysis()
      .findings(scope.path, review)
      .filter((finding) => this.session.heap.isWorthMarking(finding, scope.settings));
    const delay = this.marks.delayFor(scope, findings, review);
    const isNew = delay === 0 && review !== undefined && review !== this.latest(scope);
    const changesLenses = isNew && !review.givesSameLensesAs(this.latest(scope));
    if (isNew) this.reviews.set(scope.path, { review, settingsKey: scope.key });
    this.onUpdate({ uri, scope, findings: delay > 0 ? undefined : findings, changesLenses });
    return delay;
  }

  private tellOnce(failure: Error): void {
    const { connection } = this.session;
    const isExpected = failure instanceof InputError;
    const why = isExpected ? failure.message : 'the index failed; the log has the details';
    if (this.toldFailures.has(why)) return;
    this.toldFailures.add(why);
    if (!isExpected) connection.console.error(failure.stack ?? failure.message);
    void connection.sendNotification(ShowMessageNotification.type, {
      type: MessageType.Warning,
      message: `Uses of structs cannot be checked, so none can be reordered: ${why}. Sizes are still shown.`,
    });
  }

  private after(delay: number, work: (round: number) => Promise<void>): void {
    clearTimeout(this.timer);
    const round = ++this.round;
    this.timer = setTimeout(() => this.session.inBackground(work(round)), delay);
  }

  private serves(scope: Scope): boolean {
    const known = this.reviews.get(scope.path);
    return known?.settingsKey === scope.key && scope.analysis().isCoveredBy(scope.path, known.review);
  }

  private async openScopes(): Promise<{ uri: string; scope: Scope }[]> {
    const uris = this.session.documents.keys().filter((uri) => !/\/go\.(mod|work|sum)$/.test(uri));
    return Promise.all(uris.map(async (uri) => ({ uri, scope: await this.session.scopeOf(uri) })));
  }

  private async update(round: number): Promise<void> {
    let isUrgent = false;
    let delay = 0;
    for (const { uri, scope } of await this.openScopes()) {
      await new Promise((resume) => setImmediate(resume));
      if (round !== this.round) return;
      delay = Math.max(delay, this.show(uri, scope, this.latest(scope)));
      isUrgent ||= !this.serves(scope);
    }
    if (round !== this.round) return;
    if (delay > 0) return this.after(delay, (next) => this.update(next));
    this.after(isUrgent ? 0 : Math.min(PATIENCE * this.lastDuration, LONGEST_WAIT_MILLISECONDS), (next) =>
      this.review(next),
    );
  }

  private async review(round: number): Promise<void> {
    const started = performance.now();
    const open = await this.openScopes();
    let delay = 0;
    for (const key of new Set(open.map(({ scope }) => scope.key))) {
      const members = open.filter(({ scope }) => scope.key === key);
      const task = members[0]?.scope.analysis().review(
        members.map(({ scope }) => scope.path),
        true,
      );
      const result = task && round === this.round ? await this.session.attempt(task) : undefined;
      if (round !== this.round) return;
      if (!result) return this.schedule();
      if (result.value.failure) this.tellOnce(result.value.failure);
      for (const { uri, scope } of members) {
        const earlier = this.reviews.get(scope.path);
        const kept = earlier?.settingsKey === scope.key ? earlier.review : undefined;
        delay = Math.max(delay, this.show(uri, scope, result.value.keeping(kept, scope.path)));
      }
    }
    if (delay > 0) this.after(delay, (next) => this.review(next));
    this.lastDuration = performance.now() - started;
    this.session.connection.console.log(
      `Reviewed ${open.length} open files in ${Math.round(this.lastDuration)} ms.`,
    );
  }
}
