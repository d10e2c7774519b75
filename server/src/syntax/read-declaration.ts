// Walks tree-sitter's declarations and statements.
import type { Expr, FuncBinding, Parsed, Signature, TypeParamBinding } from './ast';
import { newTypeSwitch, sourcesFor, sourcesOfRange, type TypeSwitch } from './builder';
import { StructReader } from './read-struct';
import { child, childrenIn, type TreeNode } from './tree';

const OPENS_SCOPE = new Set([
  'block',
  ...['if', 'for', 'select'].map((kind) => `${kind}_statement`),
  ...['expression', 'default', 'communication'].map((kind) => `${kind}_case`),
]);
const HOLDS_STATEMENTS = /_(statement|declaration|list|clause)$|^ERROR$/;

export function readDeclaration(root: TreeNode, text: string): Parsed {
  return new DeclarationReader(text).readRoot(root);
}

class DeclarationReader extends StructReader {
  readRoot(root: TreeNode): Parsed {
    this.readChildren(root);
    return this.finish();
  }

  protected readStatement(node: TreeNode): void {
    if (!this.descend()) return;
    // What a loop's last part assigns does not hold in the first round of its body.
    if (node.field === 'update') this.scopes.within(() => this.dispatch(node));
    else this.dispatch(node);
    this.ascend();
  }

  protected readBody(body: TreeNode | undefined, signature: Signature): void {
    if (body) this.inFunction(signature, () => this.readChildren(body));
  }

  private readChildren(node: TreeNode): void {
    for (const inner of node.children) this.readStatement(inner);
  }

  private dispatch(node: TreeNode): void {
    switch (node.type) {
      case 'function_declaration':
      case 'method_declaration':
        return this.readFunction(node);
      case 'type_spec':
      case 'type_alias':
        return this.readTypeSpec(node);
      case 'const_declaration':
        return this.readConstants(node);
      case 'var_spec':
        return this.readVariables(node);
      case 'short_var_declaration':
      case 'assignment_statement':
      case 'receive_statement':
      case 'range_clause':
        return this.readAssignment(node);
      case 'break_statement':
        this.lastBreak = node.start;
        return;
      case 'return_statement':
        return this.giveBack(this.readAll(node.children[0]));
      case 'send_statement':
        return this.send(this.read(child(node, 'channel')), this.read(child(node, 'value')));
      case 'expression_switch_statement':
        return this.scopes.within(() => this.readSwitch(node));
      case 'type_switch_statement':
        return this.belowSwitch(this.scopes.within(() => this.readTypeSwitch(node)));
      default:
        if (OPENS_SCOPE.has(node.type)) this.scopes.within(() => this.readChildren(node));
        else if (node.type !== 'call_expression' && HOLDS_STATEMENTS.test(node.type)) this.readChildren(node);
        else this.read(node);
    }
  }

  private readFunction(node: TreeNode): void {
    const name = this.textOf(child(node, 'name'));
    const func = this.scopes.within((): FuncBinding => {
      const receiverList = child(node, 'receiver');
      this.declareReceiverParameters(receiverList);
      const typeParams = this.readTypeParameters(child(node, 'type_parameters'), name);
      const receiver = this.readParameters(receiverList, 'parameter')[0];
      const { params, results } = this.readSignature(node);
      this.readBody(child(node, 'body'), { params: receiver ? [receiver, ...params] : params, results });
      return { kind: 'function', name, typeParams, receiver, params, results };
    });
    this.declare(func);
  }

  private declareReceiverParameters(list: TreeNode | undefined): void {
    let type = child(list?.children[0], 'type');
    while (type?.type === 'pointer_type' || type?.type === 'parenthesized_type') type = type.children.at(-1);
    const owner = this.textOf(child(type, 'type'));
    child(type, 'type_arguments')?.children.forEach((argument, index) =>
      this.declareTypeParameter(this.textOf(argument), index, owner),
    );
  }

  private readTypeParameters(list: TreeNode | undefined, owner: string): TypeParamBinding[] {
    if (!list) return [];
    const entries = list.children.flatMap((declaration) =>
      childrenIn(declaration, 'name').map((name) => ({ name: this.textOf(name), declaration })),
    );
    // A constraint may mention any parameter of the list.
    const params = entries.map(({ name }, index) => this.declareTypeParameter(name, index, owner));
    params.forEach((param, index) => {
      const declaration = entries[index]?.declaration;
      const shared =
        declaration === entries[index - 1]?.declaration ? params[index - 1]?.constraint : undefined;
      param.constraint = shared ?? this.readAll(child(declaration, 'type'));
    });
    return params;
  }

  private readTypeSpec(node: TreeNode): void {
    const name = child(node, 'name');
    if (!name) return;
    const binding = this.declareType(name);
    binding.isAlias = node.type === 'type_alias';
    this.scopes.within(() => {
      binding.typeParams = this.readTypeParameters(child(node, 'type_parameters'), binding.name);
      const type = this.naming(binding.name, () => this.read(child(node, 'type'), binding));
      if (!node.hasError) binding.type = type;
      else if (type.kind === 'struct') binding.type = Object.assign(type, { isBroken: true });
    });
  }

  private readConstants(node: TreeNode): void {
    let valued: TreeNode | undefined;
    node.children.forEach((spec, iota) => {
      // Repeating a spec's text, rather than its meaning, is what Go does.
      if (child(spec, 'value')) valued = spec;
      const typeNode = child(valued, 'type');
      const type = typeNode && this.read(typeNode);
      const values = node.hasError ? [] : this.readAll(child(valued, 'value'));
      childrenIn(spec, 'name').forEach((name, index) =>
        this.declare({ kind: 'const', name: this.textOf(name), type, value: values[index], iota }),
      );
    });
  }

  private readVariables(node: TreeNode): void {
    const names = childrenIn(node, 'name').map((name) => this.textOf(name));
    const typeNode = child(node, 'type');
    const type = typeNode && this.naming(names[0], () => this.read(typeNode));
    this.declareVariables(
      names,
      type,
      this.naming(names[0], () => this.readAll(child(node, 'value'))),
    );
  }

  private readAssignment(node: TreeNode): void {
    const left = child(node, 'left')?.children ?? [];
    const right = child(node, 'right');
    const declares = node.children.some(({ type }) => type === ':=');
    const values = this.naming(declares ? this.textOf(left[0]) : undefined, () =>
      right?.type === 'expression_list' ? this.readAll(right) : [this.read(right)],
    );
    const sources =
      node.type === 'range_clause' ? values.flatMap(sourcesOfRange) : sourcesFor(left.length, values);
    const targets = left.map((target, index) =>
      declares ? this.define(target, sources[index]) : this.read(target),
    );
    this.assign(targets, sources);
  }

  private readSwitch({ children }: TreeNode): void {
    const last = children.findLast(({ type }) => !type.endsWith('_case'));
    const values: Expr[] = [];
    for (const inner of children) {
      const [list, ...statements] = inner.children;
      if (inner === last && !HOLDS_STATEMENTS.test(inner.type)) {
        this.parsed.switches.push({ tag: this.read(inner), values });
      } else if (inner.type === 'expression_case' && list?.type === 'expression_list') {
        for (const value of this.readAll(list)) values.push(value);
        this.scopes.within(() => statements.forEach((statement) => this.readStatement(statement)));
      } else {
        this.readStatement(inner);
      }
    }
  }

  private readTypeSwitch(node: TreeNode): TypeSwitch {
    const initializer = child(node, 'initializer');
    if (initializer) this.readStatement(initializer);
    const typeSwitch = newTypeSwitch(this.textOf(child(node, 'alias')), this.read(child(node, 'value')));
    for (const clause of node.children.filter(({ field, type }) => !field && type !== ':=')) {
      const types = childrenIn(clause, 'type').map((type) => this.read(type));
      this.scopes.within(() => {
        this.declareInCase(typeSwitch, types);
        clause.children.filter(({ field }) => !field).forEach((inner) => this.readStatement(inner));
      });
      if (!node.hasError && endsByLeaving(clause)) this.leaveCase(typeSwitch, types, clause.start);
    }
    return typeSwitch;
  }
}

function endsByLeaving({ children }: TreeNode): boolean {
  const last = children.findLast(({ type }) => type !== 'empty_statement');
  return last?.type === 'statement_list'
    ? endsByLeaving(last)
    : /^(return|continue)_statement$/.test(last?.type ?? '');
}
