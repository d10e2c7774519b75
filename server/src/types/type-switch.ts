import type { Exclusion, Expr } from '../syntax/ast';
import type { Resolver } from './resolver';
import type { Env, Type } from './type';

/** The types that surely take a case which is gone. A value takes the first that fits it, and may fit several. */
export function excludedBy({ handled, gone }: Exclusion, resolver: Resolver, env: Env): Type[] {
  const fitsSeveral = (written: Expr): boolean =>
    /^(interface|typeParam|unknown)$/.test(resolver.underlying(resolver.resolve(written, env)).kind);
  const excluded: Type[] = [];
  const staying: Expr[] = [];
  for (const written of handled) {
    if (written.kind === 'name' && written.name === 'nil') continue;
    if (!gone.includes(written)) staying.push(written);
    else if (!staying.some((above) => fitsSeveral(above) || fitsSeveral(written)))
      excluded.push(resolver.resolve(written, env));
  }
  return excluded;
}
