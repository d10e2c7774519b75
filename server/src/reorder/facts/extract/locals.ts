// What the locals, parameters and results of one declaration hold. Locals are folded away where they can be.
import { append, remembered } from '../../../collections';
import type { Expr, Source, VarBinding, Version } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { excludedBy } from '../../../types/type-switch';
import type { NodeId } from '../facts';
import type { Body } from './body';
import { variableOf } from './field-paths';
import { NO_NODES, type Nodes } from './writer';

export class Locals {
  /** What is assigned to each. */
  readonly sources = new Map<VarBinding, Source[]>();
  /** Those that were read, and whose assignments are not followed yet. */
  readonly unfilled: { variable: VarBinding; sources: readonly Source[]; node: NodeId }[] = [];
  private readonly known = new Map<VarBinding | Version, Nodes>();
  private readonly addressed = new Set<VarBinding | undefined>();
  private hasClosures = false;

  constructor(
    private readonly body: Body,
    private readonly valueOf: (source: Source, type: Type) => Nodes,
  ) {
    for (const node of body.landmarks) {
      if (node.kind === 'func' && node.isLiteral) this.hasClosures = true;
      if (node.kind === 'unary' && node.operator === '&') this.addressed.add(variableOf(node.operand));
    }
    for (const { target, source, isSend } of body.declaration.parsed.assignments) {
      const variable = isSend ? undefined : variableOf(target);
      if (variable) append(this.sources, variable, source);
    }
  }

  of(mention: Expr, variable: VarBinding): Nodes {
    const hasVersions = this.hasVersions(variable);
    const version = hasVersions && mention.kind === 'name' ? mention.version : undefined;
    const all = remembered(this.known, version ?? variable, () =>
      hasVersions ? this.ofVersion(variable, version) : this.ofVariable(variable),
    );
    return this.narrowed(mention, variable, all);
  }

  /** The node that its assignments go to, if other declarations can see that. */
  nameToFill(variable: VarBinding): string | undefined {
    return variable.role === 'parameter' && this.hasVersions(variable)
      ? undefined
      : this.body.names.get(variable);
  }

  /** An interface is never written to in place, so an assignment leaves nothing of what it held. */
  private hasVersions(variable: VarBinding): boolean {
    const { declaration, expressions } = this.body;
    return (
      this.isSetAgain(variable) &&
      !variable.changesAnywhere &&
      !this.addressed.has(variable) &&
      !declaration.parsed.problem &&
      expressions.resolver.underlying(this.typeOf(variable)).kind === 'interface'
    );
  }

  /** Without a version, all that it ever holds. */
  private ofVersion(variable: VarBinding, version: Version | undefined): Nodes {
    const { names, writer } = this.body;
    const sources = version?.sources ?? this.sources.get(variable) ?? [];
    const assigned = sources.length > 0 ? this.filledLater(variable, sources) : NO_NODES;
    const hasArgument = variable.role === 'parameter' && (version?.isFirst ?? true);
    return hasArgument ? [writer.node(names.get(variable)), ...assigned] : assigned;
  }

  private ofVariable(variable: VarBinding): Nodes {
    const { body } = this;
    const name = body.names.get(variable);
    if (name) return [body.writer.node(name)];
    const type = this.typeOf(variable);
    const canChange = this.addressed.has(variable) || body.traits.opennessOf(type) === 'container';
    return variable.source && !this.isSetAgain(variable) && !canChange
      ? this.valueOf(variable.source, type)
      : this.filledLater(variable, this.sources.get(variable) ?? []);
  }

  private filledLater(variable: VarBinding, sources: readonly Source[]): Nodes {
    const node = this.body.writer.node();
    this.unfilled.push({ variable, sources, node });
    return [node];
  }

  /** Without the types that a type switch keeps from this mention of a variable. */
  private narrowed(expr: Expr, variable: VarBinding, all: Nodes): Nodes {
    const { declaration, expressions, env, writer } = this.body;
    let nodes = all;
    for (const { mention, exclusion } of declaration.parsed.narrowed)
      if (mention === expr && this.keepsItsValue(variable))
        for (const type of excludedBy(exclusion, expressions.resolver, env))
          nodes = writer.step(['except', writer.term(type)], nodes);
    return nodes;
  }

  private keepsItsValue(variable: VarBinding): boolean {
    // Before Go 1.22, a closure sees the later values of a loop's variable.
    const isOfRange = variable.source?.part === 'rangeKey' || variable.source?.part === 'rangeValue';
    return !this.isSetAgain(variable) && !this.addressed.has(variable) && !(isOfRange && this.hasClosures);
  }

  private isSetAgain(variable: VarBinding): boolean {
    return (this.sources.get(variable)?.length ?? 0) !== (variable.source ? 1 : 0);
  }

  private typeOf(variable: VarBinding): Type {
    return this.body.expressions.typeOfVariable(variable, this.body.env);
  }
}
