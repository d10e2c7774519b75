// What each kind of step makes of a label.
import { addNew } from '../../../collections';
import { OVERRIDES } from '../extract/overrides';
import { type Facts, NONE, type Step } from '../facts';
import { OUTSIDE } from '../keys';
import type { Calls } from './calls';
import type { Label, Node, Site } from './graph';
import type { Reach } from './reach';
import { mayMatch, pointee, type TypeNode } from './type-table';
import type { World } from './world';

export class Steps {
  private casts: { from: Node; target: TypeNode; site: Site }[] = [];

  constructor(
    private readonly world: World,
    private readonly calls: Calls,
    private readonly reach: Reach,
  ) {}

  link(step: Step, facts: Facts, from: Node, to: Node, site: Site): void {
    const { world } = this;
    const changing = (change: (label: Label) => Label | undefined): void =>
      world.graph.connect({ kind: 'copy', from, to, site, change });
    switch (step[0]) {
      case 'implements':
        return changing(world.implementing(step[1]));
      case 'signature': {
        const wanted = world.types.of(facts, step[1]);
        return changing((label) =>
          !label.signature || mayMatch(label.signature, wanted) ? label : undefined,
        );
      }
      case 'mark':
        return changing(world.graph.marking(step[1]));
      case 'except': {
        const wanted = world.types.of(facts, step[1]);
        return changing((label) =>
          label.type && this.surelyTakesCase(label.type, wanted) ? undefined : label,
        );
      }
      case 'method':
        return this.calls.linkMethods(from, to, step);
      default:
        return this.linkContents(
          step[1] === NONE ? undefined : world.types.of(facts, step[1]),
          step[0] === 'cast',
          from,
          to,
          site,
        );
    }
  }

  /** Rule 3, for the casts of pointers that nothing in sight makes. */
  holdUnseenCasts(): void {
    for (const { from, target, site } of this.casts.splice(0))
      if (!from.traces?.some(({ label }) => !label.input)) this.reach.exposeType('castUnseen', target, site);
  }

  /** A value of a type parameter, or a pointer to one, has each type that is given for it. */
  boxArguments(type: TypeNode, contents: Node | undefined, to: Node, site: Site, holder?: TypeNode): void {
    const { world } = this;
    world.watchEach(world.node(pointee(type).name), (trace) => {
      const { type: arg, contents: isOpen, holder: isWord } = trace.label;
      // The labels of the others get there by themselves, each to its own call.
      if (!arg || (type.kind === 'param' && (!isOpen || isWord || arg.kind === 'interface'))) return;
      const boxed = type.kind === 'param' ? arg : world.types.make('pointer', '', [arg]);
      world.graph.add(to, world.box(boxed, isOpen && contents, site, holder), site, trace);
    });
  }

  private linkContents(
    target: TypeNode | undefined,
    isCast: boolean,
    from: Node,
    to: Node,
    site: Site,
  ): void {
    const { world, reach } = this;
    let joined: Set<Node> | undefined;
    if (isCast && target) this.casts.push({ from, target, site });
    world.watchEach(from, (trace) => {
      const { type, key } = trace.label;
      const contents = key === world.foreign.key ? world.node(OUTSIDE) : trace.label.contents;
      const fits = !target || !type || mayMatch(type, target);
      if (isCast && target && !this.isSamePointer(type, target)) {
        const [element] = pointee(target).kind === 'array' ? pointee(target).parts : [];
        reach.expose(type && element === pointee(type) ? 'moved' : 'unsafe', trace, site);
        reach.exposeType('unsafe', target, site);
      }
      if (!type && key && target && world.isOwn(pointee(target).name))
        world.release(world.escapedContents(target), to, site, true);
      if (contents && (fits || isCast) && addNew((joined ??= new Set()), contents))
        world.release(contents, to, site, target !== undefined || type !== undefined);
    });
  }

  private isSamePointer(from: TypeNode | undefined, to: TypeNode): boolean {
    const [a, b] = [from, to].map((type) => type && this.world.types.underlying(pointee(type))[0]);
    return from?.kind === 'pointer' && a === b;
  }

  /** A term says less than a type, so often that is not known. */
  private surelyTakesCase(type: TypeNode, wanted: TypeNode): boolean {
    const methods = this.world.methods.of(type);
    // The label of an error or a context also stands for a library's wrapper around it.
    const mayBeWrapped = methods.has('Error') || methods.has('Value');
    if (wanted.kind !== 'interface') return type === wanted && isExact(type) && !mayBeWrapped;
    // Of other methods, a term has only the names.
    const isChecked = (name: string): boolean => (mayBeWrapped ? name === 'Error' : OVERRIDES.has(name));
    return wanted.name
      .split(' ')
      .every(
        (name) => isChecked(name) && methods.get(name)?.some((each) => each.isReliable && !each.needsAddress),
      );
  }
}

/** A term lacks an interface's name, a constant's value, a channel's direction and what a parameter stands for. */
function isExact({ kind, name, parts }: TypeNode): boolean {
  const isSpelledOut = kind === 'basic' ? name !== '' : /^(named|struct|pointer|slice|map)$/.test(kind);
  return isSpelledOut && parts.every(isExact);
}
