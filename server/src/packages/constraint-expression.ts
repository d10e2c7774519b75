// The expression of a `//go:build` line.
import { MAX_NESTING } from '../syntax/limits';

export type Constraint =
  { tag: string } | { not: Constraint } | { all: Constraint[] } | { any: Constraint[] };

/** Gives nothing where the expression is malformed. */
export function parseConstraint(text: string): Constraint | undefined {
  const tokens = text.match(/&&|\|\||[\p{L}\p{N}_.]+|\S/gu) ?? [];
  let at = 0;
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const list = (separator: string, item: () => Constraint | undefined): Constraint[] | undefined => {
    const items: Constraint[] = [];
    do {
      const next = item();
      if (!next) return undefined;
      items.push(next);
    } while (accept(separator));
    return items;
  };
  const either = (depth: number): Constraint | undefined => {
    const any = list('||', () => {
      const all = list('&&', () => negatable(depth));
      return all && { all };
    });
    return any && { any };
  };
  const negatable = (depth: number): Constraint | undefined => {
    const isNegated = accept('!');
    const operand = atom(depth);
    return operand && isNegated ? { not: operand } : operand;
  };
  const atom = (depth: number): Constraint | undefined => {
    if (accept('(')) {
      const inner = depth < MAX_NESTING ? either(depth + 1) : undefined;
      return accept(')') ? inner : undefined;
    }
    const tag = tokens[at++] ?? '';
    return /^[\p{L}\p{N}_.]+$/u.test(tag) ? { tag } : undefined;
  };
  const constraint = either(0);
  return at === tokens.length ? constraint : undefined;
}

export function holds(constraint: Constraint, isSet: (tag: string) => boolean): boolean {
  if ('tag' in constraint) return isSet(constraint.tag);
  if ('not' in constraint) return !holds(constraint.not, isSet);
  if ('all' in constraint) return constraint.all.every((part) => holds(part, isSet));
  return constraint.any.some((part) => holds(part, isSet));
}

export function tagsIn(constraint: Constraint): string[] {
  if ('tag' in constraint) return [constraint.tag];
  if ('not' in constraint) return tagsIn(constraint.not);
  return ('all' in constraint ? constraint.all : constraint.any).flatMap(tagsIn);
}
