// The places that use a field, and those that make its struct.
import { Attached, remembered } from '../collections';
import type { Task } from '../reorder/reason';
import type { Assignment, Composite, Expr, Parsed, Selector } from '../syntax/ast';
import type { Declaration } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import type { Type } from '../types/type';
import type { Code, Search } from './search';

export interface FieldUse extends Code {
  /** The selector, or the key in a literal. */
  node: Expr;
  /**
   * A `write` stores into it or into a part of it. `address` lets other code do so. A use is `unclear` where the code
   * cannot be typed, and so may be of another field of that name.
   */
  kind: 'read' | 'write' | 'address' | 'unclear';
  /** What a write gives the whole field. */
  value?: Expr;
  literal?: Composite;
}

export interface FieldUses {
  uses: FieldUse[];
  /** No use was missed for a file that cannot be read. */
  isComplete: boolean;
}

export interface Wanted {
  withTests: boolean;
  /** Ends the search early. */
  isEnough?: (uses: readonly FieldUse[]) => boolean;
}

/** An unkeyed literal names no field, and is found by `makingsOf` alone. */
export function* usesOf(site: StructSite, field: string, search: Search, wanted: Wanted): Task<FieldUses> {
  const found: FieldUses = { uses: [], isComplete: true };
  for (const inTests of wanted.withTests ? [false, true] : [false]) {
    const { declarations, isComplete } = yield* search.mentions(field, site.declaration.file, {
      isMember: true,
      inTests,
    });
    found.isComplete &&= isComplete;
    for (const [done, declaration] of declarations.entries()) {
      found.uses.push(...usesIn(search.typed(declaration), site, field));
      if (wanted.isEnough?.(found.uses)) return found;
      yield { done, total: declarations.length };
    }
  }
  return found;
}

function usesIn(code: Code, site: StructSite, field: string): FieldUse[] {
  const { declaration, env, sizer } = code;
  const { nodes, problem } = declaration.parsed;
  if (problem) return [{ ...code, node: { kind: 'bad', start: 0, end: 1 }, kind: 'unclear' }];
  return nodes.flatMap((node): FieldUse[] => {
    if (node.kind === 'composite') {
      const element = node.elements.find(({ key }) => key?.kind === 'name' && key.name === field);
      const type = element && sizer.expressions.indirect(sizer.expressions.typeOf(node, env));
      if (!element?.key || !type) return [];
      const member = type.kind === 'struct' ? sizer.expressions.members.find(type, field, env) : type;
      const isOurs = member.kind === 'field' && member.path.at(-1)?.struct.node === site.node;
      if (isOurs) return [{ ...code, node: element.key, kind: 'write', value: element.value, literal: node }];
      return isUnclear(type) ? [{ ...code, node: element.key, kind: 'unclear' }] : [];
    }
    const member = node.kind === 'selector' && node.name === field && sizer.expressions.memberOf(node, env);
    if (!member) return [];
    if (member.kind === 'unknown') return isUnclear(member) ? [{ ...code, node, kind: 'unclear' }] : [];
    const isOurs = member.kind === 'field' && member.path.at(-1)?.struct.node === site.node;
    return isOurs ? [{ ...code, node, ...manner(node, code) }] : [];
  });
}

/** A package that cannot be read does not import ours. */
function isUnclear(type: Type): boolean {
  return type.kind === 'unknown' && type.importPath === undefined;
}

function manner(
  node: Selector,
  { declaration, env, sizer: { expressions } }: Code,
): Pick<FieldUse, 'kind' | 'value'> {
  const coreOf = (expr: Expr): Type['kind'] => expressions.members.core(expressions.typeOf(expr, env)).kind;
  // The outermost operand that still lies within the field's own bytes.
  let part: Expr = node;
  for (let outer = parentOf(part, declaration); outer; outer = parentOf(part, declaration)) {
    if (outer.kind === 'unary' && outer.operator === '&') return { kind: 'address' };
    if (outer.kind === 'slicing' && coreOf(part) === 'array') return { kind: 'address' };
    const member =
      outer.kind === 'selector' && coreOf(part) !== 'pointer' && expressions.memberOf(outer, env);
    if (member && member.kind === 'method' && member.type.env.declaration.hasPointerReceiver)
      return { kind: 'address' };
    const isInside = member
      ? member.kind === 'field' && member.path.every(({ isIndirect }) => !isIndirect)
      : outer.kind === 'index' && outer.operand === part && coreOf(part) === 'array';
    if (!isInside) break;
    part = outer;
  }
  const { source } = assignmentTo(part, declaration) ?? {};
  if (!source) return { kind: operatorAfter(part, declaration) ? 'write' : 'read' };
  const isWhole = part === node && source.part === 'whole' && !operatorAfter(part, declaration);
  return { kind: 'write', value: isWhole ? source.expr : undefined };
}

export function assignmentTo(target: Expr, { parsed }: Declaration): Assignment | undefined {
  return parsed.assignments.find((each) => each.target === target && !each.isSend);
}

/** The `++`, `--` or `+=` and the like that changes an operand. */
export function operatorAfter({ end }: Expr, { text }: Declaration): string | undefined {
  return /^[\s)]*(\+\+|--|(?:[-+*/%&|^]|<<|>>|&\^)=)/.exec(text.slice(end, end + 40))?.[1];
}

const parents = new Attached<Parsed, Map<Expr, Expr>>();

/** Gives nothing for an expression that stands in a statement. */
export function parentOf(expr: Expr, { parsed }: Declaration): Expr | undefined {
  return remembered(
    parents,
    parsed,
    ({ nodes }) => new Map(nodes.flatMap((node) => partsOf(node).map((part) => [part, node]))),
  ).get(expr);
}

function partsOf(node: Expr): Expr[] {
  switch (node.kind) {
    case 'call':
      return [node.callee, ...node.args];
    case 'index':
      return [node.operand, ...node.args];
    case 'binary':
      return [node.left, node.right];
    case 'composite':
      return [
        ...(node.type ? [node.type] : []),
        ...node.elements.flatMap(({ key, value }) => (key ? [key, value] : value)),
      ];
    case 'map':
      return [node.key, node.element];
    default:
      return 'operand' in node ? [node.operand] : 'element' in node ? [node.element] : [];
  }
}

/** The declarations outside tests that have the struct's name. */
export function* namingIt({ node, declaration }: StructSite, search: Search): Task<Declaration[]> {
  return (yield* search.mentions(node.name, declaration.file, { inTests: false })).declarations;
}

/** A literal of a struct, or a `new` of it. */
export interface Making extends Code {
  node: Expr;
}

/** Those that spell the struct's name, outside tests. */
export function* makingsOf(site: StructSite, search: Search): Task<Making[]> {
  const { name } = site.node;
  const makings: Making[] = [];
  if (!site.node.binding) return makings;
  const spelled = new RegExp(`(?<!\\w)${name}(\\[.*\\])?[{)]`);
  for (const declaration of yield* namingIt(site, search)) {
    if (!spelled.test(declaration.text.slice(declaration.entry.bodyStart - declaration.entry.start)))
      continue;
    const code = search.typed(declaration);
    const { expressions } = code.sizer;
    for (const node of declaration.parsed.nodes) {
      const isNew = node.kind === 'call' && node.callee.kind === 'name' && node.callee.name === 'new';
      const type =
        isNew || node.kind === 'composite'
          ? expressions.indirect(expressions.typeOf(node, code.env))
          : undefined;
      if (type?.kind === 'struct' && type.node === site.node) makings.push({ ...code, node });
    }
    yield;
  }
  return makings;
}

/** A slice, array, map or channel that has the struct by value, or with `pointed` also pointers to it. */
export function* elementUse(
  site: StructSite,
  search: Search,
  as: 'any' | 'pointed' | 'slice' = 'any',
): Task<(Code & { node: Expr }) | undefined> {
  const { name } = site.node;
  if (!site.node.binding) return undefined;
  const spelled = new RegExp(
    `(\\]|chan(<-)? |map\\[)${as === 'pointed' ? '\\*?' : ''}(\\w+\\.)?${name}(?!\\w)`,
  );
  for (const declaration of yield* namingIt(site, search)) {
    if (!spelled.test(declaration.text)) continue;
    const code = search.typed(declaration);
    const { resolver, expressions } = code.sizer;
    const isOurs = (part: Expr): boolean => {
      const written = resolver.resolve(part, code.env);
      const type = as === 'pointed' ? expressions.indirect(written) : resolver.underlying(written);
      return type.kind === 'struct' && type.node === site.node;
    };
    const node = declaration.parsed.nodes.find(
      (each) => 'element' in each && (as !== 'slice' || each.kind === as) && partsOf(each).some(isOurs),
    );
    if (node) return { ...code, node };
    yield;
  }
  return undefined;
}
