// The places where a field gets an empty map as its struct is made.
import { isTestFile } from '../../../packages/build-constraints';
import type { Expr, Name } from '../../../syntax/ast';
import { scanBrackets } from '../../../syntax/scanner';
import { type FieldUse, parentOf } from '../../field-uses';
import type { Code } from '../../search';
import { builtinCalled } from './forms';

export interface Make {
  /** The key in the struct's literal, or the target of the assignment. */
  use: FieldUse;
  value: Expr;
  hint?: Expr;
  /** The struct's literal or `new`, or the type of its variable. */
  origin: Expr;
}

export function makesAmong(uses: readonly FieldUse[]): Make[] {
  return uses.flatMap((use) => {
    const { value, literal, declaration } = use;
    if (!value || isTestFile(declaration.file.path) || !isEmptyMap(value, use)) return [];
    const hint = value.kind === 'call' ? value.args[1] : undefined;
    const origin = literal ?? newStructOf(use);
    return origin ? [{ use, value, hint, origin }] : [];
  });
}

export function isEmptyMap(value: Expr, code: Code): boolean {
  const isEmpty =
    value.kind === 'composite' ? value.elements.length === 0 : builtinCalled(value, code) === 'make';
  const { expressions } = code.sizer;
  return isEmpty && expressions.members.core(expressions.typeOf(value, code.env)).kind === 'map';
}

/** In `x.f = make(...)`, what makes x: in the same block, and only other fields were touched since. */
function newStructOf(use: FieldUse): Expr | undefined {
  const { node, declaration, sizer, env } = use;
  const { text, parsed } = declaration;
  if (node.kind !== 'selector' || node.operand.kind !== 'name' || /\bgoto\b/.test(text)) return undefined;
  const { binding } = node.operand;
  if (binding?.kind !== 'var' || binding.role !== 'local') return undefined;
  const isOwnField = (expr: Expr | undefined): boolean => {
    const member = expr?.kind === 'selector' ? sizer.expressions.memberOf(expr, env) : undefined;
    return member?.kind === 'field' && member.path.length === 1;
  };
  const origin = binding.source ? binding.source.expr : binding.type;
  if (!origin || !isOwnField(node)) return undefined;
  const made = origin.kind === 'unary' && origin.operator === '&' ? origin.operand : origin;
  const isNew = !binding.source
    ? sizer.resolver.underlying(sizer.resolver.resolve(origin, env)).kind === 'struct'
    : binding.source.part === 'whole' &&
      (made.kind === 'composite'
        ? made.elements.every(({ key }) => key?.kind === 'name' && key.name !== node.name)
        : made.kind === 'call' &&
          builtinCalled(made, use) === 'new' &&
          made.args.every((arg) => sizer.resolver.denotesType(arg, env)));
  const isOfOtherField = (mention: Name): boolean => {
    const parent = parentOf(mention, declaration);
    return parent?.kind === 'selector' && parent.name !== node.name && isOwnField(parent);
  };
  const between = `{${text.slice(origin.end, node.start)}}`;
  const isUntouched =
    scanBrackets(between, 0, between.length).balanced &&
    parsed.nodes.every(
      (each) =>
        each.kind !== 'name' || each.binding !== binding || each.start >= node.start || isOfOtherField(each),
    );
  return isNew && isUntouched ? made : undefined;
}

export function textOf({ use, value }: Make): string {
  return use.declaration.text.slice(value.start, value.end);
}
