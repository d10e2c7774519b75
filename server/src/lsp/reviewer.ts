// Keeps the verdicts of the open documents fresh in the background. Nothing that the user sees waits for it.
import type { CancellationToken } from 'vscode-languageserver';
import type { Review } from '../analysis/review';
import type { Scope, Session } from './session';

const DEBOUNCE_MILLISECONDS = 100;
/** While the old verdicts still serve, a review waits this many times its own length, up to a limit. */
const PATIENCE = 3;
const LONGEST_WAIT_MILLISECONDS = 3000;

export class Reviewer {
  private readonly reviews = new Map<string, { review: Review; settingsKey: string }>();
  private timer: NodeJS.Timeout | undefined;
  private round = 0;
  private lastDuration = 0;

  /** `onUpdate` is called for a document whenever its results may have changed; `changesLenses` if its lenses have. */
  constructor(
    private readonly session: Session,
    private readonly onUpdate: (
      uri: string,
      scope: Scope,
      review: Review | undefined,
      changesLenses: boolean,
    ) => void,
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
  }

  /** To be called after any change. A document that has just been opened is marked at once. */
  schedule(isOpening = false): void {
    this.after(isOpening ? 0 : DEBOUNCE_MILLISECONDS, (round) => this.update(round));
  }

  private after(delay: number, work: (round: number) => Promise<void>): void {
    clearTimeout(this.timer);
    const round = ++this.round;
    this.timer = setTimeout(() => this.session.inBackground(work(round)), delay);
  }

  private serves(scope: Scope): boolean {
    const known = this.reviews.get(scope.path);
    return (
      known?.settingsKey === JSON.stringify(scope.settings) &&
      scope.analysis().isCoveredBy(scope.path, known.review)
    );
  }

  private async openScopes(): Promise<{ uri: string; scope: Scope }[]> {
    const uris = this.session.documents.keys().filter((uri) => !/\/go\.(mod|work|sum)$/.test(uri));
    return Promise.all(uris.map(async (uri) => ({ uri, scope: await this.session.scopeOf(uri) })));
  }

  private async update(round: number): Promise<void> {
    let isUrgent = false;
    for (const { uri, scope } of await this.openScopes()) {
      await new Promise((resume) => setImmediate(resume));
      if (round !== this.round) return;
      this.onUpdate(uri, scope, this.latest(scope), false);
      isUrgent ||= !this.serves(scope);
    }
    if (round === this.round)
      this.after(isUrgent ? 0 : Math.min(PATIENCE * this.lastDuration, LONGEST_WAIT_MILLISECONDS), (next) =>
        this.review(next),
      );
  }

  private async review(round: number): Promise<void> {
    const started = performance.now();
    const open = await this.openScopes();
    for (const folder of new Set(open.map(({ scope }) => scope.folder))) {
      const members = open.filter(({ scope }) => scope.folder === folder);
      const task = members[0]?.scope.analysis().review(
        members.map(({ scope }) => scope.path),
        true,
      );
      const result = task && round === this.round ? await this.session.attempt(task) : undefined;
      if (round !== this.round) return;
      if (!result) return this.schedule();
      for (const { uri, scope } of members) {
        const changesLenses = !result.value.givesSameLensesAs(this.latest(scope));
        this.reviews.set(scope.path, { review: result.value, settingsKey: JSON.stringify(scope.settings) });
        this.onUpdate(uri, scope, result.value, changesLenses);
      }
    }
    this.lastDuration = performance.now() - started;
    this.session.connection.console.log(
      `Reviewed ${open.length} open files in ${Math.round(this.lastDuration)} ms.`,
    );
  }
}
