// The verbs of a format are seen only at the call that has it, however many wrappers lie between that and fmt. So
// they are put on the arguments there, as a mark that each label carries along.
import type { Expr, Source, VarBinding } from '../../../syntax/ast';
import { verbsIn } from '../../../syntax/words';
import { unescape } from '../../../types/constant-value';
import { constantSource } from '../../../types/expressions';
import type { Resolver } from '../../../types/resolver';
import type { Env, Func } from '../../../types/type';
import { type Mark, VERBS } from '../exposures';
import type { Argument } from './arguments';
import type { Body } from './body';

type Sources = ReadonlyMap<VarBinding, readonly Source[]>;

/** Only a parameter with such a name is trusted to decide how the arguments are shown. */
const FORMAT_PARAMETER = /^(_|f|fmt|msg|message|s|str|template|pattern)$|format/i;
/** No other escape can spell a verb or a name. */
const NUMERIC_ESCAPE = /^".*\\[0-7xuU]/;
const DEEPEST_CONSTANT = 20;
/** Stands for a part of a string that is not constant. */
const UNKNOWN_PART = '\0';
/** Stands for a string parameter, whose verbs the callers see. */
const PARAMETER = '\u0001';

function textOf(expr: Expr, env: Env, resolver: Resolver, sources: Sources, depth = 0): string {
  const inner = (part: Expr, where = env): string => textOf(part, where, resolver, sources, depth + 1);
  if (expr.kind === 'string') {
    const body = expr.text.slice(1, -1);
    return NUMERIC_ESCAPE.test(expr.text) ? Buffer.from(unescape(body), 'latin1').toString() : body;
  }
  if (depth > DEEPEST_CONSTANT) return UNKNOWN_PART;
  if (expr.kind === 'binary') return inner(expr.left) + inner(expr.right);
  if (expr.kind === 'call' && expr.args.some((arg) => inner(arg).includes(PARAMETER))) return PARAMETER;
  const entity = resolver.names.entityOf(expr, env);
  if (entity?.kind !== 'declared') return UNKNOWN_PART;
  const { binding, declaration } = entity;
  if (binding.kind === 'const') {
    const { value, declaration: home } = constantSource(binding, declaration);
    return value ? inner(value, resolver.envOf(home)) : UNKNOWN_PART;
  }
  if (binding.kind !== 'var') return UNKNOWN_PART;
  // A variable may be any of the strings that it is given.
  const given = depth > 2 ? [] : (sources.get(binding) ?? (binding.source ? [binding.source] : []));
  const texts = given.map((source) => inner(source.expr, resolver.envOf(declaration)));
  return [
    binding.role === 'parameter' && binding.type?.kind === 'name' && binding.type.name === 'string'
      ? PARAMETER
      : UNKNOWN_PART,
    ...texts,
  ].join(' ');
}

function markOf(verb: string): Mark {
  const letter = verb.slice(-1);
  if (/[Tpw]/.test(letter)) return `%${letter}` as Mark;
  if (letter === 'v') return verb.includes('#') ? '%#v' : '%v';
  return /[xX]/.test(letter) ? '%v' : /[sq]/.test(letter) ? '%s' : /[bod*]/.test(letter) ? '%d' : '%f';
}

export function matchVerbs(
  { env, expressions }: Body,
  sources: Sources,
  func: Func | undefined,
  args: Argument[],
): void {
  const first = args.findIndex(
    ({ isData }, index) => index > 0 && isData && (!func || !args[index - 1]?.isData),
  );
  const { target, operand, position = 0 } = args[first - 1] ?? {};
  if (!operand?.expr || (func && (target?.kind !== 'basic' || target.name !== 'string'))) return;
  const name = func?.signature.params[position]?.name ?? 'f';
  const text = textOf(operand.expr, env, expressions.resolver, sources);
  const verbs = verbsIn(text.replaceAll(UNKNOWN_PART, ' ').replaceAll(PARAMETER, ' '));
  const rest = args.slice(first);
  // An unknown part with verbs of its own would upset the count.
  const isPaired =
    verbs.length === rest.length && !rest.some(({ isSpread }) => isSpread) && FORMAT_PARAMETER.test(name);
  // Otherwise any verb may meet any argument, and none may be taken to hide it.
  const isUnknown = /format/i.test(name) && text.includes(UNKNOWN_PART) && !text.includes(PARAMETER);
  const all = isUnknown ? VERBS : ['%v', ...verbs.flat()];
  for (const [index, arg] of rest.entries()) {
    const marks = [...new Set(((isPaired && verbs[index]) || all).map(markOf))];
    if (arg.isData && marks.join() !== '%v') arg.verbs = marks;
  }
}
