// The graph with its names and types, and its edge: the code that is not followed.
import { addNew, newMap, remembered } from '../../../collections';
import { marksOf } from '../exposures';
import { GLOBAL, globalKey, isInner, partsOfKey } from '../keys';
import { Graph, type Label, type Node, NOWHERE, type Site, type Trace } from './graph';
import { MethodSets } from './method-sets';
import { pointee, type TypeNode, TypeTable } from './type-table';

export class World {
  readonly graph: Graph = new Graph((standIn) => this.changeLike(standIn));
  readonly types = new TypeTable();
  readonly methods = new MethodSets(this.types);
  readonly foreign = this.graph.foreign;
  /** By key and slot. */
  readonly nodes = new Map<string, Map<string, Node>>();
  private readonly bound = new Set<string>();
  private readonly escaped = new Map<string, Node>();
  private readonly memberNodes = new Map<Label, Node>();

  constructor(
    private readonly folders: ReadonlySet<string>,
    private readonly onEscape: (trace: Trace) => void,
  ) {}

  isOwn(key: string): boolean {
    const folder = key.slice(0, key.indexOf('\t'));
    return folder === GLOBAL || this.folders.has(folder);
  }

  node(name: string): Node {
    const cut = name.lastIndexOf('\t');
    return this.slot(name.slice(0, cut), name.slice(cut + 1));
  }

  slot(owner: string, slot: string): Node {
    return remembered(remembered(this.nodes, owner, newMap<string, Node>), slot, () => {
      // A closure can keep what it is given in the variables around it, so its calls are not told apart.
      const isPort = /^[prst]/.test(slot) && !isInner(partsOfKey(owner).name) && this.isOwn(owner);
      const node = this.graph.node(`${owner}\t${slot}`, !isPort);
      if (isPort) node.port = { owner, isInput: !slot.startsWith('r') };
      if (this.isOwn(owner)) return node;
      // Rule 2. It also stores into each container that it is given.
      this.graph.add(node, this.foreign, NOWHERE);
      return Object.assign(node, { onEscape: this.onEscape, writes: node });
    });
  }

  /** The methods of that name of the values that have escaped, and that only the workspace can call. */
  escapedMethods(name: string): Node {
    return remembered(this.escaped, name, () => this.graph.nodeWithoutLimit());
  }

  /** Those of the values of a named type that have escaped. */
  escapedContents(type: TypeNode): Node {
    return this.slot(globalKey(`escaped ${pointee(type).name}`), 'var');
  }

  /** Joins two nodes of different functions. */
  release(from: Node, to: Node, site: Site, isContainer = false): void {
    this.graph.connect({ kind: 'release', from, to, site }, isContainer);
  }

  /** The label of a value that is put into an interface. Any of its methods may then be called. */
  box(type: TypeNode, contents: Node | undefined, site: Site, holder?: TypeNode): Label {
    const { kind, name, keys, hasParameter } = pointee(type);
    if (contents) this.bindReceiver(type, contents, site);
    const isForeign =
      kind === 'named' && !this.isOwn(name) && !hasParameter && !keys.some((key) => this.isOwn(key));
    return isForeign && !holder && !contents ? this.foreign : this.graph.label({ type, contents, holder });
  }

  bindReceiver(type: TypeNode, contents: Node, site: Site): void {
    const { kind, name } = pointee(type);
    if (kind !== 'named' || !addNew(this.bound, `${name} ${contents.id}`)) return;
    const guess = { ...site, isGuess: true };
    if (!this.isOwn(name)) return this.release(contents, this.slot(name, 'self'), site, true);
    for (const { fact } of this.types.declaredMethods(name))
      this.release(contents, this.slot(`${name}.${fact.name}`, 'self'), guess, true);
  }

  /** Passes a label that may have these methods. */
  implementing(having: string): (label: Label) => Label | undefined {
    return (label) => {
      if (label.members ?? label.input) return this.graph.label({ ...label, having });
      const fit = label.type ? this.methods.fit(label.type, having) : 'yes';
      return fit === 'no' ? undefined : fit === 'yes' ? label : this.graph.marking(marksOf('doubted'))(label);
    };
  }

  private changeLike({ having = '', marks = 0 }: Label): (label: Label) => Label | undefined {
    const [filter, mark] = [this.implementing(having), this.graph.marking(marks)];
    return having ? (label) => filter(mark(label)) : mark;
  }

  /** The node with the labels that a set stands for. */
  membersOf(set: Label, members: Node): Node {
    if (!set.having && !set.marks) return members;
    return remembered(this.memberNodes, set, () => {
      const to = this.graph.nodeWithoutLimit();
      this.graph.connect({ kind: 'copy', from: members, to, site: NOWHERE, change: this.changeLike(set) });
      return to;
    });
  }

  /** Tells of each label of a node, with the sets among them taken apart. */
  watchEach(start: Node, listener: (trace: Trace) => void): void {
    let seen: Set<Node> | undefined;
    const take = (trace: Trace): void => {
      const { label } = trace;
      const members = label.members && this.membersOf(label, label.members);
      if (!members) listener(trace);
      else if (addNew((seen ??= new Set()), members)) this.graph.watch(members, take);
    };
    this.graph.watch(start, take);
  }
}
