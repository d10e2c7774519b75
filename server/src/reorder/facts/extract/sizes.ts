// What is done with the result of `unsafe.Sizeof`. A test that only sets an upper limit still passes after a fix.
import { isTestFile } from '../../../packages/build-constraints';
import type { Call, Expr } from '../../../syntax/ast';
import type { ExposureName } from '../exposures';
import type { Body } from './body';
import { calleeOf } from './callees';
import type { Values } from './values';

/** The call or operation that takes an expression as it is. */
export function parentOf({ landmarks }: Body, expr: Expr): Expr | undefined {
  return landmarks.find((node) =>
    node.kind === 'call'
      ? node.args.includes(expr)
      : node.kind === 'binary' && (node.left === expr || node.right === expr),
  );
}

/** Gives nothing where a smaller size does no harm. */
export function exposureOfSize(values: Values, size: Expr): ExposureName | undefined {
  const { body } = values;
  const { declaration, expressions, env } = body;
  const parent = parentOf(body, size);
  if (parent?.kind === 'call' && expressions.resolver.denotesType(parent.callee, env))
    return exposureOfSize(values, parent);
  if (parent?.kind === 'call' && calleeOf(values, parent.callee).entry?.exposure === 'formatted')
    return 'sizePrinted';
  if (!isTestFile(declaration.file.path)) return 'size';
  if (parent) return isCeiling(values, parent, size) ? undefined : 'size';
  const mentions = declaration.parsed.nodes.filter((node) => {
    const binding = node.kind === 'name' ? node.binding : undefined;
    return (
      (binding?.kind === 'var' ? binding.source?.expr : binding?.kind === 'const' && binding.value) === size
    );
  });
  return mentions.length > 0 && mentions.every((mention) => !exposureOfSize(values, mention))
    ? undefined
    : 'size';
}

function isCeiling(values: Values, parent: Expr, size: Expr): boolean {
  if (parent.kind === 'call') return isReportOrLimit(values, parent, size);
  if (parent.kind !== 'binary' || !parent.operator.match(parent.left === size ? /^>=?$/ : /^<=?$/))
    return false;
  // The test must fail where the size is the larger.
  const { text } = values.body.declaration;
  return (
    /(\bif|;)\s*$/.test(text.slice(0, parent.start)) &&
    /^\s*\{\s*\w+\.(Error|Fatal|Fail)/.test(text.slice(parent.end))
  );
}

function isReportOrLimit(values: Values, call: Call, size: Expr): boolean {
  const { entry, name, receiver } = calleeOf(values, call.callee);
  const place = call.args.indexOf(size) - (receiver ? 0 : 1);
  const isLimit = (/^Less/.test(name) && place === 0) || (/^Greater/.test(name) && place === 1);
  return entry?.kind === 'blind' && (isLimit || /^(Error|Fatal|Log)f?$/.test(name));
}
