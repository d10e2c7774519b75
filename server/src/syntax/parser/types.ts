// The grammar of types, parameters and fields.
import type {
  Expr,
  FieldDeclaration,
  FieldName,
  InterfaceType,
  Name,
  Signature,
  TypeBinding,
  TypeParamBinding,
  VarBinding,
} from '../ast';
import { variable } from '../builder';
import { MAX_NESTING } from '../limits';
import { scanBrackets, skipBlank } from '../scanner';
import { NOT_GO, Tokens } from './tokens';

export const STARTS_A_TYPE = new Set('identifier * [ ( <- chan func interface map struct'.split(' '));

export abstract class TypeParser extends Tokens {
  protected depth = 0;
  /** The greatest depth in the operand that is being read. */
  protected deepest = 0;

  /** One within brackets, where a composite literal is always allowed. */
  protected abstract innerExpression(): Expr;

  /** Chains such as `***T` and `else if` nest without brackets, and could exhaust the stack. */
  protected enter(): void {
    if (++this.depth > this.deepest) this.deepen();
  }

  protected deepen(): void {
    if (++this.deepest > MAX_NESTING * 3) throw NOT_GO;
  }

  /** `binding` is the type that it defines. */
  protected type(binding?: TypeBinding): Expr {
    this.enter();
    const type = this.token === 'identifier' ? this.typeName(this.name()) : this.typeLiteral(binding);
    this.depth--;
    return type;
  }

  protected name(): Name {
    const name = this.addName(this.start, this.end);
    this.expect('identifier');
    return name;
  }

  protected signature(): Signature {
    const params = this.parameters('parameter');
    if (this.token === '(') return { params, results: this.parameters('result') };
    return { params, results: STARTS_A_TYPE.has(this.token) ? [variable('_', 'result', this.type())] : [] };
  }

  protected parameters(role: 'parameter' | 'result'): VarBinding[] {
    const { nameForStruct } = this;
    const list: VarBinding[] = [];
    let named = 0;
    for (this.expect('('); !this.takes(')'); this.separator(',', ')')) {
      if (list[list.length - 1]?.isVariadic) throw NOT_GO;
      const first = this.token === 'identifier' ? this.identifier() : undefined;
      const isNamed = first !== undefined && (this.token === '...' || this.typeFollows());
      const names = isNamed ? this.takeBackNames(list, named) : undefined;
      names?.push(first?.name ?? '_');
      this.nameForStruct = names?.[0];
      const isVariadic = this.takes('...');
      if (isVariadic && (role === 'result' || (names && names.length > 1))) throw NOT_GO;
      const type = first && !names ? this.typeName(this.addName(first.start, first.end)) : this.type();
      if (!names) list.push(variable('_', role, type, undefined, isVariadic));
      else for (const name of names) named = list.push(variable(name, role, type, undefined, isVariadic));
    }
    if (named > 0 && named < list.length) throw NOT_GO;
    this.nameForStruct = nameForStruct;
    return list;
  }

  protected typeParameters(owner: string): TypeParamBinding[] {
    const { nodes } = this.parsed;
    const from = nodes.length;
    const params: TypeParamBinding[] = [];
    for (this.expect('['); !this.takes(']'); this.separator(',', ']')) {
      const names = this.names();
      const constraint = this.union();
      for (const { name } of names) {
        const param = this.declareTypeParameter(name, params.length, owner);
        param.constraint = constraint;
        params.push(param);
      }
    }
    if (params.length === 0) throw NOT_GO;
    // A constraint may mention any parameter of the list.
    for (const node of nodes.slice(from))
      if (node.kind === 'name') node.binding = this.scopes.innermost(node.name) ?? node.binding;
    return params;
  }

  protected names(first = this.identifier()): FieldName[] {
    const names = [first];
    while (this.takes(',')) names.push(this.identifier());
    return names;
  }

  protected typeLiteral(binding?: TypeBinding): Expr {
    const { start, token } = this;
    this.next();
    switch (token) {
      case '*':
        return this.addUnary(start, token, this.type());
      case '(': {
        const inner = this.type(binding);
        this.expect(')');
        return inner;
      }
      case '[':
        return this.arrayOrSlice(start);
      case 'map': {
        this.expect('[');
        const key = this.type();
        this.expect(']');
        const element = this.type();
        return this.add({ kind: 'map', start, end: this.previousEnd, key, element });
      }
      case '<-':
      case 'chan': {
        if (token === '<-') this.expect('chan');
        else this.takes('<-');
        const element = this.type();
        return this.add({ kind: 'chan', start, end: this.previousEnd, element });
      }
      case 'func':
        return this.addFunction(start, this.signature(), false);
      case 'struct':
        return this.struct(start, binding);
      case 'interface':
        return this.interface(start);
      default:
        throw NOT_GO;
    }
  }

  protected addUnary(start: number, operator: string, operand: Expr): Expr {
    return this.add({ kind: 'unary', start, end: this.previousEnd, operator, operand });
  }

  protected addSelector(start: number, operand: Expr): Expr {
    const { end } = this;
    const name = this.text.slice(this.start, end);
    this.expect('identifier');
    return this.add({ kind: 'selector', start, end, operand, name });
  }

  protected addFunction(start: number, { params, results }: Signature, isLiteral: boolean): Expr {
    return this.add({ kind: 'func', start, end: this.previousEnd, isLiteral, params, results });
  }

  /** In `a, b T`, what looked like a type was a name. */
  private takeBackNames(list: VarBinding[], from: number): string[] {
    if (from === list.length) return [];
    return list.splice(from).map(({ type }) => {
      if (type?.kind !== 'name' || this.text[skipBlank(this.text, type.end)] !== ',') throw NOT_GO;
      this.parsed.nodes.pop();
      return type.name;
    });
  }

  private typeName(first: Name): Expr {
    const { start } = first;
    const operand = this.takes('.') ? this.addSelector(start, first) : first;
    if (!this.takes('[')) return operand;
    const args: Expr[] = [];
    for (; !this.takes(']'); this.separator(',', ']')) args.push(this.type());
    if (args.length === 0) throw NOT_GO;
    return this.add({ kind: 'index', start, end: this.previousEnd, operand, args });
  }

  private arrayOrSlice(start: number): Expr {
    const isSlice = this.token === ']';
    const length = isSlice || this.takes('...') ? undefined : this.innerExpression();
    this.expect(']');
    const element = this.type();
    const end = this.previousEnd;
    return this.add(
      isSlice ? { kind: 'slice', start, end, element } : { kind: 'array', start, end, length, element },
    );
  }

  /** Tells `a [2]T` from `G[T]`, once the name is taken. */
  private typeFollows(): boolean {
    const { text, start, token } = this;
    return STARTS_A_TYPE.has(token === '[' ? this.peek(scanBrackets(text, start, text.length).end) : token);
  }

  private struct(start: number, binding: TypeBinding | undefined): Expr {
    return this.addStruct(start, this.start, binding, (struct) => {
      const { nameForStruct } = this;
      for (this.expect('{'); !this.takes('}'); this.separator(';', '}'))
        struct.fields.push(this.fieldOf(struct.name));
      this.nameForStruct = nameForStruct;
      struct.end = this.previousEnd;
      return struct.fields.length > 0;
    });
  }

  private fieldOf(structName: string): FieldDeclaration {
    const { start, text } = this;
    const isPointer = this.takes('*');
    const first = this.identifier();
    const isNamed = !isPointer && (this.token === ',' || this.typeFollows());
    const names = isNamed ? this.names(first) : [];
    const typeStart = isNamed ? this.start : start;
    this.nameForStruct = `${structName}.${isNamed ? first.name : '_'}`;
    const type = isNamed ? this.type() : this.typeName(this.addName(first.start, first.end));
    const typeText = text.slice(typeStart, this.previousEnd);
    const tag = this.token === 'string' ? text.slice(this.start, this.end) : undefined;
    if (tag) this.next();
    return this.field({ start, end: this.previousEnd }, names, type, typeText, tag);
  }

  private interface(start: number): Expr {
    const type: InterfaceType = { kind: 'interface', start, end: start, methods: [], embedded: [] };
    for (this.expect('{'); !this.takes('}'); this.separator(';', '}')) {
      if (this.token !== 'identifier' || this.peek() !== '(') type.embedded.push(this.union());
      else type.methods.push({ name: this.identifier().name, signature: this.signature() });
    }
    type.end = this.previousEnd;
    return this.add(type);
  }

  private union(): Expr[] {
    const terms: Expr[] = [];
    do {
      const { start } = this;
      terms.push(this.takes('~') ? this.addUnary(start, '~', this.type()) : this.type());
    } while (this.takes('|'));
    return terms;
  }
}
