// An expression as a value of the flow graph: its static type, and the slots that it draws on.
import type { Call, Expr, Source } from '../../syntax/ast';
import type { Expressions } from '../../types/expressions';
import type { FieldStep } from '../../types/members';
import { type Env, type Type, unknown } from '../../types/type';
import { type CallTarget, callTargetOf, withoutTypeArguments } from './callees';
import { contentsOf, type Slot, type Value } from './flow-graph';
import type { SearchState } from './search-state';
import type { Slots } from './slots';
import { isOpen } from './spread';

const ANYTHING: Value = { type: unknown('it could be anything'), slots: [] };

/** The values of one declaration. */
export class Values {
  constructor(
    readonly env: Env,
    readonly expressions: Expressions,
    private readonly state: SearchState,
    private readonly slots: Slots,
  ) {}

  targetOf(callee: Expr): CallTarget {
    return callTargetOf(
      withoutTypeArguments(callee, this.env, this.expressions),
      this.env,
      this.expressions,
      this.state,
    );
  }

  of(expr: Expr): Value {
    const isType = this.expressions.resolver.denotesType(expr, this.env);
    if (isType) return { type: this.expressions.resolver.resolve(expr, this.env), slots: [] };
    const address =
      expr.kind === 'unary' && expr.operator === '&' ? this.fieldsToElement(expr.operand) : undefined;
    return { type: this.expressions.typeOf(expr, this.env), slots: this.slotsOf(expr), address };
  }

  ofSource(source: Source): Value {
    if (source.part === 'whole') return this.of(source.expr);
    const part = typeof source.part === 'number' ? source.part : 0;
    return { type: this.expressions.typeOfSource(source, this.env), slots: this.slotsOf(source.expr, part) };
  }

  /** The fields that a selector passes through after its last pointer. */
  fieldsTo(expr: Expr): FieldStep[] {
    const member = expr.kind === 'selector' ? this.expressions.memberOf(expr, this.env) : undefined;
    if (member?.kind !== 'field') return [];
    return member.path.slice(
      Math.max(
        0,
        member.path.findLastIndex(({ isIndirect }) => isIndirect),
      ),
    );
  }

  /** The same for an element of an array field, which lies inside the struct too. */
  fieldsToElement(expr: Expr): FieldStep[] {
    const isInArray =
      expr.kind === 'index' &&
      this.expressions.members.core(this.expressions.typeOf(expr.operand, this.env)).kind === 'array';
    return isInArray ? this.fieldsToElement(expr.operand) : this.fieldsTo(expr);
  }

  /** The slot of a literal or a function value itself. */
  slotOf(expr: Expr): Slot {
    return this.slots.expression(expr, this.env.declaration);
  }

  /** `result` picks among the results of a call. */
  slotsOf(expr: Expr, result = 0): Slot[] {
    switch (expr.kind) {
      case 'name':
      case 'selector':
        return this.slotsOfName(expr);
      case 'index':
      case 'slicing':
      case 'assertion':
      case 'unary':
        return this.slotsOf(expr.operand);
      case 'composite':
      case 'func':
        return [this.slotOf(expr)];
      case 'call':
        return this.slotsOfCall(expr, result);
      default:
        return [];
    }
  }

  private slotsOfName(expr: Extract<Expr, { kind: 'name' | 'selector' }>): Slot[] {
    const entity = this.expressions.resolver.names.entityOf(expr, this.env);
    if (entity?.kind === 'declared' && entity.binding.kind === 'var')
      return [this.slots.variable(entity.binding, entity.declaration)];
    const member = expr.kind === 'selector' ? this.expressions.memberOf(expr, this.env) : undefined;
    const step = member?.kind === 'field' ? member.path.at(-1) : undefined;
    if (step && !this.isReflection(step.struct.env)) return [this.slots.field(step.struct, step.name)];
    // A part of a value that cannot be looked into may be anything that went into that value.
    if (expr.kind === 'selector' && (step ?? member?.kind === 'unknown')) return this.slotsOf(expr.operand);
    return [this.slotOf(expr)];
  }

  private slotsOfCall(call: Call, result: number): Slot[] {
    const target = this.expressions.resolver.denotesType(call.callee, this.env)
      ? undefined
      : this.targetOf(call.callee);
    if (target?.kind === 'value') return this.slotsOf(call.callee);
    if (target?.kind === 'followed') return [this.slots.result(target.callee, result)];
    const isNew = !this.state.graph.has(call);
    const slot = this.slotOf(call);
    if (isNew)
      for (const source of this.resultSources(call, target))
        this.state.graph.feed(slot, () => source, this.env.declaration);
    // These give their operands themselves, so what is later put into the result is in them too.
    const keepsOperands = !target || (target.kind === 'builtin' && target.name === 'append');
    const operands = keepsOperands
      ? call.args.filter((arg) => isOpen(this.expressions.typeOf(arg, this.env), this.expressions))
      : [];
    return [slot, ...operands.flatMap((arg) => this.slotsOf(arg))];
  }

  private isReflection(env: Env): boolean {
    return this.expressions.resolver.packageOf(env).importPath === 'reflect';
  }

  /** All that a call which is not followed can give back: what went into it, or what its package keeps. */
  private resultSources(call: Call, target: CallTarget | undefined): Value[] {
    const typeArguments = call.callee.kind === 'index' && target ? call.callee.args : [];
    const inputs = [...call.args, ...typeArguments].map((arg) => this.of(arg));
    if (target?.kind !== 'outside') return inputs;
    const kept = this.slots.container(target.importPath);
    if (kept) return [contentsOf(kept)];
    if (target.receiver) inputs.push(this.of(target.receiver));
    const declared = this.expressions.members.core(this.expressions.typeOf(call.callee, this.env));
    const givesAny =
      declared.kind === 'func' &&
      declared.signature.results.some((result) =>
        isEmptyInterface(this.expressions.typeOfVariable(result, declared.env)),
      );
    return givesAny && target.importPath !== 'reflect' ? [...inputs, ANYTHING] : inputs;
  }
}

function isEmptyInterface(type: Type): boolean {
  return type.kind === 'interface' && !type.isError && (type.source?.node.methods.length ?? 0) === 0;
}
