// Names that mean the same in every file's facts, and survive an edit: folder, package, name and slot, with tabs
// between them. A declaration's variants for other targets share its key.
import { basename } from 'node:path';
import { Attached, remembered } from '../../collections';
import type { StructType, TypeBinding, TypeParamBinding } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import type { Struct } from '../../types/type';

/** `p0`, `r0` and `t0` are a function's parameter, result and type parameter; `T0` is that of a type. */
export type Slot = `${'p' | 'r' | 't' | 'T'}${number}` | 'self' | 'var' | `.${string}`;

export function nodeName(key: string, slot: Slot): string {
  return `${key}\t${slot}`;
}

/** The folder of what belongs to the workspace, but to no declaration. */
export const GLOBAL = '*';

export function globalKey(name: string): string {
  return `${GLOBAL}\t\t/${name.replaceAll('\t', ' ')}`;
}

/** For a name of a package that cannot be read. */
export function missingKey(importPath: string, name: string): string {
  return `\t${importPath}\t${name}`;
}

/** Any code that is not in sight and has no name, and a variable of it. */
export const OUTSIDE_KEY = missingKey('', '');
export const OUTSIDE = nodeName(OUTSIDE_KEY, 'var');

/** A function, or a value with methods, that is blind to all that it is given. */
export const BLIND_KEY = globalKey('blind');

/** Every value that is put into a context. */
export const CONTEXT_VALUES = nodeName(globalKey('context'), 'var');

/** For those that have a key of this type. */
export function contextKey(typeKey: string): string {
  return globalKey(`context ${typeKey}`);
}

export function partsOfKey(
  key: string,
): Record<'folder' | 'packageName' | 'name' | 'slot' | 'owner', string> {
  const [folder = '', packageName = '', name = '', slot = ''] = key.split('\t');
  return { folder, packageName, name, slot, owner: slot ? key.slice(0, -slot.length - 1) : key };
}

/** As a user would call it. */
export function nameOfKey(key: string): string {
  const [outer = '', inner] = partsOfKey(key).name.split('/');
  return inner === undefined ? outer : (/^(.*)#/.exec(inner)?.[1] ?? `a function in ${outer}`);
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

/** How many declarations of its name stand above it in its file. */
function rankOf({ file, entry }: Declaration): number {
  return file.declarations.filter(
    (each) => each.entry.names[0] === entry.names[0] && each.entry.start < entry.start,
  ).length;
}

/** For a function literal, which is made once for all calls of the function around it. */
export function closureKey(declaration: Declaration, label: string): string {
  return `${declarationKey(declaration)}/${basename(declaration.file.path)}@${label}`;
}

/** Whether no declaration has that name. */
export function isInner(name: string): boolean {
  return name.includes('/');
}

export function keyOfStruct({ node, env }: Struct): string {
  return structKey(node, env.declaration);
}

export function structKey(node: StructType, declaration: Declaration): string {
  if (node.binding && !node.binding.isLocal) return keyIn(declaration, node.name);
  return `${declarationKey(declaration)}/${node.name}#${node.ordinal}`;
}

export function typeKey(binding: TypeBinding, declaration: Declaration): string {
  if (binding.type.kind === 'struct') return structKey(binding.type, declaration);
  return binding.isLocal ? closureKey(declaration, `${binding.start}`) : keyIn(declaration, binding.name);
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
