// A call's arguments, matched with its parameters and with the verbs of its format.
import type { Call, Expr } from '../../../syntax/ast';
import { verbsIn } from '../../../syntax/words';
import { constantSource } from '../../../types/expressions';
import type { Env, Func, Type } from '../../../types/type';
import type { At } from '../facts';
import { ANY, type Operand, type Values } from './values';
import { NO_NODES, type Nodes } from './writer';

export interface Argument {
  operand: Operand;
  /** The place of its parameter. */
  position: number;
  /** The type that it is passed as; in a variadic list, that of the elements. */
  target: Type;
  /** It is an element of a variadic list that the call makes. */
  isPacked: boolean;
  /** Its parameter's type is `any`, a type parameter, or not known. */
  isData: boolean;
  nodes: () => Nodes;
}

/** A call as written, or one that is made up for a function that is used as a value. */
export interface Invocation {
  /** Absent where the signature is not known. */
  func: Func | undefined;
  args: Argument[];
  at: At;
  call?: Call;
}

const DEEPEST_CONSTANT = 20;

export function operandsOf(values: Values, { args }: Call): Operand[] {
  const [expr] = args;
  const type = expr?.kind === 'call' && args.length === 1 ? values.typeOf(expr) : undefined;
  return expr && type?.kind === 'tuple'
    ? type.types.map((_, part) => values.operandFrom({ expr, part }))
    : args.map((arg) => values.operand(arg));
}

export function argumentsOf(
  values: Values,
  func: Func | undefined,
  operands: Operand[],
  spreads: boolean,
): Argument[] {
  const { writer, expressions } = values;
  const params = func?.signature.params ?? [];
  const args = operands.map((operand, index): Argument => {
    const position = func ? Math.min(index, params.length - 1) : index;
    const param = params[position];
    const declared = func && param?.type ? expressions.resolver.resolve(param.type, func.env) : ANY;
    const isSpread = spreads && index === operands.length - 1;
    const target: Type = isSpread ? { kind: 'slice', element: () => declared } : declared;
    const isGeneric = param?.type?.kind === 'name' && param.type.binding?.kind === 'typeParam';
    let nodes: Nodes | undefined;
    return {
      operand,
      position,
      target,
      isPacked: !isSpread && param?.isVariadic === true,
      isData: isGeneric || writer.isAny(declared),
      nodes: () => (nodes ??= values.convert(operand, target)),
    };
  });
  applyVerbs(values, args, func ? args.findIndex(({ isPacked }) => isPacked) : 1);
  return args;
}

/** The verbs are seen only here, however many wrappers lie between this call and fmt. */
function applyVerbs(values: Values, args: readonly Argument[], first: number): void {
  const format = args[first]?.isData ? args[first - 1]?.operand.expr : undefined;
  const text = format && constantText(values, format);
  if (!text) return;
  const verbs = verbsIn(text);
  if (verbs.length !== args.length - first) return;
  for (const [index, arg] of args.slice(first).entries()) {
    const { nodes, operand } = arg;
    const shown = verbs[index]?.filter((verb) => !/[Tp]$/.test(verb)) ?? ['%v'];
    const isError = values.writer.methodsOf(operand.type).includes('Error');
    if (shown.some((verb) => /#.*v$|[^vsqxXw]$/.test(verb))) {
      let raw: Nodes | undefined;
      arg.nodes = () => (raw ??= values.writer.step('mode', 'raw', nodes()));
    } else if (shown.length === 0 || (isError && !shown.some((verb) => verb.endsWith('w')))) {
      arg.nodes = () => NO_NODES;
    }
  }
}

/** A constant string, with its escapes as written. */
export function constantText(
  values: Values,
  expr: Expr,
  env: Env = values.env,
  depth = 0,
): string | undefined {
  if (expr.kind === 'string') return expr.text.slice(1, -1);
  if (depth > DEEPEST_CONSTANT) return undefined;
  if (expr.kind === 'binary') {
    const parts = [expr.left, expr.right].map((part) => constantText(values, part, env, depth + 1));
    return parts.includes(undefined) ? undefined : parts.join('');
  }
  const { resolver } = values.expressions;
  const entity = resolver.names.entityOf(expr, env);
  if (entity?.kind !== 'declared' || entity.binding.kind !== 'const') return undefined;
  const { value, declaration } = constantSource(entity.binding, entity.declaration);
  return value && constantText(values, value, resolver.envOf(declaration), depth + 1);
}

export function resultType({ expressions }: Values, func: Func | undefined, index: number): Type {
  const result = func?.signature.results[index];
  return func && result ? expressions.typeOfVariable(result, func.env) : ANY;
}

export function typeArgumentsOf(func: Func | undefined): Type[] {
  if (!func || !('typeParams' in func.signature) || !func.env.args) return [];
  const { args } = func.env;
  return (func.signature.typeParams as Func['typeParams']).map((param) => args.get(param)?.() ?? ANY);
}
