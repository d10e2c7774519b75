// A decoder or reflect makes maps and slices that have no token. One is taken to exist once it is asserted and filled.
import type { Node, Site } from './graph';
import type { TypeNode } from './type-table';
import type { World } from './world';

interface Assertion {
  target: TypeNode | undefined;
  from: Node;
  to: Node;
  site: Site;
}

export function presumeContainer(world: World, { target, from, to, site }: Assertion): void {
  const { graph, types } = world;
  if (!target || !/^(map|slice|named|pointer)$/.test(target.kind)) return;
  const slot = graph.node();
  graph.alias(slot, to);
  graph.once(slot, () => {
    // No library makes a pointer to an interface, though it may to a list or a `sync.Map`.
    if (target.kind === 'pointer' && types.isOpen(target)) return;
    const made = graph.node();
    graph.add(made, world.token({ type: target, slot }), site);
    // It is also in whatever the function's own variables were copied from.
    const places = new Set([from]);
    for (const place of places) {
      if (!place.name) for (const source of place.sources) places.add(source);
      graph.store(made, place, site);
    }
  });
}
