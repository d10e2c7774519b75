// Unkeyed literals of the subjects: each gets keys, or pins its struct.
import type { Composite, Expr, StructType, TypeBinding } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import type { Resolver } from '../../types/resolver';
import { whyNotEditable } from '../own-reasons';
import { type Cause, pinned, placeIn } from '../reason';
import type { SearchState } from './search-state';
import type { Values } from './values';

function cannotKey(why: string): Cause {
  return pinned('unkeyed-literal', `an unkeyed literal cannot be given keys: ${why}`);
}

export function fieldNames(struct: StructType): string[] {
  return struct.fields.flatMap((field) => field.names.map(({ name }) => name));
}

export function readLiterals({ env, expressions }: Values, state: SearchState): void {
  const { declaration } = env;
  for (const literal of declaration.parsed.nodes) {
    if (literal.kind !== 'composite' || literal.elements.every(({ key }) => key)) continue;
    const type = expressions.indirect(expressions.typeOf(literal, env));
    const written = outermost(literal).type;
    if (!written) continue;
    const { structs, differsByTarget } = structsNamedBy(written, declaration, expressions.resolver);
    const alike = [...structs].filter((struct) => fieldNames(struct).length === literal.elements.length);
    if (type.kind === 'unknown' && type.importPath === undefined) {
      const text = declaration.text.slice(written.start, written.end);
      for (const node of state.subjects.keys()) {
        if (node.binding && text.split(/[^\p{L}\p{N}_]+/u).includes(node.name))
          state.hold(node, cannotKey(type.reason), declaration, literal);
      }
    } else if (differsByTarget !== 'no') {
      const keys = type.kind === 'struct' ? fieldNames(type.node).join() : undefined;
      const agree =
        differsByTarget === 'in-detail' && alike.every((struct) => fieldNames(struct).join() === keys);
      for (const struct of alike) {
        if (agree) addLiteral(literal, struct, declaration, state);
        else if (type.kind === 'struct' || differsByTarget === 'in-kind')
          state.hold(struct, cannotKey('its type differs between targets'), declaration, literal);
      }
      if (type.kind === 'struct' && !alike.includes(type.node))
        addLiteral(literal, type.node, declaration, state);
    } else if (type.kind === 'struct') {
      addLiteral(literal, type.node, declaration, state);
    }
  }
}

function outermost(literal: Composite): Composite {
  return literal.parent ? outermost(literal.parent.literal) : literal;
}

/** The structs that a literal of this type, or one nested in it without a type, may be on any target. */
function structsNamedBy(
  written: Expr,
  where: Declaration,
  resolver: Resolver,
): { structs: Set<StructType>; differsByTarget: 'no' | 'in-detail' | 'in-kind' } {
  const found: ReturnType<typeof structsNamedBy> = { structs: new Set(), differsByTarget: 'no' };
  const seen = new Set<TypeBinding>();
  const queue = [{ expr: written, declaration: where }];
  for (const { expr, declaration } of queue) {
    if (expr.kind === 'struct') found.structs.add(expr);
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
export function partsOf(type: Expr): Expr[] {
  if (type.kind === 'index') return [type.operand, ...type.args];
  if (type.kind === 'map') return [type.key, type.element];
  return type.kind === 'unary' ? [type.operand] : 'element' in type ? [type.element] : [];
}

/**
 * Before: T{1, 2}    After: T{a: 1, b: 2}
 */
function addLiteral(
  literal: Composite,
  struct: StructType,
  declaration: Declaration,
  state: SearchState,
): void {
  const subject = state.subjects.get(struct);
  if (!subject) return;
  const { file } = declaration;
  const names = fieldNames(struct);
  const origin = whyNotEditable(file, state.sizerFor(file).resolver.loader.modules);
  const obstacle =
    (origin && `its file is ${origin}`) ??
    (names.includes('_') ? 'a blank field has no name' : undefined) ??
    (names.length !== literal.elements.length || literal.elements.some(({ key }) => key)
      ? 'it does not match the fields'
      : undefined) ??
    (file.hasSyntaxError ? 'its file has a syntax error' : undefined);
  if (obstacle) return state.hold(struct, cannotKey(obstacle), declaration, literal);
  const keys = literal.elements.map(({ start }, index) => ({
    ...declaration.spanOf({ start, end: start }),
    text: `${names[index]}: `,
  }));
  subject.literals.push({ file, place: placeIn(file, declaration.spanOf(literal)), keys });
}
