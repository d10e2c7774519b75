// The verbs of a format are seen only at the call that has it, however many wrappers lie between that and fmt. So
// they are put on the arguments there, as a mode that each token carries along.
import type { Expr } from '../../../syntax/ast';
import { verbsIn } from '../../../syntax/words';
import { unescape } from '../../../types/constant-value';
import { constantSource } from '../../../types/expressions';
import type { Env, Func } from '../../../types/type';
import type { Verb } from '../exposures';
import type { Argument } from './arguments';
import { variableOf } from './field-paths';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

/** Only a parameter with such a name is trusted to decide how the arguments are shown. */
const FORMAT_PARAMETER = /^(_|f|fmt|msg|message|s|str|template|pattern)$|format/i;
/** No other escape can spell a verb or a name. */
const NUMERIC_ESCAPE = /^".*\\[0-7xuU]/;
const DEEPEST_CONSTANT = 20;
/** Stands for a part of a string that is not constant. */
const UNKNOWN_PART = '\0';

function textOf(values: Values, expr: Expr, env: Env, depth: number): string {
  if (expr.kind === 'string') {
    const body = expr.text.slice(1, -1);
    return NUMERIC_ESCAPE.test(expr.text) ? Buffer.from(unescape(body), 'latin1').toString() : body;
  }
  if (depth > DEEPEST_CONSTANT) return UNKNOWN_PART;
  if (expr.kind === 'binary')
    return [expr.left, expr.right].map((part) => textOf(values, part, env, depth + 1)).join('');
  // A `Format` method that passes its own verb on may have been given any.
  if (expr.kind === 'call' && 'name' in expr.callee && expr.callee.name === 'FormatString')
    return `${UNKNOWN_PART}%d`;
  const { resolver } = values.expressions;
  const entity = resolver.names.entityOf(expr, env);
  if (entity?.kind !== 'declared') return UNKNOWN_PART;
  const { binding, declaration } = entity;
  if (binding.kind === 'const') {
    const { value, declaration: home } = constantSource(binding, declaration);
    return value ? textOf(values, value, resolver.envOf(home), depth + 1) : UNKNOWN_PART;
  }
  // A variable may be any of the strings that it is given.
  const variable = variableOf(expr);
  const sources =
    (variable && values.locals.sources.get(variable)) ??
    (binding.kind === 'var' && binding.source ? [binding.source] : []);
  return (
    UNKNOWN_PART +
    (depth > 2 ? [] : sources)
      .map((source) => textOf(values, source.expr, resolver.envOf(declaration), depth + 2))
      .join(UNKNOWN_PART)
  );
}

export function constantText(values: Values, expr: Expr): string | undefined {
  const text = textOf(values, expr, values.env, 0);
  return text.includes(UNKNOWN_PART) ? undefined : text;
}

/** The mode that shows the most of a value. Under a plain verb it needs none. */
function modeOf(verbs: readonly string[]): Verb | undefined {
  if (verbs.some((verb) => /[^vsqxXwTp]$/.test(verb))) return '%d';
  if (verbs.some((verb) => /#.*v$/.test(verb))) return '%#v';
  if (verbs.some((verb) => /[sq]$/.test(verb))) return '%s';
  return verbs.length > 0 && verbs.every((verb) => /[Tp]$/.test(verb)) ? '%T' : undefined;
}

export function applyVerbs(values: Values, func: Func | undefined, args: readonly Argument[]): void {
  if (args.length < 2) return;
  const first = args.findIndex(
    ({ isData }, index) => index > 0 && isData && (!func || !args[index - 1]?.isData),
  );
  const format = first > 0 ? args[first - 1] : undefined;
  if (!format) return;
  const declared = func?.signature.params[format.position];
  const isText = !func || (format.target.kind === 'basic' && format.target.name === 'string');
  if (!format.operand.expr || !isText) return;
  const text = textOf(values, format.operand.expr, values.env, 0);
  const verbs = verbsIn(text.replaceAll(UNKNOWN_PART, ' '));
  const rest = args.slice(first);
  // Where verbs and arguments cannot be paired, any verb may meet any argument, and none may be taken to hide it.
  const isPaired =
    verbs.length === rest.length &&
    // An unknown part with verbs of its own would upset the count.
    rest.every(({ isPacked }) => isPacked || !func) &&
    FORMAT_PARAMETER.test(declared?.name ?? 'format');
  for (const [index, arg] of rest.entries()) {
    const { nodes, operand } = arg;
    const own = isPaired ? (verbs[index] ?? []) : [...verbs.flat(), '%v'];
    const mode = modeOf(own);
    const isMessage =
      isPaired &&
      mode !== '%d' &&
      mode !== '%#v' &&
      !own.includes('%w') &&
      values.writer.traits.methodsOf(operand.type).includes('Error');
    let marked: Nodes | undefined;
    // V8 puts a function that is assigned as it is written among its old objects, where it keeps all `values` alive.
    const shown = (): Nodes =>
      mode && !isMessage ? (marked ??= values.writer.step('mode', mode, nodes())) : NO_NODES;
    if (isMessage || (mode && arg.isData)) arg.nodes = shown;
  }
}
