// Adds one declaration's assignments, calls and literals to the flow graph.
import type { Call, Composite, Expr, FuncBinding, Index, Signature, VarBinding } from '../../syntax/ast';
import { pointerTo, type Type } from '../../types/type';
import { type CallTarget, withoutTypeArguments } from './callees';
import { contentsOf, type Slot, type Value } from './flow-graph';
import type { SearchState } from './search-state';
import { type Callee, RECEIVER, type Slots } from './slots';
import type { Values } from './values';

export class FlowReader {
  constructor(
    private readonly values: Values,
    private readonly state: SearchState,
    private readonly slots: Slots,
  ) {}

  read(): void {
    const { env, expressions } = this.values;
    const { bindings, assignments, nodes } = env.declaration.parsed;
    for (const binding of bindings) if (binding.kind === 'function') this.readFunction(binding);
    for (const { target, source } of assignments) {
      const slots = target.kind === 'var' ? [this.variable(target)] : this.values.slotsOf(target);
      for (const slot of slots)
        this.link(slot, () => this.values.ofSource(source), expressions.typeOfSource(source, env));
    }
    const called = new Set(
      nodes.flatMap((node) =>
        node.kind === 'call' ? [withoutTypeArguments(node.callee, env, expressions)] : [],
      ),
    );

    for (const node of nodes) {
      if (node.kind === 'call') this.readCall(node);
      else if (node.kind === 'composite') this.readComposite(node);
      else if (node.kind === 'index') this.readInstantiation(node);
      else if (node.kind === 'func' && node.isLiteral) this.readClosure(node, this.values.slotOf(node));
      else if ((node.kind === 'selector' || (node.kind === 'name' && !node.binding)) && !called.has(node)) {
        const target = this.values.targetOf(node);
        if (target.kind === 'followed') this.readFunctionValue(node, target.callee);
      }
    }
  }

  private variable(binding: VarBinding): Slot {
    return this.slots.variable(binding, this.values.env.declaration);
  }

  private connect(to: Slot, from: Slot): void {
    this.state.graph.feed(to, () => contentsOf(from));
  }

  /** What is stored later into a map, slice, channel or pointer shows through every copy of it. */
  private link(slot: Slot, source: () => Value, type: Type): void {
    this.state.graph.feed(slot, source);
    if (this.isSharedAndOpen(type)) for (const original of source().slots) this.connect(original, slot);
  }

  private linkExpr(slot: Slot, expr: Expr): void {
    this.link(slot, () => this.values.of(expr), this.values.expressions.typeOf(expr, this.values.env));
  }

  private isSharedAndOpen(type: Type): boolean {
    const { expressions } = this.values;
    const isOpen = (part: Type, depth: number): boolean => {
      const core = expressions.members.core(part);
      if (core.kind === 'func')
        return core.signature.params.some(
          (param) => depth < 3 && isOpen(expressions.typeOfVariable(param, core.env), depth + 1),
        );
      return 'element' in core
        ? depth < 3 && isOpen(core.element(), depth + 1)
        : depth > 0 && core.kind === 'interface' && expressions.members.methodNames(core).length === 0;
    };
    return isOpen(type, 0);
  }

  private readFunction(binding: FuncBinding): void {
    const declared: Callee = { declarations: [this.values.env.declaration] };
    for (const callee of binding.receiver ? [declared, { methodName: binding.name }] : [declared]) {
      if (binding.receiver)
        this.connect(this.variable(binding.receiver), this.slots.parameter(callee, RECEIVER));
      binding.params.forEach((param, index) => {
        const outside = this.slots.parameter(callee, index);
        const type = this.values.expressions.typeOfVariable(param, this.values.env);
        if (param.isVariadic || !this.isSharedAndOpen(type))
          return this.connect(this.variable(param), outside);
        this.link(this.variable(param), () => contentsOf(outside), type);
      });
      binding.results.forEach((result, index) =>
        this.connect(this.slots.result(callee, index), this.variable(result)),
      );
    }
  }

  /** A function value has one slot, for both what it is called with and what it returns. */
  private readClosure({ params, results }: Signature, slot: Slot): void {
    for (const param of params) this.connect(this.variable(param), slot);
    for (const result of results) this.connect(slot, this.variable(result));
  }

  private readFunctionValue(expr: Expr, callee: Callee): void {
    const func = this.values.expressions.typeOf(expr, this.values.env);
    if (func.kind !== 'func') return;
    const slot = this.values.slotOf(expr);
    func.signature.params.forEach((_, index) => this.connect(this.slots.parameter(callee, index), slot));
    func.signature.results.forEach((_, index) => this.connect(slot, this.slots.result(callee, index)));
  }

  private readCall(call: Call): void {
    const { env, expressions } = this.values;
    if (expressions.resolver.denotesType(call.callee, env)) return;
    const target = this.values.targetOf(call.callee);
    const [first, second] = call.args;
    if (target.kind === 'builtin') {
      if (target.name === 'copy' && first && second)
        for (const slot of this.values.slotsOf(first)) this.linkExpr(slot, second);
    } else if (target.kind === 'followed') {
      this.readFollowedCall(call, target);
    } else {
      const kept = target.kind === 'outside' ? this.slots.container(target.importPath) : undefined;
      const slots = target.kind === 'value' ? this.values.slotsOf(call.callee) : kept ? [kept] : [];
      for (const slot of slots) for (const arg of call.args) this.linkExpr(slot, arg);
    }
  }

  private readFollowedCall(
    call: Call,
    { callee, receiver, wantsAddress }: Extract<CallTarget, { kind: 'followed' }>,
  ): void {
    const { env, expressions } = this.values;
    const func = expressions.calledFunction(call, env);
    for (const [param, arg] of func?.env.args ?? []) {
      if (func)
        this.state.graph.feed(this.slots.typeParameter(param, func.env), () => ({ type: arg(), slots: [] }));
    }
    // In `T.method(x, y)` the receiver is the first argument.
    const isMethodExpression = receiver !== undefined && expressions.resolver.denotesType(receiver, env);
    const last = func ? func.signature.params.length - 1 : Infinity;
    const inlet = (position: number): Slot =>
      this.slots.parameter(callee, Math.min(position - Number(isMethodExpression), last));
    if (receiver && !isMethodExpression) {
      this.state.graph.feed(this.slots.parameter(callee, RECEIVER), () => {
        const value = this.values.of(receiver);
        const takesAddress = wantsAddress && expressions.members.core(value.type).kind !== 'pointer';
        return takesAddress
          ? { ...value, type: pointerTo(value.type), address: this.values.fieldsTo(receiver) }
          : value;
      });
    }
    for (const [position, expr] of call.args.entries()) {
      const type = expressions.typeOf(expr, env);
      if (type.kind === 'tuple')
        type.types.forEach((_, part) =>
          this.state.graph.feed(inlet(part), () => this.values.ofSource({ expr, part })),
        );
      else if (call.spreads && position >= last)
        this.state.graph.feed(inlet(position), () => this.values.of(expr));
      else this.linkExpr(inlet(position), expr);
      // The callee may store into what it is given.
      if (!call.spreads && this.isSharedAndOpen(type) && 'declarations' in callee)
        this.readOnDemand(inlet(position), callee);
    }
  }

  private readOnDemand(inlet: Slot, callee: Callee): void {
    // A result that no function has: asking for it has the callee read, and gives nothing more.
    this.connect(inlet, this.slots.result(callee, -1));
  }

  private readComposite(literal: Composite): void {
    const { env, expressions } = this.values;
    const struct = expressions.indirect(expressions.typeOf(literal, env));
    const names = struct.kind === 'struct' ? struct.node.fields.flatMap((field) => field.names) : [];
    for (const [position, { key, value }] of literal.elements.entries()) {
      if ('text' in value && (!key || struct.kind === 'struct' || 'text' in key)) continue;
      if (struct.kind !== 'struct') {
        for (const part of key && struct.kind === 'map' ? [key, value] : [value])
          this.linkExpr(this.values.slotOf(literal), part);
        continue;
      }
      const name = key
        ? names.find((candidate) => key.kind === 'name' && candidate.name === key.name)
        : names[position];
      if (name) this.linkExpr(this.slots.field(struct, name), value);
    }
  }

  private readInstantiation({ operand, args }: Index): void {
    const { env, expressions } = this.values;
    const entity = expressions.resolver.names.entityOf(operand, env);
    if (entity?.kind !== 'declared' || !('typeParams' in entity.binding)) return;
    const home = expressions.resolver.envOf(entity.declaration);
    entity.binding.typeParams.forEach((param, index) => {
      const arg = args[index];
      if (arg) this.state.graph.feed(this.slots.typeParameter(param, home), () => this.values.of(arg));
    });
  }
}
