// Copies of a struct share its map. Once that is made late, each would make one of its own.
import { remembered } from '../../../collections';
import type { Hop, Task } from '../../../reorder/reason';
import type { Composite, Expr, Signature } from '../../../syntax/ast';
import type { Declaration } from '../../../syntax/source-file';
import { isExported } from '../../../types/names';
import type { Type } from '../../../types/type';
import { carriersOfStruct, holds } from '../../carriers';
import { parentOf } from '../../field-uses';
import { type Code, hopAt } from '../../search';
import type { Subject } from '../../step';
import { isImportable } from '../../unseen-uses';
import { firstVarying } from './builds';

export interface Values {
  /** The first place where the struct, or one that holds it by value, may be copied, be seen as another type, or have its allocations counted. */
  copy?: Hop;
  /** Where there is no copy, all that makes one: literals, calls of `new`, and the types of variables and fields. */
  origins: Origin[];
}

export interface Origin {
  declaration: Declaration;
  node: Expr;
}

export function* valuesOf(subject: Subject): Task<Values> {
  const origins: Origin[] = [];
  return { copy: yield* firstCopy(subject, origins), origins };
}

function* firstCopy(subject: Subject, origins: Origin[]): Task<Hop | undefined> {
  const { site, search } = subject;
  const { declaration, node } = site;
  const { name, binding } = node;
  const here = (message: string): Hop => hopAt(declaration, binding ?? node, message);
  if (!binding || binding.isAlias) return here('a struct without a name may be any other with its fields');
  const known = new Map<Type, boolean>();
  const { carriers, declarations, isComplete } = yield* carriersOfStruct(subject);
  if (!isComplete) return here(`code that does not parse may copy ${name}`);
  for (const [done, each] of declarations.entries()) {
    const { entry, file } = each;
    if (
      each !== declaration &&
      entry.keyword === 'type' &&
      entry.names[0] === name &&
      file.folder === declaration.file.folder
    )
      return hopAt(each, { start: 0, end: name.length }, `${name} is declared once more`);
    const code = search.typed(each);
    const copies = new Copies(code, subject, (type) =>
      remembered(known, type, () => holds(type, site, code.sizer)),
    );
    const found = copies.first();
    if (found) return found;
    const counter = each.parsed.nodes.find(
      (part) => part.kind === 'selector' && /^AllocsPer(Run|Op)$/.test(part.name),
    );
    if (counter) return hopAt(each, counter, 'allocations are counted, and a write would make one more');
    origins.push(...copies.origins().map((origin) => ({ declaration: each, node: origin })));
    yield { done, total: declarations.length };
  }
  return yield* firstVarying(declarations, new Set(carriers.map((carrier) => carrier.name)), search);
}

class Copies {
  private readonly name: string;

  constructor(
    private readonly code: Code,
    private readonly subject: Subject,
    private readonly holds: (type: Type) => boolean,
  ) {
    this.name = subject.site.node.name;
  }

  first(): Hop | undefined {
    const { declaration, sizer, env } = this.code;
    const { nodes, bindings, problem } = declaration.parsed;
    if (problem)
      return hopAt(declaration, { start: 0, end: 1 }, `code that does not parse may copy ${this.name}`);
    for (const binding of bindings) {
      const isPublic = binding.kind === 'type' && isExported(binding.name) && isImportable(this.subject);
      if (isPublic && this.holds(sizer.resolver.resolve(binding.type, env)))
        return hopAt(declaration, binding, `other modules can copy ${binding.name}`);
    }
    for (const node of nodes) {
      const message = sizer.resolver.denotesType(node, env) ? this.ofType(node) : this.ofValue(node);
      if (message) return hopAt(declaration, node, message);
    }
    return undefined;
  }

  origins(): Expr[] {
    const { declaration, sizer, env } = this.code;
    return declaration.parsed.nodes.flatMap((node) => {
      if (node.kind === 'composite')
        return this.holds(sizer.expressions.indirect(this.typeOf(node))) ? node : [];
      if (node === this.subject.site.node || !sizer.resolver.denotesType(node, env)) return [];
      const parent = parentOf(node, declaration);
      if (
        !this.holds(sizer.resolver.resolve(node, env)) ||
        parent?.kind === 'unary' ||
        parent?.kind === 'composite'
      )
        return [];
      return parent ?? node;
    });
  }

  private typeOf(expr: Expr): Type {
    return this.code.sizer.expressions.typeOf(expr, this.code.env);
  }

  /** Calls, collections and generic types copy values that no expression stands for. */
  private ofType(node: Expr): string | undefined {
    const { declaration, sizer, env } = this.code;
    if (!this.holds(sizer.resolver.resolve(node, env))) return undefined;
    const parent = parentOf(node, declaration);
    if (!parent) return this.isInSignature(node) ? `${this.name} is passed by value` : undefined;
    if (parent.kind === 'index') {
      const isAtomic = declaration.text.startsWith('atomic.Pointer[', parent.start);
      return parent.operand === node || isAtomic ? undefined : `generic code may copy ${this.name}`;
    }
    return 'element' in parent ? `${this.name} is an element, which may be copied` : undefined;
  }

  private isInSignature(type: Expr): boolean {
    const { bindings, nodes } = this.code.declaration.parsed;
    const has = ({ params, results }: Signature): boolean =>
      [...params, ...results].some((each) => each.type === type);
    return (
      bindings.some((each) => each.kind === 'function' && (has(each) || each.receiver?.type === type)) ||
      nodes.some((each) => each.kind === 'func' && has(each))
    );
  }

  private ofValue(node: Expr): string | undefined {
    const { declaration, sizer, env } = this.code;
    const { expressions, resolver } = sizer;
    const parent = parentOf(node, declaration);
    const isKey =
      parent?.kind === 'composite' && node.kind === 'name' && parent.elements.some(({ key }) => key === node);
    if (isKey && expressions.indirect(this.typeOf(parent)).kind === 'struct') return undefined;
    const type = this.typeOf(node);
    const target = expressions.indirect(type);
    if (node.kind === 'unary' && node.operator === '*' && type.kind === 'unknown' && !type.importPath)
      return `code that is not understood may copy ${this.name}`;
    if (target.kind === 'func' && target.typeParams.length > 0 && this.mayCopy(node, parent))
      return `generic code may copy ${this.name}`;
    if (!this.holds(target)) return undefined;
    if (node.kind === 'composite' && node.elements.some(({ key }) => !key))
      return `a literal with ${this.name} has no keys`;
    if (expressions.members.core(type).kind !== 'pointer')
      return this.staysInPlace(node, parent) ? undefined : `${this.name} is copied`;
    if (parent?.kind !== 'call' || !resolver.denotesType(parent.callee, env)) return undefined;
    const converted = expressions.indirect(this.typeOf(parent));
    const isSame = converted.kind === 'struct' && target.kind === 'struct' && converted.node === target.node;
    return isSame || converted.kind === 'interface' ? undefined : `${this.name} is converted to another type`;
  }

  /** A generic function whose type arguments are inferred. Those that are written are types like any other. */
  private mayCopy(func: Expr, parent: Expr | undefined): boolean {
    const { sizer, env } = this.code;
    if (parent?.kind === 'index' && parent.operand === func) return false;
    if (parent?.kind !== 'call' || parent.callee !== func) return true;
    const inferred = [...(sizer.expressions.calledFunction(parent, env)?.env.args?.values() ?? [])].map(
      (arg) => arg(),
    );
    const getsIt = parent.args.some((arg) => this.holds(sizer.expressions.indirect(this.typeOf(arg))));
    return inferred.some((type) => this.holds(type) || (getsIt && type.kind === 'unknown'));
  }

  private staysInPlace(node: Expr, parent: Expr | undefined): boolean {
    const { sizer, env } = this.code;
    if (parent?.kind === 'selector' || (parent?.kind === 'unary' && parent.operator === '&')) return true;
    const callee = parent?.kind === 'call' ? sizer.resolver.names.entityOf(parent.callee, env) : undefined;
    if (callee?.kind === 'builtin' && callee.importPath === 'unsafe') return true;
    const home = node.kind === 'composite' ? this.homeOf(node, parent) : undefined;
    return home !== undefined && this.holds(home);
  }

  /** The type of the new variable or the field that a literal gives its first value. */
  private homeOf(literal: Composite, parent: Expr | undefined): Type | undefined {
    const { declaration, sizer, env } = this.code;
    const { expressions } = sizer;
    if (parent?.kind === 'composite') {
      const key = parent.elements.find(({ value }) => value === literal)?.key;
      const outer = expressions.indirect(this.typeOf(parent));
      const member = key?.kind === 'name' ? expressions.members.find(outer, key.name, env) : undefined;
      return member?.kind === 'field' ? member.type : undefined;
    }
    const target = declaration.parsed.assignments.find(({ source }) => source.expr === literal)?.target;
    return target?.kind === 'var' ? expressions.typeOfVariable(target, env) : undefined;
  }
}
