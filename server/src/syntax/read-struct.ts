// Turns tree-sitter's struct types into `StructType`, as far as a broken one is sound.
import type { Expr, FieldDeclaration, StructType, TypeBinding } from './ast';
import { ExpressionReader } from './read-expression';
import { child, childrenIn, type TreeNode } from './tree';

const ANONYMOUS = 'struct{…}';

export abstract class StructReader extends ExpressionReader {
  private enclosingStruct: StructType | undefined;

  protected readStruct(node: TreeNode, binding?: TypeBinding): StructType {
    const { nameForStruct: name, enclosingStruct: enclosing, text } = this;
    const list = node.children.find((inner) => inner.type === 'field_declaration_list');
    const members = list?.children ?? [];
    const firstError = members.find((member) => member.hasError);
    const struct: StructType = {
      kind: 'struct',
      start: node.start,
      end: Math.min(node.end, text.length),
      openBrace: list?.start ?? node.start,
      fields: [],
      isBroken: node.hasError || node.end > text.length,
      name: binding?.name ?? (name && name !== '_' ? name : ANONYMOUS),
      ordinal: 0,
      binding,
      enclosing,
    };
    this.enclosingStruct = struct;
    for (const member of members.filter(({ type }) => type === 'field_declaration')) {
      const field = this.readField(member, struct.name);
      // What shares a line with the error may be half of something else.
      const isSound =
        !firstError ||
        (member.end <= firstError.start && text.slice(member.end, firstError.start).includes('\n'));
      if (isSound) struct.fields.push(field);
    }
    this.enclosingStruct = enclosing;
    if (members.length > 0 || binding) this.parsed.structs.push(struct);
    return this.add(struct);
  }

  private readField(node: TreeNode, structName: string): FieldDeclaration {
    const names = childrenIn(node, 'name').map((name) => ({
      name: this.textOf(name),
      start: name.start,
      end: name.end,
    }));
    const typeNode = child(node, 'type');
    const type = this.naming(`${structName}.${names[0]?.name ?? '_'}`, () => this.read(typeNode));
    const typeText = this.text.slice(names.length === 0 ? node.start : typeNode?.start, typeNode?.end);
    const tag = this.textOf(child(node, 'tag')) || undefined;
    const { start, end } = node;
    if (names.length > 0) return { start, end, names, isEmbedded: false, type, typeText, tag };
    const named = type.kind === 'index' ? type.operand : type;
    const name = named.kind === 'name' || named.kind === 'selector' ? named.name : '_';
    // The grammar leaves the star of an embedded field out of its type.
    const embedded: Expr = typeText.startsWith('*')
      ? this.add({ kind: 'unary', start, end: type.end, operator: '*', operand: type })
      : type;
    return {
      start,
      end,
      names: [{ name, start, end: type.end }],
      isEmbedded: true,
      type: embedded,
      typeText,
      tag,
    };
  }
}
