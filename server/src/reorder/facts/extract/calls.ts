// The flows through calls.
import { remembered } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import type { Call, Expr } from '../../../syntax/ast';
import type { Func, Type } from '../../../types/type';
import { UNREAD } from '../exposures';
import { type NodeId, NONE } from '../facts';
import { nodeName } from '../keys';
import { PRINT_NAME, ruleFor } from '../known-packages';
import { argumentsOf, type Invocation, operandsOf, resultType, typeArgumentsOf } from './arguments';
import { type Callee, calleeOf, isMethodExpression } from './callees';
import { type Output, readLibraryCall } from './library';
import { rawAddresses, readConversion, readUnsafeCall } from './unsafe';
import { ANY, NO_RESULTS, type Operand, type Results, Values } from './values';
import { NO_NODES, type Nodes } from './writer';

/** Whatever is thrown can be recovered anywhere. */
const PANIC = nodeName('\t\t/panic', 'var');

/** The function that this method is handed decodes by name. */
const YAML_HOOK = 'UnmarshalYAML';

export class Calls extends Values {
  readonly callees = new Map<Call, Callee>();
  readonly outputs = new Map<Call, Output[]>();
  private readonly results = new Map<Call, Results>();
  private readonly printed = new Set<Expr | undefined>();

  resultsOf(call: Call): Results {
    return remembered(this.results, call, () => this.readCall(call));
  }

  protected functionValue(expr: Expr): Nodes {
    const { writer, expressions } = this;
    const func = expressions.members.core(this.typeOf(expr));
    if (func.kind !== 'func') return NO_NODES;
    const at = this.at(expr);
    const direct = isMethodExpression(this, expr) ? undefined : calleeOf(this, expr);
    if (direct?.kind === 'interface') return this.methodOf(direct);
    if (direct?.kind === 'followed' && typeArgumentsOf(func).length === 0) {
      this.passReceiver(direct.key, direct.receiver);
      return writer.token('func', direct.key, at);
    }
    // Anything else is wrapped in a function that calls it.
    const { key, token } = this.newFunction(at);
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
    const given = this.invoke(callee, { func: called, args, at });
    for (const index of results.keys()) {
      const type = resultType(this, func, index);
      this.put({ type, at, nodes: () => given(index) }, type, () => writer.node(nodeName(key, `r${index}`)));
    }
    return token;
  }

  private readCall(call: Call): Results {
    const { expressions, env } = this;
    const operands = operandsOf(this, call);
    if (expressions.resolver.denotesType(call.callee, env)) {
      const nodes = operands[0] ? readConversion(this, call, operands[0]) : NO_NODES;
      return () => nodes;
    }
    const callee = calleeOf(this, call.callee);
    this.callees.set(call, callee);
    if (callee.kind === 'builtin') {
      const nodes = this.readBuiltin(callee, call, operands);
      return () => nodes;
    }
    let results: Results | undefined;
    const invoke = (): Results => {
      const func = expressions.calledFunction(call, env);
      return this.invoke(callee, {
        func,
        args: argumentsOf(this, func, operands, call.spreads),
        at: this.at(call),
        call,
      });
    };
    if (callee.kind !== 'library') return invoke();
    if (PRINT_NAME.test(callee.name)) for (const arg of call.args) this.printed.add(arg);
    // Most calls into a library do nothing that matters, unless their result is used.
    const declared = this.typeOf(call.callee);
    const callsBack =
      declared.kind === 'func' && (declared.typeParams.length > 0 || declared.env.args !== undefined);
    const hasEffect =
      ruleFor(callee.importPath, callee.name) ??
      (callsBack || (callee.receiver && this.isCollapsed(callee.receiver.type)));
    return hasEffect ? invoke() : (index) => (results ??= invoke())(index);
  }

  private invoke(callee: Callee, invocation: Invocation): Results {
    const { writer } = this;
    const { args, at, call, func } = invocation;
    const data = (): Nodes => args.flatMap(({ isData, nodes }) => (isData ? nodes() : []));
    switch (callee.kind) {
      case 'builtin':
        return NO_RESULTS;
      case 'library':
        return readLibraryCall(this, callee, invocation, (output) => {
          if (call) remembered(this.outputs, call, () => []).push(output);
        });
      case 'unread':
        for (const exposure of UNREAD) writer.use(exposure, data(), at);
        return () => [...(callee.receiver?.nodes() ?? []), ...data()];
      case 'followed': {
        this.passReceiver(callee.key, callee.receiver);
        const typeArgs = typeArgumentsOf(func).map((type) => writer.merge(writer.typeToken(type, at)));
        const results = this.call(callee.key, this.packed(invocation), at, typeArgs);
        return (index) => this.wantedFrom(callee.declaration, resultType(this, func, index), results(index));
      }
      default: {
        let node: NodeId | undefined;
        const functions = (): NodeId => {
          node ??= writer.merge(callee.kind === 'value' ? callee.value.nodes() : this.methodOf(callee));
          return node === NONE ? (node = writer.node()) : node;
        };
        // A logger's interface is there to be filled in by others.
        if (
          callee.kind === 'interface' &&
          PRINT_NAME.test(callee.name) &&
          args.some(({ position }) => isVariadicAt(func, position))
        ) {
          if (!isTestFile(writer.file.path)) writer.use('printed', data(), at);
        } else if (
          data().length > 0 &&
          !isGenericCallback(func) &&
          this.declaration.entry.names[0] !== YAML_HOOK
        ) {
          for (const exposure of ['lost', 'lostEncoded'] as const)
            writer.use(exposure, data(), at, functions());
        }
        return this.call(() => [functions()], this.packed(invocation), at);
      }
    }
  }

  private methodOf({ name, receiver }: Extract<Callee, { kind: 'interface' }>): Nodes {
    const isKnown = this.writer.opennessOf(receiver.type) === 'interface';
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
      const kind = writer.opennessOf(target) === 'container' ? 'share' : 'copy';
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
    if (name === 'panic') this.put(first, ANY, () => writer.node(PANIC));
    if (name === 'copy' && rest[0] && writer.isOpen(first.type))
      this.store(rest[0].nodes(), first.nodes(), at);
    const type = this.typeOf(call);
    const made = writer.isOpen(type) ? writer.node() : NONE;
    const core = this.expressions.members.core(type);
    if (name === 'append') {
      const element: Type = call.spreads ? type : 'element' in core ? core.element() : ANY;
      for (const operand of rest) this.put(operand, element, () => made);
    }
    const isGiven =
      name !== 'make' &&
      (name !== 'new' || !this.expressions.resolver.denotesType(call.args[0] ?? call, this.env));
    if (made !== NONE && isGiven) this.put(first, first.type, () => made);
    return made === NONE ? NO_NODES : [made];
  }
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
