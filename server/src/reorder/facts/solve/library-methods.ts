// A method of a known package that is called through an interface, where extraction could not see which it is.
import { MAP_KEY } from '../facts';
import { partsOfKey } from '../keys';
import { anyRuleFor } from '../known-packages';
import { poolOf, type Rule } from '../rules';
import type { Node, Site, Token } from './graph';
import type { Reach } from './reach';
import type { Steps } from './steps';
import type { TypeNode } from './type-table';
import type { World } from './world';

export interface Call {
  args: (Node | undefined)[];
  results: (Node | undefined)[];
  typeArgs: (Node | undefined)[];
  site: Site;
}

export class LibraryMethods {
  /** `invoke` calls the functions in a node. */
  constructor(
    private readonly world: World,
    private readonly reach: Reach,
    private readonly steps: Steps,
    private readonly invoke: (call: Call, functions: Node) => void,
  ) {}

  /** The token's slot has the receiver's contents. */
  bind({ args, results, site }: Call, { key = '', slot }: Token, importPath: string): void {
    const { graph } = this.world;
    const name = partsOfKey(key).name.split('.')[1] ?? '';
    const rule = anyRuleFor(importPath, name);
    for (const [index, arg] of args.entries()) {
      if (!arg) continue;
      const exposures = (index < args.length - 1 ? rule?.leading : undefined) ?? rule?.exposures;
      for (const exposure of exposures ?? [])
        this.reach.use(exposure, this.after(rule?.through, arg, site), site);
      if (rule?.pool === 'keeps') graph.copy(arg, this.world.node(poolOf(importPath, rule)), site, false);
      if (!slot || !rule?.effect) continue;
      if (rule.effect === 'visit') this.visit(slot, arg, site);
      else graph.store(rule.hasKeys && index === 0 ? this.asKey(arg, site) : arg, slot, site);
    }
    for (const result of results) {
      if (!result || !slot) continue;
      graph.copy(slot, result, site, false);
      if (rule?.givesPart) graph.alias(slot, result);
    }
  }

  private after(steps: Rule['through'] = [], start: Node, site: Site): Node {
    return steps.reduce((from, [step, detail]) => this.steps.after(step, detail, from, site), start);
  }

  private get keyType(): TypeNode {
    return this.world.types.make('basic', MAP_KEY);
  }

  private asKey(keys: Node, site: Site): Node {
    const { world } = this;
    const wrapped = world.graph.node();
    world.graph.add(wrapped, world.token({ type: this.keyType, slot: keys }), site);
    return wrapped;
  }

  /** Calls functions with what a container holds, keys and values alike. */
  private visit(container: Node, functions: Node, site: Site): void {
    const { graph } = this.world;
    const contents = graph.node();
    graph.copy(container, contents, site, false);
    const target = this.keyType;
    this.steps.link({ step: 'unbox', detail: '', target, from: container, to: contents, site: { ...site } });
    this.invoke({ args: [contents, contents], results: [], typeArgs: [], site }, functions);
  }
}
