// Where a map, slice, string or channel ends up, as far as one function shows: in a field, or with its caller.
import { addNew, append, Attached, remembered } from '../collections';
import type { Call, Composite, Expr, FuncBinding, Name, Parsed, Source, VarBinding } from '../syntax/ast';
import { basic } from '../types/predeclared';
import type { Sizer } from '../types/sizer';
import type { Env, Struct, Type } from '../types/type';

/** `isDirect` says that it is the value there, and not something inside that. */
export type Destination = { isDirect: boolean } & (
  | { kind: 'field'; struct: Struct; field: string }
  | { kind: 'result'; index: number }
  /** It is, or lies in, what the caller has passed. The receiver is -1. */
  | { kind: 'parameter'; index: number }
  | { kind: 'argument'; call: Call; index: number }
);

interface Links {
  parents: Map<Expr, Expr>;
  assigned: Map<Expr, Parsed['assignments']>;
  mentions: Map<VarBinding, Name[]>;
}

/** Bounds the depth of the search too. */
const MOST_STEPS = 500;
const links = new Attached<Parsed, Links>();

export function functionOf({ declaration }: Env): FuncBinding | undefined {
  return declaration.parsed.bindings.find((binding) => binding.kind === 'function');
}

export class Destinations {
  readonly found: Destination[] = [];
  private readonly links: Links;
  private readonly followed = new Set<Expr>();
  private readonly entered = new Set<Expr>();

  /** The field of a struct that cannot own anything counts as a part of whatever has that struct. */
  constructor(
    private readonly env: Env,
    private readonly sizer: Sizer,
    private readonly canOwn: (struct: Struct) => boolean,
  ) {
    this.links = remembered(links, env.declaration.parsed, linksIn);
  }

  /** Follows a value to where it is put. `part` picks one result of a call that has several. */
  follow(value: Expr, isDirect: boolean, part?: number): void {
    if (this.followed.size > MOST_STEPS || !addNew(this.followed, value)) return;
    for (const { target, source, isSend } of this.links.assigned.get(value) ?? []) {
      if (source.part !== (part ?? 'whole')) continue;
      const variable = target.kind === 'var' ? target : variableOf(target);
      if (variable && !isSend) this.followVariable(variable, isDirect, source);
      else if (target.kind !== 'var') this.enter(target, isDirect && !isSend);
    }
    const parent = part === undefined ? this.links.parents.get(value) : undefined;
    if (parent?.kind === 'composite') this.followIntoLiteral(value, parent, isDirect);
    else if (parent?.kind === 'call') this.followIntoCall(value, parent, isDirect);
    else if (parent?.kind === 'index') {
      if (this.isAssignedTo(parent)) this.enter(parent.operand, false);
    } else if (parent) this.follow(parent, isDirect);
  }

  /** Without a `source`, whatever the variable holds is meant. */
  followVariable(variable: VarBinding, isDirect: boolean, source?: Source): void {
    const index = functionOf(this.env)?.results.indexOf(variable) ?? -1;
    if (index >= 0) this.found.push({ kind: 'result', index, isDirect });
    for (const mention of this.links.mentions.get(variable) ?? [])
      if (!source || variable.changesAnywhere || (mention.version?.sources.includes(source) ?? true))
        this.follow(mention, isDirect);
  }

  /** Finds whose a place is, where something is stored or grows. */
  enter(place: Expr, isDirect: boolean): void {
    if (this.entered.size > MOST_STEPS || !addNew(this.entered, place)) return;
    const variable = variableOf(place);
    if (place.kind === 'selector') {
      const member = this.sizer.expressions.memberOf(place, this.env);
      if (member?.kind !== 'field') return;
      const step = member.path.findLast(({ struct }) => this.canOwn(struct));
      if (!step) return this.enter(place.operand, false);
      const isLast = step === member.path.at(-1);
      // Others may point to the same struct, so what grows in it is not this field's.
      if (isLast && !isDirect && this.sizer.expressions.members.core(member.type).kind === 'pointer') return;
      this.found.push({
        kind: 'field',
        struct: step.struct,
        field: step.name.name,
        isDirect: isDirect && isLast,
      });
    } else if (place.kind === 'index') this.enter(place.operand, false);
    else if (place.kind === 'slicing' || place.kind === 'assertion') this.enter(place.operand, isDirect);
    else if (place.kind === 'unary' && place.operator !== '<-') this.enter(place.operand, isDirect);
    else if (variable && place.kind === 'name') this.enterVariable(place, variable, isDirect);
  }

  private enterVariable({ version }: Name, variable: VarBinding, isDirect: boolean): void {
    const func = functionOf(this.env);
    const index = func?.params.indexOf(variable) ?? -1;
    if ((index >= 0 || func?.receiver === variable) && (version?.isFirst ?? true))
      this.found.push({ kind: 'parameter', index, isDirect });
    for (const source of version?.sources ?? (variable.source ? [variable.source] : []))
      this.enter(source.expr, isDirect && !String(source.part).startsWith('range'));
    // A variable may be used for one map after another, each with a field of its own.
    for (const source of version?.sources.length ? version.sources : [undefined])
      this.followVariable(variable, isDirect, source);
  }

  private followIntoLiteral(value: Expr, literal: Composite, isDirect: boolean): void {
    const struct = this.sizer.expressions.indirect(this.typeOf(literal));
    if (struct.kind !== 'struct' || !this.canOwn(struct)) return this.follow(literal, false);
    const index = literal.elements.findIndex((element) => element.value === value);
    const key = literal.elements[index]?.key;
    const field = key?.kind === 'name' ? key : struct.node.fields.flatMap(({ names }) => names)[index];
    if (field) this.found.push({ kind: 'field', struct, field: field.name, isDirect });
  }

  private followIntoCall(value: Expr, call: Call, isDirect: boolean): void {
    const { resolver, expressions } = this.sizer;
    const index = call.args.indexOf(value);
    if (resolver.denotesType(call.callee, this.env)) {
      const isString = (expr: Expr): boolean =>
        expressions.members.core(this.typeOf(expr)) === basic('string');
      // To or from a string, the bytes are copied.
      if (isString(call) === isString(value)) this.follow(call, isDirect);
      return;
    }
    const entity = resolver.names.entityOf(call.callee, this.env);
    if (entity?.kind !== 'builtin') this.found.push({ kind: 'argument', call, index, isDirect });
    else if (entity.name === 'append' && (index === 0 || !call.spreads))
      this.follow(call, isDirect && index === 0);
  }

  private isAssignedTo(place: Expr): boolean {
    return this.env.declaration.parsed.assignments.some(({ target }) => target === place);
  }

  private typeOf(expr: Expr): Type {
    return this.sizer.expressions.typeOf(expr, this.env);
  }
}

function variableOf(expr: Expr): VarBinding | undefined {
  return expr.kind === 'name' && expr.binding?.kind === 'var' ? expr.binding : undefined;
}

function linksIn({ nodes, assignments }: Parsed): Links {
  const found: Links = { parents: new Map(), assigned: new Map(), mentions: new Map() };
  for (const node of nodes) {
    for (const part of keptBy(node)) found.parents.set(part, node);
    if (node.kind === 'name' && node.binding?.kind === 'var') append(found.mentions, node.binding, node);
  }
  for (const assignment of assignments) append(found.assigned, assignment.source.expr, assignment);
  return found;
}

/** The parts whose memory an expression may keep or hand on. */
function keptBy(node: Expr): readonly Expr[] {
  switch (node.kind) {
    case 'composite':
      return node.elements.map(({ value }) => value);
    case 'call':
    case 'index':
      return node.args;
    case 'slicing':
    case 'assertion':
      return [node.operand];
    case 'unary':
      return node.operator === '&' ? [node.operand] : [];
    // A chain of `+` makes one string.
    case 'binary':
      return node.operator === '+'
        ? [node.left, node.right].filter(({ kind }) => kind === 'binary' || kind === 'call')
        : [];
    default:
      return [];
  }
}
