// Adds one declaration's assignments, calls and literals to the flow graph.
import type { Call, Composite, Expr, FuncBinding, Index, Signature, VarBinding } from '../../syntax/ast';
import { pointerTo, type Type } from '../../types/type';
import { type CallTarget, withoutTypeArguments } from './callees';

import { contentsOf, type Slot, type Value } from './flow-graph';
import type { SearchState } from './search-state';
import { type Callee, RECEIVER, type Slots } from './slots';
import { isOpen, mentionsTypeParameter } from './spread';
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
      const holder =
        target.kind === 'var' ? expressions.typeOfVariable(target, env) : expressions.typeOf(target, env);
      for (const slot of slots) this.link(slot, holder, () => this.values.ofSource(source));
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
    this.state.graph.connect(to, from);
  }

  /** `holder` is the type of the slot. What is stored later into a map or the like shows through every copy. */
  private link(slot: Slot, holder: Type, source: () => Value): void {
    const { expressions, env } = this.values;
    if (!isOpen(holder, expressions)) return this.state.graph.feed(slot, source);
    this.state.graph.feed(slot, source, env.declaration);
    const { type, slots } = source();
    if (this.isShared(type)) for (const original of slots) this.connect(original, slot);
  }

  private linkExpr(slot: Slot, holder: Type, expr: Expr): void {
    if (!('text' in expr)) this.link(slot, holder, () => this.values.of(expr));
  }

  private isShared(type: Type): boolean {
    const { expressions } = this.values;
    const core = expressions.resolver.underlying(type);
    return (core.kind === 'func' || 'element' in core) && isOpen(core, expressions);
  }

  private readFunction(binding: FuncBinding): void {
    const declared: Callee = { declarations: [this.values.env.declaration] };
    const adapter =
      binding.receiver &&
      this.adapterSlot(this.values.expressions.typeOfVariable(binding.receiver, this.values.env));
    if (adapter && binding.receiver) this.connect(adapter, this.variable(binding.receiver));
    for (const callee of binding.receiver ? [declared, { methodName: binding.name }] : [declared]) {
      [binding.receiver, ...binding.params].forEach((param, position) => {
        if (!param) return;
        const [inside, outside] = [this.variable(param), this.slots.parameter(callee, position + RECEIVER)];
        this.connect(inside, outside);
        if (
          param.isVariadic ||
          !this.isShared(this.values.expressions.typeOfVariable(param, this.values.env))
        )
          return;
        this.connect(outside, inside);
        this.state.graph.follow(this.slots.givenBack(callee), inside);
      });
      binding.results.forEach((result, index) => {
        // At each call, the type arguments say what a generic result is.
        const [outside, inside] = [this.slots.result(callee, index), this.variable(result)];
        if (mentionsTypeParameter(result.type)) this.state.graph.feed(outside, () => contentsOf(inside));
        else this.connect(outside, inside);
        if (this.isShared(this.values.expressions.typeOfVariable(result, this.values.env)))
          this.connect(inside, outside);
      });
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
    func.signature.params.forEach((param, index) => {
      const inlet = this.slots.parameter(callee, index);
      this.connect(inlet, slot);
      // An iterator hands its values to the function that it is given.
      if (this.isShared(this.values.expressions.typeOfVariable(param, func.env))) this.connect(slot, inlet);
    });
    func.signature.results.forEach((_, index) => this.connect(slot, this.slots.result(callee, index)));
  }

  /** In `HandlerFunc(f)`, f gets whatever the methods of that type pass to their receiver. */
  private readConversion(call: Call): void {
    const adapter = this.adapterSlot(this.values.expressions.typeOf(call, this.values.env));
    if (adapter) for (const slot of this.values.slotsOf(call)) this.connect(slot, adapter);
  }

  private adapterSlot(type: Type): Slot | undefined {
    const isAdapter =
      type.kind === 'named' &&
      this.values.expressions.resolver.underlying(type).kind === 'func' &&
      this.isShared(type);
    return isAdapter ? this.slots.adapter(type) : undefined;
  }

  private readCall(call: Call): void {
    const { env, expressions } = this.values;
    if (expressions.resolver.denotesType(call.callee, env)) return this.readConversion(call);
    const target = this.values.targetOf(call.callee);
    const [first, second] = call.args;
    const copies =
      target.kind === 'builtin'
        ? target.name === 'copy'
        : target.kind === 'outside' && target.importPath === 'maps';
    if (copies && first && second) {
      for (const slot of this.values.slotsOf(first))
        this.linkExpr(slot, expressions.typeOf(first, env), second);
    } else if (target.kind === 'followed') {
      this.readFollowedCall(call, target);
    } else {
      const holder = expressions.typeOf(call.callee, env);
      const kept = target.kind === 'outside' ? this.slots.container(target.importPath) : undefined;
      const slots = target.kind === 'value' ? this.values.slotsOf(call.callee) : kept ? [kept] : [];
      for (const slot of slots) for (const arg of call.args) this.linkExpr(slot, holder, arg);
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
        this.state.graph.feed(
          this.slots.typeParameter(param, func.env),
          () => ({ type: arg(), slots: [] }),
          env.declaration,
        );
    }
    // In `T.method(x, y)` the receiver is the first argument.
    const isMethodExpression = receiver !== undefined && expressions.resolver.denotesType(receiver, env);
    const params = func?.signature.params ?? [];
    const last = func ? params.length - 1 : Infinity;
    const pass = (position: number, source: () => Value): void => {
      const index = Math.min(position - Number(isMethodExpression), last);
      const param = params[index];
      const holder: Type =
        func && param ? expressions.typeOfVariable(param, func.env) : { kind: 'interface' };
      const slot = this.slots.parameter(callee, index);
      // A variadic function's slice is its own, even where it is given one.
      if (param?.isVariadic)
        this.state.graph.feed(slot, source, isOpen(holder, expressions) ? env.declaration : undefined);
      else this.link(slot, holder, source);
    };
    if (receiver && !isMethodExpression) {
      this.link(this.slots.parameter(callee, RECEIVER), expressions.typeOf(receiver, env), () => {
        const value = this.values.of(receiver);
        const takesAddress = wantsAddress && expressions.members.core(value.type).kind !== 'pointer';
        return takesAddress
          ? { ...value, type: pointerTo(value.type), address: this.values.fieldsToElement(receiver) }
          : value;
      });
    }
    for (const [position, expr] of call.args.entries()) {
      const type = call.args.length === 1 && params.length > 1 ? expressions.typeOf(expr, env) : undefined;
      if (type?.kind === 'tuple')
        type.types.forEach((_, part) => pass(part, () => this.values.ofSource({ expr, part })));
      else if (!('text' in expr)) pass(position, () => this.values.of(expr));
    }
  }

  private readComposite(literal: Composite): void {
    const { env, expressions } = this.values;
    const struct = expressions.indirect(expressions.typeOf(literal, env));
    const fields =
      struct.kind === 'struct'
        ? struct.node.fields.flatMap((field) => field.names.map((name) => ({ name, type: field.type })))
        : [];
    for (const [position, { key, value }] of literal.elements.entries()) {
      if (struct.kind !== 'struct') {
        for (const part of key && struct.kind === 'map' ? [key, value] : [value])
          this.linkExpr(this.values.slotOf(literal), struct, part);
        continue;
      }
      const field = key
        ? fields.find(({ name }) => key.kind === 'name' && name.name === key.name)
        : fields[position];
      if (field)
        this.linkExpr(
          this.slots.field(struct, field.name),
          expressions.resolver.resolve(field.type, struct.env),
          value,
        );
    }
  }

  private readInstantiation(instantiation: Index): void {
    const { operand, args } = instantiation;
    const { env, expressions } = this.values;
    const entity = expressions.resolver.names.entityOf(operand, env);
    if (entity?.kind !== 'declared' || !('typeParams' in entity.binding)) return;
    for (const arg of args)
      this.state.graph.feed(
        this.slots.instance(instantiation, env, entity.declaration),
        () => this.values.of(arg),
        env.declaration,
      );
    if (!this.state.isFollowedFrom(entity.declaration.file, env.declaration.file)) return;
    const home = expressions.resolver.envOf(entity.declaration);
    entity.binding.typeParams.forEach((param, index) => {
      const arg = args[index];
      if (arg)
        this.state.graph.feed(
          this.slots.typeParameter(param, home),
          () => this.values.of(arg),
          env.declaration,
        );
    });
  }
}
