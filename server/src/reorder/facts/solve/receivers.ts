// What a method works on where it is called through an interface or a constraint, and no call names its receiver.
import { addNew } from '../../../collections';
import { CALLED_BY_NAME_ONLY } from '../exposures';
import { nodeName } from '../keys';
import type { Node, Site, Token } from './graph';
import { pointee } from './type-table';
import type { World } from './world';

export class Receivers {
  readonly boxed = new Set<Token>();
  private readonly called = new Set<string>();

  constructor(private readonly world: World) {}

  /** Puts a value into an interface, whose node is `to`. */
  box(token: Token, to: Node, site: Site): void {
    this.bind(token, site);
    this.world.graph.add(to, token, site);
    this.boxArguments(token, to, site);
  }

  /** For a method that a call names. All others have had their receiver since it was boxed. */
  bindCalled(key: string, receiver: Node, site: Site): void {
    if (waitsForCall(key) && addNew(this.called, `${receiver.id} ${key}`))
      this.world.graph.copy(receiver, this.world.node(nodeName(key, 'self')), site, false);
  }

  /** Any of its methods may be called, with it or an embedded field as the receiver. */
  private bind(token: Token, site: Site): void {
    const { world } = this;
    const { type, slot } = token;
    if (!addNew(this.boxed, token) || !type || (!slot && !world.ownsPartOf(type))) return;
    for (const { key, field, library } of world.methods.allOf(type)) {
      if (!key || (library && !world.isOwn(key))) continue;
      if (slot && !field && waitsForCall(key)) continue;
      const self = (): Node => world.node(nodeName(key, 'self'));
      const receiver = field ? world.types.hasContents(field.type) && world.node(field.node) : slot;
      if (field && world.types.underlying(field.type)[0]?.name.endsWith('64'))
        world.graph.add(self(), world.token({ key: field.node }), site);
      if (!receiver) continue;
      world.graph.alias(receiver, self());
      world.graph.copy(receiver, self(), site, false);
    }
  }

  /** A type argument arrives without a value. Where it is a map, a slice or the like, the box has its contents. */
  private boxArguments({ type, slot }: Token, to: Node, site: Site): void {
    const { world } = this;
    const { graph, types } = world;
    if (!type || !slot) return;
    for (const parameter of world.parametersIn(type))
      graph.watch(parameter, (arrival) => {
        const arg = arrival.token.type;
        if (!arg || arg.kind === 'interface' || !types.hasContents(arg)) return;
        const boxedAs = type.kind === 'pointer' ? types.make('pointer', '', [arg]) : arg;
        this.bind(world.token({ type: arg, slot }), site);
        if (pointee(type).kind === 'param')
          graph.add(to, world.token({ type: boxedAs, slot }), site, undefined, arrival.entry);
      });
  }
}

function waitsForCall(key: string): boolean {
  return key.endsWith(`.${CALLED_BY_NAME_ONLY}`);
}
