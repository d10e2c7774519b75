// The grammar of statements.
import type { Expr } from '../ast';
import { newTypeSwitch, sourcesFor, sourcesOfRange, type TypeSwitch } from '../builder';
import { ExpressionParser, TYPE_GUARD } from './expressions';
import { NOT_GO } from './tokens';

const ASSIGNMENTS = new Set('= := += -= *= /= %= &= |= ^= <<= >>= &^='.split(' '));

/** What a simple statement, or the place for one, has turned out to hold. */
type Simple = Expr | ({ kind: 'guard' } & TypeSwitch) | { kind: 'nothing' | 'range' | 'other' };

const NOTHING: Simple = { kind: 'nothing' };
const RANGE: Simple = { kind: 'range' };
const OTHER: Simple = { kind: 'other' };

export abstract class StatementParser extends ExpressionParser {
  protected abstract localDeclaration(): void;

  protected braces(): void {
    const { isInHeader } = this;
    this.isInHeader = false;
    this.expect('{');
    this.statements();
    this.expect('}');
    this.isInHeader = isInHeader;
  }

  private block(): void {
    const outer = this.scopes.open();
    this.braces();
    this.scopes.close(outer);
  }

  /** Gives the first token of the last one. */
  private statements(): string {
    let last = '';
    this.enter();
    for (
      ;
      this.token !== '}' && this.token !== 'case' && this.token !== 'default';
      this.separator(';', '}')
    ) {
      if (this.token !== ';') last = this.token;
      this.statement();
    }
    this.depth--;
    return last;
  }

  private statement(): void {
    const { token } = this;
    switch (token) {
      case 'identifier':
        return this.simpleOrLabelled();
      case 'if':
        return this.ifStatement();
      case 'return':
        this.next();
        return this.is(';') || this.is('}') ? undefined : this.giveBack(this.expressionList());
      case 'go':
      case 'defer':
        this.next();
        return void this.expression();
      case 'for':
        return this.forStatement();
      case 'const':
      case 'type':
      case 'var':
        return this.localDeclaration();
      case ';':
      case '}':
        return undefined;
      case '{':
        return this.block();
      case 'switch':
        return this.switchStatement();
      case 'select':
        this.next();
        return this.cases((hasLabel) => this.clause(() => hasLabel && this.simple()));
      case 'break':
      case 'continue':
      case 'goto':
      case 'fallthrough':
        if (token === 'break') this.lastBreak = this.start;
        this.next();
        if (token === 'goto') this.identifier();
        else if (token !== 'fallthrough') this.takes('identifier');
        return undefined;
      default:
        return void this.simple();
    }
  }

  private simpleOrLabelled(): void {
    if (this.simple().kind !== 'name' || !this.takes(':')) return;
    this.parsed.nodes.pop();
    this.enter();
    this.statement();
    this.depth--;
  }

  private simple(mayRange = false): Simple {
    const isBareRange = mayRange && this.takes('range');
    const from = this.parsed.nodes.length;
    const first = this.expression();
    if (isBareRange) return RANGE;
    const { token } = this;
    if (token === ',' || ASSIGNMENTS.has(token))
      return this.assignment(this.expressionList(first), from, mayRange);
    if (token !== '++' && token !== '--' && token !== '<-') return this.guardOf(first, '') ?? first;
    this.next();
    if (token === '<-') this.send(first, this.expression());
    return OTHER;
  }

  /** The nodes of the left side, which start at `from`, are put after those of the right. */
  private assignment(left: Expr[], from: number, mayRange: boolean): Simple {
    const { token, nameForStruct } = this;
    const { nodes } = this.parsed;
    const [first] = left;
    const declares = token === ':=';
    if (!ASSIGNMENTS.has(token) || (declares && left.some(({ kind }) => kind !== 'name'))) throw NOT_GO;
    const leftNodes = nodes.splice(from);
    this.next();
    this.nameForStruct = declares && first?.kind === 'name' ? first.name : undefined;
    const isRange = mayRange && (declares || token === '=') && this.takes('range');
    const value = this.expression();
    const guard = left.length === 1 && this.nameForStruct && this.guardOf(value, this.nameForStruct);
    const sources = isRange
      ? sourcesOfRange(value)
      : guard
        ? []
        : sourcesFor(left.length, this.expressionList(value));
    this.nameForStruct = nameForStruct;
    if (guard && !isRange) return guard;
    if (!declares) for (const node of leftNodes) nodes.push(node);
    this.assign(declares ? left.map((name, index) => this.define(name, sources[index])) : left, sources);
    return isRange ? RANGE : OTHER;
  }

  /** For an expression that has just been read. */
  private guardOf(expr: Expr, name: string): Simple | undefined {
    return expr.kind === 'assertion' && expr.type === TYPE_GUARD && expr.end === this.previousEnd
      ? { kind: 'guard', ...newTypeSwitch(name, expr.operand) }
      : undefined;
  }

  /** The parts between the keyword and the block, which semicolons divide. */
  private header(mayRange = false): Simple[] {
    this.next();
    this.isInHeader = true;
    const parts = [this.is(';') || this.is('{') ? NOTHING : this.simple(mayRange)];
    const part = (): Simple => (this.is(';') || this.is('{') ? NOTHING : this.simple());
    // What a loop's last part assigns does not hold in the first round of its body.
    while (this.takes(';')) parts.push(parts.length === 2 ? this.scopes.within(part) : part());
    this.isInHeader = false;
    return parts;
  }

  private ifStatement(): void {
    const outer = this.scopes.open();
    const parts = this.header();
    if (parts.length > 2 || !isExpression(parts[parts.length - 1])) throw NOT_GO;
    this.block();
    if (this.takes('else')) {
      this.enter();
      if (this.is('if')) this.ifStatement();
      else this.block();
      this.depth--;
    }
    this.scopes.close(outer);
  }

  private forStatement(): void {
    const outer = this.scopes.open();
    const parts = this.header(true);
    const isRange = parts[0] === RANGE;
    const condition = parts.length === 1 ? parts[0] : parts.length === 3 ? parts[1] : OTHER;
    if (isRange ? parts.length > 1 : condition !== NOTHING && !isExpression(condition)) throw NOT_GO;
    this.block();
    this.scopes.close(outer);
  }

  private switchStatement(): void {
    const outer = this.scopes.open();
    const parts = this.header();
    const tag = parts.length > 2 ? OTHER : parts[parts.length - 1];
    if (tag?.kind === 'guard') this.typeCases(tag);
    else if (isExpression(tag) || tag === NOTHING) this.valueCases(isExpression(tag) ? tag : undefined);
    else throw NOT_GO;
    this.scopes.close(outer);
    if (tag.kind === 'guard') this.belowSwitch(tag);
  }

  private valueCases(tag: Expr | undefined): void {
    const values: Expr[] = [];
    if (tag) this.parsed.switches.push({ tag, values });
    this.cases((hasLabel) => {
      for (const value of hasLabel ? this.expressionList() : []) values.push(value);
      this.clause();
    });
  }

  private typeCases(typeSwitch: TypeSwitch): void {
    this.misplaced--;
    this.cases((hasLabel, start) => {
      const types = hasLabel ? [this.type()] : [];
      while (hasLabel && this.takes(',')) types.push(this.type());
      const last = this.clause(() => this.declareInCase(typeSwitch, types));
      if (last === 'return' || last === 'continue') this.leaveCase(typeSwitch, types, start);
    });
  }

  /** `read` takes one case, from after its keyword. */
  private cases(read: (hasLabel: boolean, start: number) => void): void {
    this.expect('{');
    while (!this.takes('}')) {
      const { start } = this;
      const hasLabel = !this.takes('default');
      if (hasLabel) this.expect('case');
      read(hasLabel, start);
    }
  }

  /** The colon and the statements of a case, in a scope that begins with `head`. */
  private clause(head?: () => unknown): string {
    const outer = this.scopes.open();
    head?.();
    this.expect(':');
    const last = this.statements();
    this.scopes.close(outer);
    return last;
  }
}

function isExpression(simple: Simple | undefined): simple is Expr {
  return simple !== undefined && 'end' in simple;
}
