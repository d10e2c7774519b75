// Facts apart from where they stand, so that text which only moved is neither read nor solved again.
import { type At, type Facts, type Flow, packSpan } from './facts';

function mapPositions(facts: Facts, map: (at: At) => At, mapOffset: (offset: number) => number): Facts {
  const placed = <Fact extends { at: At }>(fact: Fact): Fact => ({ ...fact, at: map(fact.at) });
  return {
    ...facts,
    flows: facts.flows.map((flow) =>
      flow[0] === 'want' || flow[0] === 'readers' ? flow : (flow.with(-1, map(flow.at(-1) as At)) as Flow),
    ),
    structs: facts.structs.map((struct) => ({ ...placed(struct), fields: struct.fields.map(placed) })),
    literals: facts.literals.map((literal) => ({
      ...placed(literal),
      starts: literal.starts.map(mapOffset),
    })),
    holds: facts.holds.map(placed),
    repeated: facts.repeated.map(placed),
    instances: facts.instances.map(placed),
    unread: facts.unread.map(placed),
  };
}

export function shifted(facts: Facts, by: number): Facts {
  const step = packSpan({ start: by, end: by });
  return by === 0
    ? facts
    : mapPositions(
        facts,
        (at) => at && at + step,
        (offset) => offset + by,
      );
}

/** All that a solution depends on. */
export function shapeOf(facts: Facts): string {
  return JSON.stringify(
    mapPositions(
      facts,
      (at) => Number(at > 0),
      () => 0,
    ),
  );
}

/** Facts of one shape have their positions in the same order. */
export function positionsIn(facts: Facts): At[] {
  const positions: At[] = [];
  mapPositions(
    facts,
    (at) => positions.push(at),
    (offset) => offset,
  );
  return positions;
}
