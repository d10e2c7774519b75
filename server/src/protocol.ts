// What the server, the client and the webview say to each other. Every offset and size is in bytes,
// and null where it is not known.

export interface Position {
  line: number;
  /** UTF-16 code units, as in LSP. */
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

export type VerdictKind = 'safe' | 'visible' | 'unsure' | 'pinned';
/** The one name of each verdict on screen. */
export const VERDICT_NAMES: Readonly<Record<VerdictKind, string>> = {
  safe: 'safe to reorder',
  visible: 'order shows in output or API',
  unsure: 'order may matter',
  pinned: 'order must stay',
};

/** `9 safe to reorder`, or `2 whose order may matter` */
export function countWithVerdict(count: number, kind: VerdictKind): string {
  return `${count} ${kind === 'safe' ? '' : 'whose '}${VERDICT_NAMES[kind]}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Each message once, with all of its places. */
export function placesByMessage<Reason extends { message: string }>(
  reasons: readonly Reason[],
): [string, Reason[]][] {
  const grouped = new Map<string, Reason[]>();
  for (const reason of reasons) grouped.set(reason.message, [...(grouped.get(reason.message) ?? []), reason]);
  return [...grouped];
}

/** What a reorder aims at: the usual fix, one that splits up groups, pointers first, or aligned atomic operands. */
export type ReorderGoal = 'smallest' | 'tightest' | 'sorted' | 'aligned';
/** The bytes that were live when a profile was taken, or all that had been allocated by then. */
export type SampleKind = 'inuse' | 'alloc';
export const STEP_KINDS = [
  'reorder',
  'narrow-type',
  'lazy-map',
  'unread-field',
  'cold-fields',
  'inline-pointer',
  'bool-flags',
  'time-as-integer',
  'parallel-slices',
] as const;
export type StepKind = (typeof STEP_KINDS)[number];
/** Besides the reorder. */
export const STEPS_WITH_EDITS: readonly StepKind[] = ['narrow-type', 'lazy-map'];
export type ExportFormat = 'markdown' | 'json' | 'csv';

export interface FieldView {
  name: string;
  type: string;
  tag?: string;
  /** From the start of the outermost struct, in children too. */
  offset: number | null;
  size: number | null;
  align: number | null;
  paddingAfter: number | null;
  /** The padding inside it, where it is or holds a struct that has some. */
  nestedPadding?: number;
  /** Whether the field's words hold pointers. Where it is `some`, the children, if any, say which. */
  pointers: 'none' | 'some' | 'all';
  /** Set in both layouts on a field that the proposed order moves. */
  moved?: boolean;
  /** Why this field's size is not known. */
  unknown?: string;
  location?: Location;
  /** A nested struct's fields, or the words of a string, slice or interface. */
  children?: FieldView[];
  /** To show with the children, such as that what a slice points to is not counted. */
  note?: string;
}

export interface LayoutView {
  size: number | null;
  align: number | null;
  padding: number | null;
  /** The padding inside its fields, where there is some. */
  nestedPadding?: number;
  pointerBytes: number | null;
  sizeClass: number | null;
  /** What one of many separate heap objects takes. Below `sizeClass` where the tiny allocator packs them. */
  heapBytes: number | null;
  fields: FieldView[];
}

export interface HopView {
  message: string;
  /** Such as `wire.go:12`. */
  label: string;
  location: Location;
}

export interface ReasonView extends HopView {
  verdict: VerdictKind;
  /** The struct, each place that it passes, and the use. */
  path: HopView[];
}

export interface VerdictView {
  kind: VerdictKind;
  /** That of its kind, unless it is ignored or cannot be edited. */
  name: string;
  /** Why it cannot be reordered even on request. */
  refusal?: string;
  reasons: ReasonView[];
}

/** One way to shrink a struct. */
export interface StepView {
  /** Unique among those of its struct. */
  id: string;
  kind: StepKind;
  title: string;
  /** Such as `frees 4.8 MB · 184 → 176 bytes`. */
  summary: string;
  message: string;
  /** What the user has to make sure of, or nothing. */
  check: string;
  evidence: HopView[];
  hasEdit: boolean;
  /** The use that rules an edit out. */
  obstacle?: HopView;
}

export interface StepsView {
  /** What frees most comes first. */
  steps: StepView[];
  /** Those that need the uses of its fields are missing or may be out of date; see `goStructAnalyzer/steps`. */
  isSearching: boolean;
  /** The ticked steps together. There is no layout where the fields are split into slices. */
  together?: { summary: string; layout?: LayoutView };
}

export interface CacheNote {
  fields: string[];
  text: string;
}

/** A struct's part in the heap profile that is loaded. */
export interface HeapView {
  /** Such as `1,000,000 objects, 48 MB · reordering frees 24 MB`. */
  summary: string;
  sample: SampleKind;
  /** No more exact than the sampling. */
  objects: number;
  /** Each message is the bytes allocated there. */
  sites: HopView[];
}

/** A row in the picture of where a struct's bytes go. */
export interface ShareView {
  /** `rest` stands for the smaller fields, which are its children. */
  kind: 'field' | 'rest' | 'padding';
  /** Stays the same while other fields are edited. */
  key: string;
  name: string;
  type?: string;
  location?: Location;
  size: number;
  /** With a heap profile: what it takes in all objects, and what is made for it, such as `46 MB`. */
  takes?: string;
  owns?: string;
  /** The same two, or the size alone, as parts of the longest bar. */
  bar: { inside: number; owned: number };
  children?: ShareView[];
}

export interface StructView extends StepsView {
  /** The struct's name in its file. */
  location: Location;
  /** Names the struct within its file, and stays the same while its fields are edited. */
  id: string;
  name: string;
  package: string;
  /** The version of the open document that this was computed from. */
  version: number | null;
  target: { os: string; arch: string };
  wordSize: number;
  cacheLine: number;
  /** How the figures were reached, where that is unusual: another target, the bundled table. */
  remarks: string[];
  unknown?: string;
  /** The same as a clause of a sentence. */
  whyUnknown?: string;
  /** For a generic struct of no size of its own: its instances in the workspace, and the one on show. */
  instances?: string[];
  instance?: string;
  current: LayoutView;
  /** What the fix delivers. Absent where that saves nothing; `obstacle` then tells why, if some order would. */
  proposed?: LayoutView;
  obstacle?: string;
  /** Set where splitting up groups saves more. */
  sizeWithoutBlocks?: number;
  architectures: {
    arch: string;
    size: number | null;
    optimalSize: number | null;
    proposedSize: number | null;
  }[];
  /** It has no budget at its present size, and its file may be edited. */
  takesBudget: boolean;
  cacheNotes: CacheNote[];
  /** Absent where no order is smaller, and while its uses are being checked; `Notifications.didUpdate` follows. */
  verdict?: VerdictView;
  /** Largest first. */
  shares: ShareView[];
  /** How many bytes must go to reach the next size class, and what that frees, as a sentence. */
  nextClass?: string;
  heap?: HeapView;
}

export interface StructEntry {
  id: string;
  name: string;
  /** Such as `40 bytes · 17 bytes of padding · can be 24`. */
  summary: string;
  location: Location;
}

export interface WorkspaceEntry extends Omit<StructEntry, 'summary'> {
  package: string;
  size: number;
  optimalSize: number;
  proposedSize: number;
  verdict: VerdictView;
  /** A directive says to leave it alone. */
  ignored?: boolean;
}

/** A row in the tree of who owns a heap profile's memory. */
export interface OwnerRow {
  /** Under a `struct` are its `objects`, each `field` that owns memory, its `edit`, each `saving` and each `step`. `others` has what no struct owns. */
  kind: 'struct' | 'objects' | 'field' | 'edit' | 'saving' | 'step' | 'others' | 'type' | 'site';
  /** Unique in the tree, and the same after an edit. */
  key: string;
  label: string;
  /** Starts with its bytes, such as `46 MB`. */
  description?: string;
  package?: string;
  location?: Location;
  /** The id of the struct at `location` that the row is about. */
  id?: string;
  /** Set where the row offers a reorder. */
  verdict?: Pick<VerdictView, 'kind'>;
  children?: OwnerRow[];
  /** Its children show from the start. */
  isOpen?: boolean;
}

/** One of the reorders of a bulk fix. */
export interface ChangeView extends Omit<StructEntry, 'summary'> {
  size: number;
  newSize: number;
  literalsKeyed: number;
}

/** Has the shape of an LSP WorkspaceEdit. A version is null for a file that is not open. */
export interface VersionedEdit {
  documentChanges: {
    textDocument: { uri: string; version: number | null };
    edits: { range: Range; newText: string }[];
  }[];
}

export interface StructParams {
  uri: string;
  id: string;
  /** Instead of the configured architecture. */
  arch?: string;
  /** One of `StructView.instances`. */
  instance?: string;
}

/** An edit to work out, from the files as they then are. */
export type EditRequest =
  | {
      kind: 'reorder';
      struct: StructParams;
      goal: ReorderGoal;
      /** The verdict that the user was shown. The request fails if it is now worse. */
      verdict: VerdictKind;
      /** The control that was used does not say what a visible reorder changes. */
      asksIfVisible?: boolean;
      /** The user has seen its diff. Splitting up groups asks first unless so. */
      isPreviewed?: boolean;
      /** The version of the document that it was offered for. The request fails if that has changed. */
      version: number | null;
    }
  | { kind: 'ignore' | 'budget'; struct: StructParams }
  | { kind: 'step'; struct: StructParams; step: Pick<StepView, 'kind' | 'id'> }
  | { kind: 'fixFile'; uri: string }
  /** Every safe reorder in the workspace, or those of `structs` alone. */
  | { kind: 'fixWorkspace'; structs?: StructParams[] };

/** It has no changes where there is nothing left to do. */
export interface PlannedEdit extends VersionedEdit {
  /** By URI, the SHA-256 of each file's text before the edit. */
  digests: Record<string, string>;
  /** The URIs of the files in which fields move. */
  reordered: string[];
  /** What a bulk fix reorders. */
  reorders: ChangeView[];
  /** Once a step is made, a budget can keep the struct at this size. */
  shrunk?: { name: string; size: number };
  /** The user must agree to this first. */
  question?: { message: string; detail: string };
}

export interface TargetView {
  os: string;
  arch: string;
  /** Such as `.gostruct.json`. */
  source: string;
  /** What it is without the user's own `architecture` and `os`. */
  project: { os: string; arch: string; source: string };
  /** The pairs that Go has. */
  ports: readonly { os: string; arch: string }[];
}

/** Custom requests. One that cannot be done fails with a message for the user. */
export interface Requests {
  'goStructAnalyzer/structs': { params: { uri: string }; result: StructEntry[] };
  /** By id, or the innermost struct declared at a position. */
  'goStructAnalyzer/layout': {
    params: (StructParams & { ticked?: string[] }) | { uri: string; position: Position; arch?: string };
    result: StructView | null;
  };
  /** Answers once all steps of the struct are found, which its layout then has. Can be cancelled. */
  'goStructAnalyzer/steps': { params: StructParams; result: null };
  /** Changes nothing itself. Can be cancelled. */
  'goStructAnalyzer/edit': { params: EditRequest; result: PlannedEdit };
  /** The structs that could shrink, most bytes saved first. Reports progress and can be cancelled. */
  'goStructAnalyzer/workspace': { params: { workDoneToken?: string }; result: WorkspaceEntry[] };
  /** One struct, or without `struct` every struct of the workspace. */
  'goStructAnalyzer/export': { params: { format: ExportFormat; struct?: StructParams }; result: string };
  /** Loads a profile in place of the setting's, or with `null` clears it. A choice that `isRestored` is answered at once, and fails with a warning. */
  'goStructAnalyzer/heapProfile': { params: { uri: string | null; isRestored?: boolean }; result: null };
  /** Most bytes first, as the code now is. Empty without a profile. It has the steps found so far, unless it `findsSteps` first. */
  'goStructAnalyzer/heapOwners': { params: { findsSteps?: boolean }; result: OwnerRow[] };
  /** The configured target for a file, after aliases and defaults. */
  'goStructAnalyzer/target': { params: { uri: string }; result: TargetView };
}

export interface Notifications {
  /** From the server: the layouts or verdicts of an open file, or of any, may have changed. */
  'goStructAnalyzer/didUpdate': { uri?: string };
  /** From the server: a heap profile has been loaded, or cleared. `isGone` ends the user's choice of one. */
  'goStructAnalyzer/didChangeHeapProfile': { profile?: { name: string; summary: string }; isGone?: boolean };
}

/** `initializationOptions`. Settings may stand beside these keys, or under `goStructAnalyzer`. */
export interface InitializationOptions {
  /** The client has the panel: lenses run `ANALYZE_STRUCT_COMMAND`, and `Notifications` are sent. */
  panel?: boolean;
}

/** Takes a document URI as a string. */
export const SELF_CONTAINED_COMMAND = 'goStructAnalyzer.markSelfContained';

/** Takes a document URI as a string and a struct's id. */
export const ANALYZE_STRUCT_COMMAND = 'goStructAnalyzer.analyzeStruct';

/** The language of the fenced offset table in hovers, and of saved text reports. */
export const LAYOUT_LANGUAGE = 'gostruct-layout';

/** What is hashed for `PlannedEdit.digests`: an editor drops a byte order mark, and makes line endings alike. */
export function asInEditor(text: string): string {
  return text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
}
