import type { PanelSubject } from '../messages';

/** What the user has set in the panel. */
export interface Preferences {
  instances: number;
  /** The keys of the expanded fields. */
  expanded: string[];
  /** The keys of the fields that start an unfolded stretch. */
  unfolded: string[];
  /** The keys of the open rows under "Where the bytes go". */
  detailed: string[];
}

/** Kept by VS Code while the panel is hidden, and across a window reload. */
export interface SavedState {
  subject?: PanelSubject;
  preferences: Preferences;
  scrollY: number;
}

/** An earlier release saved fewer preferences. */
export function restored(
  saved?: Omit<SavedState, 'preferences'> & { preferences: Partial<Preferences> },
): SavedState {
  return {
    scrollY: 0,
    ...saved,
    preferences: { instances: 1_000_000, expanded: [], unfolded: [], detailed: [], ...saved?.preferences },
  };
}
