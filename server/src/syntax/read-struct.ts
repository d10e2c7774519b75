// Turns the grammar's struct types into `StructType`, as far as a broken one is sound.
import type { FieldDeclaration, StructType, TypeBinding } from './ast';
import { ExpressionReader } from './read-expression';
import { child, childrenIn, type TreeNode } from './tree';

export abstract class StructReader extends ExpressionReader {
  private enclosingStruct: StructType | undefined;

  protected readStruct(node: TreeNode, binding?: TypeBinding): StructType {
    const list = node.children.find((inner) => inner.type === 'field_declaration_list');
    const struct: StructType = {
      kind: 'struct',
      start: node.start,
      end: Math.min(node.end, this.text.length),
      openBrace: list?.start ?? node.start,
      fields: [],
      isBroken: node.hasError || node.end > this.text.length,
      name: binding?.name ?? this.nameForStruct,
      ordinal: 0,
      binding,
      enclosing: this.enclosingStruct,
    };
    const members = list?.children ?? [];
    if (binding || members.length > 0) this.parsed.structs.push(struct);
    const firstError = members.find((member) => member.hasError);
    this.enclosingStruct = struct;
    for (const member of members.filter(({ type }) => type === 'field_declaration')) {
      const field = this.readField(member, struct.name);
      // What shares a line with the error may be half of something else.
      const isSound =
        !firstError ||
        (member.end <= firstError.start && this.text.slice(member.end, firstError.start).includes('\n'));
      if (isSound) struct.fields.push(field);
    }
    this.enclosingStruct = struct.enclosing;
    return struct;
  }

  private readField(node: TreeNode, structName: string): FieldDeclaration {
    const { start, end } = node;
    const names = childrenIn(node, 'name').map((name) => ({
      name: this.textOf(name),
      start: name.start,
      end: name.end,
    }));
    const typeNode = child(node, 'type');
    let type = this.naming(`${structName}.${names[0]?.name ?? '_'}`, () => this.read(typeNode));
    const isEmbedded = names.length === 0;
    const typeText = this.text.slice(isEmbedded ? start : typeNode?.start, typeNode?.end);
    if (isEmbedded) {
      const named = type.kind === 'index' ? type.operand : type;
      names.push({
        name: named.kind === 'name' || named.kind === 'selector' ? named.name : '_',
        start,
        end: type.end,
      });
      if (typeText.startsWith('*'))
        type = this.add({ kind: 'unary', start, end: type.end, operator: '*', operand: type });
    }
    return {
      start,
      end,
      names,
      isEmbedded,
      type,
      typeText,
      tag: this.textOf(child(node, 'tag')) || undefined,
    };
  }
}
