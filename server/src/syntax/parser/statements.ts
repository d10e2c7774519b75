// The grammar of statements. One that only wraps an expression, such as `defer f()`, is given as that expression.
import type { TreeNode } from '../tree';
import { ExpressionParser, TYPE_GUARD } from './expressions';
import { as, NOT_GO } from './tokens';

const ASSIGNMENTS = new Set('= := += -= *= /= %= &= |= ^= <<= >>= &^='.split(' '));
const ENDS_A_LIST = new Set(['}', 'case', 'default']);
const IS_STATEMENT = /_(statement|declaration|clause)$/;

export abstract class StatementParser extends ExpressionParser {
  protected abstract localDeclaration(): TreeNode;

  protected block(): TreeNode {
    const { start, isInHeader } = this;
    this.isInHeader = false;
    this.expect('{');
    const statements = this.statements([]);
    this.expect('}');
    this.isInHeader = isInHeader;
    return this.node('block', start, statements);
  }

  private statements(list: TreeNode[]): TreeNode[] {
    this.enter();
    while (!ENDS_A_LIST.has(this.token)) {
      const statement = this.statement();
      if (statement) list.push(statement);
      if (!this.is('}')) this.expect(';');
    }
    return this.leave(list);
  }

  private statement(): TreeNode | undefined {
    const { start, token } = this;
    switch (token) {
      case ';':
      case '}':
        return undefined;
      case '{':
        return this.block();
      case 'const':
      case 'type':
      case 'var':
        return this.localDeclaration();
      case 'if':
        return this.ifStatement();
      case 'for':
        return this.forStatement();
      case 'switch':
        return this.switchStatement();
      case 'select':
        this.next();
        return this.node(
          'select_statement',
          start,
          this.cases('communication_case', () => [this.simple()]),
        );
      case 'go':
      case 'defer':
        this.next();
        return this.expression();
      case 'return':
        this.next();
        return this.node(
          'return_statement',
          start,
          this.is(';') || this.is('}') ? [] : [this.expressionList()],
        );
      case 'break':
      case 'continue':
      case 'goto':
      case 'fallthrough':
        this.next();
        if (token === 'goto') this.identifier();
        else if (token !== 'fallthrough') this.takes('identifier');
        return undefined;
      default: {
        const statement = this.simple();
        if (statement.type !== 'identifier' || !this.takes(':')) return statement;
        this.enter();
        return this.leave(this.statement());
      }
    }
  }

  private simple(mayRange = false): TreeNode {
    const { start } = this;
    if (mayRange && this.takes('range'))
      return this.node('range_clause', start, [as('right', this.expression())]);
    const first = this.expression();
    if (this.takes('++') || this.takes('--')) return this.node('inc_statement', start, [first]);
    if (this.takes('<-'))
      return this.node('send_statement', start, [as('channel', first), as('value', this.expression())]);
    if (!this.is(',') && !ASSIGNMENTS.has(this.token)) return first;
    const left = as('left', this.expressionList(first));
    if (!ASSIGNMENTS.has(this.token)) throw NOT_GO;
    const operator = this.leaf();
    if (mayRange && (operator.type === '=' || operator.type === ':=') && this.takes('range'))
      return this.node('range_clause', start, [left, operator, as('right', this.expression())]);
    return this.node('assignment_statement', start, [left, operator, as('right', this.expressionList())]);
  }

  /** The parts between the keyword and the block, which semicolons divide. Any may be left out. */
  private header(mayRange = false): (TreeNode | undefined)[] {
    const parts: (TreeNode | undefined)[] = [];
    this.next();
    this.isInHeader = true;
    do parts.push(this.is(';') || this.is('{') ? undefined : this.simple(mayRange && parts.length === 0));
    while (this.takes(';'));
    this.isInHeader = false;
    return parts;
  }

  private ifStatement(): TreeNode {
    const { start } = this;
    const parts = this.header();
    const condition = parts.at(-1);
    if (parts.length > 2 || !condition || !isExpression(condition)) throw NOT_GO;
    parts.push(this.block());
    this.enter();
    if (this.takes('else')) parts.push(this.is('if') ? this.ifStatement() : this.block());
    return this.leave(this.node('if_statement', start, present(parts)));
  }

  private forStatement(): TreeNode {
    const { start } = this;
    const parts = this.header(true);
    const isRange = parts[0]?.type === 'range_clause';
    const isValid =
      parts.length === 1
        ? isRange || isExpression(parts[0])
        : parts.length === 3 && !isRange && isExpression(parts[1]);
    if (!isValid) throw NOT_GO;
    return this.node('for_statement', start, [...present(parts), this.block()]);
  }

  private switchStatement(): TreeNode {
    const { start } = this;
    const parts = this.header();
    if (parts.length > 2) throw NOT_GO;
    const tag = parts.pop();
    const [alias, operator, values] = tag?.type === 'assignment_statement' ? tag.children : [];
    const declaresOne =
      operator?.type === ':=' && alias?.children.length === 1 && values?.children.length === 1;
    const guard = declaresOne ? values.children[0] : tag;
    const [value] = guard?.type === TYPE_GUARD ? guard.children : [];
    if (!value) {
      if (!isExpression(tag)) throw NOT_GO;
      const cases = this.cases('expression_case', () => [this.expressionList()]);
      return this.node('expression_switch_statement', start, [...present([...parts, tag]), ...cases]);
    }
    this.misplaced--;
    const header = [parts[0] && as('initializer', parts[0]), alias && as('alias', alias), as('value', value)];
    const cases = this.cases('type_case', () => {
      const types = [as('type', this.type())];
      while (this.takes(',')) types.push(as('type', this.type()));
      return types;
    });
    return this.node('type_switch_statement', start, [...present(header), ...cases]);
  }

  private cases(type: string, label: () => TreeNode[]): TreeNode[] {
    const cases: TreeNode[] = [];
    this.expect('{');
    while (!this.takes('}')) {
      const { start } = this;
      const isDefault = this.takes('default');
      if (!isDefault) this.expect('case');
      const parts = isDefault ? [] : label();
      this.expect(':');
      cases.push(this.node(isDefault ? 'default_case' : type, start, this.statements(parts)));
    }
    return cases;
  }
}

function isExpression(node: TreeNode | undefined): boolean {
  return !node || !IS_STATEMENT.test(node.type);
}

function present(nodes: readonly (TreeNode | undefined)[]): TreeNode[] {
  return nodes.filter((node) => node !== undefined);
}
