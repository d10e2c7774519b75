// The instances of a generic struct, from the places where it or the generic code around it is given type arguments.
import type { TypeParamBinding } from '../syntax/ast';
import { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { bind } from '../types/resolver';
import type { Sizer } from '../types/sizer';
import { type LazyType, newEnv, type Struct, type Type } from '../types/type';
import { structKey } from './facts/keys';
import type { Uses } from './facts/messages';

export interface Instance {
  struct: Struct;
  name: string;
}

type Arguments = readonly LazyType[];

const MOST_INSTANCES = 200;

export function instancesOf(
  { node, declaration }: StructSite,
  places: Uses['instances'],
  { expressions, resolver }: Sizer,
): Instance[] {
  const known = new Map<string, Arguments[]>();
  const path: string[] = [];
  let circles = 0;
  const argumentsOf = (key: string): Arguments[] => {
    if (path.includes(key)) circles++;
    const earlier = path.includes(key) ? [] : known.get(key);
    if (earlier) return earlier;
    const circlesBefore = circles;
    path.push(key);
    const found = findArguments(key).slice(0, MOST_INSTANCES);
    path.pop();
    // Where a circle was cut short, another way in may find more.
    if (circles === circlesBefore) known.set(key, found);
    return found;
  };
  const findArguments = (key: string): Arguments[] =>
    (places.get(key) ?? []).flatMap(({ place, owner }) => {
      const file = resolver.loader.store.source(place.path);
      const offset = file instanceof SourceFile ? file.offsetAt(place.range.start) : 0;
      const home = file instanceof SourceFile ? file.declarationAt(offset) : undefined;
      if (!home) return [];
      const { nodes } = home.parsed;
      const here = nodes.filter(
        (each) => (each.kind === 'index' || each.kind === 'call') && home.spanOf(each).start === offset,
      );
      const params = nodes.flatMap((each): TypeParamBinding[] =>
        each.kind === 'name' && each.binding?.kind === 'typeParam' ? [each.binding] : [],
      );
      const envs = owner
        ? argumentsOf(owner).map((args) => newEnv(home, bind(params, args)))
        : [resolver.envOf(home)];
      return envs.flatMap((env) => {
        const [first] = here;
        if (first?.kind === 'index' && resolver.denotesType(first, env))
          return [first.args.map((arg) => resolver.lazy(arg, env))];
        const call = here.find((each) => each.kind === 'call');
        const func = call && expressions.calledFunction(call, env);
        return func?.env.args
          ? [[...func.env.args].sort(([a], [b]) => a.index - b.index).map(([, type]) => type)]
          : [];
      });
    });
  const { binding } = node;
  const found = new Map<string, Instance>();
  for (const args of argumentsOf(structKey(node, declaration))) {
    const struct =
      binding && args.length === binding.typeParams.length
        ? resolver.underlying(resolver.instantiate(binding, declaration, args))
        : undefined;
    const name = `${node.name}[${args.map((arg) => nameOf(arg())).join(', ')}]`;
    if (struct?.kind === 'struct')
      found.set(found.has(name) ? `${name} ${found.size}` : name, { struct, name });
  }
  return [...found.values()];
}

function nameOf(type: Type, depth = 0): string {
  const inner = (part: LazyType): string => (depth > 4 ? '…' : nameOf(part(), depth + 1));
  switch (type.kind) {
    case 'basic':
      return type.name;
    case 'named':
      return type.binding.name + (type.args.length > 0 ? `[${type.args.map(inner).join(', ')}]` : '');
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
    default:
      return { struct: 'struct{…}', func: 'func(…)' }[type.kind as string] ?? '?';
  }
}
