// The types and methods that a declaration declares, and what its tags and directives say of them.
import { addNew } from '../../../collections';
import { hasConstraint, isTestFile } from '../../../packages/build-constraints';
import type { Expr, Signature, StructType } from '../../../syntax/ast';
import { isExported } from '../../../types/names';
import type { Func, Struct, Type } from '../../../types/type';
import { PUBLIC, unsure } from '../../reason';
import type { ExposureName } from '../exposures';
import { type At, NONE } from '../facts';
import { declarationKey, keyIn, keyOfStruct, typeKey } from '../keys';
import { exposuresOfTag } from '../tags';
import type { Body } from './body';
import { foreignMethods, foreignOperands } from './foreign-types';
import { isUnreliable } from './overrides';

const CASE_TWINS = unsure(
  'field-case',
  'two of its fields differ only in case, and a decoder fills the first',
);
const MATCHED = unsure(
  'same-fields',
  'it is spelled out in a method or an assertion, which another type has to match',
);
const BEFORE_ASSERTED = /(\.\(|\bcase\b[^:\n]*)[\s*[\]]*$/;

export function readDeclaredTypes(body: Body): void {
  const { writer, declaration, env, expressions } = body;
  const { resolver } = expressions;
  const { file } = declaration;
  const { bindings, structs } = declaration.parsed;
  const types = new Set(bindings.filter((binding) => binding.kind === 'type'));
  const literalTypes: Expr[] = [];
  const signatures: Signature[] = bindings.filter((binding) => binding.kind === 'function');
  for (const node of body.landmarks) {
    if (node.kind === 'name' && node.binding?.kind === 'type') types.add(node.binding);
    if (node.kind === 'composite' && node.type && declaration.entry.keyword === 'func')
      literalTypes.push(node.type);
    if (node.kind === 'func') signatures.push(node);
    if (node.kind !== 'slice' && node.kind !== 'array') continue;
    const isAnsweredFor =
      node.kind === 'array' &&
      ((node.length && 'text' in node.length && Number(node.length.text) < 2) ||
        structs.some(({ fields }) => fields.some(({ type }) => type === node)));
    noteRepeated(body, resolver.resolve(node, env), isAnsweredFor ? 0 : body.at(node));
  }
  for (const last of signatures.map(({ params }) => params.at(-1)))
    if (last?.isVariadic && last.type)
      noteRepeated(body, expressions.typeOfVariable(last, env), body.at(last.type));
  for (const binding of types)
    writer.facts.types.push({
      key: typeKey(binding, declaration),
      definition: writer.term(resolver.definitionOf({ binding, env })),
      isImportable: (!binding.isLocal && isExported(binding.name) && isImportable(body)) || undefined,
    });
  for (const node of structs) {
    const isPrivate = literalTypes.some(({ start, end }) => start <= node.start && node.end <= end);
    readStruct(body, node, isPrivate);
  }
  const [func] = bindings;
  if (func?.kind !== 'function' || !func.receiver) return;
  const method: Func = { kind: 'func', signature: func, env, typeParams: [] };
  writer.facts.methods.push({
    owner: keyIn(declaration, declaration.entry.receiver ?? ''),
    name: func.name,
    isOnPointer: declaration.hasPointerReceiver,
    signature: isExported(func.name) ? writer.term(method) : NONE,
    isOwnOnly: body.isOwnOnly(func.name, method) || undefined,
    isUnreliable: isUnreliable(func.name, () => func, env, resolver) || undefined,
    isOptional: isTestFile(file.path) || hasConstraint(file) || undefined,
  });
}

/** Rule 9: whether another module can import the declaration's package. */
function isImportable({ expressions: { resolver }, env, declaration: { file } }: Body): boolean {
  const owner = resolver.packageOf(env);
  return owner.isImportable && !isTestFile(file.path) && owner.importPath !== 'command-line-arguments';
}

/** Notes the element of a slice or an array, whose size decides where the next one lies. */
export function noteRepeated({ writer, expressions }: Body, list: Type, at: At): void {
  const core = expressions.resolver.underlying(list);
  if (core.kind !== 'slice' && core.kind !== 'array') return;
  const { kind } = expressions.resolver.underlying(core.element());
  if (kind !== 'struct' && kind !== 'array' && kind !== 'typeParam') return;
  const element = writer.term(core.element());
  if (!writer.facts.repeated.some((known) => known.element === element && (known.at > 0 || at === 0)))
    writer.facts.repeated.push({ element, at });
}

function readStruct(body: Body, node: StructType, isPrivate: boolean): void {
  const { writer, declaration, env, expressions } = body;
  const struct: Struct = { kind: 'struct', node, env };
  const seen = new Set<ExposureName>();
  const fields = node.fields.flatMap((field) => {
    const { names, tag, isEmbedded } = field;
    const type = expressions.resolver.resolve(field.type, env);
    const marks = body.traits.standardName(type) === 'structs.HostLayout' ? (['hostLayout'] as const) : [];
    for (const exposure of [...marks, ...exposuresOfTag(tag)])
      if (addNew(seen, exposure)) writer.use(exposure, writer.typeLabel(struct, 0), body.at(field));
    return names.map((name) => ({
      name: name.name,
      type: writer.term(type),
      at: body.at(name),
      tag,
      isEmbedded: isEmbedded || undefined,
      isOfInstance: body.traits.isOfInstance({ struct, field }) || undefined,
      methods: isEmbedded ? foreignMethods(body, type) : undefined,
      operands: foreignOperands(body, type),
    }));
  });
  const at = body.at(node.binding ?? { start: node.start, end: node.openBrace });
  const exported = fields
    .filter(({ name, tag }) => isExported(name) && !tag)
    .map(({ name }) => name.toLowerCase());
  if (new Set(exported).size < exported.length) writer.hold(struct, CASE_TWINS, at);
  const { receiver, bodyStart } = declaration.entry;
  const isInMethod = receiver !== undefined && declaration.spanOf(node).start < bodyStart;
  const isAnonymous = !node.binding || node.binding.isAlias || undefined;
  if (
    isInMethod ||
    (isAnonymous && BEFORE_ASSERTED.test(declaration.text.slice(Math.max(0, node.start - 200), node.start)))
  )
    writer.hold(struct, MATCHED, at);
  // Another module can spell the same type, or write a literal of it.
  const isInApi =
    declaration.entry.names.some(isExported) &&
    (declaration.entry.keyword !== 'func' || declaration.spanOf(node).start < bodyStart);
  if (!node.binding && isInApi && fields.every(({ name }) => isExported(name)) && isImportable(body))
    writer.hold(struct, PUBLIC, at);
  const privateTo = isPrivate ? declarationKey(declaration) : undefined;
  writer.facts.structs.push({
    key: keyOfStruct(struct),
    name: node.name,
    at,
    fields,
    isAnonymous,
    privateTo,
  });
}

/** For a declaration that assembly, C or the linker reach behind the type system's back. */
export function exposeDeclared(body: Body, exposure: ExposureName): void {
  const { writer, declaration, env, expressions } = body;
  const name = declaration.entry.names[0] ?? '';
  const start = Math.max(0, declaration.text.indexOf(name));
  const at = body.at({ start, end: start + name.length });
  for (const binding of declaration.parsed.bindings) {
    const variables =
      binding.kind === 'function' ? [binding.receiver ?? [], binding.params, binding.results].flat() : [];
    for (const variable of binding.kind === 'var' ? [binding] : variables) {
      const type = expressions.typeOfVariable(variable, env);
      const given = body.traits.isOpen(type) ? [writer.node(body.names.get(variable))] : [];
      writer.use(exposure, [...writer.typeLabel(type, at), ...given], at);
      if (variable.role === 'parameter') writer.flow('copy', given, writer.outside, at);
      for (const node of given) writer.flow('copy', [writer.outside], node);
    }
    if (binding.kind === 'type')
      writer.use(exposure, writer.typeLabel(expressions.resolver.definitionOf({ binding, env }), at), at);
  }
}
