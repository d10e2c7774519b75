import type { Context } from './context';
import { button, element, headerRow } from './dom';
import type { Child } from './dom';
import type { Drawing } from './drawing';
import type { FieldNode } from './field-tree';
import { foldButton } from './fold-button';
import { formatCount, formatNumber } from './format';

function tableRow(name: string, depth: number, label: Child[], figures: string[]): HTMLElement {
  const heading = element('th', { scope: 'row' }, element('div', { class: 'label' }, label));
  heading.style.setProperty('--depth', String(depth));
  if (figures.length === 0) heading.colSpan = 4;
  return element(
    'tr',
    { class: name },
    heading,
    figures.map((figure) => element('td', {}, figure)),
  );
}

function twisty(context: Context, drawing: Drawing, node: FieldNode): HTMLElement {
  const { expanded } = context.preferences;
  const open = node.children.length > 0;
  return button(
    {
      id: `${drawing.name}-expand-${node.key}`,
      class: 'twisty',
      'aria-expanded': open,
      'aria-label': `Inside ${node.path}`,
    },
    () =>
      context.setPreferences({
        expanded: open ? expanded.filter((key) => key !== node.key) : [...expanded, node.key],
      }),
  );
}

function fieldRows(context: Context, drawing: Drawing, node: FieldNode): HTMLElement[] {
  const { name, type, tag, offset, size, align, paddingAfter, location, note, unknown, pointers } =
    node.field;
  const link = location
    ? button(
        { id: `${drawing.name}-field-${node.key}`, class: 'plain name', title: name },
        () => context.send({ type: 'reveal', location }),
        name,
      )
    : element('span', { class: 'name' }, name);
  const label = [
    node.expandable && twisty(context, drawing, node),
    element('span', { class: `swatch ${drawing.colourOf(node)}` }),
    link,
    element('span', { class: 'type', title: type }, type),
    pointers !== 'none' &&
      element('span', { class: `pointer ${pointers}`, role: 'img', 'aria-label': 'holds pointers' }),
    node.moved &&
      element('span', { class: 'sample moved', role: 'img', 'aria-label': 'moved', title: 'Moved' }),
  ];
  const row = tableRow('field-row', node.depth, label, [offset, size, align].map(formatNumber));
  row.dataset.field = node.key;
  if (tag !== undefined) row.querySelector('th')?.append(element('div', { class: 'tag' }, tag));

  const rows = [row, ...node.children.flatMap((child) => fieldRows(context, drawing, child))];
  const { nestedPadding } = node.field;
  // Once it is expanded, that padding has rows of its own.
  const inside = nestedPadding && `${formatCount(nestedPadding, 'byte')} of padding inside`;
  const remark = unknown ?? (node.children.length > 0 ? note : inside);
  if (remark) rows.push(tableRow('remark-row', node.depth + 1, [remark], []));
  if (paddingAfter && offset !== null && size !== null) {
    const paddingLabel = [element('span', { class: 'swatch padding' }), 'padding'];
    rows.push(
      tableRow('padding-row', node.depth, paddingLabel, [
        formatNumber(offset + size),
        formatNumber(paddingAfter),
        '',
      ]),
    );
  }
  return rows;
}

/** Up and Down go from field to field, so that a long table is not a long run of Tab. */
function moveFocus(event: KeyboardEvent, table: HTMLElement): void {
  const buttons = [...table.querySelectorAll<HTMLElement>('button')];
  const index = buttons.indexOf(event.target as HTMLElement);
  const targets: Record<string, number> = {
    ArrowUp: index - 1,
    ArrowDown: index + 1,
    Home: 0,
    End: buttons.length - 1,
  };
  const next = buttons[targets[event.key] ?? -1];
  if (!next) return;
  event.preventDefault();
  next.focus();
}

export function fieldTable(context: Context, drawing: Drawing): HTMLElement {
  const table = element(
    'table',
    { 'aria-label': `${drawing.name} fields` },
    headerRow('Field', 'Offset', 'Size', 'Align'),
    element(
      'tbody',
      {},
      drawing.segments.flatMap(({ nodes, isFolded }) =>
        isFolded
          ? tableRow('fold-row', 0, [foldButton(context, `${drawing.name}-table`, nodes)], [])
          : nodes.flatMap((node) => fieldRows(context, drawing, node)),
      ),
    ),
  );
  table.addEventListener('keydown', (event) => moveFocus(event, table));
  return table;
}
