// How much reflect is followed in each package. Beyond that, doubt takes its place.
import { dirname } from 'node:path';
import { remembered } from '../../../collections';
import type { Token } from './graph';
import type { StepEdge } from './step-edge';

/** An interpreter, such as one of templates, gets from any type to nearly all others, and calls all their methods. */
const MOST_TAKEN_APART = 10_000;

/** Each type that `Set` stores, times each place that it may go to. */
const MOST_STORED = 50_000;

/** The basic type that stands for whatever a step was not followed to. */
export const UNTRACED = '(untraced)';

export class ReflectBudget {
  private readonly takenByFolder = new Map<string, number>();
  private readonly storedByFolder = new Map<string, number>();
  private readonly taken = new Map<StepEdge, Set<Token>>();

  /** A token is paid for once at each step. */
  mayTakeApart(edge: StepEdge, token: Token): boolean {
    const taken = remembered(this.taken, edge, () => new Set<Token>());
    if (!taken.has(token) && spend(this.takenByFolder, edge, 1) <= MOST_TAKEN_APART) taken.add(token);
    return taken.has(token);
  }

  mayStore(edge: StepEdge, types: number): boolean {
    return spend(this.storedByFolder, edge, types) <= MOST_STORED;
  }
}

/** Gives the folder's total. */
function spend(totals: Map<string, number>, { site }: StepEdge, amount: number): number {
  const folder = dirname(site.path);
  const total = (totals.get(folder) ?? 0) + amount;
  totals.set(folder, total);
  return total;
}
