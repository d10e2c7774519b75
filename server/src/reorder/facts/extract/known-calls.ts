// Rule 4: a call of a function that the table has an entry for. All that it is given goes into one pool, from which
// it may hand anything to a callback, or back.
import { isTestFile } from '../../../packages/build-constraints';
import type { Declaration } from '../../../syntax/source-file';
import { partsOfSignature } from '../../../types/inference';
import type { Func, Type } from '../../../types/type';
import { unsure } from '../../reason';
import { EXPOSURES, type ExposureName, marksOf } from '../exposures';
import { MAP_KEY, type NodeId, NONE, type Port } from '../facts';
import { globalKey, nodeName } from '../keys';
import { COMPARES_DEEPLY, type Entry } from '../table';
import { type Argument, type Invocation, resultType, typeArgumentsOf } from './arguments';
import type { Body } from './body';
import type { Callee } from './callees';
import { readContext } from './contexts';
import { noteRepeated } from './declared-types';
import { ANY, type Results, type Transfers } from './transfers';
import { rawAddresses } from './unsafe';
import type { Values } from './values';
import { NO_NODES, type Nodes } from './writer';

const UNKNOWN_OPERAND = unsure(
  'unknown-operand',
  'a value of unknown type goes to code that depends on its layout',
);
/** What is kept may be a container itself. */
const LIST: Type = { kind: 'slice', element: () => ANY };

export class KnownCall {
  private known: NodeId | undefined;

  constructor(
    private readonly body: Body,
    private readonly transfers: Transfers,
    private readonly values: Values,
    private readonly callee: Callee,
    private readonly entry: Entry,
    private readonly invocation: Invocation,
  ) {}

  read(): Results {
    const { body, entry, invocation, transfers } = this;
    const { func, args, at } = invocation;
    if (entry.keepsIn === 'context') return readContext(body, !this.callee.receiver, invocation);
    for (const { operand, target, nodes } of args) {
      transfers.checkAssigned(operand, target);
      // Its methods may be called, and get their receiver where it is put into the interface.
      if (body.traits.methodsOf(target).length > 0 && body.traits.isOpen(operand.type)) nodes();
    }
    // A slice that a generic function makes is written nowhere.
    if (typeArgumentsOf(func).length > 0) noteRepeated(body, resultType(body, func, 0), at);
    const passesOn = entry.kind === 'blind' && entry.calls?.length;
    if (entry.kind === 'container' || entry.keepsIn || passesOn || args.some((arg) => this.callbackOf(arg)))
      this.pool();
    if (COMPARES_DEEPLY.test(this.callee.name))
      body.writer.use(
        /Zero|Empty/.test(this.callee.name) ? 'comparedWithZero' : 'compared',
        [...this.receiver(), ...args.flatMap((arg) => (arg.isData ? arg.nodes() : []))],
        at,
      );
    const isSilent = entry.reportsInTests && servesTests(body.declaration);
    if (entry.exposure && !isSilent) this.observe(entry.exposure);
    return (index) => this.result(resultType(body, func, index));
  }

  private observe(exposure: ExposureName): void {
    const { body, invocation, transfers } = this;
    const { writer } = body;
    const { args, at } = invocation;
    const { reach } = EXPOSURES[exposure];
    const use = (name: ExposureName, nodes: Nodes): void => writer.use(name, nodes, at);
    if (exposure === 'systemCall')
      for (const arg of args) use(exposure, rawAddresses(this.values, transfers, arg.operand));
    else if (reach === 'operand') use(exposure, args[0]?.operand.nodes() ?? []);
    else if (reach === 'escaped' || reach === 'inline')
      use(exposure, [...this.receiver(), ...this.typeLabels(), ...args.flatMap(({ nodes }) => nodes())]);
    else
      for (const { isData, isSpread, verbs = ['%v'], nodes } of args) {
        const shown = exposure === 'formatted' && !isSpread ? verbs : [exposure];
        // Even `%T` shows the fields of an anonymous struct.
        if (isData) nodes();
        for (const name of isData ? shown : []) if (name in EXPOSURES) use(name as ExposureName, nodes());
        if (isSpread && exposure === 'formatted')
          for (const verb of this.callee.name.endsWith('f') ? verbs.filter((each) => each !== '%v') : ['%v'])
            if (verb in EXPOSURES) use(verb as ExposureName, nodes());
      }
    const isUnknown = ({ isData, operand: { type } }: Argument): boolean =>
      isData && type.kind === 'unknown' && !type.importPath;
    if (EXPOSURES[exposure].verdict === 'pinned' && args.some(isUnknown))
      writer.facts.unread.push({ cause: UNKNOWN_OPERAND, at });
  }

  private receiver(): Nodes {
    const { receiver } = this.callee;
    return receiver && this.body.traits.isOpen(receiver.type) ? receiver.nodes() : NO_NODES;
  }

  private typeLabels(): Nodes {
    const { func, at } = this.invocation;
    return typeArgumentsOf(func).flatMap((type) => this.body.writer.typeLabel(type, at));
  }

  private callbackOf({ target, isData }: Argument): Func | undefined {
    const type = this.body.core(target);
    return !isData && type.kind === 'func' && this.body.traits.isOpen(type) ? type : undefined;
  }

  private pool(): NodeId {
    if (this.known !== undefined) return this.known;
    const { body, entry, transfers, callee } = this;
    const { writer } = body;
    const { args, at, func } = this.invocation;
    const module = 'importPath' in callee ? callee.importPath?.split('/', 3).join('/') : '';
    const pool = (this.known = writer.node(
      entry.keepsIn === 'package' ? nodeName(globalKey(`${module}`), 'var') : '',
    ));
    const own = this.receiver();
    const isCollapsed = callee.receiver !== undefined && transfers.isContainer(callee.receiver.type);
    writer.flow(isCollapsed ? 'share' : 'copy', own, pool);
    // As in `reflect.TypeFor[T]()`.
    if (args.length === 0) writer.flow('copy', this.typeLabels(), pool);
    const key = entry.hasKey ? writer.intern(['basic', MAP_KEY]) : NONE;
    for (const arg of args) {
      const callback = this.callbackOf(arg);
      // Of a format's arguments, only those of `%w` can be had again.
      if (arg.verbs && !arg.verbs.some((verb) => verb === '%v' || verb === '%w')) continue;
      const isKey = key !== NONE && arg === args[0] && !callback && arg.nodes().length > 0;
      const given = isKey ? writer.box(key, arg.nodes(), 0) : arg.nodes();
      if (callback) this.callBack(arg.nodes, callback, key);
      else if (isCollapsed) transfers.store(arg.target, given, own, at);
      else writer.flow(transfers.isContainer(arg.target) ? 'share' : 'copy', given, pool, at);
    }
    const contents = (nodes: Nodes): Nodes => writer.step(['assert', NONE], nodes);
    for (const name of entry.calls ?? []) {
      // Which method gets which argument is not known.
      const [given = pool] = writer.step(['mark', marksOf('doubted')], [pool]);
      const ports: Port[] =
        name === '(any)'
          ? [
              ['p0', given],
              ['p1', given],
            ]
          : [['p0', given]];
      const results = transfers.call(() => writer.step(['method', name, 'followed'], [pool]), ports, at);
      writer.flow('copy', [...results(0), ...results(1)], pool);
    }
    if (entry.keepsIn !== 'arguments') return pool;
    // A pointer that is passed as `any` may be to a variable that takes a value out of its interface.
    const boxed = func?.env.args ? [] : args.filter(({ isData }) => isData);
    const kept =
      boxed.length > 0 ? [...writer.step(['mark', marksOf('doubted')], [pool]), ...contents([pool])] : [pool];
    const targets = boxed.length > 0 ? boxed.flatMap(({ nodes }) => contents(nodes())) : args[0]?.nodes();
    transfers.store(LIST, kept, targets ?? [], at);
    return pool;
  }

  private callBack(functions: () => Nodes, type: Func, key: number): void {
    const { body, transfers } = this;
    const { at } = this.invocation;
    const pool = this.pool();
    const params = partsOfSignature(type, body.expressions.resolver, 'params');
    if (params[0]?.kind === 'func') {
      const yielded = transfers.yielded(functions(), at);
      return body.writer.flow('share', [...yielded(0), ...yielded(1)], pool);
    }
    const ports = params.flatMap((param, index) => {
      const given = index === 0 && key !== NONE ? body.writer.step(['assert', key], [pool]) : [pool];
      return body.traits.isOpen(param) ? transfers.ports(`p${index}`, given, param) : [];
    });
    const results = transfers.call(functions, ports, at, (index) => resultType(body, type, index));
    for (const index of type.signature.results.keys()) {
      const result = resultType(body, type, index);
      transfers.put({ type: result, at, nodes: () => results(index) }, result, () => pool);
    }
  }

  private result(type: Type): Nodes {
    const { body, entry, transfers } = this;
    const { writer, traits } = body;
    const { at } = this.invocation;
    const isInterface = traits.opennessOf(type) === 'interface';
    const foreign = entry.kind === 'container' && entry.keepsIn !== 'package' ? NO_NODES : [writer.outside];
    const isError = traits.methodsOf(type).includes('Error');
    // The error of an encoder or a printer is its own, but for one that wraps others.
    if (isError && entry.kind === 'observer' && this.callee.name !== 'Errorf' && !entry.calls) return foreign;
    const marks = marksOf(
      ...(entry.mark ? [entry.mark] : []),
      ...(this.mayUnbox() ? (['unboxed'] as const) : []),
    );
    const pool = marks ? writer.step(['mark', marks], [this.pool()], at) : [this.pool()];
    const core = body.core(type);
    if (core.kind === 'func') return [...pool, ...this.madeFunction(core, pool)];
    const nodes = transfers.convert({ type: isInterface ? ANY : type, at, nodes: () => pool }, type);
    return isInterface || type.kind === 'basic' ? [...nodes, ...foreign] : nodes;
  }

  /** `Elem` also opens an interface, unless its function asks only whether a value is a pointer. */
  private mayUnbox(): boolean {
    const { text } = this.body.declaration;
    const asksForPointers = /\breflect\.(Pointer|Ptr)\b/.test(text) && !/\breflect\.Interface\b/.test(text);
    return this.callee.name === 'Elem' && !asksForPointers;
  }

  /** A function that is given back, such as an iterator, works on the pool. */
  private madeFunction(type: Func, pool: Nodes): Nodes {
    const { body, transfers } = this;
    const { label, slot } = body.newFunction();
    const ports = (['p0', 'p1'] as const).flatMap((name) =>
      pool.map((node): Port => [name, node, 'container']),
    );
    if (type.signature.params.length > 0) transfers.call(() => [slot('p0')], ports, this.invocation.at);
    for (const index of type.signature.results.keys()) {
      const result = resultType(body, type, index);
      transfers.put({ type: result, at: 0, nodes: () => pool }, result, () => slot(`r${index}`));
    }
    return label;
  }
}

/** An example does not, nor its helpers: `go test` checks what they print. */
function servesTests({ file, entry }: Declaration): boolean {
  const isExample = (other: Declaration): boolean => other.entry.names[0]?.startsWith('Example') ?? false;
  if (!isTestFile(file.path)) return file.header.imports.some(({ path }) => path === 'testing');
  return entry.names[0]?.startsWith('Test') === true || !file.declarations.some(isExample);
}
