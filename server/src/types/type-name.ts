import type { LazyType, Type } from './type';

/** Much as the source has it. `isQualified` puts the package's name before each declared one. */
export function typeName(type: Type, isQualified = false, depth = 0): string {
  const inner = (part: LazyType): string => (depth > 4 ? '…' : typeName(part(), isQualified, depth + 1));
  switch (type.kind) {
    case 'basic':
      return type.name;
    case 'named': {
      const qualifier = isQualified ? `${type.env.declaration.file.header.packageName}.` : '';
      return (
        qualifier + type.binding.name + (type.args.length > 0 ? `[${type.args.map(inner).join(', ')}]` : '')
      );
    }
    case 'pointer':
    case 'slice':
    case 'chan':
      return { pointer: '*', slice: '[]', chan: 'chan ' }[type.kind] + inner(type.element);
    case 'array':
      return `[${type.env.declaration.text.slice(type.node.length?.start ?? 0, type.node.length?.end ?? 0)}]${inner(type.element)}`;
    case 'map':
      return `map[${inner(type.key)}]${inner(type.element)}`;
    case 'interface':
      return type.source ? 'interface{…}' : type.isError ? 'error' : 'any';
    case 'struct':
      return type.node.fields.length > 0 ? 'struct{…}' : 'struct{}';
    case 'typeParam':
      return type.binding.name;
    default:
      return type.kind === 'func' ? 'func(…)' : '?';
  }
}
