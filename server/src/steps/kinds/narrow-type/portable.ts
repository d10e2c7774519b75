// A constant is evaluated for one build, so it counts only where no other build can give it another value.
import { hasConstraint } from '../../../packages/build-constraints';
import type { Expr } from '../../../syntax/ast';
import { constantSource } from '../../../types/expressions';
import type { Env } from '../../../types/type';
import type { Code } from '../../search';

export function isPortable(constant: Expr, { declaration: home, env: start, sizer }: Code): boolean {
  const { resolver, expressions } = sizer;
  const seen = new Set<Expr>();
  const holds = (expr: Expr | undefined, env: Env): boolean => {
    if (!expr || seen.has(expr) || 'text' in expr) return true;
    seen.add(expr);
    if (expr.kind === 'binary') return holds(expr.left, env) && holds(expr.right, env);
    if (expr.kind === 'call') return [expr.callee, ...expr.args].every((part) => holds(part, env));
    if (expr.kind === 'unary') {
      // `^uint(0)` has as many bits as a word.
      const type = resolver.underlying(expressions.typeOf(expr, env));
      const fillsWord = expr.operator === '^' && type.kind === 'basic' && /^uint(ptr)?$/.test(type.name);
      return !fillsWord && holds(expr.operand, env);
    }
    const entity = resolver.names.entityOf(expr, env);
    if (entity?.kind === 'builtin') return entity.importPath === '';
    if (entity?.kind !== 'declared') return false;
    const { binding, declaration } = entity;
    const there = resolver.envOf(declaration);
    const isOptional = hasConstraint(declaration.file) && declaration.file !== home.file;
    // The library is not always read from its source, so its files say nothing.
    if (isOptional || resolver.packageOf(there).isStandard) return false;
    if (binding.kind === 'type') return holds(binding.type, there);
    if (binding.kind !== 'const') return false;
    const source = constantSource(binding, declaration);
    return [source.type, source.value].every((part) => holds(part, resolver.envOf(source.declaration)));
  };
  return holds(constant, start);
}
