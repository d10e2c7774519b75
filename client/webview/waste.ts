// Where the waste is and what moves: the whole struct as a strip, and the reorder in words.
import type { FieldView } from '../../server/src/protocol';
import type { Context } from './context';
import { button, type Child, element, section, shortList } from './dom';
import { type Drawing, drawingsOf } from './drawing';
import type { FieldNode } from './field-tree';
import type { Stretch } from './folds';
import { formatCount, formatNumber } from './format';
import { type Move, movesIn } from './moves';

const MOST_MOVES_UNFOLDED = 6;
const MOST_NAMES_IN_A_MOVE = 6;

function jump(context: Context, stretches: readonly Stretch[], drawing: Drawing, { key }: FieldNode): void {
  const [hidden] = stretches.find((keys) => keys.includes(key)) ?? [];
  const { unfolded } = context.preferences;
  if (hidden !== undefined && !unfolded.includes(hidden))
    context.setPreferences({ unfolded: [...unfolded, hidden] });
  const cells = [
    ...document.querySelectorAll<HTMLElement>(`.maps .${drawing.name.toLowerCase()} [data-field]`),
  ];
  // The last cell is the one beside the field's padding.
  const cell = cells.findLast(({ dataset }) => `${dataset.field}.`.startsWith(`${key}.`));
  cell?.scrollIntoView({ block: 'center' });
  for (const earlier of document.querySelectorAll('.jumped-to')) earlier.classList.remove('jumped-to');
  cell?.classList.add('jumped-to');
}

/** Both strips have the current size as their scale, so the saving shows as a shorter one. */
function strip(context: Context, stretches: readonly Stretch[], drawing: Drawing): HTMLElement[] {
  const { name, layout, nodes } = drawing;
  const share = (bytes: number | null): string =>
    `${(100 * (bytes ?? 0)) / (context.view.current.size ?? 1)}%`;
  const fields = nodes.map((node) => {
    const { offset, size, type } = node.field;
    const part = element('span', { class: `part ${drawing.colourOf(node)}`, title: `${node.path} ${type}` });
    Object.assign(part.style, { left: share(offset), width: share(size) });
    part.addEventListener('click', () => jump(context, stretches, drawing, node));
    return part;
  });
  const holes = nodes
    .filter(({ field }) => field.paddingAfter)
    .map((node) => {
      const { offset, size, paddingAfter } = node.field;
      const start = (offset ?? 0) + (size ?? 0);
      const title = `${formatCount(paddingAfter, 'byte')} after ${node.path}, at offset ${formatNumber(start)}`;
      const hole = button({ id: `${name}-hole-${node.key}`, class: 'hole', title, 'aria-label': title }, () =>
        jump(context, stretches, drawing, node),
      );
      Object.assign(hole.style, { left: share(start), width: share(paddingAfter) });
      return hole;
    });
  const loss =
    holes.length > 0
      ? `${formatCount(layout.padding, 'byte')} of padding in ${formatCount(holes.length, 'place')}`
      : 'no padding';
  return [
    element(
      'p',
      { class: 'strip-title' },
      element('strong', {}, name),
      ' ',
      element('span', { class: 'muted' }, loss),
    ),
    element(
      'div',
      { class: `strip ${name.toLowerCase()}-strip`, role: 'group', 'aria-label': `${name} padding` },
      fields,
      holes,
    ),
  ];
}

function inWords(context: Context, { fields, after }: Move, index: number): HTMLElement {
  const link = ({ name, location }: FieldView, place: number): HTMLElement =>
    button(
      { id: `move-${index}-${place}`, class: 'plain' },
      () => location && context.send({ type: 'reveal', location }),
      element('code', {}, name),
    );
  const names: Child[] = fields.slice(0, MOST_NAMES_IN_A_MOVE).map(link);
  if (fields.length > names.length) names.push(`${fields.length - names.length} more`);
  return element(
    'li',
    {},
    names.flatMap((name, place) => [place > 0 && (place === names.length - 1 ? ' and ' : ', '), name]),
    fields.length > 1 ? ' go ' : ' goes ',
    after ? ['after ', link(after, -1)] : 'first',
  );
}

export function waste(context: Context): HTMLElement[] {
  const { current, proposed } = context.view;
  if (!current.size) return [];
  const { drawings, stretches } = drawingsOf(context);
  const moves = movesIn(proposed?.fields ?? []).map((move, index) => inWords(context, move, index));
  return [
    section(
      'waste',
      moves.length > 0 ? 'Padding, and what moves' : 'Padding',
      drawings.flatMap((drawing) => strip(context, stretches, drawing)),
      moves.length > 0 &&
        element('div', { class: 'moves' }, shortList('more-moves', moves, MOST_MOVES_UNFOLDED)),
    ),
  ];
}
