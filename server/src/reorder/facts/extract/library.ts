// Calls into the standard library and the other known packages, by the rules of known-packages.ts.
import { gather } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import type { Declaration } from '../../../syntax/source-file';
import { partsOfSignature } from '../../../types/inference';
import type { Func, Type } from '../../../types/type';
import { type Exposure, EXPOSURES, type ExposureName } from '../exposures';
import { type At, MAP_KEY, type NodeId, NONE } from '../facts';
import { nodeName } from '../keys';
import { anyRuleFor, isOnlyForTests, ruleFor, rulesOf, TEST_RUNNER } from '../known-packages';
import { poolOf, type Rule } from '../rules';
import { type Argument, type Invocation, resultType, typeArgumentsOf } from './arguments';
import type { Library } from './callees';
import { readContext } from './contexts';
import { noteRepeated } from './declared-types';
import { foundByType, readAs, readIs, withWrapped } from './errors';
import { insideLogFields } from './log-fields';
import { readMatching } from './matchers';
import { readReflect } from './reflect';
import { DEEPEST_TYPE } from './traits';
import { rawAddresses, rawMemory } from './unsafe';
import { ANY, NO_RESULTS, type Results } from './transfers';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

/** What an encoder or a printer was given. */
export interface Output {
  exposure: ExposureName;
  nodes: Nodes;
}

export function readLibraryCall(
  values: Values,
  callee: Library,
  invocation: Invocation,
  onOutput: (output: Output) => void,
): Results {
  const rule = ruleFor(callee.importPath, callee.name);
  const { writer } = values;
  const { args, at } = invocation;
  if (
    rule?.effect === 'reflect' &&
    /^(ValueOf|TypeOf|TypeFor)$/.test(callee.name) &&
    isInStandardCodec(values)
  ) {
    writer.use('reflectEverywhere', exposedBy(values, 'reflectEverywhere', undefined, invocation), at);
    return NO_RESULTS;
  }
  if (rule?.effect === 'reflect') return readReflect(values, callee.name, callee.receiver, invocation);
  noteWrapped(values, invocation);
  if (rule?.wrapsKept) writer.step('hides', '', [writer.node(poolOf(callee.importPath, rule))]);
  if (rule) readMatching(values, callee, invocation, rule);
  if (rule?.effect === 'context') return readContext(values, callee.receiver, invocation);
  if (rule?.effect === 'heap') {
    const [heap, item] = args;
    const method = (): Nodes =>
      writer.step('method', callee.name === 'Push' ? 'Push' : 'Pop', heap?.nodes() ?? []);
    return values.call(method, [writer.merge(item?.nodes() ?? [])], at);
  }
  if (rule?.effect === 'text' && callee.receiver && writer.traits.standardName(callee.receiver.type))
    writer.use('printed', writer.typeToken(callee.receiver.type, at), at);
  // A slice that a generic function makes is written nowhere.
  if (typeArgumentsOf(invocation.func).length > 0)
    noteRepeated(values, resultType(values, invocation.func, 0), at);
  expose(values, callee, invocation, onOutput);
  return rule?.givesNothingBack ? NO_RESULTS : handBack(values, callee, invocation, rule);
}

/** What a library gives back for an interface, as `sort.Reverse` does, has the tokens of what it was given. */
function noteWrapped(values: Values, { func, args }: Invocation): void {
  const { writer } = values;
  const isWrappable = (type: Type): boolean => writer.traits.methodsOf(type).some((name) => name !== 'Error');
  if (!func?.signature.results.some((_, index) => isWrappable(resultType(values, func, index)))) return;
  for (const { target, nodes } of args)
    if (isWrappable(target.kind === 'slice' ? target.element() : target)) writer.step('hides', '', nodes());
}

/** Whether a call can be a use, told without typing its arguments. `declared` is the type of what is called. */
export function mayExpose(values: Values, { importPath, name }: Library, declared: Type): boolean {
  if (!anyRuleFor(importPath, name)?.exposures) return false;
  return (
    declared.kind !== 'func' ||
    partsOfSignature(declared, values.expressions.resolver, 'params').some((type) =>
      carriesData(values, type, true),
    )
  );
}

function expose(
  values: Values,
  { importPath, name, receiver }: Library,
  invocation: Invocation,
  onOutput: (output: Output) => void,
): void {
  const { writer } = values;
  const { args, at } = invocation;
  const rule = anyRuleFor(importPath, name);
  if (!rule?.exposures || (rule.isOutsideTests && servesTests(values)) || isInTestRunner(values)) return;
  const leading = rule.leading ? leadingArguments(invocation, rule) : [];
  const exposeSome = (exposures: readonly ExposureName[] = [], some: Argument[]): void => {
    for (const exposure of exposures)
      writer.use(exposure, exposedBy(values, exposure, rule, { ...invocation, args: some }), at);
  };
  exposeSome(rule.leading, leading);
  if (invocation.func?.signature.params.at(-1)?.isVariadic === false) exposeSome(rule.last, args.slice(-1));
  const rest = leading.length > 0 ? { ...invocation, args: args.slice(leading.length) } : invocation;
  for (const exposure of rule.exposures) {
    const own =
      rule.through && receiver && writer.traits.isOpen(receiver.type) ? values.convert(receiver, ANY) : [];
    const given: Nodes = rule.exposesKept
      ? [writer.node(poolOf(importPath, rule))]
      : [...own, ...exposedBy(values, exposure, rule, rest)];
    const nodes = stepThrough(values, rule, given);
    writer.use(exposure, nodes, at);
    onOutput({ exposure, nodes });
  }
}

function stepThrough({ writer }: Values, { through = [] }: Rule, start: Nodes): Nodes {
  return through.reduce((from, [step, detail]) => writer.step(step, detail, from), start);
}

/** Where Go itself is the workspace, its printers and encoders are judged by name for others, and not followed inside. */
function isInStandardCodec({ expressions, env }: Values): boolean {
  const { isStandard, importPath } = expressions.resolver.packageOf(env);
  return isStandard && (rulesOf(importPath)?.some(({ exposures }) => exposures) ?? false);
}

function isInTestRunner({ writer, expressions, env }: Values): boolean {
  return !!writer.facts.isDependency && TEST_RUNNER.test(expressions.resolver.packageOf(env).importPath);
}

/** An example does not, nor its helpers: `go test` checks what they print. */
function servesTests({ writer: { file }, declaration }: Values): boolean {
  const isExample = ({ entry }: Declaration): boolean => entry.names[0]?.startsWith('Example') ?? false;
  if (isTestFile(file.path))
    return declaration.entry.names[0]?.startsWith('Test') === true || !file.declarations.some(isExample);
  return file.header.imports.some((each) => isOnlyForTests(each.path));
}

/** Those before the variadic ones. Without a signature, these are taken to follow a text such as a query. */
function leadingArguments({ func, args }: Invocation, { exposures }: Rule): Argument[] {
  if (!func && exposures?.length === 0) return args;
  const isText = ({ operand: { type } }: Argument): boolean =>
    type.kind === 'basic' && type.name.endsWith('string');
  return func
    ? args.filter(({ position }) => !func.signature.params[position]?.isVariadic)
    : args.slice(0, args.findIndex(isText) + 1);
}

function exposedBy(
  values: Values,
  exposure: ExposureName,
  rule: Rule | undefined,
  invocation: Invocation,
): Nodes {
  const { writer } = values;
  const { args, func, at } = invocation;
  if (exposure === 'systemCall') return args.flatMap(({ operand }) => rawAddresses(values, operand));
  if (exposure === 'atomic') return args[0]?.operand.nodes() ?? NO_NODES;
  const { callsFunctions }: Exposure = EXPOSURES[exposure];
  const data = rule?.through ? args : args.filter((arg) => givesData(values, arg, callsFunctions));
  const types = typeArgumentsOf(func);
  return [
    ...types.flatMap((type) => writer.typeToken(type, at)),
    ...insideLogFields(values, data, exposure),
    ...gather(data, (arg) => (arg.operand.type.kind === 'unknown' ? doubted(values, arg) : arg.nodes())),
  ];
}

function givesData(values: Values, { isData, target }: Argument, callsFunctions = false): boolean {
  return isData || carriesData(values, target, callsFunctions);
}

/** Whether a parameter of this type takes `any` in a container, or from a function that it may call. */
function carriesData(values: Values, type: Type, callsFunctions = false, depth = 0): boolean {
  const { traits } = values.writer;
  if (!traits.isOpen(type) || depth > DEEPEST_TYPE) return false;
  if (traits.isAny(type) || traits.standardName(type) === 'reflect.Value') return true;
  const core = values.expressions.resolver.underlying(type);
  const inner =
    core.kind === 'map' || core.kind === 'slice'
      ? core.element()
      : core.kind === 'func' &&
        callsFunctions &&
        core.signature.results.length > 0 &&
        resultType(values, core, 0);
  return inner !== false && carriesData(values, inner, false, depth + 1);
}

function doubted({ writer }: Values, { operand, nodes }: Argument): Nodes {
  return [...nodes(), ...writer.box(writer.unknownTerm(), NO_NODES, operand.at)];
}

/** A call may give back any of its arguments, or what a function among them gives, where the types allow it. */
function handBack(
  values: Values,
  { receiver, name, importPath }: Library,
  invocation: Invocation,
  rule: Rule | undefined,
): Results {
  const { writer, expressions } = values;
  const { func, args, at } = invocation;
  const own = receiver && (!func || values.isCollapsed(receiver.type)) ? receiver : undefined;
  const callbacks = gather(args, (arg) => {
    const type = expressions.members.core(arg.target);
    return type.kind === 'func' && writer.traits.isOpen(type) ? [{ arg, type }] : [];
  });
  const key = rule?.hasKeys ? writer.intern(['basic', MAP_KEY]) : NONE;
  const given = (arg: Argument): Nodes =>
    key !== NONE && arg === args[0] && arg.isData && arg.nodes().length > 0
      ? writer.box(key, arg.nodes(), 0)
      : rule?.effect === 'unwrap'
        ? withWrapped(values, arg.nodes(), at)
        : rule?.effect === 'asType'
          ? foundByType(values, arg, resultType(values, func, 0), at)
          : arg.nodes();

  const held = heldContainer(values, func);
  const kind = held ? 'share' : 'copy';
  const mix = (): Nodes => {
    const nodes = [...(own?.nodes() ?? []), ...gather(args, given)];
    if (callbacks.length === 0) return nodes;
    const pool = writer.node();
    writer.flow(kind, nodes, pool);
    for (const { arg, type } of callbacks) writer.flow(kind, callBack(values, arg, type, [pool], key), pool);
    return [pool];
  };
  const kept = rule?.pool ? [writer.node(poolOf(importPath, rule))] : NO_NODES;
  for (const node of rule?.pool === 'gives' ? [] : kept)
    for (const arg of args)
      if (givesData(values, arg) || writer.traits.methodsOf(arg.target).includes('Error'))
        writer.flow(
          'copy',
          rule?.through ? [...arg.nodes(), ...stepThrough(values, rule, arg.nodes())] : arg.nodes(),
          node,
          at,
        );
  const isContainer = own !== undefined || typeArgumentsOf(func).length > 0;
  let pool = isContainer && callbacks.length > 0 ? mix() : undefined;
  if (rule?.effect === 'as') readAs(values, invocation);
  if (rule?.effect === 'is') readIs(values, invocation);
  if (rule?.effect === 'store') {
    const container = own ?? args[0]?.operand;
    const others = args.filter(({ operand }) => operand !== container);
    const stored = others.flatMap((arg) => (callbacks.length > 0 && !own ? (pool ?? []) : given(arg)));
    if (stored.length > 0) values.storeAs(held ?? ANY, stored, container?.nodes() ?? [], at);
  }
  return (index) => {
    const type = resultType(values, func, index);
    if (type.kind === 'basic' && !rule && !name.startsWith('Load')) return rawMemory(values, at);
    // An accessor such as slog's `Value.Any` takes nothing, and gives what the package was given elsewhere.
    const isKept = rule?.pool === 'keeps' ? args.length === 0 : rule?.pool !== undefined;
    const nodes = (): Nodes => (isKept ? kept : (pool ??= mix()));
    if (func && erasesTypes(values, func, index))
      return [...nodes(), ...gather(args, ({ operand }) => values.convert(operand, ANY))];
    const core = expressions.members.core(type);
    if (core.kind === 'func')
      return [...nodes(), ...madeFunction(values, core, writer.merge(nodes(), kind), kept, at)];
    return values.convert(
      { type: writer.traits.opennessOf(type) === 'interface' ? ANY : type, at, nodes },
      type,
    );
  };
}

/** Whether a generic function gives `any`, and so may give an argument that it took with its own type. */
function erasesTypes({ writer, expressions }: Values, func: Func, index: number): boolean {
  const written = typeArgumentsOf(func).length > 0 ? func.signature.results[index]?.type : undefined;
  if (!written || (written.kind === 'name' && written.binding?.kind === 'typeParam')) return false;
  return writer.traits.isAny(expressions.resolver.resolve(written, func.env));
}

/** The type of the elements that a generic function or type works on, where those are containers themselves. */
function heldContainer({ writer, expressions }: Values, func: Func | undefined): Type | undefined {
  return [...(func?.env.args ?? [])]
    .filter(([param]) => func && expressions.members.termsOf(param, func.env).length === 0)
    .map(([, type]) => type())
    .find((type) => writer.traits.opennessOf(type) === 'container');
}

/** Calls a function with the pool for every parameter, and gives all that comes back. */
function callBack(
  values: Values,
  { nodes, operand: { at } }: Argument,
  type: Func,
  pool: Nodes,
  key: number,
): Nodes {
  const { writer, expressions } = values;
  const params = type.signature.params.map((param) => expressions.typeOfVariable(param, type.env));
  if (params[0]?.kind === 'func') return values.yielded(nodes(), at, [0, 1]);
  const args = params.map((param, index) => {
    const given = index === 0 && key !== NONE ? writer.step('unbox', key, pool) : pool;
    return writer.traits.isOpen(param) ? writer.merge(given) : NONE;
  });
  const results = values.call(nodes, args, at);
  return type.signature.results.flatMap((_, index) =>
    writer.traits.isOpen(resultType(values, type, index)) ? results(index) : [],
  );
}

/** A function that a library gives back, such as an iterator, works on all that the library was given. */
function madeFunction(values: Values, type: Func, contents: NodeId, kept: Nodes, at: At): Nodes {
  const { writer, expressions } = values;
  const { key, token } = values.newFunction();
  for (const [index, param] of partsOfSignature(type, expressions.resolver, 'params').entries()) {
    const node = [writer.node(nodeName(key, `p${index}`))];
    if (param.kind === 'func') values.call(() => node, [contents, contents], at);
    else for (const pool of kept) writer.flow('copy', node, pool, at);
  }
  for (const index of contents === NONE ? [] : type.signature.results.keys()) {
    const openness = writer.traits.opennessOf(resultType(values, type, index));
    if (openness !== 'closed')
      writer.flow(
        openness === 'container' ? 'share' : 'copy',
        [contents],
        writer.node(nodeName(key, `r${index}`)),
      );
  }
  return token;
}
