import type { Binding, Exclusion, Name, Source, VarBinding, Version } from './ast';

interface OpenVersion extends Version {
  depth: number;
  /** What holds again once its scope ends. */
  outer: OpenVersion | undefined;
}

interface Declared {
  binding: Binding;
  depth: number;
  /** What it hides, until its scope ends. */
  outer: Declared | undefined;
  version: OpenVersion | undefined;
}

/** The names declared so far inside one top-level declaration. */
export class Scopes {
  /** Each holds from where that was noted to the end of that scope. */
  readonly exclusions: { variable: Binding; exclusion: Exclusion; depth: number }[] = [];
  private readonly visible = new Map<string, Declared | undefined>();
  private readonly declared: Declared[] = [];
  /** The variables of outer scopes that each open scope has set. */
  private readonly overwritten: Declared[] = [];
  private depth = 0;
  /** The depth of the innermost function's body. */
  private functionDepth = 0;

  get isPackageLevel(): boolean {
    return this.depth === 0;
  }

  private close(outer: number): void {
    this.depth--;
    while (this.exclusions.length > 0 && (this.exclusions.at(-1)?.depth ?? 0) > this.depth)
      this.exclusions.pop();
    while (this.overwritten.length > 0 && (this.overwritten.at(-1)?.version?.depth ?? 0) > this.depth) {
      const last = this.overwritten.pop();
      if (last) last.version = last.version?.outer;
    }
    while (this.declared.length > outer) {
      const last = this.declared.pop();
      if (last) this.visible.set(last.binding.name, last.outer);
    }
  }

  within<T>(work: () => T): T {
    const outer = this.declared.length;
    this.depth++;
    const result = work();
    this.close(outer);
    return result;
  }

  withinFunction(work: () => void): void {
    const { functionDepth } = this;
    this.functionDepth = this.depth + 1;
    this.within(work);
    this.functionDepth = functionDepth;
  }

  declare(binding: Binding): void {
    const { depth } = this;
    if (binding.name === '_' || depth === 0) return;
    const version =
      binding.kind === 'var'
        ? { sources: binding.source ? [binding.source] : [], isFirst: true, depth, outer: undefined }
        : undefined;
    const entry = { binding, depth, outer: this.visible.get(binding.name), version };
    this.declared.push(entry);
    this.visible.set(binding.name, entry);
  }

  overwrite(variable: VarBinding, source: Source): void {
    const { depth } = this;
    const entry = this.visible.get(variable.name);
    if (!entry?.version) return;
    if (entry.depth < this.functionDepth) variable.changesAnywhere = true;
    const isOfThisScope = entry.version.depth === depth;
    const outer = isOfThisScope ? entry.version.outer : entry.version;
    for (let each = outer; each; each = each.outer) each.sources.push(source);
    entry.version = { sources: [source], isFirst: false, depth, outer };
    if (!isOfThisScope) this.overwritten.push(entry);
  }

  exclude(variable: Binding | undefined, exclusion: Exclusion): void {
    if (variable) this.exclusions.push({ variable, exclusion, depth: this.depth });
  }

  innermost(name: string): Binding | undefined {
    const entry = this.visible.get(name);
    return entry?.depth === this.depth ? entry.binding : undefined;
  }

  mention(name: string, start: number, end: number): Name {
    const entry = this.visible.get(name);
    const version = entry && entry.depth >= this.functionDepth ? entry.version : undefined;
    return { kind: 'name', start, end, name, binding: entry?.binding, version };
  }
}
