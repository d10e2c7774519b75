// Values of a type travel without naming it. These are the names that they travel by, and the code that has them.
import { addNew, remembered } from '../collections';
import type { Task } from '../reorder/reason';
import type { Binding, Signature } from '../syntax/ast';
import type { Declaration } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';
import { structsWithin } from '../types/contents';
import { constantSource } from '../types/expressions';
import type { Sizer } from '../types/sizer';
import type { Env, Type } from '../types/type';
import type { Code, Search } from './search';
import type { Subject } from './step';

export type IsSought = (type: Type) => boolean;

/** A type, constant, variable, function, method or field. */
export interface Carrier {
  name: string;
  declaration: Declaration;
  /** A field or a method, which only a selector or a key can name. */
  isMember?: boolean;
}

export interface Carried {
  carriers: Carrier[];
  /** Each has the name of a carrier, though it may mean something else by it. */
  declarations: Declaration[];
  isComplete: boolean;
}

/** Generic types can expand for ever. */
const MOST_TYPES_SEARCHED = 200;

/** Whether a type is the sought one, or is built from it. The fields of a struct are carriers of their own. */
export function carries(type: Type, isSought: IsSought, sizer: Sizer): boolean {
  if (type.kind === 'basic') return isSought(type);
  const seen = new Set<Type>([type]);
  for (const each of seen) {
    if (isSought(each)) return true;
    if (seen.size < MOST_TYPES_SEARCHED) for (const part of partsOf(each, sizer)) seen.add(part);
  }
  return false;
}

function partsOf(type: Type, sizer: Sizer): Type[] {
  switch (type.kind) {
    case 'named':
      return [sizer.resolver.definitionOf(type), ...type.args.map((arg) => arg())];
    case 'map':
      return [type.key(), type.element()];
    case 'func':
      return typesIn(type.signature, type.env, sizer);
    case 'tuple':
      return type.types;
    default:
      return 'element' in type ? [type.element()] : [];
  }
}

function typesIn({ params, results }: Signature, env: Env, { expressions }: Sizer): Type[] {
  return [...params, ...results].map((each) => expressions.typeOfVariable(each, env));
}

export function* carriersOf(first: Carrier, isSought: IsSought, search: Search): Task<Carried> {
  const carriers = [first];
  const searched = new Set<string>();
  const declarations = new Set<Declaration>();
  const examined = new Set<Declaration>();
  let isComplete = true;
  for (const { name, declaration: home, isMember } of carriers) {
    if (!addNew(searched, `${home.file.folder} ${name} ${isMember ?? false}`)) continue;
    const mentions = yield* search.mentions(name, home.file, { isMember });
    isComplete &&= mentions.isComplete;
    for (const declaration of mentions.declarations.flatMap(withRepeats)) {
      declarations.add(declaration);
      const isInBody = declaration.entry.keyword === 'func' && !declaration.heading.includes(name);
      if (isInBody || !addNew(examined, declaration)) continue;
      for (const each of carriersIn(search.typed(declaration), isSought))
        if (each.name !== '_') carriers.push(each);
      yield;
    }
  }
  return { carriers, declarations: [...declarations], isComplete };
}

/** Whether a type is the struct, or has it inside by value. */
export function holds(type: Type, { node }: StructSite, { resolver }: Sizer): boolean {
  return [...structsWithin([type], resolver)].some((struct) => struct.node === node);
}

/** Those of a struct, and of each that holds it. */
export function carriersOfStruct({ site, layout, search }: Subject): Task<Carried> {
  const known = new Map<Type, boolean>();
  const isHolder = (type: Type): boolean =>
    type.kind === 'struct' && remembered(known, type, () => holds(type, site, layout.sizer));
  return carriersOf({ name: site.node.name, declaration: site.declaration }, isHolder, search);
}

/** The constants below one in its group that have no value of their own repeat its text. */
export function withRepeats(declaration: Declaration): Declaration[] {
  const group = [declaration];
  if (declaration.entry.keyword !== 'const') return group;
  const { declarations } = declaration.file;
  for (const next of declarations.slice(declarations.indexOf(declaration) + 1)) {
    if (next.previous !== group.at(-1) || next.text.includes('=')) break;
    group.push(next);
  }
  return group;
}

function carriersIn(code: Code, isSought: IsSought): Carrier[] {
  const { declaration, env, sizer } = code;
  const { bindings, nodes, structs } = declaration.outward;
  const has = (types: Type[]): boolean => types.some((type) => carries(type, isSought, sizer));
  const members = [
    ...structs
      .flatMap(({ fields }) => fields)
      .flatMap(({ names, type }) => (has([sizer.resolver.resolve(type, env)]) ? names : [])),
    ...nodes
      .flatMap((node) => (node.kind === 'interface' ? node.methods : []))
      .filter(({ signature }) => has(typesIn(signature, env, sizer))),
  ];
  const isMember = declaration.entry.receiver !== undefined;
  return [
    ...bindings
      .filter((binding) => has(typesOf(binding, code)))
      .map(({ name }) => ({ name, declaration, isMember })),
    ...members.map(({ name }) => ({ name, declaration, isMember: true })),
  ];
}

/** The type that a declared name has or is, or those of a function's parameters and results. */
export function typesOf(binding: Binding, { declaration, env, sizer }: Code): Type[] {
  const { resolver, expressions } = sizer;
  switch (binding.kind) {
    case 'type':
      return [resolver.instantiate(binding, declaration)];
    case 'var':
      return [expressions.typeOfVariable(binding, env)];
    case 'function':
      return typesIn(binding, env, sizer);
    case 'const': {
      const { type, value, declaration: valued } = constantSource(binding, declaration);
      const where = resolver.envOf(valued);
      return type ? [resolver.resolve(type, where)] : value ? [expressions.typeOf(value, where)] : [];
    }
    case 'typeParam':
      return [];
  }
}
