// What a struct's figures rest on within its own package, read off the syntax. While that is as it was, so are they.
import { Attached, remembered } from '../../collections';
import { commentsOnStruct } from '../../reorder/directives';
import { LOCK_HINT } from '../../reorder/proposal';
import type { Expr, Parsed } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import type { StructSite } from '../../syntax/struct-sites';
import type { Sizer } from '../../types/sizer';

const sizing = new Attached<Parsed, string[] | null>();

/** Parses, places in a group and comments, to be compared by identity. Gives nothing if anything at all may count. */
export function sourcesOfSize(
  { declaration, node }: StructSite,
  { resolver, offHeap }: Sizer,
): unknown[] | undefined {
  const env = resolver.envOf(declaration);
  const owner = resolver.packageOf(env);
  // The index knows a generic struct's instances. Beside cgo, pointers differ by what they point to.
  if (node.binding?.typeParams.length || offHeap.mayStartIn(env)) return undefined;
  const comments = commentsOnStruct(node, declaration);
  const sources: unknown[] = comments.map(({ start, end }) => declaration.file.text.slice(start, end));
  const reached = new Set([declaration]);
  for (const each of reached) {
    const names = remembered(sizing, each.parsed, () => namesThatSize(each) ?? null);
    if (!names) return undefined;
    sources.push(each.parsed, each.entry.index);
    // A constant without a value repeats the one above it.
    if (each.entry.keyword === 'const' && each.previous) reached.add(each.previous);
    for (const name of names) for (const found of owner.lookUp(name, each.file)) reached.add(found);
  }
  return sources;
}

function namesThatSize({ entry: { keyword }, parsed }: Declaration): string[] | undefined {
  const [binding] = parsed.bindings;
  // A call can lead anywhere, as in `[unsafe.Sizeof(v.next.field)]byte`.
  const isPlain = ({ kind }: Expr): boolean => kind !== 'call';
  if (keyword === 'const')
    return parsed.nodes.every(isPlain)
      ? parsed.nodes.flatMap((each) => (each.kind === 'name' ? each.name : []))
      : undefined;
  if (binding?.kind !== 'type') return undefined;
  const names: string[] = [];
  const parts = [binding.type];
  for (const part of parts) {
    if (part.kind === 'call') return undefined;
    if (part.kind === 'name') names.push(part.name);
    else parts.push(...partsThatSize(part));
  }
  return [...new Set(names)];
}

function partsThatSize(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'struct':
      return expr.fields.map(({ type }) => type);
    case 'array':
      return expr.length ? [expr.length, expr.element] : [expr.element];
    case 'binary':
      return [expr.left, expr.right];
    case 'index':
      return [expr.operand, ...expr.args];
    case 'unary':
      // A pointer has one size, but one to a lock holds fields under it.
      return expr.operator !== '*' || mayNameLock(expr.operand) ? [expr.operand] : [];
    default:
      return [];
  }
}

function mayNameLock(type: Expr): boolean {
  const name = type.kind === 'index' ? type.operand : type;
  return name.kind === 'name' && LOCK_HINT.test(name.name);
}
