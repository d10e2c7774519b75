import type { HopView, ReasonView, VerdictKind } from '../../server/src/protocol';
import type { Context } from './context';
import { button, element, folded, shortList } from './dom';
import type { Child } from './dom';

const WORDING: Record<VerdictKind | 'unsure', { title: string; text: string; apply: string }> = {
  safe: { title: 'Safe to reorder.', text: 'The program keeps its meaning.', apply: 'Apply' },
  visible: {
    title: 'Reordering is visible.',
    text: 'The program works, but its output changes order.',
    apply: 'Apply',
  },
  unsure: {
    title: 'The order may matter.',
    text: 'Look at these uses before you reorder.',
    apply: 'Reorder anyway…',
  },
  pinned: {
    title: 'The order is pinned.',
    text: 'Reordering can break the program.',
    apply: 'Reorder anyway…',
  },
};

/** The verdict shares the first screen with the waste and the moves. */
const MOST_REASONS_UNFOLDED = 2;
const MOST_HOPS_UNFOLDED = 5;

function callout(kind: string, title: string, text: string, ...rest: Child[]): HTMLElement[] {
  const statement = element('p', {}, element('strong', {}, title), ' ', text);
  return [
    element(
      'section',
      { class: `verdict ${kind}`, 'aria-label': 'Verdict', 'aria-busy': kind === 'pending' },
      statement,
      rest,
    ),
  ];
}

function link(context: Context, id: string, { label, location }: HopView): HTMLElement {
  return button({ id, class: 'link' }, () => context.send({ type: 'reveal', location }), label);
}

/** One item for each message, with a link to every place that it is about, and the path to each that is indirect. */
function reasonList(context: Context, reasons: ReasonView[]): HTMLElement[] {
  const items = new Map<string, { item: HTMLElement; statement: HTMLElement }>();
  for (const [index, reason] of reasons.entries()) {
    const { message, label, path } = reason;
    const statement = items.get(message)?.statement ?? element('span', {}, message);
    const item = items.get(message)?.item ?? element('li', {}, statement);
    statement.append(' ', link(context, `reason-${index}`, reason));
    items.set(message, { item, statement });
    if (path.length <= 2) continue;
    const hops = path.map((hop, step) =>
      element('li', {}, hop.message, ' ', link(context, `hop-${index}-${step}`, hop)),
    );
    const way = folded(`path-${index}`, `How it gets to ${label}`, element('ol', {}, hops));
    way.className = 'path';
    way.open = reasons.length === 1 && path.length <= MOST_HOPS_UNFOLDED;
    item.append(way);
  }
  return shortList(
    'more-reasons',
    Array.from(items.values(), ({ item }) => item),
    MOST_REASONS_UNFOLDED,
  );
}

export function verdict(context: Context): HTMLElement[] {
  const { view } = context;
  if (view.whyUnknown !== undefined)
    return callout(
      'unknown',
      'The size is not known.',
      `${view.whyUnknown.replace(/^(?:field|each|in) /, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`,
    );
  const { proposed, obstacle, sizeWithoutBlocks, current } = view;
  const tighter =
    sizeWithoutBlocks !== undefined &&
    element(
      'p',
      { id: 'without-blocks' },
      `Taking fields out from under their headings and locks would make it ${sizeWithoutBlocks} bytes, and save ${((proposed ?? current).size ?? 0) - sizeWithoutBlocks}${proposed ? ' more' : ''}. `,
      view.verdict?.kind !== 'pinned' &&
        view.verdict !== undefined &&
        button(
          { id: 'break-blocks', class: 'secondary', title: 'Reorder it that way now' },
          () => context.send({ type: 'breakBlocks' }, 'break-blocks'),
          'Break up blocks',
        ),
    );
  if (!proposed && !obstacle) return callout('best', 'No order is smaller.', '');
  if (!proposed) {
    const reasons = reasonList(context, view.verdict?.reasons ?? []);
    const text = tighter || view.verdict?.kind === 'pinned' ? '' : (obstacle ?? '');
    return callout(
      'best',
      'It could be smaller only by parting what its author arranged.',
      text,
      ...reasons,
      tighter,
    );
  }
  if (!view.verdict) return callout('pending', 'Its uses are being checked…', '');

  const { reasons, unsure } = view.verdict;
  const kind = unsure ? 'unsure' : view.verdict.kind;
  const { title, text, apply } = WORDING[kind];
  const actions = element(
    'div',
    { class: 'buttons' },
    button(
      { id: 'preview', class: 'secondary' },
      () => context.send({ type: 'preview' }, 'preview'),
      'Preview diff',
    ),
    button(
      { id: 'apply', class: view.verdict.kind === 'pinned' ? 'secondary' : 'primary' },
      () => context.send({ type: 'apply' }, 'apply'),
      apply,
    ),
  );
  return callout(kind, title, text, ...reasonList(context, reasons), actions, tighter);
}
