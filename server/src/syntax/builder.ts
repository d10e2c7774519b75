// Collects what a declaration means. Each name is bound to its local declaration and the assignments are kept, so
// that nothing later needs statements or scopes.
import {
  type Binding,
  emptyParse,
  type Expr,
  type Name,
  type Parsed,
  type Signature,
  type Source,
  type TypeBinding,
  type TypeParamBinding,
  type VarBinding,
} from './ast';
import type { Span } from './scanner';
import { Scopes } from './scopes';

const GOTO_STATEMENT = /(^|[;{:]|\*\/)\s*goto\b/m;

/** A type switch, while its cases are read. */
export interface TypeSwitch {
  /** Empty if it declares no variable. */
  name: string;
  source: Source;
  handled: Expr[];
  /** The types whose cases never come to the code below the switch. */
  gone: Expr[];
}

export abstract class Builder {
  protected readonly parsed = emptyParse();
  protected readonly scopes = new Scopes();
  /** What an anonymous struct is called here: after the field or variable that it belongs to. */
  protected nameForStruct: string | undefined;
  /** Where the last `break` that was read starts. */
  protected lastBreak = -1;
  private results: VarBinding[] = [];
  private hasGoto: boolean | undefined;

  constructor(protected readonly text: string) {}

  protected finish(): Parsed {
    const { structs } = this.parsed;
    if (structs.length < 2) return this.parsed;
    const counts = new Map<string, number>();
    for (const struct of structs.sort((a, b) => a.start - b.start)) {
      struct.ordinal = counts.get(struct.name) ?? 0;
      counts.set(struct.name, struct.ordinal + 1);
    }
    return this.parsed;
  }

  protected add<T extends Expr>(expr: T): T {
    this.parsed.nodes.push(expr);
    return expr;
  }

  protected addName(start: number, end: number): Name {
    const expr = this.scopes.mention(this.text.slice(start, end), start, end);
    this.parsed.nodes.push(expr);
    if (this.scopes.exclusions.length > 0) this.noteExclusions(expr);
    return expr;
  }

  private noteExclusions(mention: Name): void {
    for (const { variable, exclusion } of this.scopes.exclusions)
      if (variable === mention.binding) this.parsed.narrowed.push({ mention, exclusion });
  }

  /** Anonymous structs read by `work` are called `name`. */
  protected naming<T>(name: string | undefined, work: () => T): T {
    const outer = this.nameForStruct;
    this.nameForStruct = name;
    const result = work();
    this.nameForStruct = outer;
    return result;
  }

  protected declare(binding: Binding): void {
    if (this.scopes.isPackageLevel) this.parsed.bindings.push(binding);
    else this.scopes.declare(binding);
  }

  protected assign(targets: readonly (Expr | VarBinding)[], sources: readonly Source[]): void {
    for (let index = 0; index < targets.length; index++) {
      const target = targets[index];
      const source = sources[index];
      if (!target || !source) continue;
      this.parsed.assignments.push({ target, source, isSend: false });
      if (target.kind !== 'name' || target.binding?.kind !== 'var') continue;
      if (this.mayJump()) target.binding.changesAnywhere = true;
      else this.scopes.overwrite(target.binding, source);
    }
  }

  private mayJump(): boolean {
    return (this.hasGoto ??= this.text.includes('goto') && GOTO_STATEMENT.test(this.text));
  }

  protected send(channel: Expr, value: Expr): void {
    this.parsed.assignments.push({ target: channel, source: { expr: value, part: 'whole' }, isSend: true });
  }

  protected giveBack(values: readonly Expr[]): void {
    this.assign(this.results, sourcesFor(this.results.length, values));
  }

  protected declareVariables(
    names: readonly string[],
    type: Expr | undefined,
    values: readonly Expr[],
  ): void {
    const sources = sourcesFor(names.length, values);
    const role = this.scopes.isPackageLevel ? 'package' : 'local';
    const variables = names.map((name, index) => variable(name, role, type, sources[index]));
    for (const each of variables) this.declare(each);
    this.assign(variables, sources);
  }

  /** A name to the left of `:=`, which is a new variable unless its scope has one of that name. */
  protected define({ start, end }: Span, source: Source | undefined): Name | VarBinding {
    const name = this.text.slice(start, end);
    if (this.scopes.innermost(name)) return this.addName(start, end);
    const local = variable(name, 'local', undefined, source);
    this.scopes.declare(local);
    return local;
  }

  /** Its definition is set once that is read, since it may name the type. */
  protected declareType({ start, end }: Span): TypeBinding {
    const binding: TypeBinding = {
      kind: 'type',
      name: this.text.slice(start, end),
      start,
      end,
      typeParams: [],
      type: { kind: 'bad', start: 0, end: 0 },
      isAlias: false,
      isLocal: !this.scopes.isPackageLevel,
    };
    this.declare(binding);
    return binding;
  }

  protected declareTypeParameter(name: string, index: number, owner: string): TypeParamBinding {
    const param: TypeParamBinding = { kind: 'typeParam', name, index, constraint: [], owner };
    this.scopes.declare(param);
    return param;
  }

  /** The variable that a type switch gives one of its cases. The default case has no types. */
  protected declareInCase({ name, source, handled }: TypeSwitch, types: readonly Expr[]): void {
    const only = types.length === 1 ? types[0] : undefined;
    const local = variable(
      name,
      'local',
      only?.kind === 'name' && only.name === 'nil' ? undefined : only,
      source,
    );
    if (types.length === 0)
      for (const each of [local, bindingOf(source)]) this.scopes.exclude(each, { handled, gone: handled });
    for (const type of types) handled.push(type);
    this.scopes.declare(local);
    if (name) this.assign([local], [source]);
  }

  /** For a case whose last statement is a `return` or a `continue`. */
  protected leaveCase({ gone }: TypeSwitch, types: readonly Expr[], start: number): void {
    if (this.lastBreak < start) for (const type of types) gone.push(type);
  }

  /** Is called once the switch's own scope is closed. */
  protected belowSwitch({ source, handled, gone }: TypeSwitch): void {
    if (gone.length > 0 && !this.mayJump()) this.scopes.exclude(bindingOf(source), { handled, gone });
  }

  protected inFunction({ params, results }: Signature, readBody: () => void): void {
    const { scopes, nameForStruct, results: outerResults } = this;
    this.results = results;
    this.nameForStruct = undefined;
    scopes.withinFunction(() => {
      for (const param of params) scopes.declare(param);
      for (const result of results) scopes.declare(result);
      readBody();
    });
    this.nameForStruct = nameForStruct;
    this.results = outerResults;
  }
}

/** All variables have the same properties, which keeps the code that reads them quick. */
export function variable(
  name: string,
  role: VarBinding['role'],
  type: Expr | undefined,
  source?: Source,
  isVariadic = false,
): VarBinding {
  return { kind: 'var', name, role, type, source, isVariadic, changesAnywhere: false };
}

export function newTypeSwitch(name: string, operand: Expr): TypeSwitch {
  return { name, source: { expr: operand, part: 'whole' }, handled: [], gone: [] };
}

function bindingOf({ expr }: Source): Binding | undefined {
  return expr.kind === 'name' ? expr.binding : undefined;
}

export function sourcesFor(targetCount: number, values: readonly Expr[]): Source[] {
  const only = values.length === 1 ? values[0] : undefined;
  if (!only) return values.map((expr) => ({ expr, part: 'whole' }));
  if (targetCount <= 1) return [{ expr: only, part: 'whole' }];
  const sources: Source[] = [];
  for (let part = 0; part < targetCount; part++) sources.push({ expr: only, part });
  return sources;
}

export function sourcesOfRange(expr: Expr): Source[] {
  return [
    { expr, part: 'rangeKey' },
    { expr, part: 'rangeValue' },
  ];
}
