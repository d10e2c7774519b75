// A pointer to a type that cannot lie in Go's heap is no pointer to the garbage collector.
import { remembered } from '../collections';
import { likelyName } from '../packages/loader';
import type { Resolver } from './resolver';
import type { Env, Pointer, Type } from './type';

const MARKER = /^(internal\/runtime|runtime\/internal)\/sys\.nih$/;
const RUNTIME = /^(internal\/)?runtime\b/;

export class OffHeap {
  private readonly answers = new Map<Type, boolean>();

  constructor(private readonly resolver: Resolver) {}

  /** Gives nothing where only the C compiler can tell. */
  isPointedToBy(pointer: Pointer): boolean | undefined {
    if (!this.isWorthALook(pointer)) return false;
    const core = this.resolver.underlying(pointer.element());
    return core.kind === 'unknown' && core.importPath === 'C'
      ? undefined
      : this.holdsMarker(pointer.element());
  }

  /** Nearly every pointer is let off by imports alone, and so its element is never parsed. */
  private isWorthALook({ written, env }: Pointer): boolean {
    if (!written || !env) return false;
    const { loader } = this.resolver;
    const { file } = env.declaration;
    if (this.mayStartIn(env)) return true;
    if (written.kind === 'name' && written.binding?.kind === 'typeParam') {
      const argument = env.args?.get(written.binding)?.();
      return argument?.kind === 'named' && this.mayStartIn(argument.env);
    }
    if (written.kind !== 'selector' || written.operand.kind !== 'name') return false;
    const { name } = written.operand;
    const path = file.header.imports.find((spec) => (spec.name ?? likelyName(spec.path)) === name)?.path;
    const folder = path && loader.modules.folderOf(path, file.folder);
    if (typeof folder !== 'string' || loader.modules.isStandardFolder(folder)) return false;
    return this.usesCgo(folder);
  }

  /** Only the runtime, and packages that use cgo, can start such a type. */
  mayStartIn(env: Env): boolean {
    const { isStandard, importPath, folder } = this.resolver.packageOf(env);
    return (isStandard && RUNTIME.test(importPath)) || this.usesCgo(folder ?? env.declaration.file.folder);
  }

  private usesCgo(folder: string): boolean {
    const imports = this.resolver.loader.importsIn(folder);
    return imports.has('C') || imports.has('runtime/cgo');
  }

  private holdsMarker(type: Type): boolean {
    return remembered(this.answers, type, () => {
      const { resolver } = this;
      this.answers.set(type, false);
      // The bundled table has no runtime/cgo, whose only other type is `Handle`.
      if (type.kind === 'unknown')
        return type.importPath === 'runtime/cgo' && /\bIncomplete\b/.test(type.reason);
      if (type.kind === 'struct')
        return type.node.fields.some((field) => this.holdsMarker(resolver.resolve(field.type, type.env)));
      if (type.kind !== 'named') return type.kind === 'array' && this.holdsMarker(type.element());
      return (
        MARKER.test(`${resolver.packageOf(type.env).importPath}.${type.binding.name}`) ||
        this.holdsMarker(resolver.definitionOf(type))
      );
    });
  }
}
