import type { HeapView, StructView } from '../../server/src/protocol';
import type { Context } from './context';
import { button, element, headerRow, section } from './dom';
import { formatCount, formatMemory, formatNumber, parseCount } from './format';

const STORAGE = [
  { key: 'size', label: 'In one slice' },
  { key: 'heapBytes', label: 'As separate heap objects' },
] as const;

function memoryTable({ current, proposed }: StructView, instances: number): HTMLElement {
  const rows = STORAGE.map(({ key, label }) => {
    const before = current[key];
    const after = proposed?.[key] ?? null;
    const each = proposed
      ? [before, after, before === null || after === null ? null : before - after]
      : [before];
    const totals = each.map((bytes) => (bytes === null ? null : bytes * instances));
    const cells = totals.map((bytes) => element('td', {}, formatMemory(bytes, totals.at(-1))));
    return element('tr', {}, element('th', { scope: 'row' }, label), cells);
  });
  const columns = proposed ? ['Current', 'Proposed', 'Saved'] : ['Memory'];
  return element('table', {}, headerRow('Stored', ...columns), element('tbody', {}, rows));
}

function sites(context: Context, { objects, sample, sites: all }: HeapView): HTMLElement {
  const items = all.map(({ message, label, location }, index) =>
    element(
      'li',
      {},
      `${message} at `,
      button({ id: `site-${index}`, class: 'link' }, () => context.send({ type: 'reveal', location }), label),
    ),
  );
  const count = `The heap profile has ${formatCount(objects, 'object')} ${sample === 'inuse' ? 'live' : 'allocated'}, from:`;
  return element('div', { class: 'sites' }, element('p', {}, count), element('ul', {}, items));
}

/** What many instances take. With a heap profile, their number starts as the real one. */
export function scale(context: Context): HTMLElement[] {
  const { view, preferences } = context;
  if (!view.current.size) return [];
  const count = view.heap?.objects || preferences.instances;
  const input = element('input', {
    id: 'instances',
    value: formatNumber(count),
    'aria-describedby': 'instances-help',
  });
  const help = element('span', { id: 'instances-help', class: 'muted', role: 'status' });
  const result = element('div', {}, memoryTable(view, count));
  input.addEventListener('input', () => {
    const instances = parseCount(input.value);
    input.ariaInvalid = String(instances === undefined);
    help.textContent = instances === undefined ? 'Enter a whole number, such as 5000 or 2M.' : '';
    if (instances === undefined) return;
    context.setPreferences({ instances });
    result.replaceChildren(memoryTable(view, instances));
  });
  const control = element(
    'div',
    { class: 'buttons' },
    element('label', { for: 'instances' }, 'Number of values'),
    input,
    help,
  );
  return [section('scale', 'At scale', view.heap?.sites[0] && sites(context, view.heap), control, result)];
}
