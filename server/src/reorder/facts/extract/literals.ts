// Unkeyed literals: each gets keys when its struct is reordered, or pins it.
import { gather } from '../../../collections';
import type { Composite, Expr, StructType, TypeBinding } from '../../../syntax/ast';
import type { Declaration } from '../../../syntax/source-file';
import { wordsIn } from '../../../syntax/words';
import type { Resolver } from '../../../types/resolver';
import type { Struct } from '../../../types/type';
import { cannotKey } from '../exposures';
import type { Facts } from '../facts';
import { keyOfStruct } from '../keys';
import type { Body } from './body';

const DIFFERS = 'its type differs between targets';

function fieldNames({ node }: Struct): string[] {
  return gather(node.fields, (field) => field.names.map(({ name }) => name));
}

export function readUnkeyed(body: Body, literal: Composite): void {
  const { expressions, declaration, writer } = body;
  const written = outermost(literal).type;
  if (!written || literal.elements.every(({ key }) => key)) return;
  const type = expressions.indirect(body.typeOf(literal));
  const at = body.at(literal);
  const hold = (struct: Struct, why: string): void => writer.hold(struct, cannotKey(why), at);
  for (const struct of structsAllowedBy(body, written)) hold(struct, 'its type is one of several');
  if (type.kind === 'unknown' && type.importPath === undefined) {
    const words = wordsIn(declaration.text.slice(written.start, written.end));
    return void writer.facts.unread.push({ words, cause: cannotKey(type.reason), at });
  }
  /** Before: T{1, 2}    After: T{a: 1, b: 2} */
  const giveKeys = (struct: Struct): void => {
    expressions.members.dependOn(struct, '*');
    const names = fieldNames(struct);
    if (names.includes('_')) return hold(struct, 'a blank field has no name');
    if (names.length !== literal.elements.length || literal.elements.some(({ key }) => key))
      return hold(struct, 'it does not match the fields');
    const starts = literal.elements.map(({ start }) => declaration.entry.start + start);
    writer.facts.literals.push({ struct: keyOfStruct(struct), at, names, starts });
  };

  const { structs, differsByTarget } = structsNamedBy(written, declaration, expressions.resolver);
  const variants = differsByTarget === 'no' ? [] : [...structs.values()];
  for (const struct of variants) expressions.members.dependOn(struct, '*');
  const alike = variants.filter((struct) => fieldNames(struct).length === literal.elements.length);
  const keys = type.kind === 'struct' ? fieldNames(type).join() : undefined;
  const agree =
    differsByTarget === 'in-detail' && alike.every((struct) => fieldNames(struct).join() === keys);
  for (const struct of alike) {
    if (agree) giveKeys(struct);
    else if (type.kind === 'struct' || differsByTarget === 'in-kind') hold(struct, DIFFERS);
  }
  if (type.kind === 'struct' && !alike.some(({ node }) => node === type.node)) giveKeys(type);
}

/** One literal cannot have the keys of two structs. */
export function holdDisputed(facts: Facts): void {
  const disputed = facts.literals.filter(({ at, names }) =>
    facts.literals.some((other) => other.at === at && other.names.join() !== names.join()),
  );
  for (const { struct, at } of disputed) facts.holds.push({ struct, cause: cannotKey(DIFFERS), at });
}

/** The structs that a literal of a type parameter may be of, or hold literals of, where its constraint lists several types. */
function structsAllowedBy({ expressions: { members, resolver }, env }: Body, written: Expr): Struct[] {
  const param = resolver.resolve(written, env);
  const cores = new Set(
    param.kind === 'typeParam'
      ? members.termsOf(param.binding, param.env).map((term) => members.core(term))
      : [],
  );
  if (cores.size < 2) return [];
  for (const core of cores) {
    if ('element' in core) cores.add(members.core(core.element()));
    if (core.kind === 'map') cores.add(members.core(core.key()));
  }
  return [...cores].filter((core) => core.kind === 'struct');
}

function outermost(literal: Composite): Composite {
  return literal.parent ? outermost(literal.parent.literal) : literal;
}

/** The structs that a literal of this type, or one nested in it without a type, may be on any target. */
function structsNamedBy(
  written: Expr,
  where: Declaration,
  resolver: Resolver,
): { structs: Map<StructType, Struct>; differsByTarget: 'no' | 'in-detail' | 'in-kind' } {
  const found: ReturnType<typeof structsNamedBy> = { structs: new Map(), differsByTarget: 'no' };
  const seen = new Set<TypeBinding>();
  const queue = [{ expr: written, declaration: where }];
  for (const { expr, declaration } of queue) {
    if (expr.kind === 'struct')
      found.structs.set(expr, { kind: 'struct', node: expr, env: resolver.envOf(declaration) });
    queue.push(...partsOf(expr).map((part) => ({ expr: part, declaration })));
    const entity = resolver.names.entityOf(expr, resolver.envOf(declaration));
    if (entity?.kind !== 'declared' || entity.binding.kind !== 'type' || seen.has(entity.binding)) continue;
    seen.add(entity.binding);
    queue.push({ expr: entity.binding.type, declaration: entity.declaration });
    for (const variant of entity.variants) {
      const [binding] = variant.parsed.bindings;
      if (binding?.kind !== 'type') continue;
      queue.push({ expr: binding.type, declaration: variant });
      if (binding.type.kind !== entity.binding.type.kind) found.differsByTarget = 'in-kind';
      else if (found.differsByTarget === 'no') found.differsByTarget = 'in-detail';
    }
  }
  return found;
}

/** The types that a type is written with, short of the fields of a struct. */
function partsOf(type: Expr): Expr[] {
  if (type.kind === 'index') return [type.operand, ...type.args];
  if (type.kind === 'map') return [type.key, type.element];
  return type.kind === 'unary' ? [type.operand] : 'element' in type ? [type.element] : [];
}
