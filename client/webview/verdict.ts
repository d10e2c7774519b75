import type { HopView, ReasonView, ReorderGoal, VerdictKind } from '../../server/src/protocol';
import type { Context } from './context';
import { button, element, folded, shortList } from './dom';
import type { Child } from './dom';

const WORDING: Record<VerdictKind, { title: string; text: string; apply: string }> = {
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

export function link(context: Context, id: string, { label, location }: HopView): HTMLElement {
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
  const { proposed, obstacle, sizeWithoutBlocks } = view;
  if (!proposed && !obstacle) return callout('best', 'No order is smaller.', '');
  if (!proposed) {
    const reasons = reasonList(context, view.verdict?.reasons ?? []);
    const text = sizeWithoutBlocks !== undefined || view.verdict?.kind === 'pinned' ? '' : (obstacle ?? '');
    return callout('best', 'It could be smaller only by parting what its author arranged.', text, ...reasons);
  }
  if (!view.verdict) return callout('pending', 'Its uses are being checked…', '');

  const { kind, reasons, refusal } = view.verdict;
  const { title, text, apply } = WORDING[kind];
  const isRisky = kind === 'unsure' || kind === 'pinned';
  const actions = element(
    'div',
    { class: 'buttons' },
    editButton(context, 'preview', 'smallest', 'secondary', 'Preview diff'),
    editButton(context, 'apply', 'smallest', isRisky ? 'secondary' : 'primary', apply),
  );
  return callout(
    kind,
    title,
    refusal ? 'It cannot be reordered from here.' : text,
    ...reasonList(context, reasons),
    !refusal && actions,
  );
}

/** No verdict covers what this does to the comments, so it stands apart, and is applied only after its preview. */
export function breakingBlocks(context: Context): HTMLElement[] {
  const { proposed, current, sizeWithoutBlocks, verdict } = context.view;
  if (sizeWithoutBlocks === undefined) return [];
  const saved = ((proposed ?? current).size ?? 0) - sizeWithoutBlocks;
  const isOffered = verdict?.kind === 'safe' || verdict?.kind === 'visible';
  return [
    element(
      'section',
      { id: 'without-blocks', 'aria-label': 'Breaking up blocks' },
      element(
        'p',
        {},
        `Taking fields out from under their headings and locks would make it ${sizeWithoutBlocks} bytes, and save ${saved}${proposed ? ' more' : ''}. Their comments may then be untrue.`,
      ),
      isOffered &&
        element(
          'div',
          { class: 'buttons' },
          editButton(context, 'preview', 'tightest', 'secondary', 'Break up blocks…'),
          context.previewed === 'tightest' &&
            editButton(context, 'apply', 'tightest', 'secondary', 'Apply as previewed'),
        ),
    ),
  ];
}

function editButton(
  context: Context,
  type: 'preview' | 'apply',
  goal: ReorderGoal,
  look: string,
  label: string,
): HTMLElement {
  const id = goal === 'smallest' ? type : `${type}-${goal}`;
  return button({ id, class: look }, () => context.send({ type, goal }, id), label);
}
