// The shapes that an edit cannot have changed, for one target.
import type { TypeBinding } from '../syntax/ast';
import type { Declaration, SourceFile } from '../syntax/source-file';
import type { FieldLayout, Sized } from './sizer';
import { isUnknown, type Struct } from './type';

/** By the text of a field's type. */
type FieldShapes = ReadonlyMap<string, Sized>;

export class KeptShapes {
  /** Those of the standard library's types. */
  readonly standard = new Map<TypeBinding, Sized>();
  /** By name, the structs of the one file that the latest edits were made in. */
  private readonly structs = new Map<string, { declaration: Declaration; fields: FieldShapes }>();
  private edited: SourceFile | undefined;

  afterEdit(file: SourceFile, isStandard: boolean): void {
    if (isStandard) this.standard.clear();
    // Each entry holds on to its version of the file, so only those of the last one stay.
    for (const [name, { declaration }] of this.structs)
      if (declaration.file !== this.edited || file.path !== this.edited.path) this.structs.delete(name);
    this.edited = file;
  }

  /** Whether it is a plain struct at the top level of the file that is being edited. */
  covers({ node: { binding }, env }: Struct): boolean {
    const { file, entry } = env.declaration;
    return (
      file === this.edited &&
      entry.balanced &&
      !!binding &&
      !binding.isLocal &&
      binding.typeParams.length === 0
    );
  }

  /** While edits stay within a struct's own declaration, the types of its fields mean what they did. */
  fieldsOf({ node, env }: Struct): FieldShapes | undefined {
    const known = this.structs.get(node.name);
    return known && haveSameTextAround(known.declaration, env.declaration) ? known.fields : undefined;
  }

  keep({ node, env: { declaration } }: Struct, layouts: readonly FieldLayout[]): void {
    const fields = new Map<string, Sized>();
    for (const { declaration: field, shape } of layouts)
      if (!isUnknown(shape)) fields.set(field.typeText, shape);
    this.structs.set(node.name, { declaration, fields });
  }
}

function haveSameTextAround(a: Declaration, b: Declaration): boolean {
  const above = ({ file, entry }: Declaration): string => file.text.slice(0, entry.start);
  const below = ({ file, entry }: Declaration): string => file.text.slice(entry.end);
  return above(a) === above(b) && below(a) === below(b);
}
