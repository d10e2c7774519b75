// Facts apart from where they stand, so that text which only moved is neither read nor solved again.
import { type At, type Facts, packSpan, unpackSpan } from './facts';

function replacePositions(facts: Facts, replace: (at: At) => At): void {
  for (const flow of facts.flows as unknown[][])
    if (flow[0] !== 'want' && flow[0] !== 'readers')
      flow[flow.length - 1] = replace(flow[flow.length - 1] as At);
  const { structs, literals, holds, repeated, instances, unread } = facts;
  const fields = structs.map((struct) => struct.fields);
  for (const list of [structs, ...fields, literals, holds, repeated, instances, unread])
    for (const fact of list) fact.at = replace(fact.at);
  for (const literal of literals)
    literal.starts = literal.starts.map(
      (start) => unpackSpan(replace(packSpan({ start, end: start }))).start,
    );
}

/** Takes the positions out. What is left is all that a solution depends on, and has them in the same order. */
export function takePositions(facts: Facts): At[] {
  const positions: At[] = [];
  replacePositions(facts, (at) => {
    positions.push(at);
    return at > 0 ? 1 : 0;
  });
  return positions;
}

export function putPositions(facts: Facts, positions: readonly At[]): void {
  let rank = 0;
  replacePositions(facts, () => positions[rank++] ?? 0);
}

export function shifted(positions: readonly At[], by: number): At[] {
  const step = packSpan({ start: by, end: by });
  return positions.map((at) => at && at + step);
}
