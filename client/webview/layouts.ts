import { byteMap, legend } from './byteMap';
import type { Drawing } from './drawing';
import type { Context } from './context';
import { button, element, section } from './dom';
import { fieldTable } from './fieldTable';
import { expandableKeys, fieldTree } from './fieldTree';
import type { FieldNode } from './fieldTree';
import { formatCount } from './format';

const COLOURS = 5;

function drawings(context: Context): Drawing[] {
  const { view, preferences } = context;
  const expanded = new Set(preferences.expanded);
  const colours = new Map<string, number>();
  const colourOf = ({ rootKey }: FieldNode): string => {
    if (!colours.has(rootKey)) colours.set(rootKey, colours.size % COLOURS);
    return `colour-${colours.get(rootKey)}`;
  };
  const named = [
    { name: 'Current', layout: view.current },
    { name: 'Proposed', layout: view.proposed },
  ];
  return named.flatMap(({ name, layout }) =>
    layout ? { name, layout, colourOf, nodes: fieldTree(layout.fields, (key) => expanded.has(key)) } : [],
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
  if (context.view.current.fields.length === 0) {
    return [
      section(
        'maps',
        'Byte map',
        element('p', { class: 'muted' }, 'This struct has no fields and takes no memory.'),
      ),
    ];
  }
  const all = drawings(context);
  const sideBySide = (draw: (context: Context, drawing: Drawing) => HTMLElement): HTMLElement => {
    const columns = all.map((drawing) => {
      const { name, layout } = drawing;
      const size = layout.size === null ? 'size unknown' : formatCount(layout.size, 'byte');
      const heading = element('h3', {}, name, ' ', element('span', { class: 'muted' }, size));
      return element('div', { class: name.toLowerCase() }, heading, draw(context, drawing));
    });
    return element('div', { class: 'columns' }, columns);
  };
  const maps = sideBySide(byteMap);
  return [
    section(
      'maps',
      'Byte map',
      element('div', { class: 'legend' }, legend(context, maps), expandAll(context)),
      maps,
    ),
    section('tables', 'Fields', sideBySide(fieldTable)),
  ];
}
