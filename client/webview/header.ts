import type { Context } from './context';
import { button, element } from './dom';

function instanceChoice(context: Context): HTMLElement[] {
  const { instances = [], instance } = context.view;
  if (instances.length === 0) return [];
  const choice = element(
    'select',
    { id: 'instance' },
    instances.map((name) => element('option', { value: name }, name)),
  );
  choice.value = instance ?? '';
  choice.addEventListener('change', () =>
    context.send({ type: 'viewInstance', instance: choice.value }, 'instance-label'),
  );
  return [
    element(
      'div',
      { class: 'buttons instances' },
      element('label', { id: 'instance-label', for: 'instance' }, 'Shown as'),
      choice,
    ),
  ];
}

export function header(context: Context): HTMLElement[] {
  const { view, subject } = context;
  const title = button(
    { id: 'source', class: 'plain', title: 'Go to the declaration' },
    () => context.send({ type: 'reveal', location: view.location }),
    view.name,
  );
  const follow = button(
    {
      id: 'follow',
      class: 'toggle',
      'aria-pressed': !subject.pinned,
      title: 'Show whichever struct the cursor is in. Turn it off to stay on this one.',
    },
    () => context.send({ type: 'togglePin' }, 'follow'),
    'Follow cursor',
  );
  const exportButton = button(
    { id: 'export', class: 'toggle' },
    () => context.send({ type: 'export' }, 'export'),
    'Export…',
  );
  return [
    element(
      'header',
      {},
      element('h1', {}, title),
      element('p', { class: 'muted' }, `${view.package} · ${view.target.os}/${view.target.arch}`),
      element('div', { class: 'buttons' }, follow, exportButton),
    ),
    ...instanceChoice(context),
    ...view.remarks.map((remark) => element('p', { class: 'muted remark' }, remark)),
  ];
}
