// The short list: the uses of a map field that work on nil as on an empty map, or that can be given a guard.
import type { Hop } from '../../../reorder/reason';
import type { Expr, Index } from '../../../syntax/ast';
import { skipBlank } from '../../../syntax/scanner';
import { assignmentTo, type FieldUse, parentOf } from '../../field-uses';
import { type Code, hopAt } from '../../search';

/** The name of the predeclared function that an expression calls. */
export function builtinCalled(expr: Expr, { sizer, env }: Code): string | undefined {
  const entity = expr.kind === 'call' ? sizer.resolver.names.entityOf(expr.callee, env) : undefined;
  return entity?.kind === 'builtin' && entity.importPath === '' ? entity.name : undefined;
}

/** Of a value that is known to be a map. Nothing else has it, and it is not nil. */
export function isFresh(value: Expr, code: Code): boolean {
  return value.kind === 'composite' || builtinCalled(value, code) === 'make';
}

function indexOf({ node, declaration }: FieldUse): Index | undefined {
  const parent = parentOf(node, declaration);
  return parent?.kind === 'index' && parent.operand === node ? parent : undefined;
}

/** It stores an element. `x.f[a][b] = v` and `x.f[a].n = v` only read one. */
export function isWrite(use: FieldUse): boolean {
  const index = indexOf(use);
  if (!index) return false;
  const { text } = use.declaration;
  let next = skipBlank(text, index.end);
  while (text[next] === ')') next = skipBlank(text, next + 1);
  return /^(\+\+|--)/.test(text.slice(next, next + 2)) || assignmentTo(index, use.declaration) !== undefined;
}

/** Gives nothing for a use on the list. */
export function otherUse(use: FieldUse, name: string): Hop | undefined {
  const problem = problemOf(use, name);
  return problem === undefined ? undefined : hopAt(use.declaration, use.node, problem);
}

function problemOf(use: FieldUse, name: string): string | undefined {
  const { kind, node, value, declaration } = use;
  if (kind === 'unclear') return `code that is not understood may use ${name}`;
  if (kind === 'address') return `the address of ${name} is taken`;
  if (kind === 'write')
    return value && isFresh(value, use) ? undefined : `${name} is given something other than a new map`;
  if (indexOf(use)) return undefined;
  const parent = parentOf(node, declaration);
  const before = ({ start }: Expr): string => declaration.text.slice(0, start);
  if (!parent) return /\brange[ \t(]+$/.test(before(node)) ? undefined : `${name} is handed on`;
  if (parent.kind === 'binary') return `${name} is compared with nil`;
  const isOperand = parent.kind === 'call' && parent.args[0] === node;
  if (!isOperand || !/^(len|delete|clear)$/.test(builtinCalled(parent, use) ?? ''))
    return `${name} is handed on`;
  // Their arguments are evaluated at once, when the map may not be there yet.
  const isLate = /\b(defer|go)(\s|\/\*.*?\*\/|\/\/.*)+$/.test(before(parent));
  return isLate ? `${name} is kept for a later call` : undefined;
}
