// Every place in a declaration where a value meets the type that is expected of it.
import type { Call, Composite, Expr, Source, VarBinding } from '../../../syntax/ast';
import { COMPARISONS } from '../../../types/expressions';
import { type Func, type Type, unknown } from '../../../types/type';
import type { Code } from '../../search';

export interface Transfer {
  value: Expr;
  /** It is one of several that the expression gives, or comes from ranging over it. */
  isPart?: boolean;
  from: Type;
  to: Type;
  /** Where it is an argument. */
  passed?: { call: Call; func: Func };
}

const NOT_KNOWN = unknown('what is expected here is not known');
const ANYTHING: Type = { kind: 'interface' };

export function transfersIn(code: Code): Transfer[] {
  const { assignments, switches, nodes } = code.declaration.parsed;
  return [
    ...assignments.flatMap(({ target, source, isSend }) => assigned(target, source, isSend === true, code)),
    ...switches.flatMap(({ tag, values }) => values.flatMap((value) => compared(tag, value, code))),
    ...nodes.flatMap((node) => transfersAt(node, code)),
  ];
}

function into(value: Expr, to: Type, { sizer, env }: Code): Transfer {
  return { value, from: sizer.expressions.typeOf(value, env), to };
}

function elementOf(container: Type): Type {
  return 'element' in container ? container.element() : NOT_KNOWN;
}

function assigned(target: Expr | VarBinding, source: Source, isSend: boolean, code: Code): Transfer[] {
  const { env, sizer } = code;
  const { expressions } = sizer;
  if (target.kind === 'name' && target.name === '_') return [];
  const type =
    target.kind === 'var' ? expressions.typeOfVariable(target, env) : expressions.typeOf(target, env);
  const to = isSend ? elementOf(expressions.members.core(type)) : type;
  // As in `var _ fmt.Stringer = zoneNone`, which keeps nothing.
  const isDropped = target.kind === 'var' && target.name === '_' && target.role !== 'result';
  if (isDropped && expressions.members.core(to).kind === 'interface') return [];
  return [
    { value: source.expr, isPart: source.part !== 'whole', from: expressions.typeOfSource(source, env), to },
  ];
}

/** An untyped operand takes the other's type. */
function compared(left: Expr, right: Expr, code: Code): Transfer[] {
  const { env, sizer } = code;
  return [
    into(left, sizer.expressions.typeOf(right, env), code),
    into(right, sizer.expressions.typeOf(left, env), code),
  ].filter(({ to }) => to.kind !== 'basic' || !to.name.startsWith('untyped'));
}

function transfersAt(node: Expr, code: Code): Transfer[] {
  const { env, sizer } = code;
  const { expressions, resolver } = sizer;
  switch (node.kind) {
    case 'binary':
      return COMPARISONS.has(node.operator) ? compared(node.left, node.right, code) : [];
    case 'composite':
      return elementsOf(node, code);
    case 'call':
      return resolver.denotesType(node.callee, env) ? [] : argumentsOf(node, code);
    case 'index': {
      if (resolver.denotesType(node, env)) return [];
      const container = expressions.indirect(expressions.typeOf(node.operand, env));
      if (/^(array|slice|basic|func)$/.test(container.kind)) return [];
      return node.args.map((arg) => into(arg, container.kind === 'map' ? container.key() : NOT_KNOWN, code));
    }
    default:
      return [];
  }
}

function elementsOf(literal: Composite, code: Code): Transfer[] {
  const { expressions, resolver } = code.sizer;
  const type = expressions.indirect(expressions.typeOf(literal, code.env));
  if (type.kind !== 'struct')
    return literal.elements.flatMap(({ key, value }) => [
      ...(key && type.kind === 'map' ? [into(key, type.key(), code)] : []),
      into(value, elementOf(type), code),
    ]);
  const fields = type.node.fields.flatMap((field) => field.names.map(({ name }) => ({ name, field })));
  return literal.elements.map(({ key, value }, index) => {
    const found = key?.kind === 'name' ? fields.find(({ name }) => name === key.name) : fields[index];
    return into(value, found ? resolver.resolve(found.field.type, type.env) : NOT_KNOWN, code);
  });
}

function argumentsOf(call: Call, code: Code): Transfer[] {
  const { env, sizer } = code;
  const { expressions, resolver } = sizer;
  const entity = resolver.names.entityOf(call.callee, env);
  const func = expressions.members.core(expressions.typeOf(call.callee, env));
  const given = call.args.flatMap((value): Omit<Transfer, 'to'>[] => {
    const type = expressions.typeOf(value, env);
    return type.kind === 'tuple'
      ? type.types.map((from) => ({ value, from, isPart: true }))
      : [{ value, from: type }];
  });
  return given.flatMap((each, index): Transfer[] => {
    if (entity?.kind === 'builtin') {
      const to = entity.importPath
        ? ANYTHING
        : expectedByBuiltin(entity.name, call, given[0]?.from, index, code);
      return to ? [{ ...each, to }] : [];
    }
    if (func.kind !== 'func') return [{ ...each, to: NOT_KNOWN }];
    const { params } = func.signature;
    const param = params[Math.min(index, params.length - 1)];
    const type = param ? expressions.typeOfVariable(param, func.env) : NOT_KNOWN;
    const to = param?.isVariadic && !call.spreads ? elementOf(type) : type;
    return [{ ...each, to, passed: { call, func } }];
  });
}

/** Gives nothing where the builtin only counts, prints or copies between equal types. */
function expectedByBuiltin(
  name: string,
  call: Call,
  first: Type | undefined,
  index: number,
  code: Code,
): Type | undefined {
  const { expressions } = code.sizer;
  const container = expressions.members.core(first ?? NOT_KNOWN);
  switch (name) {
    case 'append':
      return index === 0 || call.spreads ? first : elementOf(container);
    case 'delete':
      return index === 0 ? undefined : container.kind === 'map' ? container.key() : NOT_KNOWN;
    case 'min':
    case 'max':
      return expressions.typeOf(call, code.env);
    default:
      return /^(len|cap|make|new|copy|clear|close|print|println)$/.test(name) ? undefined : ANYTHING;
  }
}
