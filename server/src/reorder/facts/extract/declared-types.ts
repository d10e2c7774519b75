// The types and methods that a declaration declares, and what its tags and directives say of them.
import { addNew } from '../../../collections';
import { hasConstraint, isTestFile } from '../../../packages/build-constraints';
import type { Expr, Signature, StructType, TypeBinding } from '../../../syntax/ast';
import type { Declaration } from '../../../syntax/source-file';
import { isExported } from '../../../types/names';
import type { Resolver } from '../../../types/resolver';
import type { Type } from '../../../types/type';
import { unsure } from '../../reason';
import type { ExposureName } from '../exposures';
import { type At, type MethodFact, NONE } from '../facts';
import { declarationKey, keyIn, nodeName, structKey, typeKey } from '../keys';
import { exposuresOfTags, marksArguments } from '../tags';
import { knownPathOf } from './known-declarations';
import { targetsOfIs } from './errors';
import { namesakeOf } from './overrides';
import type { Values } from './values';

const CASE_TWINS = unsure(
  'field-case',
  'two of its fields differ only in case, and a decoder fills the first',
);

const IN_SIGNATURE = unsure(
  'same-fields',
  'it is spelled out in a method, which an interface may have to match',
);

export function readDeclaredTypes(values: Values): void {
  const {
    writer,
    declaration,
    env,
    expressions: { resolver },
  } = values;
  const { bindings, structs } = declaration.parsed;
  const types = new Set(bindings.filter((binding) => binding.kind === 'type'));
  const literalTypes: Expr[] = [];
  const signatures: Signature[] = bindings.filter((binding) => binding.kind === 'function');
  for (const node of values.landmarks) {
    if (node.kind === 'name' && node.binding?.kind === 'type') types.add(node.binding);
    if (node.kind === 'composite' && node.type && declaration.entry.keyword === 'func')
      literalTypes.push(node.type);
    if (node.kind === 'func') signatures.push(node);
    if (node.kind !== 'slice' && node.kind !== 'array') continue;
    const isAnsweredFor =
      node.kind === 'array' &&
      ((node.length && 'text' in node.length && Number(node.length.text) < 2) ||
        structs.some(({ fields }) => fields.some(({ type }) => type === node)));
    noteRepeated(values, resolver.resolve(node, env), isAnsweredFor ? 0 : values.at(node));
  }
  for (const { params } of signatures) {
    const last = params.at(-1);
    if (last?.isVariadic && last.type)
      noteRepeated(values, values.expressions.typeOfVariable(last, env), values.at(last.type));
  }
  for (const binding of types) readType(values, binding);
  for (const struct of structs)
    readStruct(
      values,
      struct,
      literalTypes.some(({ start, end }) => start <= struct.start && struct.end <= end),
    );
  const [func] = bindings;
  if (func?.kind !== 'function' || !func.receiver) return;
  if (func.name === 'Is' && func.params.length === 1)
    writer.flow('copy', [targetsOfIs(values)], writer.node(nodeName(declarationKey(declaration), 'p0')));
  const signature = isExported(func.name)
    ? writer.term({ kind: 'func', signature: func, env, typeParams: [] })
    : NONE;
  writer.facts.methods.push({ ...methodOf(declaration, resolver), signature });
}

/** Notes the element of a slice or an array, whose size decides where the next one lies. */
export function noteRepeated({ writer, expressions }: Values, list: Type, at: At): void {
  const core = expressions.resolver.underlying(list);
  if (core.kind !== 'slice' && core.kind !== 'array') return;
  const { kind } = expressions.resolver.underlying(core.element());
  if (kind !== 'struct' && kind !== 'array' && kind !== 'typeParam') return;
  const element = writer.term(core.element());
  if (!writer.facts.repeated.some((known) => known.element === element && (known.at > 0 || at === 0)))
    writer.facts.repeated.push({ element, at });
}

export function methodOf(declaration: Declaration, resolver: Resolver): MethodFact {
  const { entry, file, hasPointerReceiver } = declaration;
  const [name = ''] = entry.names;
  const func = (): Signature | undefined =>
    declaration.outward.bindings.find((binding) => binding.kind === 'function');
  return {
    owner: keyIn(declaration, entry.receiver ?? ''),
    name,
    isOnPointer: hasPointerReceiver,
    signature: NONE,
    namesake: namesakeOf(name, func, resolver.envOf(declaration), resolver),
    isOptional: isTestFile(file.path) || hasConstraint(file) || undefined,
  };
}

function readType({ writer, env, expressions: { resolver } }: Values, binding: TypeBinding): void {
  const { importPath, isStandard } = resolver.packageOf(env);
  writer.facts.types.push({
    key: typeKey(binding, env.declaration),
    definition: writer.term(resolver.definitionOf({ binding, env })),
    library: isStandard ? importPath : knownPathOf(resolver.loader, env.declaration.file),
  });
}

function readStruct(values: Values, node: StructType, isPrivate: boolean): void {
  const {
    writer,
    declaration,
    env,
    expressions: { resolver },
  } = values;
  const seen = new Set<ExposureName>();
  const exposures = exposuresOfTags(node.fields.map(({ tag }) => tag));
  const fields = node.fields.flatMap((field, index) => {
    const { names, tag, isEmbedded } = field;
    const type = resolver.resolve(field.type, env);
    const marks = writer.traits.standardName(type) === 'structs.HostLayout' ? (['hostLayout'] as const) : [];
    if (marksArguments(tag)) writer.use('arguments', writer.typeToken(type, 0), values.at(field));
    for (const exposure of [...marks, ...(exposures[index] ?? [])])
      if (addNew(seen, exposure))
        writer.use(exposure, writer.typeToken({ kind: 'struct', node, env }, 0), values.at(field));
    return names.map((name) => ({
      name: name.name,
      type: writer.term(type),
      at: values.at(name),
      tag,
      isEmbedded: isEmbedded || undefined,
    }));
  });
  const exported = fields
    .filter(({ name, tag }) => isExported(name) && !tag)
    .map(({ name }) => name.toLowerCase());
  if (new Set(exported).size < exported.length)
    writer.facts.holds.push({
      struct: structKey(node, declaration),
      cause: CASE_TWINS,
      at: fields[0]?.at ?? 0,
    });
  const { receiver, bodyStart } = declaration.entry;
  if (receiver !== undefined && declaration.spanOf(node).start < bodyStart)
    writer.facts.holds.push({
      struct: structKey(node, declaration),
      cause: IN_SIGNATURE,
      at: fields[0]?.at ?? 0,
    });
  writer.facts.structs.push({
    key: structKey(node, declaration),
    name: node.name,
    at: values.at(node.binding ?? { start: node.start, end: node.openBrace }),
    fields,
    isAnonymous: !node.binding || node.binding.isAlias || undefined,
    privateTo: isPrivate ? declarationKey(declaration) : undefined,
  });
}

/** For a declaration that assembly, C or the linker reach behind the type system's back. */
export function exposeDeclared(values: Values, exposure: ExposureName): void {
  const { writer, declaration, env, expressions } = values;
  const name = declaration.entry.names[0] ?? '';
  const start = Math.max(0, declaration.text.indexOf(name));
  const at = values.at({ start, end: start + name.length });
  for (const binding of declaration.parsed.bindings) {
    const variables =
      binding.kind === 'function' ? [binding.receiver ?? [], binding.params, binding.results].flat() : [];
    for (const variable of binding.kind === 'var' ? [binding] : variables) {
      const type = expressions.typeOfVariable(variable, env);
      const given = writer.traits.isOpen(type) ? [writer.node(values.names.get(variable))] : [];
      writer.use(exposure, [...writer.typeToken(type, at), ...given], at);
    }
    if (binding.kind === 'type')
      writer.use(exposure, writer.typeToken(expressions.resolver.definitionOf({ binding, env }), at), at);
  }
}
