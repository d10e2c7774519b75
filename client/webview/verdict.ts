import {
  capitalized,
  type HopView,
  type ReasonView,
  type ReorderGoal,
  type VerdictKind,
  VERDICT_NAMES,
} from '../../server/src/protocol';
import type { Context } from './context';
import { button, element, folded, shortList } from './dom';
import type { Child } from './dom';

const MEANINGS: Record<VerdictKind, string> = {
  safe: 'The program keeps its meaning.',
  visible: 'The program still works after a reorder, but others can tell.',
  unsure: 'Look at these uses before you reorder.',
  pinned: 'Reordering can break the program.',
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
      `${view.whyUnknown.replace(/^(?:field|each|in) /, capitalized)}.`,
    );
  const { proposed, obstacle, sizeWithoutBlocks } = view;
  if (!proposed && !obstacle) return callout('best', 'No order of its fields is smaller.', '');
  if (!proposed) {
    const reasons = reasonList(context, view.verdict?.reasons ?? []);
    const isHeldBack = view.verdict?.kind === 'pinned';
    const title = isHeldBack
      ? `${capitalized(view.verdict?.name ?? '')}.`
      : 'Its fields are grouped on purpose.';
    return callout(
      'best',
      title,
      sizeWithoutBlocks !== undefined || isHeldBack ? '' : (obstacle ?? ''),
      ...reasons,
    );
  }
  if (!view.verdict) return callout('pending', 'Its uses are being checked…', '');

  const { kind, name, reasons, refusal } = view.verdict;
  const isRisky = kind === 'unsure' || kind === 'pinned';
  const actions = element(
    'div',
    { class: 'buttons' },
    editButton(context, 'preview', 'smallest', 'secondary', 'Preview diff'),
    editButton(
      context,
      'apply',
      'smallest',
      isRisky ? 'secondary' : 'primary',
      isRisky ? 'Reorder anyway…' : 'Apply',
    ),
  );
  return callout(
    kind,
    `${capitalized(name)}.`,
    refusal ? 'It cannot be reordered from here.' : name === VERDICT_NAMES[kind] ? MEANINGS[kind] : '',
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
      { id: 'without-blocks', 'aria-label': 'Splitting up groups' },
      element(
        'p',
        {},
        `Moving fields away from their headings and like-named neighbours would make it ${sizeWithoutBlocks} bytes, and save ${saved}${proposed ? ' more' : ''}. Their comments may then be untrue.`,
      ),
      isOffered &&
        element(
          'div',
          { class: 'buttons' },
          editButton(context, 'preview', 'tightest', 'secondary', 'Split up groups…'),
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
