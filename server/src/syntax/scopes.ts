import type { Binding } from './ast';

/** The names declared so far inside one top-level declaration. */
export class Scopes {
  private readonly stack: Map<string, Binding>[] = [];

  get isPackageLevel(): boolean {
    return this.stack.length === 0;
  }

  within<T>(work: () => T): T {
    this.stack.push(new Map());
    const result = work();
    this.stack.pop();
    return result;
  }

  declare(binding: Binding): void {
    if (binding.name !== '_') this.stack.at(-1)?.set(binding.name, binding);
  }

  innermost(name: string): Binding | undefined {
    return this.stack.at(-1)?.get(name);
  }

  lookUp(name: string): Binding | undefined {
    return this.stack.findLast((scope) => scope.has(name))?.get(name);
  }
}
