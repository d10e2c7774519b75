// Where the struct's bytes go: a bar for each of its largest fields.
import type { ShareView } from '../../server/src/protocol';
import type { Context } from './context';
import { button, type Child, element, headerRow, section } from './dom';
import { formatNumber } from './format';

function bar({ kind, bar: lengths }: ShareView): HTMLElement {
  const parts = (['inside', 'owned'] as const)
    .filter((name) => lengths[name] > 0)
    .map((name) => {
      const part = element('span', { class: kind === 'padding' ? 'padding' : name });
      part.style.width = `${100 * lengths[name]}%`;
      return part;
    });
  return element('div', { class: 'bar' }, parts);
}

function label(context: Context, { key, name, type, location, children }: ShareView): Child[] {
  const { detailed } = context.preferences;
  const isOpen = detailed.includes(key);
  return [
    children &&
      button(
        {
          id: `share-expand-${key}`,
          class: 'twisty',
          'aria-expanded': isOpen,
          'aria-label': `Bytes of ${name}`,
        },
        () =>
          context.setPreferences({
            detailed: isOpen ? detailed.filter((each) => each !== key) : [...detailed, key],
          }),
      ),
    location
      ? button(
          { id: `share-${key}`, class: 'plain name', title: name },
          () => context.send({ type: 'reveal', location }),
          name,
        )
      : element('span', { class: type ? 'name' : 'name muted' }, name),
    type && element('span', { class: 'type muted', title: type }, type),
  ];
}

function rowsOf(context: Context, share: ShareView, depth: number, columns: number): HTMLElement[] {
  const { kind, key, size, takes, owns, children = [] } = share;
  const heading = element('th', { scope: 'row' }, element('div', { class: 'label' }, label(context, share)));
  heading.style.setProperty('--depth', String(depth));
  const row = element(
    'tr',
    { class: `share-of-${kind}` },
    heading,
    element('td', {}, bar(share)),
    [formatNumber(size), takes, owns].slice(0, columns).map((text) => element('td', {}, text)),
  );
  const inner = context.preferences.detailed.includes(key) ? children : [];
  return [row, ...inner.flatMap((child) => rowsOf(context, child, depth + 1, columns))];
}

export function shares(context: Context): HTMLElement[] {
  const { shares: rows, heap, nextClass } = context.view;
  if (rows.length === 0) return [];
  const columns = [
    'Size',
    ...(heap ? ['In profile'] : []),
    ...(rows.some((row) => row.owns) ? ['Owns'] : []),
  ];
  const head = headerRow('Field', 'Share', ...columns);
  const [, , , takes, owns] = head.querySelectorAll('th');
  takes?.prepend(element('span', { class: 'key inside' }));
  takes?.setAttribute('title', "The field's own bytes, in all objects of the profile");
  owns?.prepend(element('span', { class: 'key owned' }));
  owns?.setAttribute('title', 'The maps, slices, strings and channels that are made for the field');
  const body = element(
    'tbody',
    {},
    rows.flatMap((share) => rowsOf(context, share, 0, columns.length)),
  );
  return [
    section(
      'shares',
      'Where the bytes go',
      element('table', { 'aria-label': 'Largest fields' }, head, body),
      nextClass && element('p', { id: 'next-class' }, nextClass),
    ),
  ];
}
