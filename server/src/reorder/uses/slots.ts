// Names the slots of the flow graph, and knows for each where its sources are to be found.
import { dirname } from 'node:path';
import type { Expr, FieldName, TypeParamBinding, VarBinding } from '../../syntax/ast';
import { lineStart, scanStatement, type Span, wordEnd } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import type { Env, Struct } from '../../types/type';
import { isInLineComment } from './carriers';
import { CONTAINERS, knownPackage } from './exposures';
import type { Slot } from './flow-graph';
import { bracketsAfter, isOnTestHandle, mayCarry, type Sought } from './may-carry';
import { partOf } from './search-scope';
import type { SearchState } from './search-state';
import { followsDot, type OnMention } from './word-search';

/** A declared function or method, or every method of a name: what a call through an interface may reach. */
export type Callee = { declarations: readonly Declaration[] } | { methodName: string };

export const RECEIVER = -1;

export class Slots {
  constructor(private readonly state: SearchState) {}

  /** For a literal or a function value. */
  expression(expr: Expr, declaration: Declaration): Slot {
    return this.state.graph.slot(expr, () => this.state.toTrace.add(declaration));
  }

  variable(binding: VarBinding, declaration: Declaration): Slot {
    const { graph, words, toTrace } = this.state;
    return graph.slot(binding, () => {
      if (!this.state.roleOf(declaration.file)) return;
      toTrace.add(declaration);
      if (binding.role === 'package') words.watchDeclared(binding.name, declaration.file, this.traceAny);
    });
  }

  field({ node, env }: Struct, name: FieldName): Slot {
    const { graph, words, toTrace } = this.state;
    const { file } = env.declaration;
    const findSources = (): void => {
      // An unkeyed literal sets the field without naming it.
      if (node.binding && !node.binding.isLocal)
        words.watchDeclared(node.binding.name, file, this.traceLiteral);
      else toTrace.add(env.declaration);
      if (node.binding?.isLocal) return;
      const isPlain = node.fields.find(({ names }) => names.includes(name))?.type.kind !== 'map';
      this.watchMember(name.name, file, (other, offset) => this.traceStore(other, offset, isPlain));
    };
    return (
      this.container(this.state.sizerFor(file).resolver.packageOf(env).importPath) ??
      graph.slot(name, findSources)
    );
  }

  typeParameter(binding: TypeParamBinding, where: Env): Slot {
    const { members } = this.state.sizerFor(where.declaration.file).expressions;
    const { param, env } = members.declaredParameter(binding, where);
    return this.state.graph.slot(param, () => this.watchUses(env.declaration, this.traceCall));
  }

  /** One slot stands for all that is kept in a package's containers. */
  container(importPath: string): Slot | undefined {
    const inlets = CONTAINERS.get(importPath);
    const onMention: OnMention = (file, offset) =>
      followsDot(file.text, offset) && this.traceStore(file, offset, true);
    return (
      inlets &&
      this.state.graph.slot(importPath, () =>
        inlets.forEach((word) => this.state.words.watchEverywhere(word, onMention)),
      )
    );
  }

  parameter(callee: Callee, index: number): Slot {
    return this.state.graph.slot(`${keyOf(callee)} in ${index}`, () => {
      if ('methodName' in callee) return this.watchInterfaceCalls(callee.methodName);
      const [declaration] = callee.declarations;
      if (!declaration) return;
      const takesOperand = declaration.text.includes('atomic.') || /\*u?int64/.test(declaration.text);
      this.watchUses(
        declaration,
        takesOperand ? this.traceAny : index === RECEIVER ? this.traceReceiver : this.traceCall,
      );
    });
  }

  result(callee: Callee, index: number): Slot {
    const { graph, words, toTrace } = this.state;
    return graph.slot(`${keyOf(callee)} out ${index}`, () => {
      if ('declarations' in callee)
        return callee.declarations.forEach((declaration) => toTrace.add(declaration));
      words.watchEverywhere(callee.methodName, (file, offset) => {
        const declaration = file.declarationAt(offset);
        if (declaration?.entry.receiver !== undefined && offset < declaration.entry.bodyStart)
          this.traceIfCarrying(declaration, declaration.entry);
      });
    });
  }

  /** Only a package that declares or sees an interface with the method can call it through one. */
  private watchInterfaceCalls(name: string): void {
    const onCall: OnMention = (file, offset) =>
      followsDot(file.text, offset) && !isOnTestHandle(file, offset) && this.traceCall(file, offset);
    for (const home of this.state.carriers.interfacesTakingAny(name)) this.watchMember(name, home, onCall);
  }

  /** The standard library's interfaces are not followed from one package to the next. */
  private watchMember(name: string, home: SourceFile, onMention: OnMention): void {
    const { words } = this.state;
    if (words.scope.isStandard(partOf(home.path))) words.watchNearby(name, home, onMention);
    else words.watchMember(name, home, onMention);
  }

  private watchUses({ file, entry }: Declaration, onMention: OnMention): void {
    const [name = ''] = entry.names;
    const { importPath } = this.state.sizerFor(file).resolver.loader.packageOf(file);
    // Calls into a known package are judged by name, so only its own calls count.
    const onUse: OnMention = (other, offset) =>
      (!knownPackage(importPath) || dirname(other.path) === dirname(file.path)) && onMention(other, offset);
    if (entry.receiver === undefined) this.state.words.watchDeclared(name, file, onUse);
    else
      this.watchMember(
        name,
        file,
        (other, offset) =>
          followsDot(other.text, offset) && !isOnTestHandle(other, offset) && onUse(other, offset),
      );
  }

  private readonly traceAny: OnMention = (file, offset) => this.state.toTrace.add(file.declarationAt(offset));

  /** A function that is only named may be called with anything later. */
  private readonly traceCall: OnMention = (file, offset) => {
    const declaration = file.declarationAt(offset);
    if (declaration && !isInLineComment(file.text, offset))
      this.traceIfCarrying(declaration, bracketsAfter(declaration, offset));
  };

  private readonly traceReceiver: OnMention = (file, offset) => {
    const declaration = file.declarationAt(offset);
    if (declaration)
      this.traceIfCarrying(
        declaration,
        { start: Math.max(declaration.entry.start, lineStart(file.text, offset)), end: offset },
        { wholeChains: true },
      );
  };

  private readonly traceLiteral: OnMention = (file, offset) => {
    const declaration = file.declarationAt(offset);
    const elements =
      declaration && offset >= declaration.entry.bodyStart ? bracketsAfter(declaration, offset) : undefined;
    if (declaration && elements) this.traceIfCarrying(declaration, elements);
  };

  /** A map can be filled through any copy of it, so every selection of one counts. */
  private traceStore(file: SourceFile, offset: number, isPlain: boolean): void {
    const declaration = file.declarationAt(offset);
    const start = wordEnd(file.text, offset);
    if (!declaration || (!followsDot(file.text, offset) && file.text[start] !== ':')) return;
    this.traceIfCarrying(
      declaration,
      isPlain ? { start, end: scanStatement(file.text, start, declaration.entry.end).end } : undefined,
    );
  }

  private traceIfCarrying(declaration: Declaration, span: Span | undefined, sought?: Sought): void {
    const { toTrace, carriers } = this.state;
    if (declaration.entry.keyword === 'const' || toTrace.has(declaration)) return;
    if (!span || mayCarry(declaration, span, carriers, sought)) toTrace.add(declaration);
  }
}

/** The same for a function's variants in files for different targets. */
function keyOf(callee: Callee): string {
  if ('methodName' in callee) return `.${callee.methodName}`;
  const [first] = callee.declarations;
  return `${dirname(first?.file.path ?? '')} ${first?.entry.receiver}.${first?.entry.names[0]}`;
}
