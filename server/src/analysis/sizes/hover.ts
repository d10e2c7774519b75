// What is under the cursor: a struct's name, a field, or a use of a struct type.
import type { Proposer } from '../../reorder/proposal';
import type { Expr } from '../../syntax/ast';
import { isWordChar, type Span } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { structSites } from '../../syntax/struct-sites';
import { structOf } from '../../types/contents';
import type { Sizer } from '../../types/sizer';
import type { Type } from '../../types/type';
import { figuresOf, oneLine } from './figures';
import type { Hovered } from '../results';

export function hoveredAt(
  file: SourceFile,
  offset: number,
  sizer: Sizer,
  proposer: Proposer,
): Hovered | undefined {
  const declaration = file.declarationAt(offset);
  if (!declaration || ![offset, offset - 1].some((at) => isWordChar(file.text.charCodeAt(at))))
    return undefined;
  const { resolver } = sizer;
  const at = offset - declaration.entry.start;
  const holds = ({ start, end }: Span): boolean => start <= at && at <= end;
  const rangeOf = (node: Span): Hovered['range'] => file.rangeOf(declaration.spanOf(node));
  const sites = structSites(file).filter((site) => site.declaration === declaration);

  const asStruct = (type: Type, name: string, node: Span): Hovered | undefined => {
    const struct = resolver.underlying(type);
    if (struct.kind !== 'struct') return undefined;
    const own = struct.env.declaration.file;
    const id = structSites(own).find((site) => site.node === struct.node)?.id;
    const hasSource = !resolver.packageOf(struct.env).isBundled;
    return {
      kind: 'struct',
      name,
      home: id !== undefined && hasSource ? { path: own.path, id } : undefined,
      isInstance: struct.env.args !== undefined,
      figures: figuresOf(struct, sizer, proposer),
      range: rangeOf(node),
    };
  };
  const asField = (isOnName: boolean): Hovered | undefined => {
    for (const site of sites.toReversed()) {
      const field = site.node.fields.find((candidate) =>
        isOnName ? candidate.names.some(holds) : holds(candidate),
      );
      if (!field) continue;
      const names = field.names.filter((name) => !isOnName || holds(name));
      const all = site.node.fields.flatMap((candidate) => candidate.names);
      const { fields, remarks } = figuresOf(structOf(site, resolver), sizer, proposer);
      const range = rangeOf(isOnName && names[0] ? names[0] : field);
      return {
        kind: 'field',
        fields: names.flatMap((name) => fields[all.indexOf(name)] ?? []),
        remarks,
        range,
      };
    }
    return undefined;
  };

  for (const site of sites) {
    const keyword = { start: site.node.start, end: site.node.start + 'struct'.length };
    const node = [site.node.binding ?? keyword, keyword].find(holds);
    if (node) return asStruct(structOf(site, resolver), site.node.name, node);
  }
  const [binding] = declaration.parsed.bindings;
  if (binding?.kind === 'type' && holds(binding))
    return asStruct(resolver.instantiate(binding, declaration), binding.name, binding);
  const use = typeUseAt(declaration, holds);
  const env = resolver.envOf(declaration);
  const asUse = (): Hovered | undefined =>
    use && resolver.denotesType(use, env)
      ? asStruct(resolver.resolve(use, env), oneLine(declaration.text.slice(use.start, use.end)), use)
      : undefined;
  return asField(true) ?? asUse() ?? asField(false);
}

/** The name at the cursor, with its package before it and its type arguments after it. */
function typeUseAt({ parsed: { nodes } }: Declaration, holds: (span: Span) => boolean): Expr | undefined {
  const name = nodes.find((node) => (node.kind === 'name' || node.kind === 'selector') && holds(node));
  return nodes.find((node) => node.kind === 'index' && node.operand === name) ?? name;
}
