// What a line may allocate. Whether a value escapes is not worked out: the profile has the line, so something did.
import type { Call, Composite, Expr, Source, VarBinding } from '../syntax/ast';
import type { Span } from '../syntax/scanner';
import { basic, defaultType, isUntyped } from '../types/predeclared';
import type { Sizer } from '../types/sizer';
import { type Env, isUnknown, type Type } from '../types/type';
import type { Allocation } from './blocks';
import { closureBytes, escapingParameters, escapingVariables } from './escaping-variables';
import type { Line } from './frames';

/** Of those that fit a block, the lowest rank is taken. */
export const RANK = {
  /** Written on the line, as `&T{}`, `make` or a variable whose address is taken. */
  written: 0,
  /** Comes with something else, and mostly stays on the stack: a value in an interface, the slice of a variadic call. */
  implied: 1,
  /** The line is only a part of it. */
  around: 2,
};

export type Candidate = Allocation & Origin & { rank: number; env: Env };

/** Only for what a field can own: a map, a slice, a string or a channel. */
interface Origin {
  /** The expression that gives it. */
  value?: Expr;
  /** The place that it grows in. */
  grows?: Expr;
  /** The local that has it, where no expression does. */
  variable?: VarBinding;
}

export function allocationsOn(line: Line, env: Env, sizer: Sizer): Candidate[] {
  return new LineReader(line.span, env, sizer).read();
}

/** The expressions that have a part on a line, but for those around the function literal that it is in. */
export function expressionsOn(line: Span, { declaration }: Env): Expr[] {
  const touching = declaration.parsed.nodes.filter(({ start, end }) => start <= line.end && end > line.start);
  const closure = touching.find(
    (node) => node.kind === 'func' && node.isLiteral && node.start < line.start && node.end > line.end,
  );
  return touching.filter((node) => !closure || (node.start > closure.start && node.end < closure.end));
}

class LineReader {
  private readonly found: Candidate[] = [];
  private readonly nodes: readonly Expr[];

  constructor(
    private readonly line: Span,
    private readonly env: Env,
    private readonly sizer: Sizer,
  ) {
    this.nodes = expressionsOn(line, env);
  }

  read(): Candidate[] {
    const { env, sizer } = this;
    for (const node of this.nodes) this.readExpression(node);
    for (const { target, source, isSend } of env.declaration.parsed.assignments) {
      if (!this.nodes.includes(source.expr) && !this.nodes.includes(target as Expr)) continue;
      const type =
        target.kind === 'var' ? sizer.expressions.typeOfVariable(target, env) : this.typeOf(target);
      const channel = this.core(type);
      this.convert(source, isSend && channel.kind === 'chan' ? channel.element() : type);
      const appends =
        target.kind !== 'var' && env.declaration.text.slice(target.end, source.expr.start).includes('+=');
      if (appends && this.isString(type))
        this.add({ kind: 'opaque', type, value: source.expr, grows: target }, target);
    }
    for (const type of escapingVariables(this.line, env, sizer))
      this.found.push({ kind: 'object', type, rank: RANK.written, env });
    if (this.found.length === 0) this.readMovedSlices();
    return this.found;
  }

  /** Since Go 1.26 a local slice may grow on the stack, and be moved to the heap where it is returned or assigned. */
  private readMovedSlices(): void {
    const { env, line } = this;
    const { text, parsed } = env.declaration;
    const isBareReturn = /^\s*return\s*(\/\/.*)?\s*$/.test(text.slice(Math.max(0, line.start), line.end));
    const grown = new Set<VarBinding>();
    for (const {
      target,
      source: { expr },
    } of parsed.assignments)
      if (
        target.kind === 'name' &&
        target.binding?.kind === 'var' &&
        expr.kind === 'call' &&
        expr.callee.kind === 'name' &&
        expr.callee.name === 'append' &&
        expr.start < line.start
      )
        grown.add(target.binding);
    for (const variable of grown) {
      const leaves = isBareReturn
        ? variable.role === 'result'
        : parsed.assignments.some(
            ({ source: { expr } }) =>
              expr.kind === 'name' && expr.binding === variable && this.nodes.includes(expr),
          );
      if (leaves)
        this.add(
          { kind: 'slice', type: this.sizer.expressions.typeOfVariable(variable, env), variable },
          line,
          RANK.implied,
        );
    }
  }

  private add(allocation: Allocation & Origin, { start }: Pick<Span, 'start'>, rank = RANK.written): void {
    const isHere = start >= this.line.start && start <= this.line.end;
    this.found.push({ ...allocation, env: this.env, rank: isHere ? rank : RANK.around + rank });
  }

  private typeOf(expr: Expr): Type {
    return this.sizer.expressions.typeOf(expr, this.env);
  }

  private core(type: Type): Type {
    return this.sizer.expressions.members.core(type);
  }

  private isString(type: Type): boolean {
    return this.core(type) === basic('string');
  }

  private readExpression(node: Expr): void {
    const { expressions, resolver } = this.sizer;
    if (node.kind === 'call') this.readCall(node);
    else if (node.kind === 'composite') this.readLiteral(node);
    // `maps.Clone` gets its copy from the runtime.
    else if (node.kind === 'assertion' && resolver.packageOf(this.env).importPath === 'maps')
      this.add({ kind: 'map', type: this.typeOf(node), value: node }, node);
    else if (node.kind === 'func' && node.isLiteral)
      this.add(
        { kind: 'opaque', type: this.typeOf(node), mostBytes: closureBytes(node, this.env, this.sizer) },
        node,
        RANK.implied,
      );
    else if (node.kind === 'unary' && node.operator === '&' && node.operand.kind === 'composite')
      this.add({ kind: 'object', type: this.typeOf(node.operand) }, node);
    else if (node.kind === 'binary' && node.operator === '+' && this.isString(this.typeOf(node)))
      this.add({ kind: 'opaque', type: this.typeOf(node), value: node }, { start: node.left.end });
    else if (node.kind === 'index' && this.isStoredTo(node)) {
      const type = this.typeOf(node.operand);
      const map = this.core(type);
      if (map.kind !== 'map') return;
      this.add({ kind: 'map', type, grows: node.operand }, node);
      for (const expr of node.args) this.convert({ expr, part: 'whole' }, map.key());
    } else if (
      node.kind === 'selector' &&
      !this.nodes.some((other) => other.kind === 'call' && other.callee === node)
    ) {
      const member = resolver.denotesType(node, this.env) ? undefined : expressions.memberOf(node, this.env);
      if (member?.kind === 'method' || member?.kind === 'interfaceMethod')
        this.add({ kind: 'opaque', type: member.type }, node, RANK.implied);
    }
  }

  private isStoredTo(node: Expr): boolean {
    const { parsed, text } = this.env.declaration;
    return (
      parsed.assignments.some(({ target }) => target === node) ||
      /^\s*(\+\+|--)/.test(text.slice(node.end, node.end + 4))
    );
  }

  private readLiteral(literal: Composite): void {
    const { expressions, resolver } = this.sizer;
    const written = this.typeOf(literal);
    const pointer = this.core(written);
    const type = pointer.kind === 'pointer' ? pointer.element() : written;
    const core = this.core(type);
    const { elements } = literal;
    if (pointer.kind === 'pointer') this.add({ kind: 'object', type }, literal);
    if (core.kind === 'slice')
      this.add(
        {
          kind: 'slice',
          type,
          value: literal,
          count: elements.some(({ key }) => key) ? undefined : elements.length,
        },
        literal,
      );
    if (core.kind === 'map') this.add({ kind: 'map', type, value: literal }, literal);
    const fields =
      core.kind === 'struct'
        ? core.node.fields.flatMap(({ names, type: each }) => names.map(({ name }) => ({ name, each })))
        : [];
    for (const [index, { key, value }] of elements.entries()) {
      if (!this.nodes.includes(value)) continue;
      const field = key?.kind === 'name' ? fields.find(({ name }) => name === key.name) : fields[index];
      const target =
        core.kind === 'struct'
          ? field && resolver.resolve(field.each, core.env)
          : 'element' in core
            ? core.element()
            : undefined;
      if (target) this.convert({ expr: value, part: 'whole' }, target);
      if (key && core.kind === 'map')
        this.convert({ expr: key, part: 'whole' }, expressions.members.core(core.key()));
    }
  }

  private readCall(call: Call): void {
    const { env } = this;
    const { expressions, resolver } = this.sizer;
    const { callee, args, spreads } = call;
    // The compiler gives a call the line of its parenthesis.
    const where = { start: callee.end };
    const [first] = args;
    if (resolver.denotesType(callee, env)) return first && this.readConversion(call, first);
    const entity = resolver.names.entityOf(callee, env);
    if (entity?.kind === 'builtin') return this.readBuiltin(entity.name, call, where);
    const func = expressions.calledFunction(call, env);
    const params = func?.signature.params ?? [];
    const last = params.at(-1);
    if (func && 'name' in func.signature)
      for (const type of escapingParameters(func.env, this.sizer))
        this.add({ kind: 'object', type }, where, RANK.implied);
    if (!func || !last) return;
    const tuple = first && args.length === 1 ? this.typeOf(first) : undefined;
    const sources: Source[] =
      first && tuple?.kind === 'tuple'
        ? tuple.types.map((_, part) => ({ expr: first, part }))
        : args.map((expr) => ({ expr, part: 'whole' }));
    for (const [index, source] of sources.slice(0, spreads ? -1 : undefined).entries()) {
      const { type } = params[index] ?? last;
      if (type) this.convert(source, resolver.resolve(type, func.env), where);
    }
    const count = sources.length - params.length + 1;
    if (last.isVariadic && !spreads && count > 0)
      this.add(
        { kind: 'slice', type: expressions.typeOfVariable(last, func.env), count },
        where,
        RANK.implied + 0.5,
      );
  }

  private readConversion(call: Call, operand: Expr): void {
    const [type, from] = [this.typeOf(call), defaultType(this.typeOf(operand))];
    if (this.isString(type) && !this.isString(from)) this.add({ kind: 'opaque', type, value: call }, call);
    else if (this.core(type).kind === 'slice' && this.isString(from))
      this.add({ kind: 'slice', type, value: call }, call);
    else this.convert({ expr: operand, part: 'whole' }, type);
  }

  private readBuiltin(name: string, call: Call, where: Pick<Span, 'start'>): void {
    const { args, spreads } = call;
    const type = this.typeOf(call);
    const core = this.core(type);
    if (name === 'new' && core.kind === 'pointer') this.add({ kind: 'object', type: core.element() }, where);
    if (name === 'panic' && args[0])
      this.convert({ expr: args[0], part: 'whole' }, { kind: 'interface' }, where);
    if (name === 'append') this.add({ kind: 'append', type, value: call, grows: args[0] }, where);
    if (name === 'append' && core.kind === 'slice' && !spreads)
      for (const expr of args.slice(1)) this.convert({ expr, part: 'whole' }, core.element(), where);
    // `append(s, make([]T, n)...)` makes no second slice.
    if (
      name !== 'make' ||
      this.nodes.some(
        (other) =>
          other.kind === 'call' &&
          other.spreads &&
          other.args.at(-1) === call &&
          other.callee.kind === 'name' &&
          other.callee.name === 'append',
      )
    )
      return;
    const room = args.slice(1).at(-1);
    const count = room ? this.sizer.constantCount(room, this.env) : 0;
    this.add(
      core.kind === 'map'
        ? { kind: 'map', type, value: call }
        : { kind: core.kind === 'chan' ? 'channel' : 'slice', type, count, value: call },
      where,
    );
  }

  /** A value that goes into an interface is copied to the heap, unless it is a pointer itself, or a constant. */
  private convert(source: Source, target: Type, where?: Pick<Span, 'start'>): void {
    const { sizer, line } = this;
    const { expr } = source;
    if (sizer.resolver.underlying(target).kind !== 'interface' || 'text' in expr) return;
    const type = sizer.expressions.typeOfSource(source, this.env);
    const shape = sizer.shapeOf(type);
    const isPointer = !isUnknown(shape) && shape.size === sizer.wordSize && shape.pointerBytes > 0;
    if (isPointer || isUntyped(type) || sizer.resolver.underlying(type).kind === 'interface') return;
    const isHere = expr.start >= line.start && expr.start <= line.end;
    this.add({ kind: 'object', type }, isHere ? expr : (where ?? expr), RANK.implied);
  }
}
