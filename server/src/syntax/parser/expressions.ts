// The grammar of expressions. A type may stand wherever an operand does.
import { plus } from '../../collections';
import type { Composite, Element, Expr } from '../ast';
import { NOT_GO } from './tokens';
import { TypeParser } from './types';

const PRECEDENCE = new Map(
  ['||', '&&', '== != < <= > >=', '+ - | ^', '* / % << >> & &^'].flatMap((operators, rank) =>
    operators.split(' ').map((operator) => [operator, rank + 1]),
  ),
);
const UNARY = new Set(['+', '-', '!', '^', '*', '&', '<-', '~']);

/** The `type` in the `x.(type)` of a type switch, which is no expression anywhere else. */
export const TYPE_GUARD: Expr = { kind: 'bad', start: 0, end: 0 };

export abstract class ExpressionParser extends TypeParser {
  /** Between `if`, `for` or `switch` and the block, where the brace after a name opens that block. */
  protected isInHeader = false;
  /** How many `x.(type)` no switch has claimed, and how many `~T` stand outside a constraint. */
  protected misplaced = 0;

  /** Statements in braces, in the scope that is open. */
  protected abstract braces(): void;

  protected expression(lowest = 1): Expr {
    const { start } = this;
    let left = this.unary();
    for (let operator = this.token; operator !== ',' && operator !== ')'; operator = this.token) {
      const rank = PRECEDENCE.get(operator) ?? 0;
      if (rank < lowest) break;
      this.next();
      const right = this.expression(rank + 1);
      left = this.add({ kind: 'binary', start, end: this.previousEnd, operator, left, right });
    }
    return left;
  }

  protected expressionList(first = this.expression()): Expr[] {
    const items = [first];
    while (this.takes(',')) items.push(this.expression());
    return items;
  }

  protected innerExpression(): Expr {
    const { isInHeader } = this;
    this.isInHeader = false;
    const inner = this.expression();
    this.isInHeader = isInHeader;
    return inner;
  }

  private unary(): Expr {
    const { start, token } = this;
    if (token === 'identifier' || !UNARY.has(token)) return this.primary();
    if (token === '~') this.misplaced++;
    this.enter();
    this.next();
    const isChannel = token === '<-' && (this.is('chan') || this.is('<-'));
    const operand = this.unary();
    this.depth--;
    if (!isChannel || operand.kind !== 'chan') return this.addUnary(start, token, operand);
    operand.start = start;
    return operand;
  }

  private primary(): Expr {
    const { start, deepest } = this;
    this.deepest = ++this.depth;
    let expr = this.operand();
    // Each link of a chain puts all before it one level deeper.
    for (let link = this.link(start, expr); link; link = this.link(start, expr)) {
      expr = link;
      this.deepen();
    }
    this.depth--;
    if (deepest > this.deepest) this.deepest = deepest;
    return expr;
  }

  private link(start: number, operand: Expr): Expr | undefined {
    switch (this.token) {
      case '.':
        this.next();
        return this.takes('(') ? this.assertion(start, operand) : this.addSelector(start, operand);
      case '(':
        return this.call(start, operand);
      case '[':
        return this.indexOrSlice(start, operand);
      case '{':
        return operand.start === start && this.takesElements(operand)
          ? this.composite(start, operand)
          : undefined;
      default:
        return undefined;
    }
  }

  private takesElements({ kind }: Expr): boolean {
    if (kind === 'name' || kind === 'selector' || kind === 'index') return !this.isInHeader;
    return kind === 'slice' || kind === 'map' || kind === 'struct' || kind === 'array';
  }

  private operand(): Expr {
    const { start, end, token } = this;
    switch (token) {
      case 'identifier':
        this.next();
        return this.addName(start, end);
      case 'string':
      case 'int':
      case 'float':
      case 'rune':
      case 'imaginary':
        this.next();
        return { kind: token, start, end, text: this.text.slice(start, end) };
      case '(': {
        this.deepen();
        this.next();
        const inner = this.innerExpression();
        this.expect(')');
        return inner;
      }
      case 'func':
        return this.functionOrItsType(start);
      default:
        return this.typeLiteral();
    }
  }

  private functionOrItsType(start: number): Expr {
    this.next();
    const signature = this.signature();
    const isLiteral = this.token === '{';
    if (isLiteral) this.inFunction(signature, () => this.braces());
    return this.addFunction(start, signature, isLiteral);
  }

  private assertion(start: number, operand: Expr): Expr {
    const type = this.takes('type') ? TYPE_GUARD : this.type();
    this.expect(')');
    const expr: Expr = { kind: 'assertion', start, end: this.previousEnd, operand, type };
    if (type !== TYPE_GUARD) return this.add(expr);
    this.misplaced++;
    return expr;
  }

  private call(start: number, callee: Expr): Expr {
    const { isInHeader } = this;
    this.isInHeader = false;
    let args: Expr[] | undefined;
    let spreads = false;
    for (this.next(); !this.takes(')'); this.separator(',', ')')) {
      if (spreads) throw NOT_GO;
      args = plus(args, this.expression());
      spreads = this.takes('...');
    }
    this.isInHeader = isInHeader;
    return this.add({ kind: 'call', start, end: this.previousEnd, callee, args: args ?? [], spreads });
  }

  private indexOrSlice(start: number, operand: Expr): Expr {
    this.next();
    const args = this.token === ':' ? [] : [this.innerExpression()];
    const isSlice = this.takes(':');
    if (isSlice && !this.is(']')) {
      this.innerExpression();
      if (this.takes(':')) this.innerExpression();
    }
    while (!isSlice && this.takes(',') && !this.is(']')) args.push(this.type());
    this.expect(']');
    const end = this.previousEnd;
    return this.add(
      isSlice ? { kind: 'slicing', start, end, operand } : { kind: 'index', start, end, operand, args },
    );
  }

  private composite(start: number, type: Expr | undefined, parent?: Composite['parent']): Expr {
    const { nameForStruct } = this;
    const elements: Element[] = [];
    const literal: Composite = { kind: 'composite', start, end: start, elements, type, parent };
    this.enter();
    this.nameForStruct = undefined;
    for (this.next(); !this.takes('}'); this.separator(',', '}')) {
      const { start: at } = this;
      const first = this.element(literal);
      const key = this.takes(':') ? first : undefined;
      if (key?.kind === 'composite' && key.parent) key.parent.isKey = true;
      elements.push({ start: at, key, value: key ? this.element(literal) : first });
    }
    this.nameForStruct = nameForStruct;
    this.depth--;
    literal.end = this.previousEnd;
    return this.add(literal);
  }

  private element(literal: Composite): Expr {
    return this.token === '{'
      ? this.composite(this.start, undefined, { literal, isKey: false })
      : this.innerExpression();
  }
}
