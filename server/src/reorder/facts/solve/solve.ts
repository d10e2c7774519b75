// Joins the facts of all files in one graph, and finds which struct reaches which use.
import { addNew, remembered } from '../../../collections';
import { type CallFact, type Facts, type Flow, type NodeId, NONE } from '../facts';
import { nodeName } from '../keys';
import { type AtomicLayouts, atomicLayouts, readAtomicsOfDependencies } from './atomics';
import { Findings } from './findings';
import type { Node, Token } from './graph';
import { holdByDeclarations } from './known-types';
import { type Call, LibraryMethods } from './library-methods';
import { Reach } from './reach';
import { Receivers } from './receivers';
import { Steps } from './steps';
import { mayShrink } from './subjects';
import type { TypeNode } from './type-table';
import { type Sources, World } from './world';

export interface Solved extends AtomicLayouts {
  findings: Findings;
  /** The keys of the structs that may shrink, and of those that were followed besides. */
  subjects: string[];
  extraSubjects: string[];
}

/**
 * Takes a workspace in layers, so that later files can still be read meanwhile. All tests come after the program, so
 * that a reason is one of its own where there is such.
 */
export class LayeredSolver {
  /** Is dropped if a layer adds to a type that has been asked about. */
  private solver: Solver | undefined;
  private readonly files: Facts[] = [];
  private programLength = 0;

  constructor(private readonly sources: Sources) {
    this.solver = new Solver(sources);
  }

  /** `foreseen` are the tests that may give its types more methods. */
  add(layer: readonly Facts[], foreseen: readonly Facts[] = []): void {
    for (const facts of layer) this.files.push(facts);
    if (this.solver?.isOutdatedBy([...layer, ...foreseen])) this.solver = undefined;
    this.solver?.declare(layer, foreseen);
    this.solver?.linkAll(layer);
  }

  endProgram(): void {
    this.programLength = this.files.length;
    this.solver?.settle();
  }

  /** `asked` has the keys of structs to follow even if no order can make them smaller. */
  finish(asked: readonly string[]): Solved {
    if (this.solver) return this.solver.finish(asked);
    const { files, programLength } = this;
    const second = new Solver(this.sources);
    second.declare(files);
    second.linkAll(files.slice(0, programLength));
    second.settle();
    second.linkAll(files.slice(programLength));
    return second.finish(asked);
  }
}

const NO_NODES: Node[] = [];

type Slots = Record<'p' | 't' | 'r', Node[]>;
const noSlots = (): Slots => ({ p: [], t: [], r: [] });

class Solver {
  private readonly findings = new Findings();
  private readonly world: World;
  private readonly files: Facts[] = [];
  private readonly subjects = new Set<string>();
  private readonly reach: Reach;
  private readonly steps: Steps;
  /** By the key of a function, to spare each call the making of its nodes' names. */
  private readonly slots = new Map<string, Slots>();
  private readonly implementers = new Map<string, Node>();
  private readonly receivers: Receivers;
  private readonly libraryMethods: LibraryMethods;
  /** Doubts that hold only if a node stays empty. */
  private doubts: { unless: Node; raise: () => void }[] = [];

  constructor(sources: Sources) {
    this.world = new World(sources, (facts) => this.link(facts));
    this.reach = new Reach(this.world, this.findings);
    this.receivers = new Receivers(this.world);
    this.steps = new Steps(this.world, this.reach, this.receivers);
    this.libraryMethods = new LibraryMethods(this.world, this.reach, this.steps, this.bindEach.bind(this));
  }

  isOutdatedBy(files: readonly Facts[]): boolean {
    return files.some((facts) => this.world.types.isOutdatedBy(facts));
  }

  /** Of the `foreseen` files, only the methods are taken. */
  declare(files: readonly Facts[], foreseen: readonly Facts[] = []): void {
    const { world } = this;
    for (const facts of files) world.types.add(facts);
    for (const facts of foreseen) world.types.addMethods(facts);
    for (const facts of files) world.noteHolders(facts);
    const keys = files.flatMap(({ structs }) => structs.map(({ key }) => key));
    for (const key of keys.filter((each) => mayShrink(each, world.types)))
      if (addNew(this.subjects, key)) world.markHolder(key);
    this.reach.guessAgain();
    world.graph.advance();
  }

  linkAll(files: readonly Facts[]): void {
    for (const facts of files) {
      this.files.push(facts);
      this.link(facts);
    }
    this.world.graph.advance();
  }

  /** What reflect stores is judged by all that has got there, so it waits for the whole program, and then for all tests. */
  settle(): void {
    this.world.graph.run();
  }

  finish(asked: readonly string[]): Solved {
    const { world, findings, files, subjects } = this;
    const extraSubjects = [...new Set(asked)].filter((key) => !subjects.has(key)).sort();
    for (const key of extraSubjects) world.markHolder(key);
    this.settle();
    readAtomicsOfDependencies(world);
    world.graph.run();
    while (this.doubts.length > 0) {
      for (const { raise } of this.doubts.splice(0).filter(({ unless }) => !unless.arrivals)) raise();
      world.graph.run();
    }
    holdByDeclarations(
      files,
      world.types,
      new Set([...this.receivers.boxed].flatMap(({ type }) => type?.keys ?? [])),
      findings,
    );
    return {
      findings,
      subjects: [...subjects],
      extraSubjects,
      ...atomicLayouts(files, world, findings.operands),
    };
  }

  private link(facts: Facts): void {
    const nodes = facts.nodes.map((name) => (name ? this.world.node(name) : undefined));
    const nodeOf = (id: NodeId): Node => (nodes[id] ??= this.world.graph.node());
    const { graph } = this.world;
    const { path } = facts;
    // Four of five flows are of these kinds, and need none of the closures of the rest.
    for (const flow of facts.flows) {
      if (flow[0] === 'call') this.bind(callOf(flow, path, nodeOf), facts.callees[flow[1]] ?? '');
      else if (flow[0] === 'copy') graph.copy(nodeOf(flow[1]), nodeOf(flow[2]), { path, at: flow[3] });
      else this.linkFlow(flow, facts, nodeOf);
    }
    for (const { struct, cause, at } of facts.holds)
      this.findings.hold(struct, cause, { path: facts.path, at });
  }

  private linkFlow(flow: Flow, facts: Facts, nodeOf: (id: NodeId) => Node): void {
    const { world, reach } = this;
    const { graph, types } = world;
    const { path } = facts;
    switch (flow[0]) {
      case 'invoke':
        return this.bindEach(callOf(flow, path, nodeOf), nodeOf(flow[1]));
      case 'share':
        graph.alias(nodeOf(flow[1]), nodeOf(flow[2]));
        return graph.copy(nodeOf(flow[1]), nodeOf(flow[2]), { path, at: flow[3] });
      case 'widen':
        return graph.widen(nodeOf(flow[1]), nodeOf(flow[2]));
      case 'store':
        return graph.store(nodeOf(flow[1]), nodeOf(flow[2]), {
          path,
          at: flow[3],
          label: 'it is put into a container',
        });
      case 'box': {
        const [, term, slot, holder, to, at] = flow;
        const type = types.of(facts, term);
        const token = world.token({
          type,
          slot: slot === NONE ? undefined : nodeOf(slot),
          holder: holder === NONE ? undefined : types.of(facts, holder),
        });
        // A dependency's own wrapper may hold one of another package, which only its declaration tells.
        if (!token.matters.isSet && facts.isDependency) graph.later(() => types.open(type));
        return this.receivers.box(token, nodeOf(to), { path, at });
      }
      case 'func':
      case 'address':
        return graph.add(nodeOf(flow[2]), world.token({ key: flow[1] }), { path, at: flow[3] });
      case 'step': {
        const [, step, detail, from, to, at] = flow;
        const target = typeof detail === 'number' ? types.of(facts, detail) : undefined;
        const edge = {
          step,
          detail: `${detail}`,
          target,
          from: nodeOf(from),
          to: nodeOf(to),
          site: { path, at },
        };
        if (step === 'cast' && target)
          this.doubts.push({
            unless: edge.from,
            raise: () => reach.applyToType('castUnseen', target, edge.site),
          });
        return this.steps.link(edge);
      }
      case 'use': {
        const [, exposure, node, unlessCalled, at] = flow;
        const raise = (): void => reach.use(exposure, nodeOf(node), { path, at });
        return unlessCalled === NONE
          ? raise()
          : void this.doubts.push({ unless: nodeOf(unlessCalled), raise });
      }
      case 'readers':
        return graph.once(nodeOf(flow[2]), () => world.read('mention', flow[1]));
      case 'want':
        if (!facts.isDependency) graph.want(nodeOf(flow[1]));
    }
  }

  private bindEach(call: Call, functions: Node): void {
    const { graph } = this.world;
    let bound: Set<Token> | undefined;
    for (const arg of call.args) if (arg) graph.once(arg, () => graph.want(functions));
    for (const result of call.results) if (result) graph.derive(functions, result);
    graph.watch(functions, ({ token }) => {
      if (!token.key || !addNew((bound ??= new Set()), token)) return;
      if (token.library) this.libraryMethods.bind(call, token, token.library);
      this.bind(token.type?.kind === 'func' ? this.fitted(call, token.type) : call, token.key);
    });
  }

  /** Reflect's `Call` offers every argument to every parameter of every method, and few can take any. */
  private fitted(call: Call, { name: count, parts }: TypeNode): Call {
    const { world, steps } = this;
    const args = parts.slice(0, Number(count)).map((param, index) => {
      const from = world.types.isOpen(param) ? call.args[index] : undefined;
      if (!from || param.kind !== 'interface' || !param.name) return from;
      return remembered(this.implementers, `${from.id} ${param.id}`, () =>
        steps.after('implements', param.name, from, { path: '', at: 0 }),
      );
    });
    return { ...call, args };
  }

  private bind({ args, results, typeArgs, site }: Call, key: string): void {
    const { graph } = this.world;
    const slots = remembered(this.slots, key, noSlots);
    const binding = { owner: key, results };
    for (let index = 0; index < args.length; index++) {
      const arg = args[index];
      if (arg) graph.pass(arg, (slots.p[index] ??= this.slotOf(key, 'p', index)), binding, site);
    }
    for (let index = 0; index < typeArgs.length; index++) {
      const arg = typeArgs[index];
      if (arg) graph.pass(arg, (slots.t[index] ??= this.slotOf(key, 't', index)), binding, site);
    }
    for (let index = 0; index < results.length; index++) {
      const result = results[index];
      if (result)
        graph.receive((slots.r[index] ??= this.slotOf(key, 'r', index)), result, {
          path: site.path,
          at: site.at,
          label: 'it comes out of the call',
        });
    }
  }

  private slotOf(key: string, kind: keyof Slots, index: number): Node {
    return this.world.node(nodeName(key, `${kind}${index}`));
  }
}

function callOf(fact: CallFact, path: string, nodeOf: (id: NodeId) => Node): Call {
  const { 2: args, 3: results, 4: typeArgs, 5: at } = fact;
  return {
    args: nodesOf(args, nodeOf),
    results: nodesOf(results, nodeOf),
    typeArgs: nodesOf(typeArgs, nodeOf),
    site: { path, at },
  };
}

function nodesOf(ids: readonly NodeId[], nodeOf: (id: NodeId) => Node): (Node | undefined)[] {
  return ids.length === 0 ? NO_NODES : ids.map((id) => (id === NONE ? undefined : nodeOf(id)));
}
