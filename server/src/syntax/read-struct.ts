// Turns tree-sitter's struct types into `StructType`, as far as a broken one is sound.
import type { FieldDeclaration, StructType, TypeBinding } from './ast';
import { ExpressionReader } from './read-expression';
import { child, childrenIn, type TreeNode } from './tree';

export abstract class StructReader extends ExpressionReader {
  protected readStruct(node: TreeNode, binding?: TypeBinding): StructType {
    const list = node.children.find((inner) => inner.type === 'field_declaration_list');
    const members = list?.children ?? [];
    const firstError = members.find((member) => member.hasError);
    return this.addStruct(node.start, list?.start ?? node.start, binding, (struct) => {
      struct.end = Math.min(node.end, this.text.length);
      struct.isBroken = node.hasError || node.end > this.text.length;
      for (const member of members.filter(({ type }) => type === 'field_declaration')) {
        const field = this.readField(member, struct.name);
        // What shares a line with the error may be half of something else.
        const isSound =
          !firstError ||
          (member.end <= firstError.start && this.text.slice(member.end, firstError.start).includes('\n'));
        if (isSound) struct.fields.push(field);
      }
      return members.length > 0;
    });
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
    return this.field(node, names, type, typeText, this.textOf(child(node, 'tag')) || undefined);
  }
}
