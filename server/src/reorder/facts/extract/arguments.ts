// A call's arguments, matched with its parameters and with the verbs of its format.
import type { Call } from '../../../syntax/ast';
import type { Func, Type } from '../../../types/type';
import type { At } from '../facts';
import { ANY, type Operand } from './transfers';
import type { Values } from './values';
import type { Nodes } from './writer';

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

export function operandsOf(values: Values, { args }: Call): Operand[] {
  const expr = args[0];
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
  return operands.map((operand, index): Argument => {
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
      isData: isGeneric || writer.traits.isAny(declared),
      nodes: () => (nodes ??= values.convert(operand, target)),
    };
  });
}

export function resultType({ expressions }: Values, func: Func | undefined, index: number): Type {
  const result = func?.signature.results[index];
  return func && result ? expressions.typeOfVariable(result, func.env) : ANY;
}

export function typeArgumentsOf(func: Func | undefined): Type[] {
  if (!func?.env.args || !('typeParams' in func.signature)) return [];
  const { args } = func.env;
  return (func.signature.typeParams as Func['typeParams']).map((param) => args.get(param)?.() ?? ANY);
}
