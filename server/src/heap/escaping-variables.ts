// A variable that escapes is allocated on the line that declares it, whichever line lets it out.
import { Attached, remembered } from '../collections';
import { roundUp } from '../layout/shape';
import type { Expr, Parsed, VarBinding } from '../syntax/ast';
import type { Span } from '../syntax/scanner';
import type { Sizer } from '../types/sizer';
import { type Env, isUnknown, type Type } from '../types/type';

/** A larger variable is never on the stack, and a closure copies no larger one. */
const LARGEST_ON_STACK = 128 * 2 ** 10;
const LARGEST_COPIED = 128;
/** In characters, and generous. */
const LONGEST_INLINED = 1000;

const variables = new Attached<Parsed, VarBinding[]>();
const parameters = new Attached<Env, Type[]>();

function declaredAt({ source, type }: VarBinding): number {
  return source?.expr.start ?? type?.start ?? -1;
}

/** The most that a function literal takes: its code's address, each variable that it uses, and a generic one's types. */
export function closureBytes({ start, end }: Span, env: Env, sizer: Sizer): number {
  const used = env.declaration.parsed.nodes.flatMap((node) =>
    node.kind === 'name' &&
    node.start >= start &&
    node.end <= end &&
    node.binding?.kind === 'var' &&
    declaredAt(node.binding) < start
      ? node.binding
      : [],
  );
  const sizes = Array.from(new Set(used), (variable) => {
    const shape = sizer.shapeOf(sizer.expressions.typeOfVariable(variable, env));
    return roundUp(Math.min(isUnknown(shape) ? Infinity : shape.size, LARGEST_COPIED) || 1, sizer.wordSize);
  });
  return sizes.length > 0 ? sizes.reduce((sum, size) => sum + size, 2 * sizer.wordSize) : 0;
}

/** The types of the variables of a line whose address is taken, or that a closure shares. */
export function escapingVariables(line: Span, env: Env, sizer: Sizer): Type[] {
  const isHere = (at = -1): boolean => at >= line.start && at <= line.end;
  // A signature of several lines counts as its first, and a type switch declares its variable in each case.
  return escaping(
    (variable) =>
      isHere(declaredAt(variable)) ||
      isHere(variable.type?.start) ||
      (isHere(0) && isInHeading(variable, env)),
    env,
    sizer,
  );
}

/** Where a function is inlined, its parameters and results are allocated on the line of the call. */
export function escapingParameters(env: Env, sizer: Sizer): Type[] {
  const { entry } = env.declaration;
  const mayBeInlined = entry.keyword === 'func' && entry.end - entry.bodyStart < LONGEST_INLINED;
  return mayBeInlined
    ? remembered(parameters, env, () => escaping((variable) => isInHeading(variable, env), env, sizer))
    : [];
}

function isInHeading(variable: VarBinding, { declaration: { entry } }: Env): boolean {
  return declaredAt(variable) < entry.bodyStart - entry.start;
}

function variablesNamedIn(parsed: Parsed): VarBinding[] {
  return remembered(variables, parsed, () => {
    const named = new Set<VarBinding>();
    for (const node of parsed.nodes)
      if (node.kind === 'name' && node.binding?.kind === 'var') named.add(node.binding);
    return [...named];
  });
}

function escaping(isAsked: (variable: VarBinding) => boolean, env: Env, sizer: Sizer): Type[] {
  const { expressions } = sizer;
  const { nodes, assignments } = env.declaration.parsed;
  if (!variablesNamedIn(env.declaration.parsed).some(isAsked)) return [];
  const askedIn = (expr: Expr | VarBinding): VarBinding | undefined => {
    const variable = expr.kind === 'name' && expr.binding?.kind === 'var' ? expr.binding : undefined;
    return variable && isAsked(variable) ? variable : undefined;
  };
  const coreOf = (expr: Expr): Type['kind'] => expressions.members.core(expressions.typeOf(expr, env)).kind;
  /** The variable whose own bytes an operand lies in. */
  const holderOf = (expr: Expr): VarBinding | undefined => {
    if (expr.kind !== 'selector' && expr.kind !== 'index') return askedIn(expr);
    const holder = holderOf(expr.operand);
    return holder && coreOf(expr.operand) === (expr.kind === 'index' ? 'array' : 'struct')
      ? holder
      : undefined;
  };
  const sizeOf = (variable: VarBinding): number => {
    const shape = sizer.shapeOf(expressions.typeOfVariable(variable, env));
    return isUnknown(shape) ? 0 : shape.size;
  };
  const isChanged = (variable: VarBinding): boolean =>
    assignments.some(
      ({ target, source }) =>
        source !== variable.source &&
        (target === variable || (target.kind !== 'var' && holderOf(target) === variable)),
    ) ||
    nodes.some(
      (node) =>
        holderOf(node) === variable && /^(\+\+|--)/.test(env.declaration.text.slice(node.end, node.end + 2)),
    );
  const isCaptured = (use: Expr, variable: VarBinding): boolean =>
    nodes.some(
      (node) =>
        node.kind === 'func' &&
        node.isLiteral &&
        node.start <= use.start &&
        use.end <= node.end &&
        node.start > declaredAt(variable),
    );

  const found = new Set<VarBinding | undefined>();
  for (const node of nodes) {
    if (node.kind === 'unary' && node.operator === '&') found.add(holderOf(node.operand));
    if (node.kind === 'slicing' && holderOf(node.operand) && coreOf(node.operand) === 'array')
      found.add(holderOf(node.operand));
    if (node.kind === 'selector' && holderOf(node.operand) && coreOf(node.operand) !== 'pointer') {
      const member = expressions.memberOf(node, env);
      if (member?.kind === 'method' && member.type.env.declaration.hasPointerReceiver)
        found.add(holderOf(node.operand));
    }
    const variable = askedIn(node);
    if (!variable || found.has(variable)) continue;
    const size = sizeOf(variable);
    if (
      size > LARGEST_ON_STACK ||
      (isCaptured(node, variable) && (size > LARGEST_COPIED || isChanged(variable)))
    )
      found.add(variable);
  }
  return [...found].flatMap((variable) => (variable ? expressions.typeOfVariable(variable, env) : []));
}
