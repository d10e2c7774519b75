// A parser for valid Go alone, after the grammar in the language's specification. It reads a declaration in one
// pass, many times quicker than tree-sitter, and knows the Go that tree-sitter's grammar does not. Tree-sitter takes
// over at an error, from which it can recover.
import { type Expr, type FuncBinding, isTypeLiteral, type Parsed, type VarBinding } from '../ast';
import type { Keyword } from '../outline';
import { StatementParser } from './statements';
import { type Mark, NOT_GO } from './tokens';
import { STARTS_A_TYPE } from './types';

/** `text` is a function or one spec, without its keyword. Gives nothing if it has a syntax error. */
export function parseValidGo(keyword: Keyword, text: string): Parsed | undefined {
  try {
    return new DeclarationParser(text).declaration(keyword);
  } catch (error) {
    if (error === NOT_GO) return undefined;
    throw error;
  }
}

class DeclarationParser extends StatementParser {
  /** In a group of constants, where the last type and values begin. */
  private repeated: Mark | undefined;

  declaration(keyword: Keyword): Parsed {
    this.next();
    if (keyword === 'func') this.declare(this.function());
    else this.spec(keyword, 0);
    this.takes(';');
    if (!this.is('') || this.misplaced > 0) throw NOT_GO;
    return this.finish();
  }

  protected localDeclaration(): void {
    const { token: keyword, repeated } = this;
    this.repeated = undefined;
    this.next();
    if (!this.takes('(')) this.spec(keyword, 0);
    else for (let index = 0; !this.takes(')'); this.separator(';', ')')) this.spec(keyword, index++);
    this.repeated = repeated;
  }

  private function(): FuncBinding {
    const outer = this.scopes.open();
    const receiver = this.token === '(' ? this.receiver() : undefined;
    const { name } = this.identifier();
    const typeParams = this.token === '[' ? this.typeParameters(name) : [];
    const { params, results } = this.signature();
    if (this.token === '{')
      this.inFunction({ params: receiver ? [receiver].concat(params) : params, results }, () =>
        this.braces(),
      );
    this.scopes.close(outer);
    return { kind: 'function', name, typeParams, receiver, params, results };
  }

  /** The arguments of its type declare type parameters. */
  private receiver(): VarBinding | undefined {
    const list = this.parameters('parameter');
    if (list.some(({ isVariadic }) => isVariadic)) throw NOT_GO;
    let type = list[0]?.type;
    while (type?.kind === 'unary') type = type.operand;
    if (type?.kind !== 'index') return list[0];
    const owner = this.text.slice(type.operand.start, type.operand.end);
    for (const [index, arg] of type.args.entries()) {
      if (arg.kind !== 'name') continue;
      this.declareTypeParameter(arg.name, index, owner);
      arg.binding = this.scopes.lookUp(arg.name);
    }
    return list[0];
  }

  private spec(keyword: string, iota: number): void {
    if (keyword === 'type') return this.typeSpec();
    const names = this.names().map(({ name }) => name);
    if (keyword === 'const') return this.constants(names, iota);
    const { type, values } = this.naming(names[0], () => this.typeAndValues());
    this.declareVariables(names, type, values);
  }

  private typeAndValues(): { type: Expr | undefined; values: Expr[] } {
    const type = this.token === '=' ? undefined : this.type();
    return { type, values: this.takes('=') ? this.expressionList() : [] };
  }

  private constants(names: readonly string[], iota: number): void {
    const here = this.mark();
    const isBare = this.is(';') || this.is(')');
    // Repeating a spec's text, rather than its meaning, is what Go does.
    if (!isBare) this.repeated = here;
    if (this.repeated) this.backTo(this.repeated);
    const given = this.repeated && this.typeAndValues();
    if (given?.values.length === 0) throw NOT_GO;
    if (isBare) this.backTo(here);
    for (const [index, name] of names.entries())
      this.declare({ kind: 'const', name, type: given?.type, value: given?.values[index], iota });
  }

  private typeSpec(): void {
    const binding = this.declareType(this.identifier());
    const outer = this.scopes.open();
    if (this.is('[') && new DeclarationParser(this.text).opensTypeParameters(this.mark()))
      binding.typeParams = this.typeParameters(binding.name);
    binding.isAlias = this.takes('=');
    binding.type = this.naming(binding.name, () => this.type(binding));
    this.scopes.close(outer);
  }

  /** `type T[P *C]` and `type T[P (C)]` are arrays, unless a comma follows or the constraint can be no value. */
  private opensTypeParameters(bracket: Mark): boolean {
    this.backTo(bracket);
    this.next();
    const second = this.is('identifier') ? this.peek() : '';
    if (second !== '*' && second !== '(')
      return second === ',' || second === '~' || STARTS_A_TYPE.has(second);
    const length = this.innerExpression();
    return this.is(',') || holdsType(length, length.start);
  }
}

/** `first` is where the name stands that would be the type parameter. */
function holdsType(expr: Expr, first: number): boolean {
  switch (expr.kind) {
    case 'call':
      return (
        expr.callee.kind === 'name' && expr.start === first && expr.args.some((arg) => holdsType(arg, first))
      );
    case 'binary':
      return holdsType(expr.left, first) || holdsType(expr.right, first);
    case 'unary':
      return expr.operator === '~' || holdsType(expr.operand, first);
    default:
      return isTypeLiteral(expr);
  }
}
