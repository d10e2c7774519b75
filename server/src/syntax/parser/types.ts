// The grammar of types, parameters and fields.
import { MAX_NESTING } from '../limits';
import { scanBrackets } from '../scanner';
import type { TreeNode } from '../tree';
import { as, NOT_GO, Tokens } from './tokens';

export const STARTS_A_TYPE = new Set([
  'identifier',
  '*',
  '[',
  '(',
  '<-',
  'chan',
  'func',
  'interface',
  'map',
  'struct',
]);

export abstract class TypeParser extends Tokens {
  private depth = 0;

  /** One within brackets, where a composite literal is always allowed. */
  protected abstract innerExpression(): TreeNode;

  /** Chains such as `***T` and `else if` nest without brackets, and could exhaust the stack. */
  protected enter(): void {
    if (++this.depth > MAX_NESTING * 3) throw NOT_GO;
  }

  protected leave<T>(result: T): T {
    this.depth--;
    return result;
  }

  protected type(): TreeNode {
    this.enter();
    return this.leave(this.is('identifier') ? this.typeName(this.leaf()) : this.typeLiteral());
  }

  /** The parameters and the result, if there is one. */
  protected signature(): TreeNode[] {
    const parts = [as('parameters', this.parameters(true))];
    if (this.is('(')) parts.push(as('result', this.parameters()));
    else if (STARTS_A_TYPE.has(this.token)) parts.push(as('result', this.type()));
    return parts;
  }

  protected parameters(mayBeVariadic = false): TreeNode {
    const { start } = this;
    this.expect('(');
    const entries = this.listUntil(')', ',', () => this.parameter());
    const variadic = entries.findIndex(({ type }) => type !== 'parameter_declaration');
    if (variadic >= 0 && (!mayBeVariadic || variadic < entries.length - 1)) throw NOT_GO;
    if (entries.every(({ children }) => children.length === 1))
      return this.node('parameter_list', start, entries);
    // In `a, b T`, what looked like a type was a name.
    const declarations: TreeNode[] = [];
    let names: TreeNode[] = [];
    for (const entry of entries) {
      const [first, type] = entry.children;
      const isVariadic = entry.type !== 'parameter_declaration';
      if (first?.type !== 'identifier' || (isVariadic && (!type || names.length > 0))) throw NOT_GO;
      names.push(as('name', first));
      if (!type) continue;
      entry.children = [...names, type];
      declarations.push(entry);
      names = [];
    }
    if (names.length > 0) throw NOT_GO;
    return this.node('parameter_list', start, declarations);
  }

  protected typeParameters(): TreeNode {
    const { start } = this;
    this.expect('[');
    const declarations = this.listUntil(']', ',', () =>
      this.node('type_parameter_declaration', this.start, [...this.names(), as('type', this.union())]),
    );
    if (declarations.length === 0) throw NOT_GO;
    return as('type_parameters', this.node('type_parameter_list', start, declarations));
  }

  protected names(first = this.identifier()): TreeNode[] {
    const names = [as('name', first)];
    while (this.takes(',')) names.push(this.identifier('name'));
    return names;
  }

  protected typeLiteral(): TreeNode {
    const { start, token } = this;
    this.next();
    switch (token) {
      case '*':
        return this.node('pointer_type', start, [this.type()]);
      case '(': {
        const inner = this.type();
        this.expect(')');
        return this.node('parenthesized_type', start, [inner]);
      }
      case '[':
        return this.arrayOrSlice(start);
      case 'map': {
        this.expect('[');
        const key = as('key', this.type());
        this.expect(']');
        return this.node('map_type', start, [key, as('value', this.type())]);
      }
      case '<-':
      case 'chan':
        if (token === '<-') this.expect('chan');
        else this.takes('<-');
        return this.node('channel_type', start, [as('value', this.type())]);
      case 'func':
        return this.node('function_type', start, this.signature());
      case 'struct': {
        const open = this.start;
        this.expect('{');
        const fields = this.listUntil('}', ';', () => this.field());
        return this.node('struct_type', start, [this.node('field_declaration_list', open, fields)]);
      }
      case 'interface':
        this.expect('{');
        return this.node(
          'interface_type',
          start,
          this.listUntil('}', ';', () => this.interfaceElement()),
        );
      default:
        throw NOT_GO;
    }
  }

  private typeName(first: TreeNode): TreeNode {
    const { start } = first;
    const name = this.takes('.')
      ? this.node('qualified_type', start, [as('package', first), this.identifier('name')])
      : first;
    const open = this.start;
    if (!this.takes('[')) return name;
    const args = this.listUntil(']', ',', () => this.type());
    if (args.length === 0) throw NOT_GO;
    const list = as('type_arguments', this.node('type_arguments', open, args));
    return this.node('generic_type', start, [as('type', name), list]);
  }

  private arrayOrSlice(start: number): TreeNode {
    const type = this.is(']')
      ? 'slice_type'
      : this.takes('...')
        ? 'implicit_length_array_type'
        : 'array_type';
    const parts = type === 'array_type' ? [as('length', this.innerExpression())] : [];
    this.expect(']');
    parts.push(as('element', this.type()));
    return this.node(type, start, parts);
  }

  /** Tells `a [2]T` from `G[T]`, once the name is taken. */
  private typeFollows(): boolean {
    const { text, start } = this;
    return STARTS_A_TYPE.has(
      this.is('[') ? this.peek(scanBrackets(text, start, text.length).end) : this.token,
    );
  }

  private parameter(): TreeNode {
    const { start } = this;
    const name = this.is('identifier') ? this.leaf() : undefined;
    if (name && !this.is('...') && !this.typeFollows())
      return this.node('parameter_declaration', start, [as('type', this.typeName(name))]);
    const kind = this.takes('...') ? 'variadic_parameter_declaration' : 'parameter_declaration';
    const type = as('type', this.type());
    return this.node(kind, start, name ? [name, type] : [type]);
  }

  private field(): TreeNode {
    const { start } = this;
    const isPointer = this.takes('*');
    const first = this.identifier();
    const parts =
      !isPointer && (this.is(',') || this.typeFollows())
        ? [...this.names(first), as('type', this.type())]
        : [as('type', this.typeName(first))];
    if (this.is('raw_string_literal') || this.is('interpreted_string_literal')) parts.push(this.leaf('tag'));
    return this.node('field_declaration', start, parts);
  }

  private interfaceElement(): TreeNode {
    return this.is('identifier') && this.peek() === '('
      ? this.node('method_elem', this.start, [this.leaf('name'), ...this.signature()])
      : this.union();
  }

  private union(): TreeNode {
    const { start } = this;
    const terms: TreeNode[] = [];
    do {
      const tilde = this.start;
      terms.push(this.takes('~') ? this.node('negated_type', tilde, [this.type()]) : this.type());
    } while (this.takes('|'));
    return this.node('type_elem', start, terms);
  }
}
