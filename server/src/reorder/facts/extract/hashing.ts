// Follows encoded and printed text to a hash. Nearly every function passes some text on, so text is followed from
// where it is made, through results and into arguments, fields and buffers, and is picked up only where a hash is near.
import { addNew, append, gather } from '../../../collections';
import type { Call, Expr, Source, VarBinding } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { keyIn, nodeName, partsOfKey } from '../keys';
import { type Body, fieldNode } from './body';
import type { Made } from './calls';
import { fieldsTo, variableOf } from './field-paths';
import { NO_NODES, type Nodes } from './writer';

/** To take a package for a hash by its name only holds more back. */
const HASHES =
  /^hash(\/(?!maphash)|$)|^crypto\/(md5|sha\d+|hmac)$|\/(xxhash|xxh3|murmur3|blake2[bs]|blake3|highwayhash|sha3)(\/|$)/;
const SUMS = /^(Sum|Checksum|Hash|Update|Write)/;
const WRITES = /^(Write|Fprint|Encode|Execute|Fdump|Copy|MarshalWrite)/;
/** What a function writes to its parameter `n` counts as its result `WRITTEN + n`. */
const WRITTEN = 8;
/** A slice can be its own element. */
const DEEPEST_SLICE = 12;

type Seen = Set<object>;

export class Hashing {
  /** What is written to each buffer or writer. */
  private readonly writes = new Map<VarBinding, ((seen: Seen) => Nodes)[]>();
  private isHashNear: boolean;

  constructor(
    private readonly body: Body,
    private readonly calls: ReadonlyMap<Call, Made>,
    private readonly sources: ReadonlyMap<VarBinding, readonly Source[]>,
  ) {
    this.isHashNear = body.writer.file.header.imports.some(({ path }) => HASHES.test(path));
  }

  read(): void {
    const { body } = this;
    const { writer } = body;
    const hashed: { call: Call; text: (seen: Seen) => Nodes }[] = [];
    const write = (call: Call, sink: Expr | undefined, text: (seen: Seen) => Nodes): void => {
      const sinks = this.writersBehind(sink, new Set());
      if (sinks.some((each) => this.isHash(body.typeOf(each)))) hashed.push({ call, text });
      for (const variable of sinks.map(variableOf)) if (variable) append(this.writes, variable, text);
    };
    this.calls.forEach(({ callee, args, results }, call) => {
      const text = (seen: Seen): Nodes => this.madeBy(call, seen);
      if (HASHES.test(libraryOf(callee) ?? '') && SUMS.test(callee.name)) hashed.push({ call, text });
      if ((libraryOf(callee) ?? callee.kind === 'interface') && WRITES.test(callee.name))
        write(call, callee.receiver?.expr ?? call.args[0], text);
      for (const { operand, position, target } of this.followed(call) ? args : [])
        if (this.isWriter(target)) write(call, operand.expr, () => results(WRITTEN + position));
    });
    this.isHashNear ||= hashed.length > 0;
    for (const { call, text } of hashed) writer.use('hashed', text(new Set()), body.at(call));
    for (const call of this.calls.keys()) this.pass(call);
    for (const { target, source } of body.declaration.parsed.assignments) this.assign(target, source);
    for (const [variable, texts] of this.writes) {
      const { owner, slot } = partsOfKey(body.names.get(variable) ?? '');
      if (!slot.startsWith('p') || !this.isWriter(body.expressions.typeOfVariable(variable, body.env)))
        continue;
      const nodes = texts.flatMap((text) => text(new Set()));
      if (nodes.length > 0)
        writer.flow('copy', nodes, writer.node(nodeName(owner, `r${WRITTEN + Number(slot.slice(1))}`)));
    }
  }

  /** Any other call is taken to give back the text that it is given. */
  private followed(expr: Expr): Made | undefined {
    const made = expr.kind === 'call' ? this.calls.get(expr) : undefined;
    return made?.ports && libraryOf(made.callee) === undefined ? made : undefined;
  }

  /** Strings and bytes, slices of them, and readers. */
  private isText(type: Type, depth = 0): boolean {
    const core = this.body.core(type);
    if (core.kind === 'basic') return core.name === 'string';
    if (core.kind !== 'slice') return this.body.traits.standardName(type) === 'io.Reader';
    const element = core.element();
    if (element.kind === 'basic' && element.name === 'uint8') return true;
    return depth < DEEPEST_SLICE && this.isText(element, depth + 1);
  }

  private isWriter(type: Type): boolean {
    const name = this.body.traits.standardName(type.kind === 'pointer' ? type.element() : type);
    return name === 'io.Writer' || name === 'bytes.Buffer' || name === 'strings.Builder';
  }

  private isHash(type: Type): boolean {
    const { expressions, env } = this.body;
    if (type.kind === 'unknown') return HASHES.test(type.importPath ?? '');
    return ['Sum', 'BlockSize'].every((name) => expressions.members.find(type, name, env).kind !== 'unknown');
  }

  /** A writer, and those that it was made of: in `json.NewEncoder(&buffer)`, the buffer. */
  private writersBehind(expr: Expr | undefined, seen: Seen): Expr[] {
    if (!expr || !addNew(seen, variableOf(expr) ?? expr)) return [];
    const variable = variableOf(expr);
    let parts = ((variable && this.sources.get(variable)) ?? []).map((source) => source.expr);
    if (expr.kind === 'unary') parts = [expr.operand];
    if (expr.kind === 'call' && !this.followed(expr)) parts = expr.args;
    return [expr, ...gather(parts, (part) => this.writersBehind(part, seen))];
  }

  private madeBy(call: Call, seen: Seen): Nodes {
    return [...(this.calls.get(call)?.output?.() ?? []), ...gather(call.args, (arg) => this.of(arg, seen))];
  }

  private pass(call: Call): void {
    const { args = [], ports, results } = this.followed(call) ?? {};
    for (const [part, { operand, position, target }] of args.entries()) {
      const expr = operand.expr ?? call.args[0];
      if (!expr || 'text' in expr || !this.isText(target)) continue;
      const nodes = this.from({ expr, part: operand.expr ? 'whole' : part }, new Set());
      for (const node of nodes) ports?.push([`p${position}`, node]);
      if (nodes.length > 0) results?.(0);
    }
  }

  private assign(target: Expr | VarBinding, source: Source): void {
    const { body } = this;
    const variable = variableOf(target);
    if ('text' in source.expr || (variable && (variable.role === 'parameter' || !body.names.has(variable))))
      return;
    const type =
      target.kind === 'var' ? body.expressions.typeOfVariable(target, body.env) : body.typeOf(target);
    const nodes = this.isText(type) ? this.from(source, new Set()) : NO_NODES;
    for (const node of nodes.length > 0 ? this.placeOf(target) : [])
      body.writer.flow('copy', nodes, node, body.at(source.expr));
  }

  /** The node of a parameter, a result, a field or a package variable, whatever its type. */
  private placeOf(expr: Expr | VarBinding): Nodes {
    const { body } = this;
    const variable = variableOf(expr);
    const entity =
      expr.kind === 'var' || variable ? undefined : body.expressions.resolver.names.entityOf(expr, body.env);
    const names =
      entity?.kind === 'declared' && entity.declaration.entry.keyword === 'var'
        ? [nodeName(keyIn(entity.declaration, entity.binding.name), 'var')]
        : expr.kind === 'selector'
          ? fieldsTo(body, expr).slice(-1).map(fieldNode)
          : [variable && body.names.get(variable)];
    return names.flatMap((name) => (name ? body.writer.node(name) : []));
  }

  private from({ expr, part }: Source, seen: Seen): Nodes {
    const made = this.followed(expr);
    if (!made) return this.of(expr, seen);
    if (!this.isText(this.body.expressions.typeOfSource({ expr, part }, this.body.env))) return NO_NODES;
    return made.results(typeof part === 'number' ? part : 0);
  }

  private of(expr: Expr, seen: Seen): Nodes {
    const variable = variableOf(expr);
    if ('text' in expr || !addNew(seen, variable ?? expr)) return NO_NODES;
    switch (expr.kind) {
      case 'name':
      case 'selector': {
        const type = this.body.typeOf(expr);
        const sources =
          variable && (this.isText(type) || this.isWriter(type)) ? this.sources.get(variable) : [];
        return [
          ...(this.isHashNear && this.isText(type) ? this.placeOf(expr) : []),
          ...gather(sources ?? [], (source) => this.from(source, seen)),
          ...gather((variable && this.writes.get(variable)) ?? [], (text) => text(seen)),
        ];
      }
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
        if (this.followed(expr)) return this.from({ expr, part: 'whole' }, seen);
        if (expr.callee.kind === 'name' && /^(len|cap|make|copy)$/.test(expr.callee.name)) return NO_NODES;
        const receiver = this.calls.get(expr)?.callee.receiver?.expr;
        return [...this.madeBy(expr, seen), ...(receiver ? this.of(receiver, seen) : [])];
      }
      default:
        return NO_NODES;
    }
  }
}

function libraryOf(callee: Made['callee']): string | undefined {
  return callee.kind === 'declared' ? callee.importPath : undefined;
}
