import type { LayoutView } from '../../server/src/protocol';
import type { Context } from './context';
import { button, element } from './dom';
import type { Child } from './dom';
import { formatCount, formatNumber } from './format';

const FIGURES = [
  { key: 'size', label: 'Size in bytes', help: 'Bytes in one value, as unsafe.Sizeof reports' },
  { key: 'padding', label: 'Padding', help: 'Bytes between and after the fields that hold nothing' },
  {
    key: 'sizeClass',
    label: 'On the heap',
    help: 'Its size class: Go rounds each separate object up to 8, 16, 24, 32, 48, 64 bytes and so on',
  },
  {
    key: 'pointerBytes',
    label: 'Up to last pointer',
    help: 'The garbage collector reads only the pointers, but counts all bytes up to here as work',
  },
] as const;

function beforeAndAfter(before: number | null, after: number | null | undefined): Child[] {
  if (before === null || after === null || after === undefined || after === before)
    return [formatNumber(before)];
  const change = element('span', { class: after < before ? 'better' : 'worse' }, `→ ${formatNumber(after)}`);
  return [`${formatNumber(before)} `, change];
}

function nestedPadding({ nestedPadding: bytes }: LayoutView): Child {
  const title = 'Padding inside the structs that it holds, which no order of its own fields removes';
  return (
    bytes !== undefined &&
    element('dd', { id: 'nested-padding', class: 'muted', title }, `+${formatNumber(bytes)} inside fields`)
  );
}

function architectures(context: Context): HTMLElement {
  const { view, subject } = context;
  const choices = view.architectures.map(({ arch, size, proposedSize }) =>
    button(
      { id: `arch-${arch}`, class: 'toggle', 'aria-pressed': arch === view.target.arch },
      () => context.send({ type: 'viewArchitecture', arch }, `arch-${arch}`),
      element('b', {}, arch),
      ': ',
      ...beforeAndAfter(size, proposedSize),
      size !== null && ' B',
    ),
  );
  const reset =
    subject.struct.arch !== undefined &&
    button(
      { id: 'arch-reset', class: 'link' },
      () => context.send({ type: 'viewArchitecture' }, 'arch-reset'),
      'Use my target',
    );
  return element(
    'div',
    { class: 'buttons', role: 'group', 'aria-label': 'Size by architecture' },
    element('span', { class: 'muted' }, 'Size on'),
    choices,
    reset,
  );
}

function heapRemark({ view: { current, proposed } }: Context): HTMLElement[] {
  if (!proposed || proposed.size === current.size || proposed.heapBytes !== current.heapBytes) return [];
  const text = `it takes ${formatCount(current.heapBytes, 'byte')} either way. The saving counts in slices, arrays and other structs.`;
  return [
    element('p', { id: 'heap-remark' }, element('strong', {}, 'A heap object would not shrink:'), ' ', text),
  ];
}

function profiled(context: Context): HTMLElement[] {
  const { summary, sites: [top] = [] } = context.view.heap ?? {};
  if (summary === undefined) return [];
  const site = top && [
    ' Most come from ',
    button(
      { id: 'top-site', class: 'link' },
      () => context.send({ type: 'reveal', location: top.location }),
      top.label,
    ),
  ];
  return [
    element('p', { id: 'profiled' }, 'In the heap profile: ', element('strong', {}, summary), '.', site),
  ];
}

export function summary(context: Context): HTMLElement[] {
  const { current, proposed } = context.view;
  const figures = FIGURES.map(({ key, label, help }) =>
    element(
      'div',
      { title: help },
      element('dt', {}, label),
      element('dd', { id: key }, beforeAndAfter(current[key], proposed?.[key])),
      key === 'padding' && nestedPadding(current),
    ),
  );
  return [
    element('dl', { class: 'figures' }, figures),
    architectures(context),
    ...heapRemark(context),
    ...profiled(context),
  ];
}
