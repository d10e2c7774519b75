// What the extension host and the panel's webview say to each other.
import type { Location, StructParams, StructView } from '../server/src/protocol';

/** What the panel is about. The webview stores it, so that it survives a window reload. */
export interface PanelSubject {
  struct: StructParams;
  pinned: boolean;
}

export interface HostMessage {
  subject: PanelSubject;
  /** The last layout that could be had. */
  view?: StructView;
  /** Why `view` is missing or out of date. */
  problem?: string;
}

export type WebviewMessage =
  | { type: 'ready' | 'togglePin' | 'preview' | 'apply' | 'breakBlocks' | 'export' }
  | { type: 'reveal'; location: Location }
  /** Without `arch`, back to the configured architecture. */
  | { type: 'viewArchitecture'; arch?: string };
