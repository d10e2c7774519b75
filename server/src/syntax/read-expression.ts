// Turns tree-sitter's expressions and types into `Expr`.
import {
  type Composite,
  type Element,
  type Expr,
  type InterfaceType,
  type Signature,
  type StructType,
  type TypeBinding,
  type VarBinding,
} from './ast';
import { Builder, variable } from './builder';
import { MAX_NESTING } from './limits';
import { isInserted, takePrefix } from './repair';
import { isWordChar } from './scanner';
import { child, childrenIn, type TreeNode } from './tree';

export const TOO_DEEP = `it is nested more than ${MAX_NESTING} levels deep`;

const LITERALS = {
  int_literal: 'int',
  float_literal: 'float',
  imaginary_literal: 'imaginary',
  rune_literal: 'rune',
  raw_string_literal: 'string',
  interpreted_string_literal: 'string',
} as const;

export abstract class ExpressionReader extends Builder {
  private depth = 0;

  protected abstract readBody(body: TreeNode | undefined, signature: Signature): void;
  protected abstract readStatement(node: TreeNode): void;
  protected abstract readStruct(node: TreeNode, binding?: TypeBinding): StructType;

  protected textOf(node: TreeNode | undefined): string {
    return node ? this.text.slice(node.start, node.end) : '';
  }

  /** Tells whether there is room for another level. If so, `ascend` must follow. */
  protected descend(): boolean {
    // A bracket costs up to three levels of the tree, and chains of calls nest without brackets.
    const hasRoom = this.depth <= MAX_NESTING * 3;
    if (hasRoom) this.depth++;
    else this.parsed.problem = TOO_DEEP;
    return hasRoom;
  }

  protected ascend(): void {
    this.depth--;
  }

  protected read(node: TreeNode | undefined, binding?: TypeBinding): Expr {
    if (!node || !this.descend()) return { kind: 'bad', start: node?.start ?? 0, end: node?.end ?? 0 };
    const expr = this.convert(node, binding);
    this.ascend();
    return expr;
  }

  protected readAll(list: TreeNode | undefined): Expr[] {
    const nodes = list?.children ?? [];
    return (nodes.every(isOperand) ? nodes : nodes.filter(isOperand)).map((node) => this.read(node));
  }

  protected readSignature(node: TreeNode): Signature {
    return {
      params: this.readParameters(child(node, 'parameters'), 'parameter'),
      results: this.readParameters(child(node, 'result'), 'result'),
    };
  }

  protected readParameters(list: TreeNode | undefined, role: VarBinding['role']): VarBinding[] {
    if (!list) return [];
    if (list.type !== 'parameter_list') return [variable('_', role, this.read(list))];
    const areNamed = list.children.some((declaration) => child(declaration, 'name'));
    const parameters: VarBinding[] = [];
    let names: string[] = [];
    for (const declaration of list.children) {
      const own = childrenIn(declaration, 'name').map((name) => this.textOf(name));
      // The grammar may take the `a` of `a, b int` for a type.
      if (areNamed && own.length === 0) {
        names.push(this.textOf(declaration));
        continue;
      }
      const type = this.naming(own[0], () => this.read(child(declaration, 'type')));
      const isVariadic = declaration.type === 'variadic_parameter_declaration';
      for (const name of areNamed ? [...names, ...own] : ['_'])
        parameters.push(variable(name, role, type, undefined, isVariadic));
      names = [];
    }
    return parameters;
  }

  private part(node: TreeNode, field: string): Expr {
    return this.read(child(node, field));
  }

  private convert(node: TreeNode, binding?: TypeBinding): Expr {
    const { start, end } = node;
    const operator = takePrefix(node, this.text);
    if (operator) return this.add({ kind: 'unary', start, end, operator, operand: this.read(node) });
    switch (node.type) {
      case 'identifier':
      case 'type_identifier':
      case 'package_identifier':
      case 'nil':
      case 'true':
      case 'false':
      case 'iota':
        return this.addName(start, end);
      case 'int_literal':
      case 'float_literal':
      case 'imaginary_literal':
      case 'rune_literal':
      case 'raw_string_literal':
      case 'interpreted_string_literal':
        return { kind: LITERALS[node.type], start, end, text: this.textOf(node) };
      case 'parenthesized_expression':
      case 'parenthesized_type':
      case 'variadic_argument':
      case 'type_elem':
        return this.read(node.children[0], binding);
      case 'selector_expression':
        return this.add({
          kind: 'selector',
          start,
          end,
          operand: this.part(node, 'operand'),
          name: this.textOf(child(node, 'field')),
        });
      case 'qualified_type':
        return this.add({
          kind: 'selector',
          start,
          end,
          operand: this.part(node, 'package'),
          name: this.textOf(child(node, 'name')),
        });
      case 'index_expression':
      case 'type_instantiation_expression': {
        const [operand = this.read(undefined), ...args] = this.readAll(node);
        return this.add({ kind: 'index', start, end, operand, args });
      }
      case 'generic_type':
        return this.add({
          kind: 'index',
          start,
          end,
          operand: this.part(node, 'type'),
          args: this.readAll(child(node, 'type_arguments')),
        });
      case 'call_expression':
        return this.readCall(node);
      case 'type_conversion_expression':
        return this.readConversion(node);
      case 'pointer_type':
      case 'negated_type':
        return this.add({
          kind: 'unary',
          start,
          end,
          operator: this.text.charAt(start),
          operand: this.read(node.children.at(-1)),
        });
      case 'unary_expression':
        return this.add({
          kind: 'unary',
          start,
          end,
          operator: this.textOf(child(node, 'operator')),
          operand: this.part(node, 'operand'),
        });
      case 'binary_expression':
        return this.readBinary(node);
      case 'composite_literal':
        return this.readComposite(node, child(node, 'body'), { type: this.part(node, 'type') });
      case 'type_assertion_expression':
        return this.add({
          kind: 'assertion',
          start,
          end,
          operand: this.part(node, 'operand'),
          type: this.part(node, 'type'),
        });
      case 'slice_expression':
        return this.add({
          kind: 'slicing',
          start,
          end,
          operand: this.readAll(node)[0] ?? this.read(undefined),
        });
      case 'array_type':
        return this.add({
          kind: 'array',
          start,
          end,
          length: this.part(node, 'length'),
          element: this.part(node, 'element'),
        });
      case 'implicit_length_array_type':
        return this.add({ kind: 'array', start, end, element: this.part(node, 'element') });
      case 'slice_type':
        return this.add({ kind: 'slice', start, end, element: this.part(node, 'element') });
      case 'channel_type':
        return this.add({ kind: 'chan', start, end, element: this.part(node, 'value') });
      case 'map_type':
        return this.add({
          kind: 'map',
          start,
          end,
          key: this.part(node, 'key'),
          element: this.part(node, 'value'),
        });
      case 'function_type':
      case 'func_literal':
        return this.readFunctionType(node);
      case 'interface_type':
        return this.add(this.readInterface(node));
      case 'struct_type':
        return this.readStruct(node, binding);
      default:
        // What the parser salvaged may still hold whole structs.
        for (const inner of node.children) this.readStatement(inner);
        return { kind: 'bad', start, end };
    }
  }

  private readFunctionType(node: TreeNode): Expr {
    const signature = this.readSignature(node);
    const isLiteral = node.type === 'func_literal';
    if (isLiteral) this.readBody(child(node, 'body'), signature);
    const { params, results } = signature;
    return this.add({ kind: 'func', start: node.start, end: node.end, isLiteral, params, results });
  }

  private readCall(node: TreeNode): Expr {
    const { start, end } = node;
    let callee = this.read(child(node, 'function'));
    const typeArguments = child(node, 'type_arguments');
    if (typeArguments) {
      callee = this.add({
        kind: 'index',
        start,
        end: typeArguments.end,
        operand: callee,
        args: this.readAll(typeArguments),
      });
    }
    if (isInserted(node)) return callee;
    const list = child(node, 'arguments');
    const spreads = list?.children.at(-1)?.type === 'variadic_argument';
    return this.add({ kind: 'call', start, end, callee, args: this.readAll(list), spreads });
  }

  private readConversion(node: TreeNode): Expr {
    const { start, end } = node;
    const callee = this.part(node, 'type');
    if (isInserted(node)) return callee;
    return this.add({ kind: 'call', start, end, callee, args: [this.part(node, 'operand')], spreads: false });
  }

  // A loop, since generated code joins thousands of terms.
  private readBinary(node: TreeNode): Expr {
    const chain: TreeNode[] = [];
    let first: TreeNode | undefined = node;
    for (; first?.type === 'binary_expression'; first = child(first, 'left')) chain.push(first);
    return chain.reduceRight((left: Expr, link) => {
      const operator = this.textOf(child(link, 'operator'));
      return this.add({
        kind: 'binary',
        start: link.start,
        end: link.end,
        operator,
        left,
        right: this.read(child(link, 'right')),
      });
    }, this.read(first));
  }

  private readComposite(
    node: TreeNode,
    body: TreeNode | undefined,
    typing: Pick<Composite, 'type' | 'parent'>,
  ): Expr {
    const literal: Composite = {
      kind: 'composite',
      start: node.start,
      end: node.end,
      elements: [],
      ...typing,
    };
    const readPart = (element: TreeNode | undefined, isKey: boolean): Expr => {
      const inner = element?.type === 'literal_element' ? element.children[0] : element;
      if (inner?.type !== 'literal_value') return this.read(inner);
      if (!this.descend()) return this.read(undefined);
      const part = this.readComposite(inner, inner, { parent: { literal, isKey } });
      this.ascend();
      return part;
    };
    literal.elements = this.naming(undefined, () =>
      (body?.children ?? []).map((element): Element => {
        if (element.type !== 'keyed_element')
          return { start: element.start, value: readPart(element, false) };
        return {
          start: element.start,
          key: readPart(child(element, 'key'), true),
          value: readPart(child(element, 'value'), false),
        };
      }),
    );
    return this.add(literal);
  }

  private readInterface(node: TreeNode): InterfaceType {
    const type: InterfaceType = {
      kind: 'interface',
      start: node.start,
      end: node.end,
      methods: [],
      embedded: [],
    };
    for (const member of node.children) {
      if (member.type !== 'method_elem') type.embedded.push(this.readAll(member));
      else
        type.methods.push({
          name: this.textOf(child(member, 'name')),
          signature: this.readSignature(member),
        });
    }
    return type;
  }
}

/** Operator tokens are copied from the tree too, such as the `|` between the terms of a union. */
function isOperand(node: TreeNode): boolean {
  return isWordChar(node.type.charCodeAt(0));
}
