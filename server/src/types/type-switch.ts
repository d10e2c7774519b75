import { hasConstraint } from '../packages/build-constraints';
import type { Exclusion, Expr } from '../syntax/ast';
import type { Resolver } from './resolver';
import type { Env, Type } from './type';

/** The types that surely take a case which is gone. A value takes the first that fits it, and may fit several. */
export function excludedBy({ handled, gone }: Exclusion, resolver: Resolver, env: Env): Type[] {
  const isGeneric = ({ start, end }: Expr): boolean =>
    env.declaration.parsed.nodes.some(
      (node) =>
        node.kind === 'name' && node.binding?.kind === 'typeParam' && start <= node.start && node.end <= end,
    );
  const fitsSeveral = (written: Expr): boolean =>
    isGeneric(written) ||
    /^(interface|unknown)$/.test(resolver.underlying(resolver.resolve(written, env)).kind);
  const excluded: Type[] = [];
  const staying: Expr[] = [];
  for (const written of handled) {
    if (written.kind === 'name' && written.name === 'nil') continue;
    if (!gone.includes(written)) staying.push(written);
    else if (!staying.some((above) => fitsSeveral(above) || fitsSeveral(written)))
      excluded.push(resolver.resolve(written, env));
  }
  return excluded.filter((type) => !mayDifferByBuild(type, resolver));
}

function mayDifferByBuild(type: Type, resolver: Resolver): boolean {
  const core = resolver.underlying(type);
  return (
    core.kind === 'interface' && core.source !== undefined && hasConstraint(core.source.env.declaration.file)
  );
}
