// Declarations by name. Most are methods, which sizes never ask for, so those are indexed apart and late.
import { append, remembered } from '../collections';
import type { Declaration } from '../syntax/source-file';

export const NONE: readonly Declaration[] = [];

export class NameIndex {
  private plain: Map<string, Declaration[]> | undefined;
  private byReceiver: Map<string, Declaration[]> | undefined;
  private readonly methodsByName = new Map<readonly Declaration[], Map<string, Declaration[]>>();

  constructor(private readonly declarations: readonly Declaration[]) {}

  /** With a `method`, the name is that of its type. An empty one stands for all. */
  get(name: string, method: string | undefined): readonly Declaration[] {
    if (method === undefined) return (this.plain ??= this.indexPlain()).get(name) ?? NONE;
    const methods = (this.byReceiver ??= this.indexMethods()).get(name);
    if (!methods || method === '') return methods ?? NONE;
    return remembered(this.methodsByName, methods, byName).get(method) ?? NONE;
  }

  private indexPlain(): Map<string, Declaration[]> {
    const index = new Map<string, Declaration[]>();
    for (const declaration of this.declarations) {
      const { names, receiver } = declaration.entry;
      if (receiver === undefined) for (const name of names) append(index, name, declaration);
    }
    return index;
  }

  private indexMethods(): Map<string, Declaration[]> {
    const index = new Map<string, Declaration[]>();
    for (const declaration of this.declarations) {
      const { receiver } = declaration.entry;
      if (receiver !== undefined) append(index, receiver, declaration);
    }
    return index;
  }
}

function byName(methods: readonly Declaration[]): Map<string, Declaration[]> {
  const index = new Map<string, Declaration[]>();
  for (const method of methods) append(index, method.entry.names[0] ?? '', method);
  return index;
}
