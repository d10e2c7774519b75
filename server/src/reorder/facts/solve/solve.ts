// Joins the facts of all files in one graph, and finds which struct reaches which use.
import { dirname } from 'node:path';
import { append } from '../../../collections';
import { isTestFile } from '../../../packages/build-constraints';
import { unsure } from '../../reason';
import { type Facts, type Flow, type NodeId, NONE } from '../facts';
import { missingKey, OUTSIDE, OUTSIDE_KEY, partsOfKey } from '../keys';
import type { Uses } from '../messages';
import { atomicLayouts } from './atomics';
import { Calls, TYPED } from './calls';
import { describeEscape, Findings } from './findings';
import { type Node, NOWHERE, type Site, type Trace } from './graph';
import { holdByDeclarations } from './known-types';
import { Reach } from './reach';
import { Steps } from './steps';
import { pointee, type TypeNode } from './type-table';
import { World } from './world';

export type Solution = Uses<Site>;

export interface Places {
  /** Those of the workspace. */
  folders: ReadonlySet<string>;
  isStandard: (folder: string) => boolean;
  mayUseAtomics: (folder: string) => boolean;
}

export class Solver {
  private readonly findings = new Findings();
  private readonly world: World;
  private readonly calls: Calls;
  private readonly reach: Reach;
  private readonly steps: Steps;
  /** By the type of a field whose address may be taken. */
  private readonly holders = new Map<TypeNode, string[]>();

  constructor(private readonly places: Places) {
    this.world = new World(places.folders, (trace) => this.escape(trace));
    this.calls = new Calls(this.world);
    this.reach = new Reach(this.world, this.findings, (type) => this.holders.get(type) ?? []);
    this.steps = new Steps(this.world, this.calls, this.reach);
  }

  solve(files: readonly Facts[]): Solution {
    const { world, findings, reach } = this;
    for (const facts of files) world.types.add(facts);
    for (const facts of files) this.link(facts);
    this.linkFields(new Set(files.flatMap(({ addressed }) => addressed)));
    this.linkUnread(files);
    world.release(world.graph.unfollowed, world.slot(missingKey('', 'crowd'), 'var'), NOWHERE);
    // Tests come last, so that a reason is one of the program's own where there is such.
    const settle = (isWanted: (use: Site) => boolean): void => {
      do world.graph.run();
      while (reach.advance(isWanted));
    };
    settle(({ path }) => !isTestFile(path));
    do {
      settle(() => true);
      this.steps.holdUnseenCasts();
    } while (this.calls.bindUnresolved() || reach.advance(() => true));
    holdByDeclarations(files, world.types, findings);
    return { ...findings.summary(files), ...atomicLayouts(files, world, findings.operands) };
  }

  /** Rule 2. */
  private escape(trace: Trace): void {
    const { label, node } = trace;
    const { folder } = partsOfKey(node.name);
    const isAddress = label.key && partsOfKey(label.key).slot;
    if (label.key === OUTSIDE_KEY || (isAddress && !this.places.mayUseAtomics(folder))) return;
    let at: Trace | undefined = trace;
    while (at.previous && at.site.at === 0) at = at.previous;
    const isPlain = node.name.endsWith(TYPED) || this.places.isStandard(folder);
    const name = isPlain ? 'escaped' : 'escapedWithMethods';
    this.reach.expose(name, trace, at.site, unsure('escaped', describeEscape(node.name)));
  }

  private link(facts: Facts): void {
    const nodes = facts.nodes.map((name) => (name ? this.world.node(name) : undefined));
    const nodeOf = (id: NodeId): Node => (nodes[id] ??= this.world.graph.node());
    for (const flow of facts.flows) this.linkFlow(flow, facts, nodeOf);
    for (const { struct, cause, at } of facts.holds)
      this.findings.hold(struct, cause, { path: facts.path, at });
  }

  private linkFlow(flow: Flow, facts: Facts, nodeOf: (id: NodeId) => Node): void {
    const { world } = this;
    const { graph, types } = world;
    const site = { path: facts.path, at: flow[flow.length - 1] as number };
    switch (flow[0]) {
      case 'call':
      case 'invoke': {
        const ports = flow[2].map(([slot, node, kind]) => ({ slot, node: nodeOf(node), kind }));
        return flow[0] === 'call'
          ? this.calls.bind(facts.callees[flow[1]] ?? '', ports, site)
          : this.calls.invoke(nodeOf(flow[1]), ports, site);
      }
      case 'copy':
      case 'share':
        return graph.connect(
          { kind: 'copy', from: nodeOf(flow[1]), to: nodeOf(flow[2]), site },
          flow[0] === 'share',
        );
      case 'store': {
        const to = graph.writesOf(nodeOf(flow[2]));
        return graph.connect({
          kind: 'copy',
          from: nodeOf(flow[1]),
          to,
          site: { ...site, note: 'it is put into a container' },
        });
      }
      case 'box': {
        const type = types.of(facts, flow[1]);
        const contents = flow[2] === NONE ? undefined : nodeOf(flow[2]);
        const holder = flow[3] === NONE ? undefined : types.of(facts, flow[3]);
        return pointee(type).kind === 'param'
          ? this.steps.boxArguments(type, contents, nodeOf(flow[4]), site, holder)
          : graph.add(nodeOf(flow[4]), world.box(type, contents, site, holder), site);
      }
      case 'func':
      case 'address':
        return graph.add(
          nodeOf(flow[3]),
          graph.label({ key: flow[1], signature: flow[2] === NONE ? undefined : types.of(facts, flow[2]) }),
          site,
        );
      case 'step':
        return this.steps.link(flow[1], facts, nodeOf(flow[2]), nodeOf(flow[3]), site);
      case 'use':
        return this.reach.use(flow[1], nodeOf(flow[2]), site);
    }
  }

  /** An embedded field is the receiver of the methods that it promotes, wherever its struct is put into an interface. */
  private linkFields(addressed: ReadonlySet<string>): void {
    const { world, findings } = this;
    for (const key of world.types.structs.keys())
      for (const { type, name, node, isEmbedded, operands = [], path, at } of world.types.fieldsOf(
        world.types.make('struct', key),
      )) {
        const contents = isEmbedded && world.nodes.get(key)?.get(`.${name}`);
        if (contents && world.isOwn(pointee(type).name)) world.bindReceiver(type, contents, { path, at });
        if (isEmbedded && world.types.underlying(type)[0]?.name.endsWith('64')) {
          const address = world.graph.node();
          world.graph.add(address, world.graph.label({ key: node }), { path, at });
          world.bindReceiver(type, address, { path, at });
        }
        // A method may take the address of a field of a named type.
        if (addressed.has(node) || type.kind === 'named') append(this.holders, type, key);
        for (const [field, isCertain] of operands) findings.addOperand(field, { path, at }, isCertain);
      }
  }

  /** Rule 3: what its package's functions, fields and variables hold escapes, if text that is not understood names them. */
  private linkUnread(files: readonly Facts[]): void {
    const { world } = this;
    const byFolder = new Map<string, { words: ReadonlySet<string>; site: Site }[]>();
    for (const { path, unread } of files)
      for (const { words, at } of unread)
        append(byFolder, dirname(path), { words: new Set(words), site: { path, at } });
    for (const [owner, slots] of byFolder.size > 0 ? [...world.nodes] : []) {
      const { folder, name } = partsOfKey(owner);
      for (const { words, site } of byFolder.get(folder) ?? [])
        for (const [slot, node] of slots)
          if (words.has(slot.startsWith('.') ? slot.slice(1) : name.slice(name.indexOf('.') + 1)))
            world.release(node, world.node(OUTSIDE), site, true);
    }
  }
}
