// Names the slots of the flow graph, and knows for each which code reads it.
import { dirname } from 'node:path';
import type { Expr, FieldName, Signature, TypeParamBinding, VarBinding } from '../../syntax/ast';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import type { Resolver } from '../../types/resolver';
import type { Env, Named, Struct, Type } from '../../types/type';
import { ATOMIC, CONTAINERS } from './exposures';
import type { Slot } from './flow-graph';
import type { SearchState } from './search-state';
import { mentionsTypeParameter } from './spread';
import { isSelection, type OnMention } from './word-search';

/** A declared function or method, or every method of a name: what a call through an interface may reach. */
export type Callee = { declarations: readonly Declaration[] } | { methodName: string };

export const RECEIVER = -1;

export class Slots {
  constructor(private readonly state: SearchState) {}

  /** For a literal, a function value, or the result of a call that is not followed. */
  expression(expr: Expr, declaration: Declaration): Slot {
    return this.state.graph.slot(expr, { onDemand: () => this.state.trace(declaration) });
  }

  variable(binding: VarBinding, declaration: Declaration): Slot {
    const onDemand = (): void => this.state.trace(declaration);
    if (binding.role !== 'package') return this.state.graph.slot(binding, { onDemand });
    const onFilled = (): void => {
      const { expressions, resolver } = this.state.sizerFor(declaration.file);
      this.state.carriers.addValue(declaration);
      if (holdsFunctions(expressions.typeOfVariable(binding, resolver.envOf(declaration)), resolver)) {
        this.state.words.watchDeclared(binding.name, declaration.file, this.traceMention);
      }
    };
    return this.state.graph.slot(binding, { onDemand, onFilled });
  }

  field({ node, env }: Struct, name: FieldName): Slot {
    const { graph, carriers } = this.state;
    const { declaration } = env;
    const onFilled = (): void => {
      const type = node.fields.find(({ names }) => names.includes(name))?.type;
      // Each instance of a generic type says what is in such a field.
      if (!type || mentionsTypeParameter(type)) return;
      const { resolver } = this.state.sizerFor(declaration.file);
      if (holdsFunctions(resolver.resolve(type, env), resolver)) {
        this.state.words.watchMember(name.name, declaration.file, this.traceMention);
        this.state.words.watchKey(name.name, declaration.file, this.traceMention);
      }
      // The fields of a local type are read where it is declared.
      if (
        declaration.entry.keyword === 'func' &&
        node.start > declaration.entry.bodyStart - declaration.entry.start
      )
        return this.state.trace(declaration);
      carriers.addMember(name.name, declaration.file);
      if (declaration.entry.keyword === 'type') carriers.addType(declaration);
      else carriers.addValue(declaration);
    };
    return (
      this.container(this.state.sizerFor(declaration.file).resolver.packageOf(env).importPath) ??
      graph.slot(name, { onFilled })
    );
  }

  typeParameter(binding: TypeParamBinding, where: Env): Slot {
    const { resolver, expressions } = this.state.sizerFor(where.declaration.file);
    const { param, env } = expressions.members.declaredParameter(binding, where);
    const onFilled = (): void => {
      const { declaration } = env;
      const methods = resolver.packageOf(env).lookUp(`${param.owner}.`, declaration.file);
      for (const generic of [declaration, ...methods]) this.state.trace(generic);
    };
    return this.state.graph.slot(param, { onFilled });
  }

  /** For the type arguments of one instantiation. Whatever is selected from such an instance may carry. */
  instance(expr: Expr, where: Env, generic: Declaration): Slot {
    const onFilled = (): void => {
      const owner = this.state.sizerFor(where.declaration.file).resolver.loader.packageOf(generic.file);
      for (const name of owner.filesOf(false).flatMap(genericMembers))
        this.state.carriers.addMember(name, where.declaration.file);
    };
    return this.state.graph.slot(expr, { onFilled });
  }

  /** For what the methods of a named function type pass to their receiver. */
  adapter({ binding, env }: Named): Slot {
    return this.state.graph.slot(binding, {
      onFilled: () => this.state.words.watchDeclared(binding.name, env.declaration.file, this.traceMention),
    });
  }

  /** One slot stands for all that is kept in a package's containers. */
  container(importPath: string): Slot | undefined {
    const outlets = CONTAINERS.get(importPath)?.outlets;
    return (
      outlets &&
      this.state.graph.slot(importPath, {
        onFilled: () => this.state.carriers.addOutlets(outlets, importPath),
      })
    );
  }

  parameter(callee: Callee, index: number): Slot {
    let callersSought = false;
    return this.state.graph.slot(`${keyOf(callee)} in ${index}`, {
      onFilled: () =>
        'declarations' in callee
          ? callee.declarations.forEach((declaration) => this.state.trace(declaration))
          : this.traceMethods(callee.methodName),
      // The address of an atomic operand is no subject, so nothing has led to the callers.
      onDemand: ({ exposure }) => {
        if (exposure === ATOMIC && !callersSought) this.traceCallers(callee);
        callersSought ||= exposure === ATOMIC;
      },
    });
  }

  /** Filled where a function stores a subject into a map or the like that it was given. */
  givenBack(callee: Callee): Slot {
    return this.state.graph.slot(`${keyOf(callee)} back`, { onFilled: () => this.traceCallers(callee) });
  }

  result(callee: Callee, index: number): Slot {
    const [declaration] = 'declarations' in callee ? callee.declarations : [];
    return this.state.graph.slot(`${keyOf(callee)} out ${index}`, {
      onFilled: () => {
        const { carriers, openNames } = this.state;
        // A caller may have passed a subject to the function that this one returns.
        this.state.trace(declaration);
        if (declaration) carriers.addValue(declaration);
        if ('methodName' in callee)
          for (const home of openNames.interfacesWith(callee.methodName))
            carriers.addMember(callee.methodName, home);
      },
      onDemand: () => declaration && this.state.trace(declaration),
    });
  }

  private readonly traceMention: OnMention = (file, offset) => this.state.trace(file.declarationAt(offset));

  private traceCallers(callee: Callee): void {
    const [declaration] = 'declarations' in callee ? callee.declarations : [];
    if (!declaration) return;
    const [name = ''] = declaration.entry.names;
    if (declaration.entry.receiver === undefined)
      this.state.words.watchDeclared(name, declaration.file, this.traceMention);
    else
      this.state.words.watchMember(
        name,
        declaration.file,
        (file, offset) => isSelection(file, offset) && this.traceMention(file, offset),
      );
  }

  private traceMethods(name: string): void {
    for (const { file, offset } of this.state.openNames.placesOf(name)) {
      const declaration = file.declarationAt(offset);
      if (declaration?.entry.receiver !== undefined && declaration.entry.names[0] === name)
        this.state.trace(declaration);
    }
  }
}

/** The same for a function's variants in files for different targets. */
function keyOf(callee: Callee): string {
  if ('methodName' in callee) return `.${callee.methodName}`;
  const [first] = callee.declarations;
  return `${dirname(first?.file.path ?? '')} ${first?.entry.receiver}.${first?.entry.names[0]}`;
}

/** A subject that is passed to such a variable or field goes to whichever function was stored there. */
function holdsFunctions(type: Type, resolver: Resolver): boolean {
  const underlying = resolver.underlying(type);
  return ('element' in underlying ? resolver.underlying(underlying.element()) : underlying).kind === 'func';
}

/** The fields and methods of a file's generic types that give something whose type depends on the instance. */
function genericMembers({ declarations }: SourceFile): string[] {
  return declarations.flatMap((declaration) => {
    const isGeneric =
      declaration.entry.keyword === 'type'
        ? /^[^\s[]+\[/.test(declaration.text)
        : declaration.entry.receiver !== undefined && declaration.isGenericFunction;
    const [binding] = isGeneric ? declaration.parsed.bindings : [];
    const givesArgument = ({ results }: Signature): boolean =>
      results.some(({ type }) => mentionsTypeParameter(type));
    if (binding?.kind === 'function') return givesArgument(binding) ? [binding.name] : [];
    const type = binding?.kind === 'type' ? binding.type : undefined;
    if (type?.kind === 'interface')
      return type.methods.filter(({ signature }) => givesArgument(signature)).map(({ name }) => name);
    return type?.kind === 'struct'
      ? type.fields
          .filter((field) => mentionsTypeParameter(field.type))
          .flatMap(({ names }) => names.map(({ name }) => name))
      : [];
  });
}
