// The type of a value. This is no type checker: it trusts the code, and says unknown rather than guess.
import { gather } from '../collections';
import type {
  Binary,
  Call,
  Composite,
  ConstBinding,
  Expr,
  Index,
  Selector,
  Source,
  TypeParamBinding,
  Unary,
  VarBinding,
} from '../syntax/ast';
import { MAX_NESTING } from '../syntax/limits';
import type { Declaration } from '../syntax/source-file';
import { inferTypeArguments } from './inference';
import { type Member, Members } from './members';
import { DeclaredValue, type Entity } from './names';
import { basic, commonType, defaultType } from './predeclared';
import { bind, type Resolver, TOO_DEEP } from './resolver';
import { type Env, type Func, type LazyType, newEnv, pointerTo, type Type, unknown } from './type';

const NOT_INFERRED = unknown('the type of an expression cannot be worked out');
const CIRCULAR = unknown('a value is defined through itself');
const UNTYPED_NIL = basic('untyped nil');
const UNTYPED = new Map([
  ['true', basic('untyped bool')],
  ['false', basic('untyped bool')],
  ['iota', basic('untyped int')],
]);
const LITERAL_TYPES = new Map([
  ...['int', 'float', 'rune', 'string'].map((kind) => [kind, basic(`untyped ${kind}`)] as const),
  ['imaginary', basic('untyped complex')],
]);
const NO_VALUE: Type = { kind: 'tuple', types: [] };

export const COMPARISONS: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);

/** A constant's defining expression. In a group, a spec with none repeats the last one above it. */
export function constantSource(
  binding: ConstBinding,
  declaration: Declaration,
): ConstBinding & { declaration: Declaration } {
  const position = declaration.entry.keyword === 'const' ? declaration.parsed.bindings.indexOf(binding) : -1;
  if (position < 0) return { ...binding, declaration };
  let valued = declaration;
  while (valued.previous && !valued.text.includes('=')) valued = valued.previous;
  const source = valued.parsed.bindings[position];
  return {
    ...(source?.kind === 'const' ? source : binding),
    iota: declaration.entry.index,
    declaration: valued,
  };
}

export class Expressions {
  readonly members: Members;
  private depth = 0;
  /** A callee is asked for its member and then for its type. */
  private lastSelected: { expr: Selector; env: Env; member: Member } | undefined;

  constructor(readonly resolver: Resolver) {
    this.members = new Members(resolver);
  }

  typeOf(expr: Expr, env: Env): Type {
    const valued = (env.valued ??= new Map<Expr | VarBinding, Type>());
    const isName = expr.kind === 'name';
    // All mentions of a variable have one type.
    const key = isName && expr.binding?.kind === 'var' ? expr.binding : expr;
    const known = valued.get(key);
    if (known) return known;
    if (this.depth > MAX_NESTING) return TOO_DEEP;
    // Only a name can lead back to itself.
    if (isName || expr.kind === 'selector') valued.set(key, CIRCULAR);
    this.depth++;
    const type = this.infer(expr, env);
    this.depth--;
    if (type === TOO_DEEP && this.depth > 0) valued.delete(key);
    else valued.set(key, type);
    return type;
  }

  typeOfVariable({ type, source, isVariadic }: VarBinding, env: Env): Type {
    if (!type) return source ? defaultType(this.typeOfSource(source, env)) : NOT_INFERRED;
    return isVariadic
      ? { kind: 'slice', element: this.resolver.lazy(type, env) }
      : this.resolver.resolve(type, env);
  }

  typeOfSource({ expr, part }: Source, env: Env): Type {
    const type = this.typeOf(expr, env);
    if (part === 'whole') return type;
    if (typeof part !== 'number') return this.typeOfRange(type, part === 'rangeKey' ? 0 : 1);
    if (type.kind === 'tuple') return type.types[part] ?? NOT_INFERRED;
    return part === 0 || expr.kind === 'call' ? type : basic('bool');
  }

  /** Gives nothing for a package's member. */
  memberOf(expr: Selector, env: Env): Member | undefined {
    const { lastSelected: last } = this;
    if (last?.expr === expr && last.env === env) return last.member;
    if (this.resolver.names.entityOf(expr, env)) return undefined;
    const isMethodExpression = this.resolver.denotesType(expr.operand, env);
    const receiver = isMethodExpression
      ? this.resolver.resolve(expr.operand, env)
      : this.typeOf(expr.operand, env);
    const member = this.members.find(receiver, expr.name, env);
    if (member.kind !== 'unknown') this.lastSelected = { expr, env, member };
    return member;
  }

  /** What a call calls, with its type arguments filled in. Gives nothing for conversions and builtins. */
  calledFunction(call: Call, env: Env): Func | undefined {
    if (this.resolver.denotesType(call.callee, env)) return undefined;
    const func = this.members.core(this.typeOf(call.callee, env));
    if (func.kind !== 'func') return undefined;
    return func.typeParams.length === 0 ? func : this.instanceFor(call, func, env);
  }

  private instanceFor({ args, spreads }: Call, func: Func, env: Env): Func {
    const types = gather(args, (arg) => {
      const type = this.typeOf(arg, env);
      return type.kind === 'tuple' ? type.types : [type];
    });
    return inferTypeArguments(func, types, spreads, this.resolver, this.members);
  }

  /** The core type, or that of what a pointer points to. */
  indirect(type: Type): Type {
    const core = this.members.core(type);
    return core.kind === 'pointer' ? this.members.core(core.element()) : core;
  }

  private infer(expr: Expr, env: Env): Type {
    switch (expr.kind) {
      case 'name':
      case 'selector': {
        // In an instance of a generic function, its own variables have that instance's types.
        if (expr.kind === 'name' && expr.binding?.kind === 'var')
          return this.typeOfVariable(expr.binding, env);
        const entity = this.resolver.names.entityOf(expr, env);
        if (entity instanceof DeclaredValue) return this.typeOfValue(entity);
        if (entity) return this.typeOfEntity(entity);
        const member = expr.kind === 'selector' ? this.memberOf(expr, env) : undefined;
        if (!member || member.kind === 'unknown') return member ?? NOT_INFERRED;
        return member.type.kind === 'func' &&
          expr.kind === 'selector' &&
          this.resolver.denotesType(expr.operand, env)
          ? withReceiver(member.type, this.resolver.lazy(expr.operand, env))
          : member.type;
      }
      case 'index':
        return this.typeOfIndex(expr, env);
      case 'call':
        return this.typeOfCall(expr, env);
      case 'unary':
        return this.typeOfUnary(expr, env);
      case 'binary':
        return this.typeOfBinary(expr, env);
      case 'composite':
        return this.typeOfComposite(expr, env);
      case 'assertion':
        return this.resolver.resolve(expr.type, env);
      case 'slicing': {
        const operand = this.typeOf(expr.operand, env);
        const array = this.indirect(operand);
        return array.kind === 'array' ? { kind: 'slice', element: array.element } : defaultType(operand);
      }
      case 'func':
        return this.resolver.resolve(expr, env);
      default:
        return LITERAL_TYPES.get(expr.kind) ?? NOT_INFERRED;
    }
  }

  private typeOfValue(value: DeclaredValue): Type {
    const type = value.type ?? this.typeOfEntity(value);
    if (type.kind !== 'unknown') value.type = type;
    return type;
  }

  private typeOfEntity(entity: Entity): Type {
    if (entity.kind === 'unknown') return entity;
    if (entity.kind === 'import') return NOT_INFERRED;
    if (entity.kind === 'builtin') {
      if (entity.importPath === 'C') return unknown(`C.${entity.name} is declared in C`, 'C');
      return UNTYPED.get(entity.name) ?? UNTYPED_NIL;
    }
    const { binding, declaration } = entity;
    const env = this.resolver.envOf(declaration);
    if (binding.kind === 'var') return this.typeOfVariable(binding, env);
    if (binding.kind === 'function')
      return { kind: 'func', signature: binding, env, typeParams: binding.typeParams };
    if (binding.kind !== 'const') return NOT_INFERRED;
    const source = constantSource(binding, declaration);
    const sourceEnv = this.resolver.envOf(source.declaration);
    if (source.type) return this.resolver.resolve(source.type, sourceEnv);
    return source.value ? this.typeOf(source.value, sourceEnv) : NOT_INFERRED;
  }

  private typeOfIndex({ operand, args }: Index, env: Env): Type {
    const container = this.indirect(this.typeOf(operand, env));
    if (container.kind === 'func') {
      const bound = bind(
        container.typeParams,
        args.map((arg) => this.resolver.lazy(arg, env)),
      );
      const instance = newEnv(container.env.declaration, new Map([...(container.env.args ?? []), ...bound]));
      return { ...container, env: instance, typeParams: container.typeParams.slice(args.length) };
    }
    return container.kind === 'basic' ? basic('uint8') : elementOf(container);
  }

  private typeOfUnary({ operator, operand }: Unary, env: Env): Type {
    const type = this.typeOf(operand, env);
    if (operator === '&') return pointerTo(type);
    return operator === '*' || operator === '<-' ? elementOf(this.members.core(type)) : type;
  }

  private typeOfBinary({ operator, left, right }: Binary, env: Env): Type {
    if (COMPARISONS.has(operator)) return basic('untyped bool');
    const type = this.typeOf(left, env);
    if (type.kind === 'unknown') return type;
    if (operator !== '<<' && operator !== '>>') return commonType(type, this.typeOf(right, env));
    return type === basic('untyped float') ? basic('untyped int') : type;
  }

  private typeOfComposite({ type, parent, elements }: Composite, env: Env): Type {
    if (type) {
      const resolved = this.resolver.resolve(type, env);
      return resolved.kind === 'array' && !resolved.node.length
        ? { ...resolved, keys: elements.map(({ key }) => key) }
        : resolved;
    }
    const container = parent ? this.indirect(this.typeOf(parent.literal, env)) : NOT_INFERRED;
    return parent?.isKey && container.kind === 'map' ? container.key() : elementOf(container);
  }

  private typeOfCall(call: Call, env: Env): Type {
    if (this.resolver.denotesType(call.callee, env)) return this.resolver.resolve(call.callee, env);
    const entity = this.resolver.names.entityOf(call.callee, env);
    if (entity?.kind === 'builtin' && entity.importPath !== 'C')
      return this.typeOfBuiltinCall(entity.name, call.args, env);
    const func = this.calledFunction(call, env);
    if (!func) {
      const callee = this.members.core(this.typeOf(call.callee, env));
      return callee.kind === 'unknown' ? callee : NOT_INFERRED;
    }
    const { results } = func.signature;
    return results.length === 1 && results[0]
      ? this.typeOfVariable(results[0], func.env)
      : { kind: 'tuple', types: results.map((result) => this.typeOfVariable(result, func.env)) };
  }

  private typeOfBuiltinCall(name: string, args: readonly Expr[], env: Env): Type {
    const [first] = args;
    if (name === 'recover') return { kind: 'interface' };
    if (!first) return NO_VALUE;
    const operand = (): Type => this.typeOf(first, env);
    const common = (): Type => args.map((arg) => this.typeOf(arg, env)).reduce(commonType);
    switch (name) {
      case 'len':
      case 'cap':
      case 'copy':
        return basic('int');
      case 'Sizeof':
      case 'Alignof':
      case 'Offsetof':
        return basic('uintptr');
      case 'make':
        return this.resolver.resolve(first, env);
      case 'new':
        return pointerTo(
          this.resolver.denotesType(first, env) ? this.resolver.resolve(first, env) : defaultType(operand()),
        );
      case 'append':
      case 'Add':
        return operand();
      case 'min':
      case 'max':
        return common();
      case 'complex':
      case 'real':
      case 'imag': {
        const core = this.members.core(common());
        const result = core.kind === 'basic' ? COMPLEX_AND_PARTS[core.name] : undefined;
        return core.kind === 'unknown'
          ? core
          : basic(result ?? (name === 'complex' ? 'untyped complex' : 'untyped float'));
      }
      case 'Slice':
        return { kind: 'slice', element: () => elementOf(this.members.core(operand())) };
      case 'SliceData':
        return pointerTo(elementOf(this.members.core(operand())));
      case 'String':
        return basic('string');
      case 'StringData':
        return pointerTo(basic('uint8'));
      default:
        return NO_VALUE;
    }
  }

  private typeOfRange(ranged: Type, position: 0 | 1): Type {
    const core = this.indirect(ranged);
    switch (core.kind) {
      case 'basic':
        return core.name.endsWith('string') ? basic(position === 0 ? 'int' : 'int32') : ranged;
      case 'map':
        return position === 0 ? core.key() : core.element();
      case 'array':
      case 'slice':
        return position === 0 ? basic('int') : core.element();
      case 'func': {
        const [yieldParam] = core.signature.params;
        const yielder = yieldParam && this.members.core(this.typeOfVariable(yieldParam, core.env));
        const yielded = yielder?.kind === 'func' ? yielder.signature.params[position] : undefined;
        return yielder?.kind === 'func' && yielded ? this.typeOfVariable(yielded, yielder.env) : NOT_INFERRED;
      }
      default:
        return elementOf(core);
    }
  }
}

const COMPLEX_AND_PARTS: Readonly<Record<string, string>> = {
  float32: 'complex64',
  float64: 'complex128',
  complex64: 'float32',
  complex128: 'float64',
};

/** The type of `T.Method`. A signature is syntax, so its new first parameter is a type parameter bound to T. */
function withReceiver(method: Func, receiver: LazyType): Func {
  const binding: TypeParamBinding = { kind: 'typeParam', name: '', index: 0, constraint: [], owner: '' };
  const type: Expr = { kind: 'name', name: '', start: 0, end: 0, binding };
  const { params, results } = method.signature;
  return {
    ...method,
    signature: { params: [{ kind: 'var', name: '_', role: 'parameter', type }, ...params], results },
    env: newEnv(method.env.declaration, new Map([...(method.env.args ?? []), [binding, receiver]])),
  };
}

function elementOf(container: Type): Type {
  return 'element' in container
    ? container.element()
    : container.kind === 'unknown'
      ? container
      : NOT_INFERRED;
}
