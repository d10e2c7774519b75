// A call's arguments, matched with its parameters.
import type { Func, Type } from '../../../types/type';
import type { Mark } from '../exposures';
import type { At } from '../facts';
import type { Body } from './body';
import { ANY, type Operand, type Transfers } from './transfers';
import type { Nodes } from './writer';

export interface Argument {
  operand: Operand;
  /** The place of its parameter. */
  position: number;
  /** The type that it is passed as; in a variadic list, that of the elements. */
  target: Type;
  /** It is a slice that is passed as the variadic list. */
  isSpread: boolean;
  /** Its parameter's type is `any`, a type parameter, or not known. */
  isData: boolean;
  /** Those of a format among the arguments, where that may have another than `%v` for it. */
  verbs?: Mark[];
  nodes: () => Nodes;
}

/** A call as written, or one that is made up for a function that is used as a value. */
export interface Invocation {
  /** Absent where the signature is not known. */
  func: Func | undefined;
  args: Argument[];
  at: At;
}

export function argumentsOf(
  { expressions, traits }: Body,
  transfers: Transfers,
  func: Func | undefined,
  operands: Operand[],
  spreads: boolean,
): Argument[] {
  const params = func?.signature.params ?? [];
  return operands.map((operand, index): Argument => {
    const position = func ? Math.max(0, Math.min(index, params.length - 1)) : index;
    const written = params[position]?.type;
    const declared = func && written ? expressions.resolver.resolve(written, func.env) : ANY;
    const isSpread = spreads && index === operands.length - 1;
    const target: Type = isSpread && func ? { kind: 'slice', element: () => declared } : declared;
    const isData =
      (written?.kind === 'name' && written.binding?.kind === 'typeParam') || traits.isAny(declared);
    let nodes: Nodes | undefined;
    return {
      operand,
      position,
      target,
      isSpread,
      isData,
      nodes: () => (nodes ??= transfers.convert(operand, target)),
    };
  });
}

export function resultType({ expressions }: Body, func: Func | undefined, index: number): Type {
  const result = func?.signature.results[index];
  return func && result ? expressions.typeOfVariable(result, func.env) : ANY;
}

export function typeArgumentsOf(func: Func | undefined): Type[] {
  if (!func?.env.args || !('typeParams' in func.signature)) return [];
  const { args } = func.env;
  return (func.signature.typeParams as Func['typeParams']).map((param) => args.get(param)?.() ?? ANY);
}
