// One declaration, typed for one target, with the names of its nodes.
import { remembered } from '../../../collections';
import { pathBelow } from '../../../packages/modules';
import type { Expr, Signature, VarBinding } from '../../../syntax/ast';
import type { Span } from '../../../syntax/scanner';
import type { Declaration } from '../../../syntax/source-file';
import type { Expressions } from '../../../types/expressions';
import type { FieldStep } from '../../../types/members';
import { isExported } from '../../../types/names';
import type { Env, Func, Type } from '../../../types/type';
import { type At, packSpan } from '../facts';
import { closureKey, declarationKey, keyIn, keyOfStruct, nodeName } from '../keys';
import { type Entry, entryFor } from '../table';
import type { Traits } from './traits';
import type { Nodes, Writer } from './writer';

export class Body {
  readonly traits: Traits;
  readonly expressions: Expressions;
  readonly env: Env;
  /** Its expressions, parts first, without the selectors and the names of values that most of them are. */
  readonly landmarks: Expr[] = [];
  /** The nodes of parameters, results and package variables. */
  readonly names = new Map<VarBinding, string>();
  /** Keys are counted, since one made of an offset would change with every edit above it. */
  private closures = 0;
  private readonly closureKeys = new Map<Expr, string>();

  constructor(
    readonly writer: Writer,
    readonly declaration: Declaration,
  ) {
    this.traits = writer.traits;
    this.expressions = writer.traits.expressions;
    this.env = this.expressions.resolver.envOf(declaration);
    const { bindings, nodes } = declaration.parsed;
    for (const binding of bindings) {
      if (binding.kind === 'var') this.names.set(binding, nodeName(keyIn(declaration, binding.name), 'var'));
      if (binding.kind !== 'function') continue;
      this.nameSignature(binding, declarationKey(declaration));
      if (binding.receiver) this.names.set(binding.receiver, nodeName(declarationKey(declaration), 'self'));
    }
    for (const node of nodes) {
      const { kind } = node;
      if (kind === 'selector' || (kind === 'name' && (!node.binding || node.binding.kind === 'var')))
        continue;
      this.landmarks.push(node);
      if (node.kind === 'func' && node.isLiteral) this.nameSignature(node, this.keyOfClosure(node));
    }
  }

  at(span: Span): At {
    return packSpan(span, this.declaration.entry.start);
  }

  typeOf(expr: Expr): Type {
    return this.expressions.typeOf(expr, this.env);
  }

  core(type: Type): Type {
    return this.expressions.members.core(type);
  }

  keyOfClosure(literal: Expr): string {
    return remembered(this.closureKeys, literal, () => closureKey(this.declaration, `${this.closures++}`));
  }

  /** A function that is not in the source, made to stand for a loop's body or a library's function. */
  newFunction(): { label: Nodes; slot: (slot: `${'p' | 'r'}${number}`) => number } {
    const key = closureKey(this.declaration, `${this.closures++}`);
    return {
      label: this.writer.label('func', key, 0),
      slot: (slot) => this.writer.node(nodeName(key, slot)),
    };
  }

  /** Within its own package, a function is followed like any other. */
  entryOf({ file }: Declaration, name: string): Entry | undefined {
    if (file.folder === this.declaration.file.folder) return undefined;
    return entryFor(this.expressions.resolver.loader.packageOf(file).importPath, name);
  }

  isOfOtherModule({ file }: Declaration): boolean {
    if (file.folder === this.declaration.file.folder) return false;
    const { loader } = this.expressions.resolver;
    const { importPath } = loader.packageOf(file);
    return loader.modules.mains.every((main) => pathBelow(main.file.module ?? '', importPath) === undefined);
  }

  /** Whether no other module can declare or call such a method, since it cannot write its name or its signature. */
  isOwnOnly(name: string, method: Func): boolean {
    const isOwn = (type: Type): boolean =>
      type.kind === 'named'
        ? !this.isOfOtherModule(type.env.declaration) || type.args.some((arg) => isOwn(arg()))
        : 'element' in type && isOwn(type.element());
    return !isExported(name) || this.traits.signatureOf(method).some(isOwn);
  }

  noteInstance(key: string, args: readonly Type[], at: At): void {
    const { declaration } = this;
    const { receiver } = declaration.entry;
    const [binding] = declaration.parsed.bindings;
    const isConcrete = (type: Type): boolean =>
      type.kind === 'basic' || (type.kind === 'named' && type.args.length === 0);
    const isGeneric = (): boolean =>
      (binding !== undefined && 'typeParams' in binding && binding.typeParams.length > 0) ||
      this.landmarks.some((node) => node.kind === 'name' && node.binding?.kind === 'typeParam');
    const own = receiver ? keyIn(declaration, receiver) : declarationKey(declaration);
    const owner = args.every(isConcrete) || !isGeneric() ? '' : own;
    if (owner !== key) this.writer.facts.instances.push({ key, owner, at });
  }

  private nameSignature({ params, results }: Signature, key: string): void {
    params.forEach((param, index) => this.names.set(param, nodeName(key, `p${index}`)));
    results.forEach((result, index) => this.names.set(result, nodeName(key, `r${index}`)));
  }
}

export function fieldNode({ struct, name }: Pick<FieldStep, 'struct' | 'name'>): string {
  return nodeName(keyOfStruct(struct), `.${name.name}`);
}
