// On 32-bit targets a 64-bit atomic operand must be 8-aligned, and the compiler does not see to it.
import type { FieldName, StructType } from '../../syntax/ast';
import type { Declaration } from '../../syntax/source-file';
import { fieldTypesOf, structsWithin } from '../../types/contents';
import type { Resolver } from '../../types/resolver';
import type { Struct, Type } from '../../types/type';
import type { Place } from '../reason';
import type { SearchState } from './search-state';
import type { Values } from './values';

export interface AtomicFacts {
  /** Each operand field, with a call that works on it. */
  operands: ReadonlyMap<FieldName, Place>;
  /** Structs whose size decides where an operand lies: in front of one, or repeated in an array with one. */
  sizeMatters: ReadonlySet<StructType>;
}

export function holdsOperand(
  type: Type,
  operands: ReadonlyMap<FieldName, unknown>,
  resolver: Resolver,
): boolean {
  if (operands.size === 0) return false;
  return [...structsWithin([type], resolver)].some(({ node }) =>
    node.fields.some((field) => field.names.some((name) => operands.has(name))),
  );
}

export class Atomics {
  private readonly containers: { type: Type; resolver: Resolver }[] = [];
  private readonly followed = new Set<Declaration>();

  constructor(private readonly state: SearchState) {}

  read({ env, expressions: { resolver } }: Values): void {
    for (const node of env.declaration.parsed.nodes) {
      if (node.kind === 'struct' || node.kind === 'array' || node.kind === 'slice')
        this.containers.push({ type: resolver.resolve(node, env), resolver });
    }
  }

  /** Has the code read that may put a struct with operands into another struct or an array. */
  followHolders(): void {
    const direct = Array.from(this.state.operands.values(), ({ struct }) => struct);
    for (const { node, env } of [
      ...direct,
      ...this.holders().flatMap(({ type }) => (type.kind === 'struct' ? [type] : [])),
    ]) {
      const { declaration } = env;
      if (!node.binding || this.followed.has(declaration) || this.state.subjects.size === 0) continue;
      this.followed.add(declaration);
      this.state.toRead.add(declaration);
      this.state.words.watchDeclared(node.name, declaration.file, (file, offset) => {
        const other = file.declarationAt(offset);
        const isElement = /\]\s*(\w+\.)?$/.test(file.text.slice(Math.max(0, offset - 60), offset));
        if (isElement || other?.text.includes('struct')) this.state.toRead.add(other);
      });
    }
  }

  facts(): AtomicFacts {
    const sizeMatters = new Set<StructType>();
    for (const { type, resolver } of this.holders()) {
      const before =
        type.kind === 'struct'
          ? this.inFrontOfOperands(type, resolver)
          : 'element' in type
            ? [type.element()]
            : [];
      for (const { node } of structsWithin(before, resolver)) sizeMatters.add(node);
    }
    return {
      operands: new Map(Array.from(this.state.operands, ([name, { call }]) => [name, call])),
      sizeMatters,
    };
  }

  private holders(): { type: Type; resolver: Resolver }[] {
    const { operands, subjects } = this.state;
    if (operands.size === 0 || subjects.size === 0) return [];
    return this.containers.filter(({ type, resolver }) =>
      holdsOperand(type.kind === 'slice' ? type.element() : type, operands, resolver),
    );
  }

  private inFrontOfOperands(struct: Struct, resolver: Resolver): Type[] {
    const { operands } = this.state;
    const types = fieldTypesOf(struct, resolver);
    const last = types.findLastIndex(
      (type, index) =>
        struct.node.fields[index]?.names.some((name) => operands.has(name)) ||
        holdsOperand(type, operands, resolver),
    );
    const lastField = struct.node.fields[last];
    return types.slice(0, last + Number((lastField?.names.length ?? 0) > 1));
  }
}
