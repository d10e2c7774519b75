// What the extension host and the panel's webview say to each other.
import type { Location, ReorderGoal, StepView, StructParams, StructView } from '../server/src/protocol';

/** What the panel is about. The webview stores it, so that it survives a window reload. */
export interface PanelSubject {
  struct: StructParams;
  /** It does not follow the cursor. */
  pinned: boolean;
  /** The ids of the steps that are priced together. */
  ticked?: string[];
}

export interface PanelContent {
  subject: PanelSubject;
  /** The last layout that could be had. */
  view?: StructView;
  /** The reorder whose diff is open. */
  previewed?: ReorderGoal;
  /** Why `view` is missing or out of date. */
  problem?: string;
}

/** `done` names the control whose message has been dealt with. */
export type HostMessage = PanelContent | { done: string };

export type PanelAction =
  | { type: 'ready' | 'togglePin' | 'export' | 'budget' }
  | { type: 'tick'; ticked: string[] }
  | { type: 'preview' | 'apply'; step: Pick<StepView, 'kind' | 'id'> }
  | { type: 'preview' | 'apply'; goal: ReorderGoal }
  | { type: 'reveal'; location: Location }
  /** Without `arch`, back to the configured architecture. */
  | { type: 'viewArchitecture'; arch?: string }
  | { type: 'viewInstance'; instance: string };

/** `from` is the id of a control that waits to hear that it is done. */
export type WebviewMessage = PanelAction & { from?: string };
