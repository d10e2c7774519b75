import type { HostMessage, PanelSubject } from '../messages';
import { advice } from './advice';
import type { Context, Preferences } from './context';
import { element } from './dom';
import { header } from './header';
import { highlightFields } from './highlight';
import { layouts } from './layouts';
import { scale } from './scale';
import { summary } from './summary';
import { verdict } from './verdict';

/** Kept by VS Code while the panel is hidden, and across a window reload. */
interface SavedState {
  subject?: PanelSubject;
  preferences: Preferences;
  scrollY: number;
}

/** With more fields than this, the maps and tables go last, so that they bury nothing. */
const MANY_FIELDS = 40;

const host = acquireVsCodeApi<SavedState>();
const state = host.getState() ?? { preferences: { instances: 1_000_000, expanded: [] }, scrollY: 0 };
const notice = element('p', { class: 'notice', role: 'status' });
const content = element('div');
let latest: HostMessage | undefined;

function draw({ subject, view, problem }: HostMessage): void {
  notice.textContent = problem ?? '';
  content.inert = problem !== undefined;
  if (!view) return content.replaceChildren();
  const context: Context = {
    view,
    subject,
    preferences: state.preferences,
    send: (message) => host.postMessage(message),
    setPreferences(change) {
      Object.assign(state.preferences, change);
      host.setState(state);
      if (change.expanded && latest) draw(latest);
    },
  };
  const focusedId = document.hasFocus() ? document.activeElement?.id : undefined;
  const details =
    view.current.fields.length > MANY_FIELDS ? [scale, advice, layouts] : [layouts, scale, advice];
  const parts = [header, summary, verdict, ...details].flatMap((part) => part(context));
  content.replaceChildren(...parts);
  window.scrollTo(0, state.scrollY);
  if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
}

window.addEventListener('message', ({ data }: MessageEvent<HostMessage>) => {
  if (JSON.stringify(data) === JSON.stringify(latest)) return;
  const { uri, id } = data.subject.struct;
  if (uri !== state.subject?.struct.uri || id !== state.subject.struct.id) {
    state.preferences.expanded = [];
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
