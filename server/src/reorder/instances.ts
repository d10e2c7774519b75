// The instances of a generic struct, from the places where it or the generic code around it is given type arguments.
import { gather } from '../collections';
import { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { bind } from '../types/resolver';
import type { Sizer } from '../types/sizer';
import { type LazyType, newEnv, type Struct, type Type } from '../types/type';
import { typeName } from '../types/type-name';
import { structKey } from './facts/keys';
import type { Uses } from './facts/messages';
import type { Place } from './reason';

export interface Instance {
  struct: Struct;
  name: string;
}

type Arguments = readonly LazyType[];

const MOST_INSTANCES = 200;

/** Gives none if any cannot be worked out, since that one might grow. */
export function instancesOf(
  { node, declaration }: StructSite,
  places: Uses['instances'],
  sizer: Sizer,
): Instance[] {
  const { binding } = node;
  const found = new Map<string, Instance>();
  for (const args of new Search(places, sizer).argumentsOf(structKey(node, declaration)) ?? []) {
    const struct =
      binding && args.length === binding.typeParams.length
        ? sizer.resolver.underlying(sizer.resolver.instantiate(binding, declaration, args))
        : undefined;
    const name = `${node.name}[${args.map((arg) => typeName(arg())).join(', ')}]`;
    if (struct?.kind !== 'struct') return [];
    found.set(found.has(name) ? `${name} ${found.size}` : name, { struct, name });
  }
  return [...found.values()];
}

class Search {
  private readonly known = new Map<string, Arguments[] | undefined>();
  private readonly path: string[] = [];
  private circles = 0;

  constructor(
    private readonly places: Uses['instances'],
    private readonly sizer: Sizer,
  ) {}

  argumentsOf(key: string): Arguments[] | undefined {
    if (this.known.has(key)) return this.known.get(key);
    if (this.path.includes(key)) {
      this.circles++;
      return [];
    }
    const { circles } = this;
    this.path.push(key);
    const lists = (this.places[key] ?? []).map(({ place, owner }) => this.argumentsAt(place, owner));
    this.path.pop();
    const distinct = new Map(lists.flatMap((list) => list ?? []).map((args) => [this.printOf(args), args]));
    const found =
      lists.includes(undefined) || distinct.size > MOST_INSTANCES ? undefined : [...distinct.values()];
    // Where a circle was cut short, another way in may find more.
    if (this.circles === circles) this.known.set(key, found);
    return found;
  }

  private printOf(args: Arguments): string {
    const sizeOf = (type: Type): string => JSON.stringify(this.sizer.shapeOf(type));
    return args.map((arg) => `${typeName(arg())} ${sizeOf(arg())}`).join();
  }

  private argumentsAt({ path, range }: Place, owner: string): Arguments[] | undefined {
    const { expressions, resolver } = this.sizer;
    const file = resolver.loader.store.source(path);
    const offset = file instanceof SourceFile ? file.offsetAt(range.start) : 0;
    const home = file instanceof SourceFile ? file.declarationAt(offset) : undefined;
    if (!home) return undefined;
    const { nodes } = home.parsed;
    const here = nodes.filter(
      (each) => (each.kind === 'index' || each.kind === 'call') && home.spanOf(each).start === offset,
    );
    const params = gather(nodes, (each) =>
      each.kind === 'name' && each.binding?.kind === 'typeParam' ? [each.binding] : [],
    );
    // The instances of a generic type inside a function are not kept track of.
    if (
      owner &&
      params.some((param) => param.owner !== home.entry.receiver && param.owner !== home.entry.names[0])
    )
      return undefined;
    const envs = owner
      ? this.argumentsOf(owner)?.map((args) => newEnv(home, bind(params, args)))
      : [resolver.envOf(home)];
    const lists = envs?.map((env): Arguments | undefined => {
      const [first] = here;
      if (first?.kind === 'index' && resolver.denotesType(first, env))
        return first.args.map((arg) => resolver.lazy(arg, env));
      const call = here.find((each) => each.kind === 'call');
      const func = call ? expressions.calledFunction(call, env) : first && expressions.typeOf(first, env);
      const args =
        func?.kind === 'func' && (call ?? func.typeParams.length === 0) ? func.env.args : undefined;
      return args && [...args].sort(([a], [b]) => a.index - b.index).map(([, type]) => type);
    });
    return lists?.every((args) => args !== undefined) ? lists : undefined;
  }
}
