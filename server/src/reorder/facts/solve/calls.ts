// Joins calls to the functions that they call, also through function values and interfaces.
import { addNew, remembered } from '../../../collections';
import type { MethodStep } from '../facts';
import { BLIND_KEY, globalKey, OUTSIDE_KEY } from '../keys';
import { type Call, type Label, type Node, NOWHERE, type Site } from './graph';
import { pointee, type TypeNode } from './type-table';
import type { World } from './world';

export interface Port {
  slot: string;
  node: Node;
  kind: 'container' | 'typed' | undefined;
}

/** Follows the slot of a parameter that is not followed, where that is an interface with methods. */
export const TYPED = ' typed';

export class Calls {
  private unresolved: { functions: Node; ports: readonly Port[]; site: Site }[] = [];
  private readonly methodsOfSets = new Map<string, Node>();
  private readonly dispatchers = new Set<string>();

  constructor(private readonly world: World) {}

  bind(key: string, ports: readonly Port[], site: Site): void {
    const { world } = this;
    const call: Call = { site, edges: [] };
    for (const { slot, node, kind } of ports) {
      const isContainer = kind === 'container';
      const own = world.slot(key, kind === 'typed' && !world.isOwn(key) ? slot + TYPED : slot);
      const back = { ...site, note: 'it comes out of the call' };
      if (slot.startsWith('r'))
        world.graph.connect({ kind: 'exit', from: own, to: node, site: back, call }, isContainer);
      else world.graph.connect({ kind: 'enter', from: node, to: own, site, call }, isContainer);
    }
  }

  invoke(functions: Node, ports: readonly Port[], site: Site): void {
    this.unresolved.push({ functions, ports, site });
    this.bindEach(functions, ports, site);
  }

  /** Rule 2: a call of no function in sight is one of code that is not followed. Tells whether there was any. */
  bindUnresolved(): boolean {
    const empty = this.unresolved.filter(
      ({ functions }) => !functions.traces?.some(({ label }) => !label.input),
    );
    this.unresolved = [];
    for (const { ports, site } of empty) this.bind(OUTSIDE_KEY, ports, site);
    return empty.length > 0;
  }

  /** Gives `to` the method of that name of each label in `from`. */
  linkMethods(from: Node, to: Node, method: MethodStep): void {
    const [, name, among] = method;
    const { world } = this;
    const { graph } = world;
    const give = (key: string): void => {
      if (among === 'all' || world.isOwn(key) || (among === 'own' && key !== OUTSIDE_KEY))
        graph.add(to, graph.label({ key }), NOWHERE);
    };
    const ofNode = (node: Node): void => {
      const methods = remembered(this.methodsOfSets, `${node.id} ${method.join()}`, (identity) => {
        const all = graph.nodeWithoutLimit();
        this.methodsOfSets.set(identity, all);
        this.linkMethods(node, all, method);
        return all;
      });
      if (node.all) graph.add(to, graph.label({ members: methods }), NOWHERE);
      else world.release(methods, to, NOWHERE);
    };
    const ofType = (type: TypeNode, { contents }: Label): void => {
      const { kind, name: key } = pointee(type);
      const [func] = name.startsWith('(') ? world.types.underlying(type) : [];
      const isCalled =
        func?.kind === 'func' && (name === '()' || func.parts[0] === world.types.make('interface', ''));
      if (func) return isCalled && contents ? world.release(contents, to, NOWHERE) : undefined;
      if (kind === 'named' && !world.isOwn(key)) return give(`${key}.${name}`);
      if (contents && key.startsWith('reflect.'))
        world.release(contents, world.slot(OUTSIDE_KEY, 'self'), NOWHERE);
      // A pointer to a type parameter that stands for an interface.
      if (contents && kind === 'interface') ofNode(contents);
      const found = world.methods.of(type).get(name);
      if (!found && (kind === 'basic' || world.methods.isIncomplete(type))) give(OUTSIDE_KEY);
      for (const { key: own, field } of found ?? []) {
        if (own) give(own);
        else if (field?.type.kind === 'interface') ofNode(world.node(field.node));
        else if (field) give(`${pointee(field.type).name}.${name}`);
      }
    };
    if (among === 'followed') give(BLIND_KEY);
    graph.watch(from, ({ label }) => {
      if (label.members) ofNode(world.membersOf(label, label.members));
      else if (label.type) ofType(label.type, label);
      else if (label.key === OUTSIDE_KEY || label.key === BLIND_KEY) give(label.key);
      // What comes from outside may be a value of ours that has escaped.
      if (label.key === OUTSIDE_KEY && among === 'own')
        graph.add(to, graph.label({ members: world.escapedMethods(name) }), NOWHERE);
    });
  }

  private bindEach(functions: Node, ports: readonly Port[], site: Site): void {
    let bound: Set<string> | undefined;
    this.world.graph.watch(functions, ({ label: { key, members } }) => {
      const callee = members ? this.dispatcherOf(members, ports) : key;
      if (callee && addNew((bound ??= new Set()), callee)) this.bind(callee, ports, site);
    });
  }

  /** One function that calls all of a set, so that many calls of many functions need no edge for each pair. */
  private dispatcherOf(functions: Node, ports: readonly Port[]): string {
    const key = globalKey(
      `set ${functions.id} ${[...new Set(ports.map(({ slot, kind }) => `${slot}${kind}`))].join()}`,
    );
    if (!addNew(this.dispatchers, key)) return key;
    const own = ports.map((port) => ({ ...port, node: this.world.slot(key, port.slot) }));
    // With a limit these would make sets of their own, and each set another dispatcher, without end.
    for (const { node } of own) node.all ??= new Set();
    this.bindEach(functions, own, NOWHERE);
    return key;
  }
}
