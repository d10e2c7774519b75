// Moves tokens along edges until nothing changes, and remembers the way that each came.
import { BitSet } from '../../../bit-set';
import { addNew, append, plus, remembered } from '../../../collections';
import type { ExposureName, Verb } from '../exposures';
import type { At } from '../facts';
import type { TypeNode } from './type-table';

export interface Site {
  path: string;
  at: At;
  /** What happens there, where the node that it leads to does not say. */
  label?: string;
}

/** Becomes true once, and then runs what waited for that. */
export class Signal {
  isSet = false;
  waiting: Task[] | undefined;
}

/** Something to run, or a signal to raise. */
type Task = (() => void) | Signal;

export interface Token {
  id: number;
  type?: TypeNode;
  slot?: Node;
  holder?: TypeNode;
  /** The key of a function, or the node name of a field whose address this is. */
  key?: string;
  /** For a method that is judged by name. */
  library?: string;
  /** How it is to be printed, and what made text of it. */
  verb?: Verb;
  output?: ExposureName;
  /** Set once it is known to lead to a type of the workspace. */
  matters: Signal;
}

/** A token as it came in through a parameter. What is made of it goes back only to the calls that passed it. */
interface Entry {
  id: number;
  token: Token;
  param: Node;
  owner: string;
  callers: Caller[] | undefined;
  returns: Returned[] | undefined;
}

interface Caller {
  results: readonly (Node | undefined)[];
  site: Site;
  passed: Arrival;
}

interface Returned {
  index: number;
  token: Token;
}

/** A call of one function. */
export interface Binding {
  owner: string;
  results: readonly (Node | undefined)[];
}

export interface Arrival {
  token: Token;
  node: Node;
  entry: Entry | undefined;
  site: Site;
  previous: Arrival | undefined;
}

type Listener = (arrival: Arrival) => void;

/**
 * A large program has some hundred thousand, so each is one object and its own link in two lists. `derive` and
 * `alias` move no token, and `release` copies one apart from the call that it came in by.
 */
class Edge {
  nextOut: Edge | undefined;
  earlierIn: Edge | undefined;

  constructor(
    readonly kind: 'copy' | 'release' | 'pass' | 'receive' | 'watch' | 'derive' | 'alias',
    readonly from: Node,
    readonly to: Node,
    readonly site: Site,
    readonly detail: Listener | Binding | undefined,
  ) {}
}

const CROWD = 100;

/**
 * Code that takes values apart by reflect makes every type of every other, and to keep each apart by its caller takes
 * the square of their number. After so many in crowded nodes, what is made of an argument there goes back to all callers.
 */
const MOST_KEPT_APART = 20_000;

const newBitSet = (): BitSet => new BitSet();

/** Its signal says that it holds a token that matters. */
export class Node extends Signal {
  arrivals: Arrival[] | undefined;
  /** Most nodes get one token, and a set takes more memory than all the rest of a node. */
  private seen: number | Set<number> | undefined;
  /** The tokens that came unchanged once it was crowded, by the parameter that they entered through. */
  private crowd: Map<Node | undefined, BitSet> | undefined;
  firstOut: Edge | undefined;
  lastOut: Edge | undefined;
  lastIn: Edge | undefined;
  /** Takes what is stored into this container, and into those that it is a copy of. */
  inlet: Node | undefined;
  entries: Map<Token, Entry> | undefined;
  /** For a parameter: something made of it has been returned. Few are, so only these have their callers listed. */
  isHandedBack = false;
  /** What it holds decides which function gets a token that matters. */
  isWanted = false;
  /** For a result: its function and its place. Must be set before anything flows in. */
  result: { owner: string; index: number } | undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    /** It outlives a call, so what it holds belongs to no caller. */
    readonly isShared: boolean,
  ) {
    super();
  }

  get isCrowded(): boolean {
    return this.crowd !== undefined;
  }

  /** The nodes that its tokens come of. */
  get sources(): Node[] {
    return this.edgesIn(bringsTokens).map(({ from }) => from);
  }

  /** The containers that this one is a copy of. */
  get origins(): Node[] {
    return this.edgesIn(joinsContainers).map(({ from }) => from);
  }

  edgesIn(isOfKind: (kind: Edge['kind']) => boolean): Edge[] {
    const edges: Edge[] = [];
    for (let edge = this.lastIn; edge; edge = edge.earlierIn) if (isOfKind(edge.kind)) edges.push(edge);
    return edges.reverse();
  }

  isNew(token: Token, entry: Entry | undefined): boolean {
    const { seen } = this;
    const crowd = !entry || entry.token === token ? this.crowd : undefined;
    if (crowd && !remembered(crowd, entry?.param, newBitSet).add(token.id)) return false;
    const arrival = idOfArrival(token, entry);
    if (typeof seen !== 'object') {
      if (seen !== arrival) this.seen = seen === undefined ? arrival : new Set([seen, arrival]);
      return seen !== arrival;
    }
    if (crowd) return !seen.has(arrival);
    if (!addNew(seen, arrival)) return false;
    if (seen.size > CROWD) this.crowd ??= new Map();
    return true;
  }
}

const NOWHERE: Site = { path: '', at: 0 };
const MOST_TOKENS = 2 ** 22;

export class Graph {
  private queue: Arrival[] = [];
  /** A crowded node has many edges, and each is fetched from memory once for all that has come. */
  private readonly batches = new Map<Node, Arrival[]>();
  private tasks: Task[] = [];
  private readonly idleTasks: Task[] = [];
  private ids = 0;
  private keptApart = 0;

  constructor(private readonly onWanted: (node: Node) => void) {}

  node(name = '', isShared = false): Node {
    return new Node(++this.ids, name, isShared);
  }

  /** As `advance`, and then also with what waited for the graph to be idle. */
  run(): void {
    for (this.advance(); this.idleTasks.length > 0; this.advance()) this.tasks = this.idleTasks.splice(0);
  }

  /** Moves the tokens as far as they go. */
  advance(): void {
    while (this.queue.length + this.batches.size + this.tasks.length > 0) {
      const { queue, tasks } = this;
      const batches = this.batches.size > 0 ? [...this.batches] : [];
      if (batches.length > 0) this.batches.clear();
      this.queue = [];
      this.tasks = [];
      for (const task of tasks) {
        if (typeof task === 'function') task();
        else this.raise(task);
      }
      for (const arrival of queue) this.deliver(arrival);
      for (const [node, arrivals] of batches) this.deliverAll(node, arrivals);
    }
  }

  raise(signal: Signal): void {
    if (signal.isSet) return;
    signal.isSet = true;
    for (const task of signal.waiting ?? []) this.tasks.push(task);
    signal.waiting = undefined;
  }

  /** Keeps long chains off the stack. */
  later(task: Task): void {
    this.tasks.push(task);
  }

  whenIdle(task: Task): void {
    this.idleTasks.push(task);
  }

  once(signal: Signal, task: Task): void {
    if (signal.isSet) this.tasks.push(task);
    else signal.waiting = plus(signal.waiting, task);
  }

  add(node: Node, token: Token, site: Site, previous?: Arrival, given?: Entry): void {
    const isCostly = given !== undefined && node.isCrowded && given.token !== token;
    const entry = node.isShared || (isCostly && this.keptApart >= MOST_KEPT_APART) ? undefined : given;
    if (!node.isNew(token, entry)) return;
    if (isCostly && entry) this.keptApart++;
    const arrival = { token, node, entry, site, previous };
    if (node.isCrowded) append(this.batches, node, arrival);
    else this.queue.push(arrival);
    if (node.isSet || (entry && entry.owner === node.result?.owner)) return;
    if (token.matters.isSet) this.raise(node);
    else this.once(token.matters, node);
  }

  watch(node: Node, listener: Listener): void {
    this.leadOut(new Edge('watch', node, node, NOWHERE, listener));
  }

  /** Notes that a node's tokens come of another's. */
  derive(from: Node, to: Node): void {
    this.leadIn(new Edge('derive', from, to, NOWHERE, undefined));
  }

  alias(from: Node, to: Node): void {
    this.leadIn(new Edge('alias', from, to, NOWHERE, undefined));
  }

  want(node: Node): void {
    if (node.isWanted) return;
    node.isWanted = true;
    this.tasks.push(() => {
      this.onWanted(node);
      for (const source of node.sources) this.want(source);
    });
  }

  copy(from: Node, to: Node, site: Site, keepsEntry = true): void {
    this.connect(new Edge(keepsEntry ? 'copy' : 'release', from, to, site, undefined));
  }

  /**
   * A copy whose source is not wanted with its target. Errors end up in nearly every `any`, and to seek where they
   * come from would have most of a dependency read.
   */
  widen(error: Node, to: Node): void {
    this.leadOut(new Edge('copy', error, to, NOWHERE, undefined));
  }

  store(from: Node, container: Node, site: Site): void {
    this.copy(from, this.inletOf(container), site);
  }

  pass(arg: Node, param: Node, binding: Binding, site: Site): void {
    this.connect(new Edge('pass', arg, param, site, binding));
  }

  receive(result: Node, to: Node, site: Site): void {
    this.connect(new Edge('receive', result, to, site, undefined));
  }

  private connect(edge: Edge): void {
    this.leadIn(edge);
    this.leadOut(edge);
  }

  private leadIn(edge: Edge): void {
    const { kind, from, to } = edge;
    edge.earlierIn = to.lastIn;
    to.lastIn = edge;
    if (to.isWanted && bringsTokens(kind)) this.want(from);
    if (to.inlet && joinsContainers(kind)) this.copy(to.inlet, this.inletOf(from), NOWHERE);
  }

  private leadOut(edge: Edge): void {
    const { from } = edge;
    if (from.lastOut) from.lastOut.nextOut = edge;
    else from.firstOut = edge;
    from.lastOut = edge;
    if (from.arrivals) for (const arrival of from.arrivals) this.carry(edge, arrival);
  }

  /** An edge that is added meanwhile carries the arrival with the earlier ones. */
  private deliver(arrival: Arrival): void {
    const { firstOut, lastOut } = arrival.node;
    this.record(arrival);
    for (let edge = firstOut; edge; edge = edge === lastOut ? undefined : edge.nextOut)
      this.carry(edge, arrival);
  }

  private deliverAll({ firstOut, lastOut }: Node, arrivals: readonly Arrival[]): void {
    for (const arrival of arrivals) this.record(arrival);
    for (let edge = firstOut; edge; edge = edge === lastOut ? undefined : edge.nextOut)
      for (const arrival of arrivals) this.carry(edge, arrival);
  }

  private record(arrival: Arrival): void {
    const { node, entry, token } = arrival;
    const { result } = node;
    node.arrivals = plus(node.arrivals, arrival);
    if (!result || entry?.owner !== result.owner) return;
    const returned = { index: result.index, token };
    this.listCallers(entry.param);
    entry.returns = plus(entry.returns, returned);
    for (const caller of entry.callers ?? []) this.giveBack(caller, returned);
  }

  private carry(edge: Edge, arrival: Arrival): void {
    const { kind, detail } = edge;
    const { token, entry } = arrival;
    if (typeof detail === 'function') detail(arrival);
    else if (detail) this.enter(edge, detail, arrival);
    else if (kind !== 'receive' || !entry || entry.owner !== edge.from.result?.owner)
      this.add(edge.to, token, edge.site, arrival, kind === 'copy' ? entry : undefined);
  }

  private enter({ to: param, site }: Edge, { owner, results }: Binding, passed: Arrival): void {
    const { token } = passed;
    const entries = (param.entries ??= new Map<Token, Entry>());
    let entry = entries.get(token);
    if (!entry) {
      entry = { id: ++this.ids, token, param, owner, callers: undefined, returns: undefined };
      entries.set(token, entry);
      this.add(param, token, site, passed, entry);
    }
    if (!param.isHandedBack || results.length === 0) return;
    const caller = { results, site, passed };
    entry.callers = plus(entry.callers, caller);
    if (entry.returns) for (const returned of entry.returns) this.giveBack(caller, returned);
  }

  private listCallers(param: Node): void {
    if (param.isHandedBack) return;
    param.isHandedBack = true;
    for (const edge of param.edgesIn((kind) => kind === 'pass'))
      for (const passed of edge.from.arrivals ?? []) this.carry(edge, passed);
  }

  private giveBack({ results, site: { path, at }, passed }: Caller, { index, token }: Returned): void {
    const to = results[index];
    if (to) this.add(to, token, { path, at, label: 'it comes back from the call' }, passed, passed.entry);
  }

  private inletOf(node: Node): Node {
    if (node.inlet) return node.inlet;
    const inlet = (node.inlet = this.node('', true));
    this.copy(inlet, node, NOWHERE);
    const { origins } = node;
    this.tasks.push(() => origins.forEach((origin) => this.copy(inlet, this.inletOf(origin), NOWHERE)));
    return inlet;
  }
}

/** Most are small integers, which V8 keeps in a set without allocating. */
function idOfArrival(token: Token, entry: Entry | undefined): number {
  return !entry ? token.id : entry.token === token ? -entry.id : token.id + entry.id * MOST_TOKENS;
}

function bringsTokens(kind: Edge['kind']): boolean {
  return kind !== 'alias';
}

function joinsContainers(kind: Edge['kind']): boolean {
  return kind === 'alias' || kind === 'pass' || kind === 'receive';
}
