// The flows through calls, and through functions that are used as values.
import { addNew, remembered } from '../../../collections';
import type { Call, Expr } from '../../../syntax/ast';
import { inferTypeArguments, partsOfSignature } from '../../../types/inference';
import type { Func, Type } from '../../../types/type';
import { marksOf } from '../exposures';
import { argumentsOf, type Invocation, resultType, typeArgumentsOf } from './arguments';
import { type Body, fieldNode } from './body';
import { readBuiltin } from './builtins';
import { type Callee, calleeOf, isMethodExpression } from './callees';
import { fieldsBehind } from './field-paths';
import { matchVerbs } from './formats';
import { computesHash, noteNearHash } from './hashing';
import { KnownCall } from './known-calls';
import { ANY, NO_RESULTS, type Operand, type Results, type Transfers, UNWRAP } from './transfers';
import { readTwins } from './twins';
import { readConversion } from './unsafe';
import type { Functions, Values } from './values';
import { NO_NODES, type Nodes } from './writer';

export class Calls implements Functions {
  private isNearHash: boolean | undefined;
  private readonly results = new Map<Call, Results>();
  private readonly usedAsValues = new Set<Expr>();

  constructor(
    private readonly body: Body,
    private readonly transfers: Transfers,
    private readonly values: Values,
  ) {}

  resultsOf(call: Call): Results {
    return remembered(this.results, call, () => this.readCall(call));
  }

  valueOf(expr: Expr): Nodes {
    const { body, transfers, values } = this;
    const { writer } = body;
    const func = body.core(body.typeOf(expr));
    if (func.kind !== 'func') return NO_NODES;
    const at = body.at(expr);
    const direct = isMethodExpression(values, expr) ? undefined : calleeOf(values, expr);
    if (direct?.kind === 'declared' && !direct.importPath && !direct.receiver)
      return writer.label('func', direct.key, at, func);
    // Anything else is wrapped in a function that calls it.
    const { label, slot } = body.newFunction();
    const { params, results } = func.signature;
    const operands = params.map((param, index): Operand => ({
      type: body.expressions.typeOfVariable(param, func.env),
      at,
      nodes: () => [slot(`p${index}`)],
    }));
    const callee = direct ?? calleeOf(values, expr, operands.shift());
    if (callee.kind === 'value') return [writer.outside];
    const called = direct ? func : { ...func, signature: { params: params.slice(1), results } };
    const args = argumentsOf(body, transfers, called, operands, params.at(-1)?.isVariadic ?? false);
    const given = this.invoke(callee, { func: called, args, at });
    for (const index of results.keys()) {
      const type = resultType(body, func, index);
      transfers.put({ type, at, nodes: () => given(index) }, type, () => slot(`r${index}`));
    }
    return label;
  }

  /** Whatever its own type, a method value has its receiver, and a generic function takes type arguments from `wanted`. */
  useAsValue(expr: Expr, wanted?: Func): void {
    const { body, values } = this;
    const { resolver, members } = body.expressions;
    const own = body.typeOf(expr);
    if (own.kind !== 'func' || !/^(name|selector|index)$/.test(expr.kind)) return;
    const isGeneric = own.typeParams.length > 0 ? wanted !== undefined : expr.kind === 'index';
    if ((!isGeneric && expr.kind !== 'selector') || !addNew(this.usedAsValues, expr)) return;
    const callee = calleeOf(values, expr);
    if (callee.receiver) values.read(expr);
    if (!isGeneric || callee.kind !== 'declared') return;
    const [params = [], results] = (['params', 'results'] as const).map((side) =>
      partsOfSignature(wanted ?? own, resolver, side),
    );
    const func =
      own.typeParams.length > 0 ? inferTypeArguments(own, params, false, resolver, members, results) : own;
    this.invoke(callee, { func, args: [], at: body.at(expr) });
  }

  private readCall(call: Call): Results {
    const { body, transfers, values } = this;
    const [only] = call.args;
    const tuple = only?.kind === 'call' && call.args.length === 1 ? body.typeOf(only) : undefined;
    const operands =
      only && tuple?.kind === 'tuple'
        ? tuple.types.map((_, part) => values.operandFrom({ expr: only, part }))
        : call.args.map((arg) => values.operand(arg));
    if (body.expressions.resolver.denotesType(call.callee, body.env))
      return giving(operands[0] ? readConversion(values, transfers, call, operands[0]) : NO_NODES);
    const callee = calleeOf(values, call.callee);
    if (callee.kind === 'builtin') return giving(readBuiltin(values, transfers, callee, call, operands));
    if (callee.kind === 'declared' && callee.importPath === 'sync/atomic' && only)
      body.writer.facts.atomics.push(...fieldsBehind(body, only).slice(-1).map(fieldNode));
    const func = body.expressions.calledFunction(call, body.env);
    const args = argumentsOf(body, transfers, func, operands, call.spreads);
    if (callee.entry?.kind !== 'blind' || callee.kind === 'interface')
      matchVerbs(body, values.locals.sources, func, args);
    return this.invoke(callee, { func, args, at: body.at(call) });
  }

  private invoke(callee: Callee, invocation: Invocation): Results {
    const { body, transfers } = this;
    const { writer } = body;
    const { func, args, at } = invocation;
    const { name, receiver, entry } = callee;
    if (callee.kind === 'builtin') return NO_RESULTS;
    if ((this.isNearHash ??= computesHash(body))) noteNearHash(body, invocation, receiver);
    this.checkTypeArguments(invocation);
    const known = entry && new KnownCall(body, transfers, this.values, callee, entry, invocation).read();
    const isOfReflect = receiver && body.traits.opennessOf(receiver.type) === 'plain';
    if (known && (callee.kind !== 'interface' || isOfReflect)) return known;

    const ports = args.flatMap(({ position, target, nodes, verbs }) =>
      transfers.ports(
        `p${position}`,
        verbs ? writer.step(['mark', marksOf(...verbs)], nodes()) : nodes(),
        target,
      ),
    );
    const link = (to: string | (() => Nodes)): Results =>
      transfers.call(to, ports, at, (index) => resultType(body, func, index));
    if (callee.kind === 'value') {
      if (!func) callee.value.nodes();
      return link(() => callee.value.nodes());
    }
    if (callee.kind === 'declared') {
      const types = typeArgumentsOf(func);
      if (types.length > 0) body.noteInstance(callee.key, types, at);
      types.forEach((type, index) =>
        ports.push(...transfers.ports(`t${index}`, writer.typeLabel(type, at), ANY)),
      );
      if (receiver)
        ports.push(...transfers.ports('self', transfers.convert(receiver, receiver.type), receiver.type));
      const results = link(callee.key);
      const narrowed: Results = (index) => transfers.narrow(results(index), resultType(body, func, index));
      return func?.env.args ? narrowed : results;
    }
    // A method gets its receiver when that is put into an interface, whatever the arguments are.
    const receivers = (): Nodes => transfers.convert(callee.receiver, ANY);
    if (callee.receiver.expr?.kind === 'name' || callee.receiver.type.kind === 'typeParam') receivers();
    const among = known ? 'followed' : callee.isOwnOnly ? 'own' : 'all';
    const own = link(() => writer.step(['method', name, among], receivers()));
    const wrapped = (): Nodes =>
      name === UNWRAP ? writer.step(['implements', 'Error'], receivers()) : NO_NODES;
    return (index) => [...own(index), ...(known?.(index) ?? wrapped())];
  }

  /** A type argument has to match a term of its constraint, which may spell out a struct or name another argument. */
  private checkTypeArguments({ func, args, at }: Invocation): void {
    if (!func?.env.args) return;
    const { body, transfers } = this;
    const types = typeArgumentsOf(func);
    if (types.some((type: Type) => type.kind === 'unknown' && !type.importPath))
      for (const { operand } of args) transfers.escape(operand);
    for (const [param, type] of func.env.args)
      for (const term of body.expressions.members.termsOf(param, func.env))
        if (term.kind === 'struct' || 'element' in term) readTwins(body.writer, type(), term, at, 'assigned');
  }
}

function giving(nodes: Nodes): Results {
  return nodes.length === 0 ? NO_RESULTS : () => nodes;
}
