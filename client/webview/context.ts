import type { ReorderGoal, StructView } from '../../server/src/protocol';
import type { PanelAction, PanelSubject } from '../messages';
import type { Preferences } from './saved-state';

/** What each part of the page is drawn from. */
export interface Context {
  view: StructView;
  subject: PanelSubject;
  previewed?: ReorderGoal;
  preferences: Preferences;
  /** The control with the id `from` shows that it waits, until the host is done. */
  send(action: PanelAction, from?: string): void;
  setPreferences(change: Partial<Preferences>): void;
}
