// The grammar of expressions. A type may stand wherever an operand does.
import type { TreeNode } from '../tree';
import { as, LITERALS, NOT_GO } from './tokens';
import { TypeParser } from './types';

const PRECEDENCE = new Map(
  ['||', '&&', '== != < <= > >=', '+ - | ^', '* / % << >> & &^'].flatMap((operators, rank) =>
    operators.split(' ').map((operator) => [operator, rank + 1]),
  ),
);
const UNARY = new Set(['+', '-', '!', '^', '*', '&', '<-', '~']);
const SINGLE_TOKENS = new Set(['identifier', ...LITERALS]);
const TYPE_NAMES = new Set(['identifier', 'selector_expression', 'index_expression']);
const LITERAL_TYPES = new Set([
  'array_type',
  'implicit_length_array_type',
  'slice_type',
  'map_type',
  'struct_type',
]);

/** The `x.(type)` of a type switch, which is no expression anywhere else. */
export const TYPE_GUARD = 'type_guard';

export abstract class ExpressionParser extends TypeParser {
  /** Between `if`, `for` or `switch` and the block, where the brace after a name opens that block. */
  protected isInHeader = false;
  /** How many `x.(type)` no switch has claimed, and how many `~T` stand outside a constraint. */
  protected misplaced = 0;

  protected abstract block(): TreeNode;

  protected expression(lowest = 1): TreeNode {
    let left = this.unary();
    for (let rank = PRECEDENCE.get(this.token) ?? 0; rank >= lowest; rank = PRECEDENCE.get(this.token) ?? 0) {
      const parts = [as('left', left), this.leaf('operator'), as('right', this.expression(rank + 1))];
      left = this.node('binary_expression', left.start, parts);
    }
    return left;
  }

  protected expressionList(first = this.expression()): TreeNode {
    const items = [first];
    while (this.takes(',')) items.push(this.expression());
    return this.node('expression_list', first.start, items);
  }

  protected innerExpression(): TreeNode {
    const { isInHeader } = this;
    this.isInHeader = false;
    const inner = this.expression();
    this.isInHeader = isInHeader;
    return inner;
  }

  private unary(): TreeNode {
    this.enter();
    if (!UNARY.has(this.token)) return this.leave(this.primary());
    if (this.is('~')) this.misplaced++;
    const operator = this.leaf('operator');
    const operand = this.leave(this.unary());
    if (operator.type === '<-' && operand.type === 'channel_type')
      return { ...operand, start: operator.start };
    return this.node('unary_expression', operator.start, [operator, as('operand', operand)]);
  }

  private primary(): TreeNode {
    for (let operand = this.operand(); ;) {
      switch (this.token) {
        case '.':
          operand = this.selection(as('operand', operand));
          break;
        case '(':
          operand = this.node('call_expression', operand.start, [as('function', operand), this.arguments()]);
          break;
        case '[':
          operand = this.indexOrSlice(operand);
          break;
        case '{':
          if (!LITERAL_TYPES.has(operand.type) && (this.isInHeader || !TYPE_NAMES.has(operand.type)))
            return operand;
          operand = this.node('composite_literal', operand.start, [
            as('type', operand),
            as('body', this.elements()),
          ]);
          break;
        default:
          return operand;
      }
    }
  }

  private operand(): TreeNode {
    const { start } = this;
    if (SINGLE_TOKENS.has(this.token)) return this.leaf();
    if (this.takes('(')) {
      const inner = this.innerExpression();
      this.expect(')');
      return this.node('parenthesized_expression', start, [inner]);
    }
    const type = this.typeLiteral();
    if (type.type !== 'function_type' || !this.is('{')) return type;
    return this.node('func_literal', start, [...type.children, as('body', this.block())]);
  }

  private selection(operand: TreeNode): TreeNode {
    this.next();
    if (!this.takes('('))
      return this.node('selector_expression', operand.start, [operand, this.identifier('field')]);
    const parts = this.takes('type') ? [operand] : [operand, as('type', this.type())];
    this.expect(')');
    if (parts.length === 1) this.misplaced++;
    return this.node(parts.length === 1 ? TYPE_GUARD : 'type_assertion_expression', operand.start, parts);
  }

  private arguments(): TreeNode {
    const { start } = this;
    this.next();
    let hasSpread = false;
    const args = this.listUntil(')', ',', () => {
      if (hasSpread) throw NOT_GO;
      const arg = this.innerExpression();
      hasSpread = this.takes('...');
      return hasSpread ? this.node('variadic_argument', arg.start, [arg]) : arg;
    });
    return as('arguments', this.node('argument_list', start, args));
  }

  private indexOrSlice(operand: TreeNode): TreeNode {
    this.next();
    const parts = this.is(':') ? [operand] : [operand, this.innerExpression()];
    const isSlice = this.takes(':');
    if (isSlice && !this.is(']')) {
      parts.push(this.innerExpression());
      if (this.takes(':')) parts.push(this.innerExpression());
    }
    while (!isSlice && this.takes(',') && !this.is(']')) parts.push(this.type());
    this.expect(']');
    return this.node(isSlice ? 'slice_expression' : 'index_expression', operand.start, parts);
  }

  private elements(): TreeNode {
    const { start } = this;
    this.enter();
    this.next();
    const value = (): TreeNode => (this.is('{') ? this.elements() : this.innerExpression());
    const elements = this.listUntil('}', ',', () => {
      const first = value();
      return this.takes(':')
        ? this.node('keyed_element', first.start, [as('key', first), as('value', value())])
        : first;
    });
    return this.leave(this.node('literal_value', start, elements));
  }
}
