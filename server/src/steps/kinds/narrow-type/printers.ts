// The calls that only print a number, and print it alike at any width.
import type { Call, Expr } from '../../../syntax/ast';
import type { Func } from '../../../types/type';
import type { Code } from '../../search';

const PRINTER = /^((Sp|Fp|P)rint|Append|Error|Fatal|Panic|Log|Skip)(f|ln)?$/;
const PACKAGES = /^(fmt|log|testing)$/;
/** Anything between a `#` and a `v` that may be part of one verb, or an escape that may spell either. */
const GO_SYNTAX = /#[^a-zA-Z]*[vw]|\\[0-7xuU]/;

/** With another sign, `%#v` changes between decimal and hexadecimal. */
export function printsAlike(call: Call, func: Func, { sizer }: Code, changesSign: boolean): boolean {
  const { callee, args } = call;
  const { importPath, isStandard } = sizer.resolver.packageOf(func.env);
  if (!isStandard || !PACKAGES.test(importPath) || callee.kind !== 'selector' || !PRINTER.test(callee.name))
    return false;
  if (!changesSign || !callee.name.endsWith('f')) return true;
  const format: Expr | undefined = args[func.signature.params.length - 2];
  return format?.kind === 'string' && !GO_SYNTAX.test(format.text);
}
