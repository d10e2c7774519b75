import { byteMap, legend } from './byte-map';
import type { Context } from './context';
import { button, element, section } from './dom';
import { type Drawing, drawingsOf } from './drawing';
import { fieldTable } from './field-table';
import { expandableKeys, fieldTree } from './field-tree';
import type { Stretch } from './folds';
import { formatCount } from './format';

function unfoldAll(context: Context, stretches: readonly Stretch[]): HTMLElement | false {
  const keys = stretches.flatMap((stretch) => stretch.slice(0, 1));
  const allOpen = keys.every((key) => context.preferences.unfolded.includes(key));
  return (
    keys.length > 0 &&
    button(
      { id: 'unfold-all', class: 'link' },
      () => context.setPreferences({ unfolded: allOpen ? [] : keys }),
      allOpen ? 'Fold unchanged fields' : 'Show all fields',
    )
  );
}

function expandAll(context: Context): HTMLElement | false {
  const keys = expandableKeys(fieldTree(context.view.current.fields, () => true));
  const expanded = new Set(context.preferences.expanded);
  const allOpen = keys.every((key) => expanded.has(key));
  return (
    keys.length > 0 &&
    button(
      { id: 'expand-all', class: 'link' },
      () => context.setPreferences({ expanded: allOpen ? [] : keys }),
      allOpen ? 'Collapse all' : 'Expand all',
    )
  );
}

/** The byte maps side by side, and the same as tables. */
export function layouts(context: Context): HTMLElement[] {
  const { current, whyUnknown } = context.view;
  if (current.fields.length === 0 && whyUnknown !== undefined) return [];
  if (current.fields.length === 0) {
    return [
      section(
        'maps',
        'Byte map',
        element('p', { class: 'muted' }, 'This struct has no fields and takes no memory.'),
      ),
    ];
  }
  const { drawings, stretches } = drawingsOf(context);
  const sideBySide = (draw: (context: Context, drawing: Drawing) => HTMLElement[]): HTMLElement => {
    const columns = drawings.map((drawing) => {
      const { name, layout } = drawing;
      const size = layout.size === null ? 'size unknown' : formatCount(layout.size, 'byte');
      const heading = element('h3', {}, name, ' ', element('span', { class: 'muted' }, size));
      return element('div', { class: name.toLowerCase() }, heading, draw(context, drawing));
    });
    const grid = element('div', { class: 'columns' }, columns);
    grid.style.setProperty('--rows', String(columns[0]?.childElementCount));
    return grid;
  };
  const maps = sideBySide(byteMap);
  return [
    section(
      'maps',
      'Byte map',
      element(
        'div',
        { class: 'legend' },
        legend(context, maps),
        element('span', { class: 'switches' }, unfoldAll(context, stretches), expandAll(context)),
      ),
      maps,
    ),
    section(
      'tables',
      'Fields',
      sideBySide((_, drawing) => [fieldTable(context, drawing)]),
    ),
  ];
}
