import type { Binding } from './ast';

interface Declared {
  binding: Binding;
  depth: number;
  /** What it hides, until its scope ends. */
  outer: Declared | undefined;
}

/** The names declared so far inside one top-level declaration. */
export class Scopes {
  private readonly visible = new Map<string, Declared | undefined>();
  private readonly declared: Declared[] = [];
  private depth = 0;

  get isPackageLevel(): boolean {
    return this.depth === 0;
  }

  within<T>(work: () => T): T {
    const { length } = this.declared;
    this.depth++;
    const result = work();
    this.depth--;
    while (this.declared.length > length) {
      const last = this.declared.pop();
      if (last) this.visible.set(last.binding.name, last.outer);
    }
    return result;
  }

  declare(binding: Binding): void {
    if (binding.name === '_' || this.depth === 0) return;
    const entry = { binding, depth: this.depth, outer: this.visible.get(binding.name) };
    this.declared.push(entry);
    this.visible.set(binding.name, entry);
  }

  innermost(name: string): Binding | undefined {
    const entry = this.visible.get(name);
    return entry?.depth === this.depth ? entry.binding : undefined;
  }

  lookUp(name: string): Binding | undefined {
    return this.visible.get(name)?.binding;
  }
}
