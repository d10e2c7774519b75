// The plain data that the engine gives out. A figure is null where it is not known.
import type { Platform } from '../packages/platforms';
import type { Range } from '../protocol';
import type { Goal } from '../reorder/proposal';
import type { Hop, Place, Verdict } from '../reorder/reason';

export type { Platform } from '../packages/platforms';
export type { Hop, Place, Progress, Reason, Task, Verdict } from '../reorder/reason';
export type { Goal } from '../reorder/proposal';
export { isHeldOnlyAsPublic, refusalIn } from '../reorder/reason';
export { verdictName } from './findings/verdict-name';
export { archFor, InputError, WORKING_PORTS } from '../packages/platforms';

export interface FieldReport {
  name: string;
  type: string;
  offset: number | null;
  size: number | null;
  align: number | null;
  paddingAfter: number | null;
  /** The padding inside it, where it is or holds a struct that has some. */
  nestedPadding?: number;
  unknown?: string;
  /** The struct that it holds by value, as `package.Name`. */
  holds?: string;
}

export interface InstanceSizes {
  name: string;
  size: number;
  proposedSize: number;
}

export interface Figures {
  size: number | null;
  align: number | null;
  padding: number | null;
  /** The padding inside its fields, where there is some. */
  nestedPadding?: number;
  pointerBytes: number | null;
  sizeClass: number | null;
  optimalSize: number | null;
  optimalPointerBytes: number | null;
  optimalSizeClass: number | null;
  /** In the order that the fix delivers, which is the order as it is where that saves nothing. */
  proposedSize: number | null;
  proposedPointerBytes: number | null;
  proposedSizeClass: number | null;
  /** For a generic struct of no size of its own, the instance that the fix saves most on. */
  instance?: InstanceSizes;
  unknown?: string;
  /** The same as a clause of a sentence. */
  whyUnknown?: string;
  fields: FieldReport[];
  cacheLine: number;
  /** Differs from the wanted one for a file which that excludes. */
  target: Platform;
  remarks: string[];
}

export interface StructReport extends Figures {
  id: string;
  name: string;
  package: string;
  packageName: string;
  scope: 'package' | 'local' | 'anonymous';
  /** The name. */
  place: Place;
  /** For `type B A`, where A is a struct: `A`. */
  definedAs?: string;
  /** With `definedAs`: the struct that spells the fields out, as `package.Name`. */
  fieldsOf?: string;
  /** For a local or anonymous struct: the declaration around it, such as `Server.Start`. */
  within?: string;
}

export interface Annotated extends StructReport {
  /** From the name to the closing brace. */
  extent: Range;
  /** The most bytes that `//gostruct:size` allows it. */
  budget?: number;
}

/** Where a field's name starts, and where its type ends. */
export type FieldExtent = Range;

export type Hovered = { range: Range } & (
  | {
      kind: 'struct';
      name: string;
      figures: Figures;
      home?: { path: string; id: string };
      isInstance: boolean;
    }
  | { kind: 'field'; fields: FieldReport[]; remarks: string[] }
);

export type FindingCode = 'padding' | 'pointer-bytes' | 'atomic-alignment' | 'size-budget';

export interface Finding {
  code: FindingCode;
  severity: 'error' | 'warning' | 'information' | 'hint';
  message: string;
  place: Place;
  /** Absent for a directive that is on none. */
  struct?: StructReport;
  verdict?: Verdict;
  related: (Hop & { path: Hop[] })[];
  /** Its verdict is not in yet. */
  isPending?: boolean;
  /** No smaller order keeps what its author arranged. */
  hasNoFix?: boolean;
  instance?: InstanceSizes;
}

/** The bytes that each kind of reorder saves, where it is on offer. */
export type Offers = Partial<Record<Goal, number>>;

export interface FileProblem {
  path: string;
  problem: string;
}

export interface Edited {
  path: string;
  before: string;
  edits: { range: Range; newText: string }[];
}

export interface FileChange extends Edited {
  /** With keys added and no field moved: a correct program whichever other files are already written. */
  keyed: string;
  after: string;
}

/** It has no files where the struct has that order already. */
export interface Reorder {
  name: string;
  verdict: Verdict;
  files: FileChange[];
}

export interface FixOutcome {
  id: string;
  name: string;
  place: Place;
  size: number;
  newSize: number;
  verdict: Verdict;
  literalsKeyed: number;
  /** What else the reorder does, or why there is none whatever the verdict. */
  note?: string;
}

export interface FixPlan {
  files: FileChange[];
  changed: FixOutcome[];
  left: FixOutcome[];
}

/** Such as `net/http.Server`. */
export function qualifiedName(struct: Pick<StructReport, 'package' | 'name'>): string {
  return `${struct.package}.${struct.name}`;
}
