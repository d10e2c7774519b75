// Package reflect, step by step. A reflect.Value or reflect.Type holds the tokens of what it stands for.
import type { Expr, VarBinding } from '../../../syntax/ast';
import type { Type } from '../../../types/type';
import type { At, NodeId } from '../facts';
import { type Invocation, resultType, typeArgumentsOf } from './arguments';
import { variableOf } from './field-paths';
import { constantText } from './formats';
import { isOnlyForPointers, reflectName, selectors, skipsUnexported } from './reflect-guards';
import type { Operand, Results } from './transfers';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

const CONTAINERS = 'slice array map chan';
/** A call through reflect has no signature, so its list of arguments is offered to this many parameters. */
const MOST_ARGUMENTS = 8;

export function readReflect(
  values: Values,
  name: string,
  receiver: Operand | undefined,
  invocation: Invocation,
): Results {
  const { func, at } = invocation;
  const results = readStep(values, name, receiver, invocation);
  const isIterator =
    values.writer.traits.standardName(resultType(values, func, 0))?.startsWith('iter.') &&
    name !== 'TypeAssert';
  return isIterator ? once(() => values.iteratorOver(results(0), at)) : results;
}

export function callByReflect(values: Values, callee: () => Nodes, list: NodeId, at: At): void {
  values.call(() => functionsIn(values, callee()), Array<NodeId>(MOST_ARGUMENTS).fill(list), at);
}

function functionsIn({ writer }: Values, nodes: Nodes): Nodes {
  return [...nodes, ...writer.step('unbox', writer.intern(['func', '']), nodes)];
}

function once(make: () => Nodes): Results {
  let nodes: Nodes | undefined;
  return () => (nodes ??= make());
}

function readStep(
  values: Values,
  name: string,
  receiver: Operand | undefined,
  invocation: Invocation,
): Results {
  const { writer } = values;
  const { args, at, func } = invocation;
  const given = (): Nodes => args.flatMap(({ nodes }) => nodes());
  const subject = (): Nodes => receiver?.nodes() ?? given();
  const first = args[0]?.operand.expr;
  const written = (): string => (first && constantText(values, first)) ?? '';
  const step = (kind: Parameters<typeof writer.step>[0], detail = ''): Results =>
    once(() => writer.step(kind, detail, subject(), at));
  const pair = (kind: 'set' | 'meets', targets: Nodes, given: Nodes): Results => {
    for (const value of writer.step('value', '', given))
      for (const node of targets) writer.facts.flows.push(['step', kind, '', node, value, at]);
    return () => NO_NODES;
  };

  if (/^(Set)?MapIndex$/.test(name))
    pair(name === 'MapIndex' ? 'meets' : 'set', step('key')(0), args[0]?.nodes() ?? []);
  if (/^Call(Slice)?$/.test(name)) pair('meets', step('signature', 'in')(0), given());
  if (name === 'AssignableTo') pair('meets', given(), subject());
  if (/^(Field|VisibleFields)/.test(name) && readsOfField(values, 'Offset'))
    writer.use('reflectOffset', subject(), at);
  switch (name) {
    case 'TypeFor':
      return once(() => typeArgumentsOf(func).flatMap((type) => writer.typeToken(type, at)));
    case 'Field':
    case 'Fields':
      writer.use(first?.kind === 'int' ? 'reflectIndex' : 'reflectLoop', subject(), at);
      return step('field', invocation.call && skipsUnexported(values, invocation.call) ? 'exported' : '');
    case 'FieldByIndex':
    case 'FieldByIndexErr':
    case 'VisibleFields': {
      let level = subject();
      const indexes = name !== 'VisibleFields' && first?.kind === 'composite' ? first.elements : [];
      for (const { value } of indexes) {
        const struct = [...level, ...writer.step('element', 'pointer', level)];
        writer.use(value.kind === 'int' ? 'reflectIndex' : 'reflectLoop', struct, at);
        level = writer.step('field', '', struct, at);
      }
      if (indexes.length > 0) return () => level;
      writer.use('reflectLoop', [...level, ...writer.step('field', '...*', level, at)], at);
      return step('field', '...');
    }
    case 'FieldByName':
    case 'FieldByNameFunc':
      if (name === 'FieldByNameFunc' || readsOfField(values, 'Index', 'Offset') || handsOnField(values))
        writer.use('reflectLoop', subject(), at);
      return step('field', `...${written()}`);
    case 'Elem': {
      const isValue = receiver && writer.traits.standardName(receiver.type) === 'reflect.Value';
      if (!isValue) return step('element', `pointer ${CONTAINERS}`);
      const isGuarded =
        invocation.call && receiver.expr && isOnlyForPointers(values, invocation.call, receiver.expr);
      return step('element', isGuarded ? 'pointer' : 'pointer interface');
    }
    case 'Indirect':
      return once(() => [...subject(), ...writer.step('element', 'pointer', subject(), at)]);
    case 'Index':
    case 'MapIndex':
    case 'Recv':
    case 'TryRecv':
    case 'Value':
      return step('element', CONTAINERS);
    case 'Key':
    case 'MapKeys':
      return step('key');
    case 'Seq':
    case 'Seq2':
      return once(() => [
        ...step('key')(0),
        ...writer.step('element', CONTAINERS, [...subject(), ...step('element', 'pointer')(0)], at),
        // A function gives what it passes to its parameter.
        ...writer.step('signature', 'in', step('signature', 'in')(0), at),
        ...values.yielded(functionsIn(values, subject()), at, [0, 1]),
      ]);
    case 'Addr':
    case 'New':
    case 'PointerTo':
    case 'PtrTo':
    case 'UnsafeAddr':
      return step('wrap', 'pointer');
    case 'SliceOf':
    case 'ArrayOf':
    case 'ChanOf':
    case 'MapOf':
      return step('wrap', name.slice(0, -'Of'.length).toLowerCase());
    case 'StructOf':
      // Any of its fields may be embedded.
      return once(() => [...given(), ...step('wrap', 'struct')(0)]);
    case 'MakeChan':
    case 'MakeMap':
    case 'MakeMapWithSize':
    case 'MakeSlice':
    case 'Zero':
      return step('make');
    case 'Select':
      if (selectors(values, 'SelectSend').length > 0) pair('set', step('element', 'chan')(0), given());
      return step('element', 'chan');
    case 'MakeFunc':
      writer.use('reflectUnseen', args[0]?.nodes() ?? [], at);
      return once(given);
    case 'String':
      if (receiver && writer.traits.standardName(receiver.type) === 'reflect.Type')
        writer.use('%T', subject(), at);
      return () => NO_NODES;
    case 'NewAt':
      writer.use('unsafe', given(), at);
      return step('wrap', 'pointer');
    case 'SliceAt':
      writer.use('unsafe', given(), at);
      return step('wrap', 'slice');
    case 'Interface':
    case 'TypeAssert':
      return step('value');
    case 'Method':
    case 'Methods':
    case 'MethodByName':
      return once(() => writer.step('method', `...${written()}`, subject(), at));
    case 'In':
    case 'Ins':
      return step('signature', 'in');
    case 'Out':
    case 'Outs':
      return step('signature', 'out');
    case 'Call':
    case 'CallSlice':
      callByReflect(values, subject, writer.merge(writer.step('value', '', given())), at);
      return step('signature', 'out');
    case 'Set':
      return pair('set', subject(), given());
    case 'SetIterKey':
      return pair('set', subject(), writer.step('key', '', given(), at));
    case 'SetIterValue':
      return pair('set', subject(), writer.step('element', 'map', given(), at));
    case 'Reset':
      values.store(given(), subject(), at);
      return () => NO_NODES;
    case 'SetMapIndex':
    case 'Send':
    case 'TrySend':
      return pair('set', step('element', CONTAINERS)(0), given());
    case 'Append':
    case 'AppendSlice':
    case 'Copy': {
      const [list = [], ...items] = args.map(({ nodes }) => nodes());
      const added = name === 'Append' ? items.flat() : writer.step('element', CONTAINERS, items.flat());
      pair('set', writer.step('element', CONTAINERS, list), added);
      return () => list;
    }
    case 'Size':
      writer.use('size', subject(), at);
      return () => NO_NODES;
    case 'Convert':
    case 'CanConvert':
    case 'ConvertibleTo':
      writer.use('reflectConvert', [...subject(), ...given()], at);
      return once(() => [...subject(), ...given()]);
    default:
      return once(() => (receiver ? subject() : given()));
  }
}

function readsOfField(values: Values, ...names: string[]): boolean {
  return selectors(values, ...names).some(({ operand }) => reflectName(values, operand) === 'StructField');
}

/** Whoever gets a `StructField` from this declaration may read its place. */
function handsOnField(values: Values): boolean {
  const { nodes, assignments } = values.declaration.parsed;
  const isField = (type: Type): boolean => values.writer.traits.standardName(type) === 'reflect.StructField';
  const isLocal = (target: Expr | VarBinding): boolean => variableOf(target)?.role === 'local';
  return (
    nodes.some((node) => node.kind === 'call' && node.args.some((arg) => isField(values.typeOf(arg)))) ||
    assignments.some(({ target, source }) => !isLocal(target) && isField(values.operandFrom(source).type))
  );
}
