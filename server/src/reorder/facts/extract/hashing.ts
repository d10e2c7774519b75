// Follows encoded and printed text to a hash. Nearly every function passes some text on, so text is followed from
// where it is made, through results and into arguments, fields and buffers, and is picked up only where a hash is near.
import { addNew, append, Attached, gather, remembered } from '../../../collections';
import type { Call, Expr, Source, VarBinding } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { EXPOSURES } from '../exposures';
import { NONE } from '../facts';
import { nodeName, partsOfKey } from '../keys';
import { ruleFor } from '../known-packages';
import type { Rule } from '../rules';
import type { Calls } from './calls';
import { variableOf } from './field-paths';
import { NO_NODES, type Nodes, type Writer } from './writer';

const WRITES = /^(Write|Fprint|Encode|Execute|Fdump|Copy|MarshalWrite)/;
/** What a function writes to its parameter `n` counts as its result `WRITTEN + n`. */
const WRITTEN = 8;
/** A slice can be its own element. */
const DEEPEST_SLICE = 12;

type Seen = Set<object>;

const importsHash = new Attached<Writer, boolean>();

export class Hashing {
  /** What is written to each buffer or writer. */
  private readonly writes = new Map<VarBinding, ((seen: Seen) => Nodes)[]>();
  private readonly passed = new Set<Call>();
  private isHashNear: boolean;

  constructor(private readonly calls: Calls) {
    this.isHashNear = remembered(importsHash, calls.writer, ({ file }) =>
      file.header.imports.some(({ path }) => this.hashes(ruleFor(path, 'Sum'))),
    );
  }

  read(): void {
    const { calls } = this;
    const { writer } = calls;
    const hashed: { call: Call; text: (seen: Seen) => Nodes }[] = [];
    const write = (call: Call, sink: Expr | undefined, text: (seen: Seen) => Nodes): void => {
      const sinks = this.writersBehind(sink, new Set());
      if (sinks.some((each) => this.isHash(calls.typeOf(each)))) hashed.push({ call, text });
      for (const variable of sinks.map(variableOf)) if (variable) append(this.writes, variable, text);
    };
    calls.callees.forEach((callee, call) => {
      if (callee.kind !== 'library' && callee.kind !== 'interface') return;
      const text = (seen: Seen): Nodes => this.madeBy(call, seen);
      if (callee.kind === 'library' && this.hashes(ruleFor(callee.importPath, callee.name)))
        hashed.push({ call, text });
      if (WRITES.test(callee.name)) write(call, callee.receiver?.expr ?? call.args[0], text);
    });
    calls.links.forEach(({ args, results }, call) => {
      for (const { operand, position, target } of args)
        if (this.isWriter(target)) write(call, operand.expr, () => results(WRITTEN + position));
    });
    this.isHashNear ||= hashed.length > 0;
    for (const { call, text } of hashed) writer.use('hashed', text(new Set()), calls.at(call));
    for (const call of calls.links.keys()) this.pass(call);
    for (const { target, source } of calls.declaration.parsed.assignments) this.assign(target, source);
    for (const [variable, texts] of this.writes) {
      const { owner, slot } = partsOfKey(calls.names.get(variable) ?? '');
      const nodes =
        slot.startsWith('p') && this.isWriter(calls.expressions.typeOfVariable(variable, calls.env))
          ? texts.flatMap((text) => text(new Set()))
          : [];
      if (nodes.length > 0)
        writer.flow('copy', nodes, writer.node(nodeName(owner, `r${WRITTEN + Number(slot.slice(1))}`)));
    }
  }

  /** A dependency's checksum guards a stream, and travels with it. */
  private hashes(rule: Rule | undefined): boolean {
    return rule?.effect === 'hash' || (rule?.effect === 'checksum' && !this.calls.writer.facts.isDependency);
  }

  /** Strings and bytes, slices of them, and readers. */
  private isText(type: Type, depth = 0): boolean {
    const core = this.calls.expressions.members.core(type);
    if (core.kind === 'basic') return core.name === 'string';
    if (core.kind !== 'slice') return this.calls.writer.traits.standardName(type) === 'io.Reader';
    const element = core.element();
    if (element.kind === 'basic' && element.name === 'uint8') return true;
    return depth < DEEPEST_SLICE && this.isText(element, depth + 1);
  }

  private isWriter(type: Type): boolean {
    const name = this.calls.writer.traits.standardName(type.kind === 'pointer' ? type.element() : type);
    return name === 'io.Writer' || name === 'bytes.Buffer' || name === 'strings.Builder';
  }

  private isHash(type: Type): boolean {
    const { expressions, env } = this.calls;
    if (type.kind === 'unknown') return this.hashes(ruleFor(type.importPath ?? '', 'Sum'));
    return ['Sum', 'BlockSize'].every((name) => expressions.members.find(type, name, env).kind !== 'unknown');
  }

  /** A writer, and those that it was made of: in `json.NewEncoder(&buffer)`, the buffer. */
  private writersBehind(expr: Expr | undefined, seen: Seen): Expr[] {
    if (!expr || !addNew(seen, variableOf(expr) ?? expr)) return [];
    const variable = variableOf(expr);
    let parts = ((variable && this.calls.locals.sources.get(variable)) ?? []).map((source) => source.expr);
    if (expr.kind === 'unary') parts = [expr.operand];
    if (expr.kind === 'call' && this.calls.callees.get(expr)?.kind === 'library') parts = expr.args;
    return [expr, ...gather(parts, (part) => this.writersBehind(part, seen))];
  }

  private madeBy(call: Call, seen: Seen): Nodes {
    const { writer, outputs } = this.calls;
    const own = (outputs.get(call) ?? []).filter(({ exposure }) => EXPOSURES[exposure].verdict === 'visible');
    return [
      ...gather(own, ({ exposure, nodes }) => writer.step('output', exposure, nodes, this.calls.at(call))),
      ...gather(call.args, (arg) => this.of(arg, seen)),
    ];
  }

  private pass(call: Call): void {
    const { writer, links } = this.calls;
    const link = addNew(this.passed, call) ? links.get(call) : undefined;
    link?.args.forEach(({ operand, position, target }, part) => {
      const expr = operand.expr ?? call.args[0];
      if (!expr || 'text' in expr || !this.isText(target)) return;
      const nodes = this.from({ expr, part: operand.expr ? 'whole' : part }, new Set());
      if (nodes.length === 0) return;
      while (link.nodes.length <= position) link.nodes.push(NONE);
      link.nodes[position] = writer.merge(
        [...nodes, link.nodes[position] ?? NONE].filter((node) => node !== NONE),
      );
      link.results(0);
    });
  }

  private assign(target: Expr | VarBinding, source: Source): void {
    if ('text' in source.expr) return;
    const { calls } = this;
    const variable = variableOf(target);
    const name = variable && variable.role !== 'parameter' ? calls.names.get(variable) : undefined;
    const type = variable
      ? name && calls.expressions.typeOfVariable(variable, calls.env)
      : target.kind !== 'var' && calls.typeOf(target);
    const nodes = type && this.isText(type) ? this.from(source, new Set()) : NO_NODES;
    if (nodes.length === 0) return;
    const node = name
      ? calls.writer.node(name)
      : target.kind === 'var'
        ? undefined
        : calls.placeOf(target)[0];
    if (node !== undefined) calls.writer.flow('copy', nodes, node, calls.at(source.expr));
  }

  private from({ expr, part }: Source, seen: Seen): Nodes {
    const link = expr.kind === 'call' ? this.calls.links.get(expr) : undefined;
    if (expr.kind !== 'call' || !link) return this.of(expr, seen);
    if (!this.isText(this.calls.expressions.typeOfSource({ expr, part }, this.calls.env))) return NO_NODES;
    return link.results(typeof part === 'number' ? part : 0);
  }

  private of(expr: Expr, seen: Seen): Nodes {
    const { calls } = this;
    const variable = variableOf(expr);
    if ('text' in expr || !addNew(seen, variable ?? expr)) return NO_NODES;
    if (variable) {
      const isText = this.isText(calls.typeOf(expr));
      const name =
        isText && this.isHashNear && variable.role === 'parameter' ? calls.names.get(variable) : undefined;
      const isBuffer = this.isWriter(calls.typeOf(expr));
      return [
        ...(name ? [calls.writer.node(name)] : []),
        ...gather((isText || isBuffer ? calls.locals.sources.get(variable) : undefined) ?? [], (source) =>
          this.from(source, seen),
        ),
        ...(this.writes.get(variable) ?? []).flatMap((text) => text(seen)),
      ];
    }
    switch (expr.kind) {
      case 'name':
      case 'selector':
        return this.isHashNear && this.isText(calls.typeOf(expr)) ? calls.placeOf(expr) : NO_NODES;
      case 'slicing':
      case 'unary':
      case 'index':
        return this.of(expr.operand, seen);
      case 'composite':
        return gather(expr.elements, ({ value }) => this.of(value, seen));
      case 'binary': {
        const nodes = [];
        let left: Expr = expr;
        for (; left.kind === 'binary'; left = left.left) nodes.push(...this.of(left.right, seen));
        return [...nodes, ...this.of(left, seen)];
      }
      case 'call': {
        if (calls.links.has(expr)) return this.from({ expr, part: 'whole' }, seen);
        const callee = calls.callees.get(expr);
        if (callee?.kind === 'builtin' && callee.name !== 'append') return NO_NODES;
        const receiver = callee?.kind === 'library' ? callee.receiver?.expr : undefined;
        return [...this.madeBy(expr, seen), ...(receiver ? this.of(receiver, seen) : [])];
      }
      default:
        return NO_NODES;
    }
  }
}
