// Package reflect, step by step. A reflect.Value or reflect.Type holds the tokens of what it stands for.
import { constantText, type Invocation, typeArgumentsOf } from './arguments';
import type { Operand, Results, Values } from './values';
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
  const { writer } = values;
  const { args, at, func } = invocation;
  const given = (): Nodes => args.flatMap(({ nodes }) => nodes());
  const subject = (): Nodes => receiver?.nodes() ?? given();
  const first = args[0]?.operand.expr;
  const written = (): string => (first && constantText(values, first)) ?? '';
  const once = (make: () => Nodes): Results => {
    let nodes: Nodes | undefined;
    return () => (nodes ??= make());
  };
  const step = (kind: Parameters<typeof writer.step>[0], detail = ''): Results =>
    once(() => writer.step(kind, detail, subject(), at));

  switch (name) {
    case 'TypeFor':
      return once(() => typeArgumentsOf(func).flatMap((type) => writer.typeToken(type, at)));
    case 'Field':
    case 'Fields':
      writer.use(first?.kind === 'int' ? 'reflectIndex' : 'reflectLoop', subject(), at);
      return step('field', skipsUnexported(values) ? 'exported' : '');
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
      return step('field', `...${written()}`);
    case 'Elem': {
      const isValue = receiver && writer.standardName(receiver.type) === 'reflect.Value';
      if (!isValue) return step('element', `pointer ${CONTAINERS}`);
      // A walk that asks whether a value is a pointer, and never whether it is an interface, stops at interfaces.
      const isGuarded =
        receiver.expr?.kind === 'name' && names(values, 'Ptr', 'Pointer') && !names(values, 'Interface');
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
      return once(() => [...step('key')(0), ...step('element', CONTAINERS)(0)]);
    case 'Addr':
    case 'New':
    case 'PointerTo':
    case 'PtrTo':
    case 'UnsafeAddr':
      return step('pointer');
    case 'NewAt':
      writer.use('unsafe', given(), at);
      return step('pointer');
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
    case 'CallSlice': {
      const list = writer.merge(writer.step('value', '', given()));
      const callee = (): Nodes => [
        ...subject(),
        ...writer.step('unbox', writer.intern(['func', '']), subject()),
      ];
      values.call(callee, Array<number>(MOST_ARGUMENTS).fill(list), at);
      return step('signature', 'out');
    }
    case 'Set':
    case 'SetMapIndex':
    case 'Send':
    case 'TrySend':
      for (const node of subject())
        for (const value of writer.step('value', '', given()))
          writer.facts.flows.push(['step', 'set', '', node, value, at]);
      return () => NO_NODES;
    case 'Size':
      writer.use('size', subject(), at);
      return () => NO_NODES;
    case 'Convert':
      writer.use('reflectConvert', [...subject(), ...given()], at);
      return once(() => [...subject(), ...given()]);
    default:
      return once(() => (receiver ? subject() : given()));
  }
}

/** Whether the declaration names one of these members of package reflect. */
function names({ declaration, expressions, env }: Values, ...members: string[]): boolean {
  return declaration.parsed.nodes.some(
    (node) =>
      node.kind === 'selector' &&
      members.includes(node.name) &&
      expressions.resolver.names.entityOf(node, env) !== undefined,
  );
}

function skipsUnexported({ declaration }: Values): boolean {
  const used = new Set(declaration.parsed.nodes.map((node) => node.kind === 'selector' && node.name));
  return (
    (used.has('CanSet') || used.has('IsExported')) && !used.has('UnsafeAddr') && !used.has('UnsafePointer')
  );
}
