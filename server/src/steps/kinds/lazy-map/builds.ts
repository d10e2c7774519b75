// Code is typed for one build. In another, a name that is declared once for each may lead to another struct.
import { hasConstraint } from '../../../packages/build-constraints';
import type { Hop, Task } from '../../../reorder/reason';
import type { Expr, Selector, Signature, VarBinding } from '../../../syntax/ast';
import type { Declaration } from '../../../syntax/source-file';
import type { Declared } from '../../../types/names';
import type { Env } from '../../../types/type';
import { type Code, hopAt, type Search } from '../../search';

/** The first mention of one of the names, or literal with it as a key, that may have another type in another build. */
export function* firstVarying(
  declarations: readonly Declaration[],
  names: ReadonlySet<string>,
  search: Search,
): Task<Hop | undefined> {
  for (const [done, declaration] of declarations.entries()) {
    const code = search.typed(declaration);
    const typing = new Typing(code, search);
    for (const node of declaration.parsed.nodes) {
      const name = namesAt(node).find((each) => names.has(each));
      if (name && typing.varies(node, code.env))
        return hopAt(declaration, node, `${name} may mean something else here in another build`);
    }
    yield { done, total: declarations.length };
  }
  return undefined;
}

function namesAt(node: Expr): string[] {
  if (node.kind === 'composite')
    return node.elements.flatMap(({ key }) => (key?.kind === 'name' ? key.name : []));
  return node.kind === 'selector' || (node.kind === 'name' && !node.binding) ? [node.name] : [];
}

/** Follows what gives an expression its type. */
class Typing {
  private readonly seen = new Set<Expr>();

  constructor(
    private readonly code: Code,
    private readonly search: Search,
  ) {}

  /** It must not be asked again once it has said yes. */
  varies(expr: Expr | undefined, env: Env): boolean {
    if (!expr || this.seen.has(expr)) return false;
    this.seen.add(expr);
    const { resolver, expressions } = this.code.sizer;
    const some = (...parts: (Expr | undefined)[]): boolean => parts.some((part) => this.varies(part, env));
    switch (expr.kind) {
      case 'name':
      case 'selector': {
        const entity = resolver.names.entityOf(expr, env);
        if (entity) return entity.kind === 'declared' && this.ofDeclared(entity);
        return expr.kind === 'selector' && (some(expr.operand) || this.ofMember(expr, env));
      }
      case 'call': {
        const callee = expressions.members.core(expressions.typeOf(expr.callee, env));
        const isPlain =
          resolver.denotesType(expr.callee, env) ||
          (callee.kind === 'func' && callee.typeParams.length === 0);
        return some(expr.callee, ...(isPlain ? [] : expr.args));
      }
      case 'index':
        return some(expr.operand, ...expr.args.filter((arg) => resolver.denotesType(arg, env)));
      case 'composite':
        return some(expr.type ?? expr.parent?.literal);
      case 'assertion':
        return some(expr.type);
      case 'func':
        return this.ofSignature(expr, env);
      case 'map':
        return some(expr.key, expr.element);
      // Other fields and methods count where they are selected.
      case 'struct':
        return some(...expr.fields.filter(({ isEmbedded }) => isEmbedded).map(({ type }) => type));
      case 'interface':
        return some(...expr.embedded.flat());
      default:
        return 'operand' in expr ? some(expr.operand) : 'element' in expr && some(expr.element);
    }
  }

  private ofDeclared({ binding, declaration }: Declared): boolean {
    const { resolver } = this.code.sizer;
    const env = resolver.envOf(declaration);
    // The library can only hand back the types that it is given.
    if (resolver.packageOf(env).isStandard) return false;
    if (declaration.file !== this.code.declaration.file && this.search.hasTwin(declaration)) return true;
    switch (binding.kind) {
      case 'var':
        return this.ofVariable(binding, env);
      case 'function':
        return this.ofSignature(binding, env);
      case 'typeParam':
        return binding.constraint.some((term) => this.varies(term, env));
      default:
        return this.varies(binding.type, env);
    }
  }

  private ofMember(expr: Selector, env: Env): boolean {
    const { resolver, expressions } = this.code.sizer;
    const member = expressions.memberOf(expr, env);
    if (!member || member.kind === 'unknown') return false;
    const step = member.kind === 'field' ? member.path.at(-1) : undefined;
    if (step) return this.varies(step.field.type, step.struct.env);
    if (member.type.kind !== 'func' || resolver.packageOf(member.type.env).isStandard) return false;
    const { file } = member.type.env.declaration;
    // Where a method is left out, another or a promoted one takes its place.
    const isOptional =
      member.kind === 'method' &&
      hasConstraint(file) &&
      file !== this.code.declaration.file &&
      file !== member.owner.env.declaration.file;
    return isOptional || this.ofSignature(member.type.signature, member.type.env);
  }

  private ofVariable({ type, source }: VarBinding, env: Env): boolean {
    return this.varies(type ?? source?.expr, env);
  }

  private ofSignature({ results }: Signature, env: Env): boolean {
    return results.some((each) => this.ofVariable(each, env));
  }
}
