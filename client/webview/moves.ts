import type { FieldView } from '../../server/src/protocol';

/** Fields that move together. Without `after`, they go first. */
export interface Move {
  fields: FieldView[];
  after: FieldView | undefined;
}

export function movesIn(proposed: readonly FieldView[]): Move[] {
  const moves: Move[] = [];
  for (const [index, field] of proposed.entries()) {
    const above = proposed[index - 1];
    if (field.moved && above?.moved) moves.at(-1)?.fields.push(field);
    else if (field.moved) moves.push({ fields: [field], after: above });
  }
  return moves;
}
