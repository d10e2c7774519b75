// The panel's main answer: the ways to shrink the struct, by what they free.
import type { LayoutView, StepView } from '../../server/src/protocol';
import { byteMap } from './byte-map';
import type { Context } from './context';
import { button, type Child, element, section } from './dom';
import { drawingsOf } from './drawing';
import { breakingBlocks, link, verdict } from './verdict';

const MOST_LINKS = 6;

function tick(context: Context, { id, title, summary }: StepView): HTMLElement {
  const { ticked = [] } = context.subject;
  const box = element('input', { id: `tick-${id}`, type: 'checkbox' });
  box.checked = ticked.includes(id);
  box.addEventListener('change', () => {
    const all = [...document.querySelectorAll<HTMLInputElement>('.steps input:checked')];
    context.send({ type: 'tick', ticked: all.map((each) => each.id.slice('tick-'.length)) });
  });
  const words = element(
    'span',
    {},
    element('strong', {}, title),
    ' ',
    element('span', { class: 'gain' }, summary),
  );
  return element('label', { title: 'Tick several steps to see what they give together' }, box, words);
}

function details(context: Context, step: StepView): Child[] {
  const { id, kind, message, check, evidence, hasEdit, obstacle } = step;
  const places = [...new Map(evidence.map((hop) => [hop.label, hop])).values()];
  const links = places.slice(0, MOST_LINKS).flatMap((hop, index) => {
    const place = link(context, `evidence-${index}-${id}`, hop);
    place.title = hop.message;
    return [' ', place];
  });
  const edit = (type: 'preview' | 'apply', look: string, label: string): HTMLElement =>
    button(
      { id: `${type}-${id}`, class: look },
      () => context.send({ type, step: { kind, id } }, `${type}-${id}`),
      label,
    );
  return [
    element('p', {}, message, links, places.length > MOST_LINKS && ` and ${places.length - MOST_LINKS} more`),
    check && element('p', { class: 'muted' }, `Check: ${check}`),
    obstacle &&
      element(
        'p',
        { class: 'muted' },
        `No automatic edit, since ${obstacle.message}: `,
        link(context, `obstacle-${id}`, obstacle),
      ),
    hasEdit &&
      element(
        'div',
        { class: 'buttons' },
        edit('preview', 'secondary', 'Preview diff'),
        edit('apply', 'primary', 'Apply'),
      ),
  ];
}

function together(context: Context, summary: string, layout: LayoutView | undefined): HTMLElement {
  const { drawings } = drawingsOf(context, [{ name: 'Together', layout }]);
  return element(
    'div',
    { id: 'together', role: 'status' },
    element('p', {}, element('strong', {}, 'Together, in the tightest order:'), ' ', summary),
    drawings.flatMap((drawing) => byteMap(context, drawing)),
  );
}

function budget(context: Context): Child {
  const { current, takesBudget, proposed } = context.view;
  if (!takesBudget || proposed) return undefined;
  const title = 'Writes //gostruct:size above the struct. It then gets an error if it grows.';
  const label = `set a size budget of ${current.size} bytes`;
  return element(
    'p',
    { class: 'muted' },
    'To keep it from growing, ',
    button({ id: 'budget', class: 'link', title }, () => context.send({ type: 'budget' }, 'budget'), label),
    '.',
  );
}

export function steps(context: Context): HTMLElement[] {
  const { view } = context;
  const reorder = [...verdict(context), ...breakingBlocks(context)];
  if (view.whyUnknown !== undefined) return reorder;
  const items = view.steps.map((step) =>
    element(
      'li',
      { class: `step ${step.kind}` },
      tick(context, step),
      step.kind === 'reorder' ? reorder : details(context, step),
    ),
  );
  return [
    section(
      'steps',
      'Ways to shrink it',
      items.length > 0 && element('ul', {}, items),
      view.together && together(context, view.together.summary, view.together.layout),
      view.steps.some(({ kind }) => kind === 'reorder') ? [] : reorder,
      view.isSearching
        ? element(
            'p',
            { id: 'searching', class: 'muted', 'aria-busy': true },
            'Looking for more in the uses of its fields',
          )
        : budget(context),
    ),
  ];
}
