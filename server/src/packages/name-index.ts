// Declarations by name. Most are methods, which sizes never ask for, so those are indexed apart and late.
import { append } from '../collections';
import type { Declaration } from '../syntax/source-file';

export const NONE: readonly Declaration[] = [];

export class NameIndex {
  private plain: Map<string, Declaration[]> | undefined;
  private byReceiver: Map<string, Declaration[]> | undefined;

  constructor(private readonly declarations: readonly Declaration[]) {}

  /** A method is `Type.method`, and all of a type's methods are `Type.`. */
  get(name: string): readonly Declaration[] {
    const dot = name.indexOf('.');
    if (dot < 0) return (this.plain ??= this.indexPlain()).get(name) ?? NONE;
    const methods = (this.byReceiver ??= this.indexMethods()).get(name.slice(0, dot)) ?? NONE;
    const method = name.slice(dot + 1);
    return method === '' || methods.length === 0
      ? methods
      : methods.filter(({ entry }) => entry.names[0] === method);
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
