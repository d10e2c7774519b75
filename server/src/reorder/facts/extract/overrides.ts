// Tells the methods that fmt or an encoder calls from others of their names, such as an iterator's `Error() error`.
import { posix } from 'node:path';
import type { Signature, VarBinding } from '../../../syntax/ast';
import type { Resolver } from '../../../types/resolver';
import type { Env, Type } from '../../../types/type';

/** The signature that such a method must have to be called in place of the fields. */
export const OVERRIDES: ReadonlyMap<string, string> = new Map([
  ...['String', 'Error', 'GoString'].map((name) => [name, '() string'] as const),
  ...['MarshalJSON', 'MarshalText', 'MarshalBinary', 'GobEncode'].map(
    (name) => [name, '() []uint8,error'] as const,
  ),
  ['MarshalYAML', '() any,error'],
  ['MarshalXML', '(*xml.Encoder,xml.StartElement) error'],
  ['MarshalJSONTo', '(*jsontext.Encoder) error'],
  ['Format', '(fmt.State,int32) '],
]);

/** Stands for a type that is in none of them. */
const OTHER = '!';

/** Whether it has the name of an override, and is not known to have its signature. */
export function isUnreliable(
  name: string,
  func: () => Signature | undefined,
  env: Env,
  resolver: Resolver,
): boolean {
  const signature = OVERRIDES.has(name) ? func() : undefined;
  const spell = ({ type, isVariadic }: VarBinding): string =>
    type && !isVariadic ? spelled(resolver.resolve(type, env), resolver) : OTHER;
  const written =
    signature && `(${signature.params.map(spell).join()}) ${signature.results.map(spell).join()}`;
  return written !== OVERRIDES.get(name);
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
      return OTHER;
  }
}
