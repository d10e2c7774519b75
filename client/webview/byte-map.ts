import type { Context } from './context';
import { element } from './dom';
import type { Drawing } from './drawing';
import type { FieldNode } from './field-tree';
import { foldButton } from './fold-button';
import { formatCount, formatNumber } from './format';
import { mapRows } from './map-rows';
import type { Cell, MapRow } from './map-rows';

/** About what fits across a cell of one byte. */
const NARROW_LETTERS = 4;

function describe({ node, offset, size, moved }: Cell): string {
  const place = `${formatCount(size, 'byte')} at offset ${formatNumber(offset)}`;
  return node ? `${node.path} ${node.field.type}\n${place}${moved ? ', moved' : ''}` : `Padding\n${place}`;
}

function linkToSource(context: Context, target: HTMLElement, node: FieldNode, drawing: Drawing): HTMLElement {
  target.dataset.field = node.key;
  // The words of a string or slice have no source of their own.
  const location =
    node.field.location ?? drawing.nodes.find(({ key }) => key === node.rootKey)?.field.location;
  if (location) target.addEventListener('click', () => context.send({ type: 'reveal', location }));
  return target;
}

function expander(context: Context, node: FieldNode): HTMLElement {
  const twisty = element('span', { class: 'twisty', title: `Show what is inside ${node.path}` });
  twisty.addEventListener('click', (event) => {
    event.stopPropagation();
    context.setPreferences({ expanded: [...context.preferences.expanded, node.key] });
  });
  return twisty;
}

/** One byte has room for two short lines, so `InStock` is broken between its words. */
function cellName({ path, field }: FieldNode, width: number): HTMLElement {
  if (width > 1) return element('span', { class: 'name' }, width > 2 ? path : field.name);
  const hump = field.name.length > NARROW_LETTERS ? field.name.search(/(?<=\p{Ll})[\p{Lu}_]/u) : -1;
  const lines = hump < 0 ? [field.name] : [field.name.slice(0, hump), field.name.slice(hump)];
  return element(
    'span',
    { class: 'name' },
    lines.map((line) => element('span', {}, line)),
  );
}

/** Wide padding spells out the name that the one-byte cell before it may have had to cut. */
function paddingCaption(cell: Cell, previous: Cell | undefined): string | undefined {
  const name = previous?.width === 1 ? previous.node?.field.name : undefined;
  return !cell.node && cell.width >= 5 && name && name.length > NARROW_LETTERS ? `← ${name}` : undefined;
}

function drawCell(context: Context, drawing: Drawing, cell: Cell, caption?: string): HTMLElement {
  const { node, width, first, last, moved, pointers } = cell;
  const box = element('div', { class: 'cell', title: describe(cell) });
  box.style.gridColumn = `span ${width}`;
  box.classList.toggle('first', first);
  box.classList.toggle('last', last);
  box.classList.toggle('narrow', width === 1);
  if (!node) {
    box.classList.add('padding');
    const amount = `${formatNumber(cell.size)}${width > 1 ? ' B' : ''}`;
    if (first)
      box.append(
        element('span', {}, caption ? `${caption} · ${amount}` : `${amount}${width >= 5 ? ' padding' : ''}`),
      );
    return box;
  }
  box.classList.add('field', drawing.colourOf(node));
  box.classList.toggle('moved', moved);
  if (first && node.expandable && width >= 4) box.append(expander(context, node));
  if (first) box.append(cellName(node, width));
  if (first && width >= 4) box.append(element('span', { class: 'type' }, node.field.type));
  if (caption) box.append(element('span', { class: 'caption' }, caption));
  if (pointers !== 'none') box.append(element('span', { class: `pointer ${pointers}` }));
  return linkToSource(context, box, node, drawing);
}

function mapLine(gutter: string, ...cells: HTMLElement[]): HTMLElement {
  return element(
    'div',
    { class: 'row' },
    element('span', { class: 'offset' }, gutter),
    element('div', { class: 'word' }, cells),
  );
}

function drawRow(context: Context, drawing: Drawing, row: MapRow): HTMLElement[] {
  const { cacheLine } = context.view;
  switch (row.kind) {
    case 'word': {
      const line = mapLine(
        formatNumber(row.offset),
        ...row.cells.map((cell, index) =>
          drawCell(context, drawing, cell, paddingCaption(cell, row.cells[index - 1])),
        ),
      );
      if (row.offset === 0 || row.offset % cacheLine !== 0) return [line];
      return [
        element('div', { class: 'cache-line' }, `cache line ${formatNumber(row.offset / cacheLine)}`),
        line,
      ];
    }
    case 'skipped':
      return [
        mapLine(
          '⋮',
          drawCell(
            context,
            drawing,
            row.cell,
            `… ${formatCount(row.words * context.view.wordSize, 'more byte')}`,
          ),
        ),
      ];
    case 'zero-size':
    case 'unknown': {
      const { path, field } = row.node;
      const text =
        row.kind === 'zero-size'
          ? `${path}: no size, at offset ${formatNumber(field.offset)}`
          : `${path}: ${field.unknown ?? 'cannot be placed'}`;
      const remark = element('div', { class: `aside ${row.kind}` }, text);
      return [mapLine(row.kind === 'unknown' ? '?' : '', linkToSource(context, remark, row.node, drawing))];
    }
  }
}

/**
 * A picture for the eye and the mouse; the field table has the same for the keyboard and screen readers. It has one
 * element for each segment, which lines up with that of the other layout.
 */
export function byteMap(context: Context, drawing: Drawing): HTMLElement[] {
  const { wordSize, current } = context.view;
  const ruler = mapLine(
    '',
    ...Array.from({ length: wordSize }, (_, byte) => element('span', {}, `+${byte}`)),
  );
  ruler.classList.add('ruler');
  const label = `${drawing.name} byte map. The field table below has the same in text.`;
  const lastOffset = current.size ?? Math.max(...current.fields.map(({ offset }) => offset ?? 0));
  return drawing.segments.map(({ nodes, isFolded }, index) => {
    const part = isFolded
      ? element(
          'div',
          { class: 'map' },
          mapLine(
            formatNumber(nodes[0]?.field.offset ?? null),
            foldButton(context, `${drawing.name}-map`, nodes),
          ),
        )
      : element(
          'div',
          { class: 'map', role: 'img', 'aria-label': label },
          index === 0 && ruler,
          mapRows(nodes, wordSize).flatMap((row) => drawRow(context, drawing, row)),
        );
    part.style.setProperty('--word-size', String(wordSize));
    part.style.setProperty('--offset-digits', String(Math.max(2, formatNumber(lastOffset).length)));
    return part;
  });
}

/** Explains only the marks that `maps` has. */
export function legend(context: Context, maps: HTMLElement): HTMLElement[] {
  const marks = [
    { name: 'padding', meaning: 'padding' },
    { name: 'pointer all', meaning: 'pointer' },
    { name: 'pointer some', meaning: 'some pointers' },
    { name: 'moved', meaning: 'moved' },
    { name: 'cache-line', meaning: `${context.view.cacheLine}-byte cache line` },
  ];
  return marks
    .filter(({ name }) => maps.getElementsByClassName(name).length > 0)
    .map(({ name, meaning }) => element('span', {}, element('span', { class: `sample ${name}` }), meaning));
}
