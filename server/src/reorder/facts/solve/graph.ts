// Moves tokens along edges until nothing changes, and remembers the way that each came.
import { addNew, plus, remembered } from '../../../collections';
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
  waiting: (() => void)[] | undefined;
}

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
  owner: string;
  callers: { results: readonly (Node | undefined)[]; site: Site; passed: Arrival }[];
  returns: { index: number; token: Token }[];
}

export interface Arrival {
  token: Token;
  node: Node;
  entry: Entry | undefined;
  site: Site;
  previous: Arrival | undefined;
}

type Listener = (arrival: Arrival) => void;

const MOST_KEPT_APART = 100;

/** Its signal says that it holds a token that matters. */
export class Node extends Signal {
  arrivals: Arrival[] | undefined;
  /** Most nodes get one token, and a set takes more memory than all the rest of a node. */
  private seen: number | Set<number> | undefined;
  listeners: Listener[] | undefined;
  sources: Node[] | undefined;
  /** The containers that this one is a copy of, and the node that takes what is stored into all of them. */
  origins: Node[] | undefined;
  inlet: Node | undefined;
  entries: Map<Token, Entry> | undefined;
  /** What it holds decides which function gets a token that matters. */
  isWanted = false;
  /** For a result: its function. */
  resultOf: string | undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    /** It outlives a call, so what it holds belongs to no caller. */
    readonly isShared: boolean,
  ) {
    super();
  }

  /**
   * Code that takes values apart by reflect makes every type of every other, and to keep each apart by its caller
   * takes the square of their number. In a crowded node, what was made of an argument goes back to all callers.
   */
  get isCrowded(): boolean {
    return typeof this.seen === 'object' && this.seen.size > MOST_KEPT_APART;
  }

  isNew(arrival: number): boolean {
    if (this.seen === arrival) return false;
    if (typeof this.seen === 'object') return addNew(this.seen, arrival);
    this.seen = this.seen === undefined ? arrival : new Set([this.seen, arrival]);
    return true;
  }
}

const NOWHERE: Site = { path: '', at: 0 };
const MOST_TOKENS = 2 ** 22;

export class Graph {
  private queue: Arrival[] = [];
  private tasks: (() => void)[] = [];
  private readonly idleTasks: (() => void)[] = [];
  private ids = 0;

  constructor(private readonly onWanted: (node: Node) => void) {}

  node(name = '', isShared = false): Node {
    return new Node(++this.ids, name, isShared);
  }

  run(): void {
    while (this.queue.length + this.tasks.length + this.idleTasks.length > 0) {
      if (this.queue.length + this.tasks.length === 0) this.tasks = this.idleTasks.splice(0);
      const { queue, tasks } = this;
      [this.queue, this.tasks] = [[], []];
      for (const task of tasks) task();
      for (const arrival of queue) {
        const { node } = arrival;
        // A listener that is added meanwhile hears of this arrival with the earlier ones.
        const count = node.listeners?.length ?? 0;
        node.arrivals = plus(node.arrivals, arrival);
        for (let index = 0; index < count; index++) node.listeners?.[index]?.(arrival);
      }
    }
  }

  raise(signal: Signal): void {
    if (signal.isSet) return;
    signal.isSet = true;
    for (const task of signal.waiting ?? []) this.tasks.push(task);
    signal.waiting = undefined;
  }

  /** Keeps long chains off the stack. */
  later(task: () => void): void {
    this.tasks.push(task);
  }

  whenIdle(task: () => void): void {
    this.idleTasks.push(task);
  }

  once(signal: Signal, task: () => void): void {
    if (signal.isSet) this.tasks.push(task);
    else signal.waiting = plus(signal.waiting, task);
  }

  add(node: Node, token: Token, site: Site, previous?: Arrival, given?: Entry): void {
    const entry = node.isShared || (node.isCrowded && given?.token !== token) ? undefined : given;
    if (!node.isNew(token.id + (entry?.id ?? 0) * MOST_TOKENS)) return;
    this.queue.push({ token, node, entry, site, previous });
    if (node.isSet || (entry && entry.owner === node.resultOf)) return;
    if (token.matters.isSet) this.raise(node);
    else this.once(token.matters, () => this.raise(node));
  }

  watch(node: Node, listener: Listener): void {
    node.listeners = plus(node.listeners, listener);
    if (node.arrivals) for (const arrival of node.arrivals) listener(arrival);
  }

  /** Notes that a node's tokens come of another's. */
  derive(from: Node, to: Node): void {
    to.sources = plus(to.sources, from);
    if (to.isWanted) this.want(from);
  }

  want(node: Node): void {
    if (node.isWanted) return;
    node.isWanted = true;
    this.tasks.push(() => {
      this.onWanted(node);
      node.sources?.forEach((source) => this.want(source));
    });
  }

  copy(from: Node, to: Node, site: Site, keepsEntry = true): void {
    this.derive(from, to);
    this.watch(from, (arrival) =>
      this.add(to, arrival.token, site, arrival, keepsEntry ? arrival.entry : undefined),
    );
  }

  alias(from: Node, to: Node): void {
    to.origins = plus(to.origins, from);
    if (to.inlet) this.copy(to.inlet, this.inletOf(from), NOWHERE);
  }

  store(from: Node, container: Node, site: Site): void {
    this.copy(from, this.inletOf(container), site);
  }

  pass(arg: Node, param: Node, owner: string, results: readonly (Node | undefined)[], site: Site): void {
    this.derive(arg, param);
    this.alias(arg, param);
    this.watch(arg, (passed) => {
      const entry = remembered((param.entries ??= new Map<Token, Entry>()), passed.token, () => ({
        id: ++this.ids,
        token: passed.token,
        owner,
        callers: [],
        returns: [],
      }));
      this.add(param, passed.token, site, passed, entry);
      if (results.length === 0) return;
      const caller = {
        results,
        site: { path: site.path, at: site.at, label: 'it comes back from the call' },
        passed,
      };
      entry.callers.push(caller);
      for (const returned of entry.returns) this.giveBack(caller, returned);
    });
  }

  /** Must be called for a result's node before anything flows into it. */
  declareResult(result: Node, owner: string, index: number): void {
    result.resultOf = owner;
    this.watch(result, ({ entry, token }) => {
      if (entry?.owner !== owner) return;
      entry.returns.push({ index, token });
      for (const caller of entry.callers) this.giveBack(caller, { index, token });
    });
  }

  receive(result: Node, to: Node, site: Site): void {
    this.derive(result, to);
    this.alias(result, to);
    this.watch(result, (arrival) => {
      if (!arrival.entry || arrival.entry.owner !== result.resultOf)
        this.add(to, arrival.token, site, arrival);
    });
  }

  private giveBack(
    { results, site, passed }: Entry['callers'][number],
    { index, token }: Entry['returns'][number],
  ): void {
    const to = results[index];
    if (to) this.add(to, token, site, passed, passed.entry);
  }

  private inletOf(node: Node): Node {
    if (node.inlet) return node.inlet;
    const inlet = (node.inlet = this.node('', true));
    this.copy(inlet, node, NOWHERE);
    const origins = node.origins?.slice() ?? [];
    this.tasks.push(() => origins.forEach((origin) => this.copy(inlet, this.inletOf(origin), NOWHERE)));
    return inlet;
  }
}
