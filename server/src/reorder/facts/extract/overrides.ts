// Tells the methods that fmt or an encoder calls from their namesakes, such as an iterator's `Error() error`.
import { posix } from 'node:path';
import type { Expr, Signature, VarBinding } from '../../../syntax/ast';
import type { Resolver } from '../../../types/resolver';
import type { Env, Type } from '../../../types/type';
import { OVERRIDE_SIGNATURES } from '../exposures';
import type { MethodFact } from '../facts';

/** Stands for a type that could be any. */
const UNCLEAR = '?';
/** Stands for a type that is in no override's signature. */
const OTHER = '!';

/** Gives nothing for the real method, and for any other name. */
export function namesakeOf(
  name: string,
  func: () => Signature | undefined,
  env: Env,
  resolver: Resolver,
): MethodFact['namesake'] {
  const wanted = OVERRIDE_SIGNATURES.get(name);
  const signature = wanted && func();
  if (!wanted || !signature) return wanted && 'perhaps';
  const spell = ({ type, isVariadic }: VarBinding): string => {
    if (!type || isVariadic) return OTHER;
    const resolved = spelled(resolver.resolve(type, env), resolver);
    // A type of a package that cannot be read is known by its name alone.
    return resolved.includes(UNCLEAR) && wanted.join().includes(asWritten(type)) ? asWritten(type) : resolved;
  };
  const written = `(${signature.params.map(spell).join()}) ${signature.results.map(spell).join()}`;
  return wanted.includes(written) ? undefined : written.includes(UNCLEAR) ? 'perhaps' : 'surely';
}

function spelled(type: Type, resolver: Resolver): string {
  switch (type.kind) {
    case 'basic':
      return type.name;
    case 'named':
      return `${posix.basename(resolver.packageOf(type.env).importPath)}.${type.binding.name}`;
    case 'pointer':
    case 'slice':
      if ('element' in type.element()) return OTHER;
      return (type.kind === 'slice' ? '[]' : '*') + spelled(type.element(), resolver);
    case 'interface':
      return type.isError ? 'error' : type.source?.node.methods.length ? OTHER : 'any';
    default:
      return type.kind === 'unknown' || type.kind === 'typeParam' ? UNCLEAR : OTHER;
  }
}

function asWritten(type: Expr): string {
  if (type.kind === 'unary') return type.operator + asWritten(type.operand);
  return type.kind === 'selector' && type.operand.kind === 'name'
    ? `${type.operand.name}.${type.name}`
    : OTHER;
}
