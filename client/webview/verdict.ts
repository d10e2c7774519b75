import type { ReasonView, VerdictKind } from '../../server/src/protocol';
import type { Context } from './context';
import { button, element } from './dom';
import type { Child } from './dom';

const WORDING: Record<VerdictKind, { title: string; text: string; apply: string }> = {
  safe: { title: 'Safe to reorder.', text: 'The program keeps its meaning.', apply: 'Apply' },
  visible: {
    title: 'Reordering is visible.',
    text: 'The program works, but its output changes order.',
    apply: 'Apply',
  },
  pinned: {
    title: 'The order is pinned.',
    text: 'Reordering can break the program.',
    apply: 'Reorder anyway…',
  },
};

function callout(kind: string, title: string, text: string, ...rest: Child[]): HTMLElement[] {
  const statement = element('p', {}, element('strong', {}, title), ' ', text);
  return [element('section', { class: `verdict ${kind}`, 'aria-label': 'Verdict' }, statement, rest)];
}

/** One item for each message, with a link to every place that it is about. */
function reasonItems(context: Context, reasons: ReasonView[]): HTMLElement[] {
  const items = new Map<string, HTMLElement>();
  for (const [index, { message, label, location }] of reasons.entries()) {
    const item = items.get(message) ?? element('li', {}, message);
    const reveal = (): void => context.send({ type: 'reveal', location });
    item.append(' ', button({ id: `reason-${index}`, class: 'link' }, reveal, label));
    items.set(message, item);
  }
  return [...items.values()];
}

export function verdict(context: Context): HTMLElement[] {
  const { view } = context;
  if (view.unknown !== undefined) return callout('unknown', 'The size is not known:', view.unknown);
  if (!view.proposed) return callout('best', 'No order is smaller.', '');
  if (!view.verdict) return callout('pending', 'Looking for code that depends on the order…', '');

  const { kind, reasons } = view.verdict;
  const { title, text, apply } = WORDING[kind];
  const items = reasonItems(context, reasons);
  const actions = element(
    'div',
    { class: 'buttons' },
    button({ id: 'preview', class: 'secondary' }, () => context.send({ type: 'preview' }), 'Preview diff'),
    button(
      { id: 'apply', class: kind === 'pinned' ? 'secondary' : 'primary' },
      () => context.send({ type: 'apply' }),
      apply,
    ),
  );
  return callout(kind, title, text, items.length > 0 && element('ul', {}, items), actions);
}
