// The steps that have been found for each struct. Finding them reads the uses of its fields, which no answer waits for
// unless the user has asked for steps.
import type { CancellationToken } from 'vscode-languageserver';
import type { Annotated, Task } from '../analysis/results';
import type { Review } from '../analysis/findings/review';
import type { Profiled, Step } from '../analysis/steps/results';
import type { Scope, Session } from './session';
import { spelling } from './what-if';

/** More than a profile has large structs. */
const MOST_KEPT = 1000;
const PAUSE_MILLISECONDS = 200;

interface Found {
  steps: Step[];
  /** The struct, the settings and the profile. While they stay, old steps are better than none. */
  basis: string;
  revision: number;
}

export class FoundSteps {
  private readonly found = new Map<string, Found>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {}

  /** The struct's part in the profile, with prices that start from the struct as it is now written. */
  profileOf(struct: Annotated): Profiled | undefined {
    return this.session.heap.whatIf(struct)?.profiled;
  }

  /** Those found last, or else those that need no uses. */
  known(scope: Scope, struct: Annotated, review?: Review): { steps: Step[]; isSearching: boolean } {
    const last = this.last(scope, struct);
    if (last) return { steps: last.steps, isSearching: last.revision !== this.session.engine.revision };
    const steps = scope.analysis().stepsAtOnce(scope.path, struct.id, review, this.profileOf(struct));
    return { steps, isSearching: struct.size !== null };
  }

  *find(scope: Scope, id: string): Task<void> {
    const { path, analysis } = scope;
    const { revision } = this.session.engine;
    const struct = analysis().annotation(path, id);
    if (!struct || this.last(scope, struct)?.revision === revision) return;
    const basis = this.basisOf(scope, struct);
    const steps = yield* analysis().steps(path, id, this.profileOf(struct));
    if (this.found.size >= MOST_KEPT) this.found.clear();
    this.found.set(keyOf(scope, id), { steps, basis, revision });
  }

  /** For the next hover. It gives way to typing. */
  findInPause(scope: Scope, id: string): void {
    const { session } = this;
    const { revision } = session.engine;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (session.engine.revision === revision) session.inBackground(session.attempt(this.find(scope, id)));
    }, PAUSE_MILLISECONDS);
  }

  async answer(scope: Scope, id: string, token: CancellationToken): Promise<null> {
    await this.session.complete(() => this.find(scope, id), { token });
    return null;
  }

  private last(scope: Scope, struct: Annotated): Found | undefined {
    const found = this.found.get(keyOf(scope, struct.id));
    return found?.basis === this.basisOf(scope, struct) ? found : undefined;
  }

  private basisOf({ key }: Scope, struct: Annotated): string {
    return `${key} ${this.session.heap.generation} ${spelling(struct)}`;
  }
}

function keyOf({ path, settings }: Scope, id: string): string {
  return `${settings.architecture} ${path}\n${id}`;
}
