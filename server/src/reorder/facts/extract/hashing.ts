// Follows encoded and printed text to a hash, through locals, buffers, parameters and results. Fields are not followed.
import { addNew, append, remembered } from '../../../collections';
import type { Call, Expr, Source, VarBinding } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import { EXPOSURES } from '../exposures';
import { NONE } from '../facts';
import { type Rule, ruleFor } from '../known-packages';
import type { Calls } from './calls';
import { variableOf } from './values';
import { NO_NODES, type Nodes } from './writer';

const WRITES = /^(Write|Fprint|Encode|Execute|Fdump|Copy|MarshalWrite)/;

export class Hashing {
  /** The calls that write to each local buffer. */
  private readonly writes = new Map<VarBinding, Call[]>();
  private readonly made = new Map<Call, (index: number) => Nodes>();

  /** Nearly every function passes some text on, so a parameter is followed only where a hash is near. */
  private isHashNear: boolean;

  constructor(private readonly calls: Calls) {
    this.isHashNear = calls.writer.file.header.imports.some(({ path }) => this.hashes(ruleFor(path, 'Sum')));
  }

  read(): void {
    const { calls } = this;
    const { writer } = calls;
    const hashed: Call[] = [];
    for (const [call, callee] of calls.callees) {
      if (callee.kind === 'library' && this.hashes(ruleFor(callee.importPath, callee.name)))
        hashed.push(call);
      if ((callee.kind !== 'library' && callee.kind !== 'interface') || !WRITES.test(callee.name)) continue;
      const sinks = this.writersBehind(callee.receiver?.expr ?? call.args[0], new Set());
      if (sinks.some((sink) => this.isHash(calls.typeOf(sink)))) hashed.push(call);
      for (const variable of sinks.map(variableOf)) if (variable) append(this.writes, variable, call);
    }
    this.isHashNear ||= hashed.length > 0;
    for (const call of hashed) writer.use('hashed', this.writtenBy(call, new Set()), calls.at(call));
    for (const [call, callee] of calls.callees)
      if (callee.kind === 'followed') this.through(call, callee.key);
    for (const [variable, name] of calls.names) {
      if (variable.role !== 'result' || !this.isText(calls.expressions.typeOfVariable(variable, calls.env)))
        continue;
      for (const source of calls.sources.get(variable) ?? []) {
        const nodes = this.from(source, new Set());
        if (nodes.length > 0) writer.flow('copy', nodes, writer.node(name), calls.at(source.expr));
      }
    }
  }

  /** A dependency's checksum guards a stream, and travels with it. */
  private hashes(rule: Rule | undefined): boolean {
    return rule?.effect === 'hash' || (rule?.effect === 'checksum' && !this.calls.writer.facts.isDependency);
  }

  private isText(type: Type): boolean {
    const { members } = this.calls.expressions;
    const core = members.core(type);
    const letter = core.kind === 'slice' ? members.core(core.element()) : undefined;
    return letter
      ? letter.kind === 'basic' && letter.name === 'uint8'
      : core.kind === 'basic' && core.name === 'string';
  }

  private isHash(type: Type): boolean {
    const { expressions, env } = this.calls;
    if (type.kind === 'unknown') return this.hashes(ruleFor(type.importPath ?? '', 'Sum'));
    return ['Sum', 'BlockSize'].every((name) => expressions.members.find(type, name, env).kind !== 'unknown');
  }

  /** A writer, and those that it was made of: in `json.NewEncoder(&buffer)`, the buffer. */
  private writersBehind(expr: Expr | undefined, seen: Set<object>): Expr[] {
    if (!expr || !addNew(seen, variableOf(expr) ?? expr)) return [];
    const variable = variableOf(expr);
    let parts = ((variable && this.calls.sources.get(variable)) ?? []).map((source) => source.expr);
    if (expr.kind === 'unary') parts = [expr.operand];
    if (expr.kind === 'call' && this.calls.callees.get(expr)?.kind === 'library') parts = expr.args;
    return [expr, ...parts.flatMap((part) => this.writersBehind(part, seen))];
  }

  private writtenBy(call: Call, seen: Set<object>): Nodes {
    const { writer, outputs } = this.calls;
    const own = (outputs.get(call) ?? []).filter(({ exposure }) => EXPOSURES[exposure].verdict === 'visible');
    return [
      ...own.flatMap(({ exposure, nodes }) => writer.step('mode', exposure, nodes, this.calls.at(call))),
      ...call.args.flatMap((arg) => this.of(arg, seen)),
    ];
  }

  private through(call: Call, key: string): (index: number) => Nodes {
    return remembered(this.made, call, () => {
      const { calls } = this;
      const args: number[] = [];
      const results = calls.call(key, args, calls.at(call));
      this.made.set(call, results);
      const func = calls.expressions.members.core(calls.typeOf(call.callee));
      const takesText = (param: VarBinding | undefined): boolean =>
        !!param && func.kind === 'func' && this.isText(calls.expressions.typeOfVariable(param, func.env));
      for (const [index, arg] of call.args.entries())
        args.push(
          func.kind === 'func' && takesText(func.signature.params[index])
            ? calls.writer.merge(this.of(arg, new Set()))
            : NONE,
        );
      if (args.some((node) => node !== NONE)) results(0);
      return results;
    });
  }

  private from({ expr, part }: Source, seen: Set<object>): Nodes {
    const callee = expr.kind === 'call' ? this.calls.callees.get(expr) : undefined;
    if (expr.kind !== 'call' || callee?.kind !== 'followed') return this.of(expr, seen);
    const type = this.calls.expressions.typeOfSource({ expr, part }, this.calls.env);
    return this.isText(type) ? this.through(expr, callee.key)(typeof part === 'number' ? part : 0) : NO_NODES;
  }

  private of(expr: Expr, seen: Set<object>): Nodes {
    const { calls } = this;
    const variable = variableOf(expr);
    if ('text' in expr || !addNew(seen, variable ?? expr)) return NO_NODES;
    if (variable) {
      const isText = this.isText(calls.typeOf(expr));
      const name =
        isText && this.isHashNear && variable.role === 'parameter' ? calls.names.get(variable) : undefined;
      const isBuffer = calls.expressions.indirect(calls.typeOf(expr)).kind === 'struct';
      return [
        ...(name ? [calls.writer.node(name)] : []),
        ...((isText || isBuffer ? calls.sources.get(variable) : undefined) ?? []).flatMap((source) =>
          this.from(source, seen),
        ),
        ...(this.writes.get(variable) ?? []).flatMap((call) => this.writtenBy(call, seen)),
      ];
    }
    if (expr.kind === 'slicing' || expr.kind === 'unary') return this.of(expr.operand, seen);
    if (expr.kind === 'binary' && expr.operator === '+') {
      const nodes = [];
      let left: Expr = expr;
      for (; left.kind === 'binary'; left = left.left) nodes.push(...this.of(left.right, seen));
      return [...nodes, ...this.of(left, seen)];
    }
    if (expr.kind !== 'call') return NO_NODES;
    const callee = calls.callees.get(expr);
    if (callee?.kind === 'followed') return this.from({ expr, part: 'whole' }, seen);
    if (callee && callee.kind !== 'library' && (callee.kind !== 'builtin' || callee.name !== 'append'))
      return NO_NODES;
    const receiver = callee?.kind === 'library' ? callee.receiver?.expr : undefined;
    return [...this.writtenBy(expr, seen), ...(receiver ? this.of(receiver, seen) : [])];
  }
}
