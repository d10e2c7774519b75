// A parser for valid Go alone, after the grammar in the language's specification. It gives the nodes that
// tree-sitter would, so one reader serves both. It is several times quicker, and knows the Go that tree-sitter's
// grammar does not; tree-sitter takes over at an error, from which it can recover.
import type { Keyword } from '../outline';
import type { TreeNode } from '../tree';
import { StatementParser } from './statements';
import { as, NOT_GO } from './tokens';
import { STARTS_A_TYPE } from './types';

/** `text` is a function or one spec, without its keyword. Gives nothing if it has a syntax error. */
export function parseValidGo(keyword: Keyword, text: string): TreeNode | undefined {
  try {
    return new DeclarationParser(text).declaration(keyword);
  } catch (error) {
    if (error === NOT_GO) return undefined;
    throw error;
  }
}

class DeclarationParser extends StatementParser {
  declaration(keyword: Keyword): TreeNode {
    this.next();
    const declaration =
      keyword === 'func' ? this.function() : this.node(`${keyword}_declaration`, 0, [this.spec(keyword)]);
    this.takes(';');
    if (!this.is('') || this.misplaced > 0) throw NOT_GO;
    return this.node('source_file', 0, [declaration]);
  }

  protected localDeclaration(): TreeNode {
    const { start, token: keyword } = this;
    this.next();
    const specs = this.takes('(') ? this.listUntil(')', ';', () => this.spec(keyword)) : [this.spec(keyword)];
    return this.node(`${keyword}_declaration`, start, specs);
  }

  private function(): TreeNode {
    const parts = this.is('(') ? [as('receiver', this.parameters())] : [];
    parts.push(this.identifier('name'));
    if (this.is('[')) parts.push(this.typeParameters());
    parts.push(...this.signature());
    if (this.is('{')) parts.push(as('body', this.block()));
    return this.node('function_declaration', 0, parts);
  }

  private spec(keyword: string): TreeNode {
    if (keyword === 'type') return this.typeSpec();
    const { start } = this;
    const parts = this.names();
    const isBareConstant = keyword === 'const' && (this.is(';') || this.is(')'));
    if (!isBareConstant && !this.is('=')) parts.push(as('type', this.type()));
    if (this.takes('=')) parts.push(as('value', this.expressionList()));
    else if (keyword === 'const' && !isBareConstant) throw NOT_GO;
    return this.node(keyword === 'const' ? 'const_spec' : 'var_spec', start, parts);
  }

  private typeSpec(): TreeNode {
    const { start } = this;
    const parts = [this.identifier('name')];
    if (this.is('[') && this.opensTypeParameters()) parts.push(this.typeParameters());
    const type = this.takes('=') ? 'type_alias' : 'type_spec';
    parts.push(as('type', this.type()));
    return this.node(type, start, parts);
  }

  /** `type T[P *C]` and `type T[P (C)]` are arrays, unless a comma follows or the constraint can be no value. */
  private opensTypeParameters(): boolean {
    const mark = this.mark();
    const { misplaced } = this;
    this.next();
    const second = this.is('identifier') ? this.peek() : '';
    const length = second === '*' || second === '(' ? this.innerExpression() : undefined;
    const isGeneric = length
      ? this.is(',') || holdsType(length, length.start)
      : second === ',' || second === '~' || STARTS_A_TYPE.has(second);
    this.backTo(mark);
    this.misplaced = misplaced;
    return isGeneric;
  }
}

/** `first` is where the name stands that would be the type parameter. */
function holdsType({ type, children }: TreeNode, first: number): boolean {
  const [head, args] = children;
  if (type === 'call_expression')
    return head?.type === 'identifier' && head.start === first && !!args && holdsType(args, first);
  if (/^(argument_list|(binary|unary|parenthesized)_expression)$/.test(type))
    return children.some((inner) => holdsType(inner, first));
  return type === '~' || type.endsWith('_type');
}
