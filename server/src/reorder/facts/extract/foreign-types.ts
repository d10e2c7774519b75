// What a struct's facts say of a field whose type is of another module, since the declarations of that are not read.
import type { Signature } from '../../../syntax/ast';
import { structsWithin } from '../../../types/contents';
import { isExported } from '../../../types/names';
import type { Type } from '../../../types/type';
import { type FieldFact, UNRELIABLE } from '../facts';
import { typeKey } from '../keys';
import { type Body, fieldNode } from './body';
import { isUnreliable } from './overrides';

/** The methods of an embedded type. One that embeds others in turn may have any. */
export function foreignMethods(body: Body, embedded: Type): string | undefined {
  const { resolver } = body.expressions;
  const own = embedded.kind === 'pointer' ? embedded.element() : embedded;
  if (own.kind !== 'named' || !body.isOfOtherModule(own.env.declaration)) return undefined;
  const struct = resolver.underlying(own);
  if (struct.kind === 'struct' && struct.node.fields.some(({ isEmbedded }) => isEmbedded)) return undefined;
  const { file } = own.env.declaration;
  const methods = resolver.loader.lookUpNear(resolver.packageOf(own.env), `${own.binding.name}.`, file);
  const names = methods.flatMap((method) => {
    const [name = ''] = method.entry.names;
    const signature = (): Signature | undefined =>
      method.outward.bindings.find((each) => each.kind === 'function');
    const isInReach = own !== embedded || !method.hasPointerReceiver;
    const isReliable = isInReach && !isUnreliable(name, signature, resolver.envOf(method), resolver);
    return isExported(name) ? name + (isReliable ? '' : UNRELIABLE) : [];
  });
  return names.join(' ');
}

/** Any other type of another module has no label of its own. */
export function noteForeignMethods(body: Body, boxed: Type): void {
  const type = boxed.kind === 'pointer' ? boxed.element() : boxed;
  const methods = type.kind === 'named' && type.args.length > 0 ? foreignMethods(body, boxed) : undefined;
  if (type.kind === 'named' && methods !== undefined)
    body.writer.facts.foreign[typeKey(type.binding, type.env.declaration)] = methods;
}

/** A struct of ours decides where the operands lie in a dependency's struct that it holds. */
export function foreignOperands(body: Body, type: Type): FieldFact['operands'] {
  const { resolver } = body.expressions;
  if (type.kind !== 'named' && type.kind !== 'array') return undefined;
  const operands = Array.from(structsWithin([type], resolver)).flatMap((struct) => {
    const owner = resolver.packageOf(struct.env);
    if (owner.isStandard || !body.isOfOtherModule(struct.env.declaration)) return [];
    const words = struct.node.fields.filter((field) =>
      body.traits.holdsWords(resolver.resolve(field.type, struct.env)),
    );
    const files =
      words.length > 0 ? owner.filesOf(false).filter(({ text }) => text.includes('"sync/atomic"')) : [];
    return words
      .flatMap(({ names }) => names)
      .flatMap((name): [string, boolean][] => {
        const takenAfter = (call: string): boolean =>
          files.some(({ text }) => new RegExp(`${call}&[\\w.]+\\.${name.name}\\b`).test(text));
        return takenAfter('') ? [[fieldNode({ struct, name }), takenAfter('atomic\\.\\w+64\\(')]] : [];
      });
  });
  return operands.length > 0 ? operands : undefined;
}
