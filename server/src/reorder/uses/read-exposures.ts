// Finds the places in one declaration where the order of some value's fields matters.
import { isStandardPath } from '../../packages/modules';
import type { Call, Expr, StructType } from '../../syntax/ast';
import type { Span } from '../../syntax/scanner';

import { basic } from '../../types/predeclared';
import type { CallTarget } from './callees';
import * as exposures from './exposures';
import type { Exposure } from './exposures';
import { contentsOf, type Value } from './flow-graph';
import type { SearchState } from './search-state';
import type { Values } from './values';

export class ExposureReader {
  private readonly printedCalls = new Set<Expr>();

  constructor(
    private readonly values: Values,
    private readonly state: SearchState,
  ) {}

  /** `suspects` tells the names that are worth resolving. */
  read(suspects: (name: string, qualifier: string | undefined) => boolean): void {
    const called = new Set<Expr>();
    const isSuspect = (expr: Expr): boolean =>
      expr.kind === 'name'
        ? suspects(expr.name, undefined)
        : expr.kind === 'selector' &&
          suspects(expr.name, expr.operand.kind === 'name' && !expr.operand.binding ? expr.operand.name : '');
    // Wholes come first, so that a size is known to be only printed, and a name to be called, when it is met.
    for (const node of this.values.env.declaration.parsed.nodes.toReversed()) {
      if (node.kind === 'struct') this.readStruct(node);
      if (node.kind === 'call') {
        const callee = node.callee.kind === 'index' ? node.callee.operand : node.callee;
        called.add(callee);
        if (this.values.expressions.resolver.denotesType(node.callee, this.values.env))
          this.readConversion(node);
        else if (isSuspect(callee)) this.readCall(node);
        else this.readWrappedPrint(node);
      } else if (node.kind === 'selector' && !called.has(node) && isSuspect(node)) {
        const exposure = ruleFor(this.values.targetOf(node))?.exposure;
        if (exposure) this.expose(exposure, node, () => contentsOf(this.values.slotOf(node)));
      }
    }
  }

  /** For a declaration that code outside Go's type system uses. */
  exposeDeclared(exposure: Exposure, at: Span): void {
    const { env, expressions } = this.values;
    for (const binding of env.declaration.parsed.bindings) {
      const variables =
        binding.kind === 'function' ? [binding.receiver ?? [], binding.params, binding.results].flat() : [];
      for (const variable of binding.kind === 'var' ? [binding] : variables) {
        this.expose(exposure, at, () => ({ type: expressions.typeOfVariable(variable, env), slots: [] }));
      }
      if (binding.kind === 'type') this.exposeExpr(exposure, at, binding.type);
    }
  }

  private expose(exposure: Exposure, at: Span, source: () => Value, isNested = false): void {
    this.state.graph.expose(source, { exposure, declaration: this.values.env.declaration, at, isNested });
  }

  private exposeExpr(exposure: Exposure, at: Span, expr: Expr | undefined, isNested = false): void {
    if (expr && !('text' in expr)) this.expose(exposure, at, () => this.values.of(expr), isNested);
  }

  private readStruct(struct: StructType): void {
    const seen = new Set<Exposure>();
    for (const field of struct.fields) {
      const byType = /\bHostLayout$/.test(field.typeText) ? [exposures.HOST_LAYOUT] : [];
      for (const exposure of [...byType, ...exposures.exposuresOfTag(field.tag)]) {
        if (!seen.has(exposure)) this.exposeExpr(exposure, field, struct);
        seen.add(exposure);
      }
    }
  }

  private readCall(call: Call): void {
    const target = this.values.targetOf(call.callee);
    if (target.kind === 'builtin' && target.importPath === 'unsafe')
      return this.readUnsafeCall(call, target.name);
    const rule = ruleFor(target);
    if (rule?.onReceiver)
      return this.exposeExpr(rule.exposure, call, 'receiver' in target ? target.receiver : undefined);
    const exposure = rule?.exposure ?? exposureWithoutRule(target);
    if (!exposure) return this.readWrappedPrint(call);
    if (exposure.reach === 'printed') return this.readPrint(call, exposure);
    const takesAddresses = exposure === exposures.SYSTEM_CALL || exposure === exposures.CGO;
    for (const arg of this.dataArguments(call, exposure))
      this.exposeExpr(exposure, call, takesAddresses ? this.withoutConversions(arg) : arg);
  }

  /** Leaves out the writers, byte orders and contexts that are passed beside the data. */
  private dataArguments(call: Call, exposure: Exposure): Expr[] {
    if (exposure === exposures.ATOMIC)
      return call.args.slice(0, 1).map((arg) => this.withoutConversions(arg));
    if (exposure === exposures.BINARY && call.args.length > 1) return call.args.slice(-1);
    const { env, expressions } = this.values;
    const func = expressions.calledFunction(call, env);
    if (!func || exposure === exposures.SYSTEM_CALL || exposure === exposures.REFLECTED) return call.args;
    const { params } = func.signature;
    return call.args.filter((_, index) => {
      const param = params[Math.min(index, params.length - 1)];
      const type =
        param?.type && expressions.resolver.underlying(expressions.resolver.resolve(param.type, func.env));
      const isGeneric = param?.type?.kind === 'name' && param.type.binding !== undefined;
      return (
        isGeneric ||
        (type?.kind === 'interface' &&
          !type.isError &&
          !type.source?.node.methods.length &&
          !type.source?.node.embedded.length)
      );
    });
  }

  private readPrint(call: Call, exposure: Exposure): void {
    const name = 'name' in call.callee ? call.callee.name : '';
    const data = this.dataArguments(call, exposure).filter(
      (arg) => !(/^(Fprint|Execute)/.test(name) && arg === call.args[0]),
    );
    const formatAt = name.endsWith('f') ? Number(/^(Fprint|Append)/.test(name)) : -1;
    const format = call.args[formatAt];
    const text = format?.kind === 'string' ? format.text : undefined;
    const verbs =
      text && !call.spreads && !/%[^a-zA-Z%]*[[*]/.test(text)
        ? text.replaceAll('%%', '').match(/%[^a-zA-Z]*./g)
        : undefined;
    for (const arg of data) {
      const verb = verbs?.[call.args.indexOf(arg) - formatAt - 1] ?? (text?.includes('%#v') ? '%#v' : '%v');
      this.printedCalls.add(arg);
      if (!/[Tpw]$/.test(verb))
        this.exposeExpr(/#.*v$|[^vsqxX]$/.test(verb) ? exposures.PRINTED_RAW : exposure, call, arg);
    }
  }

  /** A wrapper hides the verbs from the call to fmt, and `%#v` passes over a `String` method. */
  private readWrappedPrint(call: Call): void {
    const formatAt = call.args.findIndex((arg) => arg.kind === 'string' && arg.text.includes('%#v'));
    if (formatAt < 0 || this.values.targetOf(call.callee).kind === 'outside') return;
    for (const arg of call.args.slice(formatAt + 1)) this.exposeExpr(exposures.PRINTED_RAW, call, arg);
  }

  private readConversion(call: Call): void {
    const { env, expressions } = this.values;
    const [operand] = call.args;
    if (!operand) return;
    const isUnsafePointer = (type: Value['type']): boolean =>
      expressions.members.core(type) === basic('unsafe.Pointer');
    const type = expressions.typeOf(call, env);
    if (isUnsafePointer(type)) return this.exposeBytesAround(operand, call);
    if (expressions.members.core(type).kind !== 'pointer') return;
    const from = expressions.typeOf(operand, env);
    const isFromOutside = from.kind === 'unknown' && from.importPath !== undefined;
    if (isUnsafePointer(from) || isFromOutside)
      this.expose(exposures.UNSAFE, call, () => ({ type, slots: [] }));
  }

  private readUnsafeCall(call: Call, name: string): void {
    const [operand] = call.args;
    if (!operand) return;
    if (name === 'Sizeof')
      this.exposeExpr(
        this.printedCalls.has(call) ? exposures.SIZE_PRINTED : exposures.SIZE,
        call,
        operand,
        true,
      );
    if (name === 'Offsetof') this.exposeHolders(exposures.OFFSET, operand, call);
    if ((name === 'Slice' || name === 'String') && operand.kind === 'unary')
      this.exposeHolders(exposures.UNSAFE, operand.operand, call);
  }

  /** A pointer to a field is as good as one to its struct, once it is unsafe. */
  private exposeBytesAround(pointer: Expr, at: Span): void {
    this.exposeExpr(exposures.UNSAFE, at, pointer);
    if (pointer.kind === 'unary' && pointer.operator === '&')
      this.exposeHolders(exposures.UNSAFE, pointer.operand, at);
  }

  private exposeHolders(exposure: Exposure, selector: Expr, at: Span): void {
    const [outermost] = this.values.fieldsTo(selector);
    if (outermost) this.expose(exposure, at, () => ({ type: outermost.struct, slots: [] }));
    else if (
      selector.kind === 'selector' &&
      !this.values.expressions.resolver.names.entityOf(selector, this.values.env)
    )
      this.exposeExpr(exposure, at, selector.operand);
  }

  private withoutConversions(expr: Expr): Expr {
    const isConversion =
      expr.kind === 'call' && this.values.expressions.resolver.denotesType(expr.callee, this.values.env);
    return isConversion && expr.args[0] ? this.withoutConversions(expr.args[0]) : expr;
  }
}

function ruleFor(target: CallTarget): exposures.CallRule | undefined {
  return target.kind === 'outside'
    ? exposures.knownPackage(target.importPath)?.calls.find(({ names }) => names.test(target.name))
    : undefined;
}

function exposureWithoutRule(target: CallTarget): Exposure | undefined {
  if (target.kind === 'builtin') return target.importPath === 'C' ? exposures.CGO : undefined;
  if (target.kind === 'followed')
    return 'methodName' in target.callee
      ? exposures.exposureOfInterfaceMethod(target.callee.methodName)
      : undefined;
  const isOpaque =
    target.kind === 'outside' &&
    target.isUnread &&
    !isStandardPath(target.importPath) &&
    !exposures.knownPackage(target.importPath);
  return isOpaque ? exposures.UNREAD : undefined;
}
