// Names that mean the same in every file's facts, and survive an edit: folder, package, name and slot, with tabs
// between them. A declaration's variants for other targets share its key.
import { basename } from 'node:path';
import { Attached, remembered } from '../../collections';
import type { StructType, TypeBinding, TypeParamBinding } from '../../syntax/ast';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import type { Type } from '../../types/type';

/** `p0`, `r0` and `t0` are a function's parameter, result and type parameter; `T0` is that of a type. */
export type Slot = `${'p' | 'r' | 't' | 'T'}${number}` | 'self' | 'var' | `.${string}`;

export function nodeName(key: string, slot: Slot): string {
  return `${key}\t${slot}`;
}

/** For a place that belongs to no declaration, such as what is thrown by `panic`. */
export function globalNode(name: string): string {
  return nodeName(`\t\t/${name.replaceAll('\t', ' ')}`, 'var');
}

/** Whatever is thrown can be recovered anywhere. */
export const PANIC = globalNode('panic');

export function partsOfKey(key: string): { folder: string; name: string; slot: string; owner: string } {
  const afterFolder = partEnd(key, 0);
  const afterPackage = partEnd(key, afterFolder + 1);
  const afterName = partEnd(key, afterPackage + 1);
  return {
    folder: key.slice(0, afterFolder),
    name: key.slice(afterPackage + 1, afterName),
    slot: key.slice(afterName + 1),
    owner: key.slice(0, afterName),
  };
}

function partEnd(key: string, from: number): number {
  const tab = key.indexOf('\t', from);
  return tab < 0 ? key.length : tab;
}

export function keyIn({ file }: Declaration, name: string): string {
  return `${file.folder}\t${file.header.packageName}\t${name}`;
}

const declarationKeys = new Attached<Declaration, string>();

export function declarationKey(declaration: Declaration): string {
  return remembered(declarationKeys, declaration, keyOf);
}

function keyOf(declaration: Declaration): string {
  const { names, receiver } = declaration.entry;
  const [name = '_'] = names;
  if (receiver !== undefined) return keyIn(declaration, `${receiver}.${name}`);
  if (name !== '_' && name !== 'init' && name !== 'main') return keyIn(declaration, name);
  return keyIn(declaration, `${name}/${basename(declaration.file.path)}@${rankOf(declaration)}`);
}

const ranks = new Attached<SourceFile, Map<Declaration, number>>();

/** How many declarations of its name stand above it in its file. */
export function rankOf(declaration: Declaration): number {
  const { file } = declaration;
  const counts = new Map<string | undefined, number>();
  const count = ({ entry: { names } }: Declaration): number =>
    counts.set(names[0], (counts.get(names[0]) ?? -1) + 1).get(names[0]) ?? 0;
  return (
    remembered(ranks, file, () => new Map(file.declarations.map((each) => [each, count(each)]))).get(
      declaration,
    ) ?? 0
  );
}

/** For a function literal, which is made once for all calls of the function around it. */
export function closureKey(declaration: Declaration, label: string): string {
  return `${declarationKey(declaration)}/${basename(declaration.file.path)}@${label}`;
}

/** Whether no declaration has that name. */
export function isInner(name: string): boolean {
  return name.includes('/');
}

export function structKey(node: StructType, declaration: Declaration): string {
  if (node.binding && !node.binding.isLocal) return keyIn(declaration, node.name);
  return `${declarationKey(declaration)}/${node.name}#${node.ordinal}`;
}

export function typeKey(binding: TypeBinding, declaration: Declaration): string {
  if (binding.type.kind === 'struct') return structKey(binding.type, declaration);
  return binding.isLocal ? closureKey(declaration, `${binding.start}`) : keyIn(declaration, binding.name);
}

/** Whether it is a named type, with a key that the pattern matches. */
export function hasKey(type: Type, keys: RegExp): boolean {
  return type.kind === 'named' && keys.test(typeKey(type.binding, type.env.declaration));
}

export function typeParamNode(
  { owner, index, constraint }: TypeParamBinding,
  declaration: Declaration,
): string {
  const { keyword, names } = declaration.entry;
  return keyword === 'func' && constraint.length > 0 && names[0] === owner
    ? nodeName(declarationKey(declaration), `t${index}`)
    : nodeName(keyIn(declaration, owner), `T${index}`);
}
