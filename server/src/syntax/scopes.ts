import type { Binding, Exclusion } from './ast';

interface Declared {
  binding: Binding;
  depth: number;
  /** What it hides, until its scope ends. */
  outer: Declared | undefined;
}

/** The names declared so far inside one top-level declaration. */
export class Scopes {
  /** Each holds from where that was noted to the end of that scope. */
  readonly exclusions: { variable: Binding; exclusion: Exclusion; depth: number }[] = [];
  private readonly visible = new Map<string, Declared | undefined>();
  private readonly declared: Declared[] = [];
  private depth = 0;

  get isPackageLevel(): boolean {
    return this.depth === 0;
  }

  /** Gives what `close` has to be handed. */
  open(): number {
    this.depth++;
    return this.declared.length;
  }

  close(outer: number): void {
    this.depth--;
    while (this.exclusions.length > 0 && (this.exclusions.at(-1)?.depth ?? 0) > this.depth)
      this.exclusions.pop();
    while (this.declared.length > outer) {
      const last = this.declared.pop();
      if (last) this.visible.set(last.binding.name, last.outer);
    }
  }

  within<T>(work: () => T): T {
    const outer = this.open();
    const result = work();
    this.close(outer);
    return result;
  }

  declare(binding: Binding): void {
    if (binding.name === '_' || this.depth === 0) return;
    const entry = { binding, depth: this.depth, outer: this.visible.get(binding.name) };
    this.declared.push(entry);
    this.visible.set(binding.name, entry);
  }

  exclude(variable: Binding | undefined, exclusion: Exclusion): void {
    if (variable) this.exclusions.push({ variable, exclusion, depth: this.depth });
  }

  innermost(name: string): Binding | undefined {
    const entry = this.visible.get(name);
    return entry?.depth === this.depth ? entry.binding : undefined;
  }

  lookUp(name: string): Binding | undefined {
    return this.visible.get(name)?.binding;
  }
}
