import type { Context } from './context';
import { button, element } from './dom';

export function header(context: Context): HTMLElement[] {
  const { view, subject } = context;
  const title = button(
    { id: 'source', class: 'plain', title: 'Go to the declaration' },
    () => context.send({ type: 'reveal', location: view.location }),
    view.name,
  );
  const pin = button(
    {
      id: 'pin',
      class: 'toggle',
      'aria-pressed': subject.pinned,
      title: 'Stay on this struct when the cursor moves',
    },
    () => context.send({ type: 'togglePin' }),
    'Pin',
  );
  const exportButton = button(
    { id: 'export', class: 'toggle' },
    () => context.send({ type: 'export' }),
    'Export…',
  );
  return [
    element(
      'header',
      {},
      element('h1', {}, title),
      element('p', { class: 'muted' }, `${view.package} · ${view.target.os}/${view.target.arch}`),
      element('div', { class: 'buttons' }, pin, exportButton),
    ),
    ...view.remarks.map((remark) => element('p', { class: 'muted remark' }, remark)),
  ];
}
