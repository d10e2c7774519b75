import type { StructView } from '../../server/src/protocol';
import type { PanelSubject, WebviewMessage } from '../messages';

/** What the user has set in the panel. */
export interface Preferences {
  instances: number;
  /** The keys of the expanded fields. */
  expanded: string[];
}

/** What each part of the page is drawn from. */
export interface Context {
  view: StructView;
  subject: PanelSubject;
  preferences: Preferences;
  send(message: WebviewMessage): void;
  setPreferences(change: Partial<Preferences>): void;
}
