// Names the slots of the flow graph, and knows for each where its sources are to be found.
import { dirname } from 'node:path';
import type { FieldName, TypeParamBinding, VarBinding } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import type { Env, Struct } from '../../types/type';
import { CONTAINERS } from './exposures';
import type { Slot } from './flow-graph';
import type { SearchState } from './search-state';

/** A declared function or method, or every method of a name: what a call through an interface may reach. */
export type Callee = { declarations: readonly Declaration[] } | { methodName: string };

export const RECEIVER = -1;

export class Slots {
  constructor(private readonly state: SearchState) {}

  variable(binding: VarBinding, declaration: Declaration): Slot {
    return this.state.graph.slot(binding, () => {
      if (binding.role !== 'package' || !this.state.roleOf(declaration.file)) return;
      this.state.read(declaration);
      this.state.readMentions(binding.name, declaration.file);
    });
  }

  field({ node, env }: Struct, name: FieldName): Slot {
    const { file } = env.declaration;
    return (
      this.container(this.state.sizerFor(file).resolver.packageOf(env).importPath) ??
      this.state.graph.slot(name, () => {
        // An unkeyed literal sets the field without naming it.
        if (node.binding && !node.binding.isLocal) this.state.readMentions(node.binding.name, file);
        else this.state.read(env.declaration);
        if (!node.binding?.isLocal) this.state.readMentions(name.name, file);
      })
    );
  }

  typeParameter(binding: TypeParamBinding, where: Env): Slot {
    const { param, env } = this.state
      .sizerFor(where.declaration.file)
      .expressions.members.declaredParameter(binding, where);
    return this.state.graph.slot(param, () => this.state.readMentions(param.owner, env.declaration.file));
  }

  /** One slot stands for all that is kept in a package's containers. */
  container(importPath: string): Slot | undefined {
    const inlets = CONTAINERS.get(importPath);
    return (
      inlets &&
      this.state.graph.slot(importPath, () =>
        inlets.forEach((word) => this.state.readMentions(word, undefined)),
      )
    );
  }

  parameter(callee: Callee, index: number): Slot {
    return this.state.graph.slot(`${keyOf(callee)} in ${index}`, () => {
      const [declaration] = 'declarations' in callee ? callee.declarations : [];
      // Whatever asks for a method's parameter asks by its name too, which finds the same calls.
      if (declaration && declaration.entry.receiver === undefined)
        this.state.readMentions(declaration.entry.names[0] ?? '', declaration.file);
      if ('methodName' in callee) this.readCalls(callee.methodName);
    });
  }

  result(callee: Callee, index: number): Slot {
    return this.state.graph.slot(`${keyOf(callee)} out ${index}`, () => {
      if ('declarations' in callee)
        return callee.declarations.forEach((declaration) => this.state.read(declaration));
      this.state.words.watch(callee.methodName, undefined, (file, offset) => {
        const declaration = file.declarationAt(offset);
        if (declaration?.entry.receiver !== undefined && declaration.entry.names[0] === callee.methodName)
          this.state.read(declaration);
      });
    });
  }

  private readCalls(methodName: string): void {
    this.state.words.watch(methodName, undefined, (file, offset) => {
      if (/\.\s*$/.test(file.text.slice(Math.max(0, offset - 40), offset)))
        this.state.read(file.declarationAt(offset));
    });
  }
}

/** The same for a function's variants in files for different targets. */
function keyOf(callee: Callee): string {
  if ('methodName' in callee) return `.${callee.methodName}`;
  const [first] = callee.declarations;
  return `${dirname(first?.file.path ?? '')} ${first?.entry.receiver}.${first?.entry.names[0]}`;
}
