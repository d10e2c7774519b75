// The flows through calls.
import { append, gather } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import type { Call, Expr } from '../../../syntax/ast';
import { inferTypeArguments, partsOfSignature } from '../../../types/inference';
import type { Func, Type } from '../../../types/type';
import { CALLED_BY_NAME_ONLY, EXPOSURES, UNREAD } from '../exposures';
import { type At, type NodeId, NONE } from '../facts';
import { nodeName, PANIC, structKey } from '../keys';
import { PRINT_NAME } from '../known-loggers';
import { ruleFor } from '../known-packages';
import {
  type Argument,
  argumentsOf,
  type Invocation,
  operandsOf,
  resultType,
  typeArgumentsOf,
} from './arguments';
import { type Callee, calleeOf, isMethodExpression } from './callees';
import { readContext } from './contexts';
import { fieldsBehind } from './field-paths';
import { applyVerbs } from './formats';
import { mayExpose, type Output, readLibraryCall } from './library';
import { readTwins } from './twins';
import { rawAddresses, readConversion, readUnsafeCall } from './unsafe';
import { ANY, NO_RESULTS, type Operand, type Results, UNWRAP } from './transfers';
import { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

/** A library's wrapper gives back by these the error that it stands for. */
const UNWRAPPING = new Set([UNWRAP, 'Cause']);

/** The function that this method is handed decodes by name. */
const YAML_HOOK = 'UnmarshalYAML';

/** An interface that spells this method out may hold a context. */
const CONTEXT_METHOD = 'Value';

export class Calls extends Values {
  readonly callees = new Map<Call, Callee>();
  readonly outputs = new Map<Call, Output[]>();
  /** The calls that are followed, each with the nodes that it passes. */
  readonly links = new Map<Call, { args: Argument[]; nodes: NodeId[]; results: Results }>();
  private readonly results = new Map<Call, Results>();
  private readonly printed = new Set<Expr | undefined>();

  resultsOf(call: Call): Results {
    let results = this.results.get(call);
    if (!results) this.results.set(call, (results = this.readCall(call)));
    return results;
  }

  protected functionValue(expr: Expr): Nodes {
    const { writer, expressions } = this;
    const func = expressions.members.core(this.typeOf(expr));
    if (func.kind !== 'func') return NO_NODES;
    const at = this.at(expr);
    const direct = isMethodExpression(this, expr) ? undefined : calleeOf(this, expr);
    if (direct?.kind === 'interface' && direct.name !== CONTEXT_METHOD && !UNWRAPPING.has(direct.name))
      return this.methodOf(direct);
    if (direct?.kind === 'followed') {
      this.passReceiver(direct.key, direct.receiver);
      return writer.token('func', direct.key, at);
    }
    // Anything else is wrapped in a function that calls it.
    const { key, token } = this.newFunction();
    const { params, results } = func.signature;
    const types = params.map((param) => expressions.typeOfVariable(param, func.env));
    const operands = types.map((type, index): Operand => ({
      type,
      at,
      nodes: () => [writer.node(nodeName(key, `p${index}`))],
    }));
    const callee = direct ?? calleeOf(this, expr, operands.shift());
    if (callee.kind === 'value') return NO_NODES;
    const called = direct ? func : { ...func, signature: { params: params.slice(1), results } };
    const args = argumentsOf(this, called, operands, params.at(-1)?.isVariadic ?? false);
    const given = this.invoke(callee, { func: called, args, at }, ({ exposure, nodes }) => {
      if (EXPOSURES[exposure].verdict === 'visible')
        writer.flow('copy', writer.step('output', exposure, nodes, at), writer.node(nodeName(key, 'r0')));
    });
    for (const index of results.keys()) {
      const type = resultType(this, func, index);
      this.put({ type, at, nodes: () => given(index) }, type, () => writer.node(nodeName(key, `r${index}`)));
    }
    return token;
  }

  protected instantiate(expr: Expr, generic: Func, wanted: Func): void {
    const { resolver, members } = this.expressions;
    const [params = [], results] = (['params', 'results'] as const).map((side) =>
      partsOfSignature(wanted, resolver, side),
    );
    const func = inferTypeArguments(generic, params, false, resolver, members, results);
    const callee = calleeOf(this, expr);
    const at = this.at(expr);
    if (callee.kind === 'followed') {
      this.noteInstance(callee.key, typeArgumentsOf(func), at);
      this.call(callee.key, [], at, this.typeArguments({ func, args: [], at }));
    }
    const exposures =
      callee.kind === 'library' ? ruleFor(callee.importPath, callee.name)?.exposures : undefined;
    for (const exposure of exposures ?? [])
      for (const type of typeArgumentsOf(func))
        this.writer.use(exposure, this.writer.typeToken(type, at), at);
  }

  private typeArguments({ func, args, at }: Invocation): NodeId[] {
    if (!func?.env.args) return [];
    const { writer } = this;
    const types = typeArgumentsOf(func);
    if (types.some((type) => type.kind === 'unknown' && !type.importPath))
      for (const { operand } of args) writer.use('notInferred', this.convert(operand, ANY), at);
    this.checkConstraints(func, at);
    return types.map((type) => writer.merge(writer.typeToken(type, at)));
  }

  /** A type argument has to match a term of its constraint, which may spell out a struct or name another argument. */
  private checkConstraints(func: Func | undefined, at: At): void {
    if (!func?.env.args) return;
    for (const [param, type] of func.env.args)
      for (const term of this.expressions.members.termsOf(param, func.env))
        if (term.kind === 'struct' || 'element' in term) readTwins(this.writer, type(), term, at, 'assigned');
  }

  private link(callee: string | (() => Nodes), invocation: Invocation, typeArgs?: NodeId[]): Results {
    const nodes = this.packed(invocation);
    const results = this.call(callee, nodes, invocation.at, typeArgs);
    if (invocation.call) this.links.set(invocation.call, { args: invocation.args, nodes, results });
    return results;
  }

  private readCall(call: Call): Results {
    const operands = operandsOf(this, call);
    if (this.expressions.resolver.denotesType(call.callee, this.env))
      return giving(operands[0] ? readConversion(this, call, operands[0]) : NO_NODES);
    const callee = calleeOf(this, call.callee);
    this.callees.set(call, callee);
    if (callee.kind === 'builtin') return giving(this.readBuiltin(callee, call, operands));
    return callee.kind === 'library'
      ? this.readCallOfLibrary(call, callee, operands)
      : this.invokeAsWritten(call, callee, operands);
  }

  private invokeAsWritten(call: Call, callee: Callee, operands: Operand[]): Results {
    const func = this.expressions.calledFunction(call, this.env);
    const args = argumentsOf(this, func, operands, call.spreads);
    applyVerbs(this, func, args);
    const invocation = { func, args, at: this.at(call), call };
    if (callee.kind === 'library')
      for (const { operand, target } of args) this.checkAssigned(operand, target);
    return this.invoke(callee, invocation, (output) => append(this.outputs, call, output));
  }

  private readCallOfLibrary(
    call: Call,
    callee: Extract<Callee, { kind: 'library' }>,
    operands: Operand[],
  ): Results {
    if (PRINT_NAME.test(callee.name)) for (const arg of call.args) this.printed.add(arg);
    if (callee.importPath === 'sync/atomic' && !callee.receiver) this.noteAtomic(call);
    // Most calls into a library do nothing that matters, unless their result is used.
    const declared = this.typeOf(call.callee);
    if (declared.kind === 'func') this.handOver(declared, operands);
    const callsBack =
      declared.kind === 'func' && (declared.typeParams.length > 0 || declared.env.args !== undefined);
    const hasEffect =
      ruleFor(callee.importPath, callee.name) ??
      (callsBack || (callee.receiver && this.isCollapsed(callee.receiver.type)));
    if (hasEffect || mayExpose(this, callee, declared)) return this.invokeAsWritten(call, callee, operands);
    let results: Results | undefined;
    return (index) => (results ??= this.invokeAsWritten(call, callee, operands))(index);
  }

  private noteAtomic({ args: [address] }: Call): void {
    const field = address && fieldsBehind(this, address).at(-1);
    if (field)
      this.writer.facts.atomics.push(
        nodeName(structKey(field.struct.node, field.struct.env.declaration), `.${field.name.name}`),
      );
  }

  /** A library may call any method of what it takes as an interface, and any function that it is given. */
  private handOver({ signature: { params }, env }: Func, operands: readonly Operand[]): void {
    const {
      writer,
      expressions: { resolver },
    } = this;
    operands.forEach((operand, index) => {
      const param = params[Math.min(index, params.length - 1)]?.type;
      if (!param || !operand.expr || 'text' in operand.expr) return;
      const target = resolver.resolve(param, env);
      if (resolver.underlying(target).kind === 'func') this.bindMethodValue(operand.expr);
      else if (
        writer.traits.methodsOf(target).length > 0 &&
        /container|plain/.test(writer.traits.opennessOf(operand.type))
      )
        this.convert(operand, target);
    });
  }

  protected checkKey(container: Operand, key: Operand): void {
    const map = this.expressions.members.core(container.type);
    if (map.kind === 'map') this.checkAssigned(key, map.key());
  }

  private invoke(callee: Callee, invocation: Invocation, onOutput: (output: Output) => void): Results {
    const { writer } = this;
    const { args, at, func } = invocation;
    switch (callee.kind) {
      case 'builtin':
        return NO_RESULTS;
      case 'library':
        this.checkConstraints(func, at);
        return readLibraryCall(this, callee, invocation, onOutput);
      case 'unread':
        for (const exposure of UNREAD) writer.use(exposure, dataIn(args), at);
        return () => [...(callee.receiver?.nodes() ?? []), ...dataIn(args)];
      case 'followed':
        return this.follow(callee, invocation);
      default: {
        // Whatever the arguments, a method is handed its receiver, so a local must be given its values.
        if (callee.kind === 'interface' && callee.receiver.expr?.kind === 'name') callee.receiver.nodes();
        if (callee.kind === 'interface' && callee.receiver.type.kind === 'typeParam')
          this.convert(callee.receiver, ANY);
        let node: NodeId | undefined;
        const functions = (): NodeId => {
          node ??= writer.merge(callee.kind === 'value' ? callee.value.nodes() : this.methodOf(callee));
          return node === NONE ? (node = writer.node()) : node;
        };
        if (callee.kind === 'interface' && callee.name === CALLED_BY_NAME_ONLY) functions();
        if (callee.kind === 'interface' && callee.isReport) return this.link(() => [functions()], invocation);
        // A logger's interface is there to be filled in by others.
        if (
          callee.kind === 'interface' &&
          PRINT_NAME.test(callee.name) &&
          args.some(({ position }) => isVariadicAt(func, position))
        ) {
          if (!isTestFile(writer.file.path)) writer.use('printed', dataIn(args), at);
        } else if (
          dataIn(args).length > 0 &&
          !isGenericCallback(func) &&
          this.declaration.entry.names[0] !== YAML_HOOK
        ) {
          for (const exposure of ['lost', 'lostEncoded'] as const)
            writer.use(exposure, dataIn(args), at, functions());
        }
        const results = this.link(() => [functions()], invocation);
        if (callee.kind !== 'interface') return results;
        if (UNWRAPPING.has(callee.name))
          return (index) => [
            ...results(index),
            ...writer.step('implements', 'Error', callee.receiver.nodes()),
          ];
        return callee.name === CONTEXT_METHOD && args.length === 1 && args[0]?.isData
          ? (index) => [...results(index), ...readContext(this, callee.receiver, invocation)(index)]
          : results;
      }
    }
  }

  private follow(
    { key, declaration, receiver }: Extract<Callee, { kind: 'followed' }>,
    invocation: Invocation,
  ): Results {
    const { func, at } = invocation;
    this.passReceiver(key, receiver);
    const types = typeArgumentsOf(func);
    if (types.length > 0) this.noteInstance(key, types, at);
    const results = this.link(key, invocation, this.typeArguments(invocation));
    if (declaration.file.folder === this.writer.file.folder) return results;
    return (index) => this.wantedFrom(declaration, resultType(this, func, index), results(index));
  }

  private methodOf({ name, receiver }: Extract<Callee, { kind: 'interface' }>): Nodes {
    const isKnown = this.writer.traits.opennessOf(receiver.type) === 'interface';
    return this.writer.step('method', name, isKnown ? receiver.nodes() : this.convert(receiver, ANY));
  }

  private passReceiver(key: string, receiver: Operand | undefined): void {
    if (receiver) this.put(receiver, receiver.type, () => this.writer.node(nodeName(key, 'self')));
  }

  /** One node for each parameter. */
  private packed({ args }: Invocation): NodeId[] {
    const { writer } = this;
    const nodes: NodeId[] = [];
    for (const { position, isPacked, target, nodes: given } of args) {
      if (position < 0) continue;
      const kind = writer.traits.opennessOf(target) === 'container' ? 'share' : 'copy';
      const list = nodes[position] ?? NONE;
      if (!isPacked || given().length === 0) nodes[position] = isPacked ? list : writer.merge(given(), kind);
      else writer.flow(kind, given(), (nodes[position] = list === NONE ? writer.node() : list));
    }
    return nodes;
  }

  private readBuiltin(
    { importPath, name }: Extract<Callee, { kind: 'builtin' }>,
    call: Call,
    operands: Operand[],
  ): Nodes {
    const { writer } = this;
    const [first, ...rest] = operands;
    const at = this.at(call);
    if (importPath === 'unsafe') return readUnsafeCall(this, name, call, this.printed.has(call));
    if (importPath === 'C')
      writer.use(
        'cgo',
        operands.flatMap((operand) => rawAddresses(this, operand)),
        at,
      );
    if (name === 'recover') return [writer.node(PANIC)];
    if (importPath === 'C' || !first) return NO_NODES;
    if (name === 'delete' && rest[0]) this.checkKey(first, rest[0]);
    if (name === 'panic') this.put(first, ANY, () => writer.node(PANIC));
    if (name === 'copy' && rest[0] && writer.traits.isOpen(first.type)) {
      const slice = this.expressions.members.core(first.type);
      this.storeAs('element' in slice ? slice.element() : ANY, rest[0].nodes(), first.nodes(), at);
    }
    const type = this.typeOf(call);
    const made = writer.traits.isOpen(type) ? writer.node() : NONE;
    const core = this.expressions.members.core(type);
    if (name === 'append') {
      const element: Type = call.spreads ? type : 'element' in core ? core.element() : ANY;
      for (const operand of rest) this.put(operand, element, () => made);
      // Appending to a part of a slice overwrites the rest of it.
      if (made !== NONE && first.expr?.kind === 'slicing') this.store([made], first.nodes(), at);
    }
    const isGiven =
      name !== 'make' &&
      (name !== 'new' || !this.expressions.resolver.denotesType(call.args[0] ?? call, this.env));
    if (made !== NONE && isGiven) this.put(first, first.type, () => made);
    return made === NONE ? NO_NODES : [made];
  }
}

function dataIn(args: readonly Argument[]): Nodes {
  return gather(args, ({ isData, nodes }) => (isData ? nodes() : NO_NODES));
}

function giving(nodes: Nodes): Results {
  return nodes.length === 0 ? NO_RESULTS : () => nodes;
}

function isVariadicAt(func: Func | undefined, position: number): boolean {
  return func?.signature.params[position]?.isVariadic ?? !func;
}

/** A function of a type parameter is handed in by whoever chose the type, and sees the value as that type. */
function isGenericCallback(func: Func | undefined): boolean {
  return (
    func?.signature.params.some(({ type }) => type?.kind === 'name' && type.binding?.kind === 'typeParam') ??
    false
  );
}
