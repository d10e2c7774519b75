import type { HostMessage, PanelAction, PanelContent, WebviewMessage } from '../messages';
import { cacheNotes } from './cache-notes';
import type { Context } from './context';
import { element } from './dom';
import { header } from './header';
import { highlightFields } from './highlight';
import { layouts } from './layouts';
import { restored, type SavedState } from './saved-state';
import { scale } from './scale';
import { shares } from './shares';
import { steps } from './steps';
import { summary } from './summary';
import { waste } from './waste';

/** A profile asks where the bytes go. Without one, the byte map of a short struct shows that already. */
function pictures(context: Context): HTMLElement[] {
  const { heap, shares: rows } = context.view;
  const isWide = rows.some(({ kind }) => kind === 'rest');
  const parts = [waste, layouts].toSpliced(heap ? 0 : isWide ? 1 : 2, 0, shares);
  return parts.flatMap((part) => part(context));
}

const PARTS = [header, summary, steps, pictures, scale, cacheNotes];

/** A second click is ignored while one of these runs. Any other is a new choice, and must not be lost. */
const ONE_AT_A_TIME = new Set<PanelAction['type']>(['preview', 'apply', 'export', 'budget']);

const host = acquireVsCodeApi<SavedState>();
const state = restored(host.getState());
const notice = element('p', { class: 'notice', role: 'status' });
const content = element(
  'div',
  {},
  element('p', { class: 'loading', 'aria-busy': true }, 'Working out the layout…'),
);
/** By id, how many of a control's messages the host has yet to finish. */
const waiting = new Map<string, number>();
/** By id, the `details` that the user has opened or closed. */
const opened = new Map<string, boolean>();
let latest: PanelContent | undefined;

function showWaiting(count: number, id: string): void {
  document.getElementById(id)?.setAttribute('aria-busy', String(count > 0));
}

function countWaiting(id: string, change: number): void {
  const count = Math.max(0, (waiting.get(id) ?? 0) + change);
  waiting.set(id, count);
  showWaiting(count, id);
}

function draw({ subject, view, previewed, problem }: PanelContent): void {
  notice.textContent = problem ?? '';
  content.inert = problem !== undefined;
  if (!view) return content.replaceChildren();
  const context: Context = {
    view,
    subject,
    previewed,
    preferences: state.preferences,
    send(action, from) {
      if (from !== undefined) {
        if (waiting.get(from) && ONE_AT_A_TIME.has(action.type)) return;
        countWaiting(from, 1);
      }
      host.postMessage({ ...action, from } satisfies WebviewMessage);
    },
    setPreferences(change) {
      Object.assign(state.preferences, change);
      host.setState(state);
      if ((change.expanded ?? change.unfolded ?? change.detailed) && latest) draw(latest);
    },
  };
  const focusedId = document.hasFocus() ? document.activeElement?.id : undefined;
  content.replaceChildren(...PARTS.flatMap((part) => part(context)));
  for (const details of content.querySelectorAll('details')) {
    details.open = opened.get(details.id) ?? details.open;
    details.firstChild?.addEventListener('click', () => opened.set(details.id, !details.open));
  }
  waiting.forEach(showWaiting);
  window.scrollTo(0, state.scrollY);
  if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
}

window.addEventListener('message', ({ data }: MessageEvent<HostMessage>) => {
  if ('done' in data) return countWaiting(data.done, -1);
  if (JSON.stringify(data) === JSON.stringify(latest)) return;
  const { uri, id } = data.subject.struct;
  if (uri !== state.subject?.struct.uri || id !== state.subject.struct.id) {
    Object.assign(state.preferences, { expanded: [], unfolded: [], detailed: [] });
    opened.clear();
    state.scrollY = 0;
  } else if (latest?.view) {
    state.scrollY = window.scrollY;
  }
  state.subject = data.subject;
  host.setState(state);
  latest = data;
  draw(data);
});
window.addEventListener('scroll', () => {
  state.scrollY = window.scrollY;
  host.setState(state);
});

highlightFields(content);
document.body.append(element('main', {}, notice, content));
host.postMessage({ type: 'ready' });
