// Moves labels along edges until nothing changes, and remembers the way that each came.
import { addNew, plus, remembered } from '../../../collections';
import { withMarks } from '../exposures';
import type { At } from '../facts';
import { OUTSIDE_KEY } from '../keys';
import type { TypeNode } from './type-table';

export interface Site {
  path: string;
  at: At;
  /** What happens there, where the node that it leads to does not say. */
  note?: string;
  /** It may never happen. */
  isGuess?: boolean;
}

export interface Label {
  id: number;
  type?: TypeNode;
  contents?: Node;
  holder?: TypeNode;
  /** The key of a function, or the node name of a field whose address this is. */
  key?: string;
  signature?: TypeNode;
  /** It stands for all labels of this node. Like `input`, only for those that have the methods in `having`. */
  members?: Node;
  having?: string;
  /** It stands for whatever enters through this parameter, and finds out which results that gets to. */
  input?: Node;
  marks?: number;
}

/** A label in a node. */
export interface Trace {
  label: Label;
  node: Node;
  /** Rule 1: the function that it has entered through a parameter, and does not leave by itself. */
  entered: string | undefined;
  site: Site;
  previous: Trace | undefined;
  depth: number;
}

/** A call of one function. */
export interface Call {
  site: Site;
  edges: Edge[];
  /** Which arguments have been joined to which results. */
  joined?: Set<string>;
}

interface Edge {
  /** `release` forgets which call a label belongs to. */
  kind: 'copy' | 'release' | 'enter' | 'exit';
  from: Node;
  to: Node;
  site: Site;
  call?: Call;
  /** Gives the label that goes on, if any. */
  change?: (label: Label) => Label | undefined;
}

export class Node {
  traces: Trace[] | undefined;
  consumers: (Edge | ((trace: Trace) => void))[] | undefined;
  /** So many traces have been given to so many consumers. */
  sentTraces = 0;
  sentTo = 0;
  isQueued = false;
  /** For a parameter or a result. What is stored into one goes the other way. */
  port: { owner: string; isInput: boolean; calls?: Call[]; reaches?: Trace[] } | undefined;
  /** Takes what is stored into this container, and so into its `origins`: those that it is a copy of. */
  writes: Node | undefined;
  origins: Edge[] | undefined;
  /** Takes the labels past the limit, which go on as one. Such a node has no limit itself, and keeps a set of `all`. */
  overflow: Node | undefined;
  all: Set<Label> | undefined;
  /** Set for code that is not followed, which keeps nothing. */
  onEscape: ((trace: Trace) => void) | undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    /** It outlives a call, so what it holds belongs to no caller. */
    readonly isShared: boolean,
  ) {}
}

export const NOWHERE: Site = { path: '', at: 0 };
/** With a limit for each node, the work grows only with the number of edges. */
const MOST_LABELS = 24;
const MOST_LABELS_WITH_SETS = 48;
/** The work grows faster than the number of sets. */
const MOST_SETS = 1200;
const REVERSED = { copy: 'copy', release: 'release', enter: 'exit', exit: 'enter' } as const;

export class Graph {
  private queue: Node[] = [];
  private readonly unreversed: Edge[] = [];
  private readonly labels = new Map<string, Label>();
  private nodes = 0;
  private sets = 0;
  /** Whatever comes from code that is not followed. As a function, it is such code itself. */
  readonly foreign = this.label({ key: OUTSIDE_KEY });
  /** The overflow of all nodes once there are too many sets. It escapes, and `foreign` stands for it. */
  readonly unfollowed = this.nodeWithoutLimit();

  /** `changeLike` does to a label what has been done to one that stands for others. */
  constructor(private readonly changeLike: (standIn: Label) => Edge['change']) {}

  node(name = '', isShared = false): Node {
    return new Node(++this.nodes, name, isShared);
  }

  nodeWithoutLimit(): Node {
    return Object.assign(this.node(), { all: new Set<Label>() });
  }

  label(parts: Omit<Label, 'id'>): Label {
    const { type, contents, holder, key, signature, members, having, input, marks = 0 } = parts;
    const identity = `${(type ?? signature)?.id} ${contents?.id} ${holder?.id} ${members?.id} ${input?.id} ${marks} ${having} ${key}`;
    const id = this.labels.size;
    return remembered(this.labels, identity, () => ({
      id,
      type,
      contents,
      holder,
      key,
      signature,
      members,
      having,
      input,
      marks,
    }));
  }

  marking(marks: number): (label: Label) => Label {
    return (label) => this.label({ ...label, marks: withMarks(label.marks ?? 0, marks) });
  }

  run(): void {
    while (this.queue.length + this.unreversed.length > 0) {
      for (let edge = this.unreversed.pop(); edge; edge = this.unreversed.pop()) {
        const { kind, from, to, call } = edge;
        this.connect({
          kind: REVERSED[kind],
          from: this.writesOf(to),
          to: this.writesOf(from),
          site: NOWHERE,
          call,
        });
      }
      const { queue } = this;
      this.queue = [];
      for (const node of queue) this.send(node);
    }
  }

  add(node: Node, label: Label, site: Site, previous?: Trace, within?: string): void {
    const isKept = node.isShared || node.all !== undefined || node.onEscape !== undefined;
    if (isKept && label.input) return;
    const entered = isKept ? undefined : within;
    const { traces = [], all, port } = node;
    if (all ? !addNew(all, label) : traces.some((each) => each.label === label && each.entered === entered))
      return;
    const limit = label.members ? MOST_LABELS_WITH_SETS : MOST_LABELS;
    const standsForOverflow = label.members ? label.members === node.overflow : label === this.foreign;
    if (!all && !label.input && traces.length >= limit && !standsForOverflow) {
      const members = (node.overflow ??= this.sets++ < MOST_SETS ? this.nodeWithoutLimit() : this.unfollowed);
      this.add(members, label, site, previous);
      const standIn = members === this.unfollowed ? this.foreign : this.label({ members });
      return this.add(node, standIn, NOWHERE, undefined, entered);
    }
    const trace = { label, node, entered, site, previous, depth: (previous?.depth ?? 0) + 1 };
    if (node.onEscape) return node.onEscape(trace);
    node.traces = plus(node.traces, trace);
    this.enqueue(node);
    const input = label.input?.port;
    if (!input || port?.isInput !== false || port.owner !== entered) return;
    input.reaches = plus(input.reaches, trace);
    for (const call of input.calls ?? []) this.summarize(call);
  }

  watch(node: Node, listener: (trace: Trace) => void): void {
    node.consumers = plus(node.consumers, listener);
    this.enqueue(node);
  }

  /** With `isContainer`, what is stored into `to` also gets into `from`. */
  connect(edge: Edge, isContainer = false): void {
    const { kind, from, to, call } = edge;
    from.consumers = plus(from.consumers, edge);
    this.enqueue(from);
    if (isContainer) to.origins = plus(to.origins, edge);
    if (isContainer && to.writes) this.unreversed.push(edge);
    const port = kind === 'enter' ? to.port : from.port;
    if (!call || !port) return;
    call.edges.push(edge);
    if (kind === 'enter') {
      if (!port.calls) this.add(to, this.label({ input: to }), NOWHERE, undefined, port.owner);
      port.calls = plus(port.calls, call);
    }
    this.summarize(call);
  }

  writesOf(node: Node): Node {
    if (node.writes) return node.writes;
    const writes = (node.writes = this.node('', node.isShared));
    writes.all = node.all && new Set();
    writes.port = node.port && { owner: node.port.owner, isInput: !node.port.isInput };
    this.connect({ kind: 'copy', from: writes, to: node, site: NOWHERE });
    for (const edge of node.origins ?? []) this.unreversed.push(edge);
    return writes;
  }

  /** Joins each argument of a call to the results that its parameter gets to. */
  private summarize(call: Call): void {
    for (const { kind, from, to: param } of call.edges)
      for (const { node, label } of (kind === 'enter' && param.port?.reaches) || [])
        for (const { to } of call.edges.filter((edge) => edge.kind === 'exit' && edge.from === node)) {
          if (!addNew((call.joined ??= new Set()), `${from.id} ${to.id} ${label.marks} ${label.having}`))
            continue;
          const site = { ...call.site, note: 'it comes back from the call' };
          this.connect({
            kind: 'copy',
            from,
            to,
            site,
            change: label.marks || label.having ? this.changeLike(label) : undefined,
          });
        }
  }

  private enqueue(node: Node): void {
    if (node.isQueued || !node.traces || !node.consumers) return;
    node.isQueued = true;
    this.queue.push(node);
  }

  private send(node: Node): void {
    const { traces = [], consumers = [], sentTraces, sentTo } = node;
    const [traceCount, consumerCount] = [traces.length, consumers.length];
    node.isQueued = false;
    node.sentTraces = traceCount;
    node.sentTo = consumerCount;
    for (let to = traceCount > sentTraces ? 0 : sentTo; to < consumerCount; to++)
      for (let index = to < sentTo ? sentTraces : 0; index < traceCount; index++)
        this.carry(consumers[to] as Edge, traces[index] as Trace);
  }

  private carry(edge: Edge | ((trace: Trace) => void), trace: Trace): void {
    const { label, entered } = trace;
    if (typeof edge === 'function') return label.input ? undefined : edge(trace);
    const { kind, from, to, site, change } = edge;
    if (kind !== 'copy' && label.input) return;
    if (kind === 'exit' && entered !== undefined && entered === from.port?.owner) return;
    const changed = change ? change(label) : label;
    if (changed)
      this.add(
        to,
        changed,
        site,
        trace,
        kind === 'copy' ? entered : kind === 'enter' ? to.port?.owner : undefined,
      );
  }
}
