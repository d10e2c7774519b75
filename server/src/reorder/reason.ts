import type { Range, VerdictKind } from '../protocol';
import type { Span } from '../syntax/scanner';
import type { SourceFile } from '../syntax/source-file';
import type { StructSite } from '../syntax/struct-sites';

export interface Place {
  path: string;
  range: Range;
}

/** A kind of dependence on the order of fields. */
export interface Cause {
  code: string;
  verdict: VerdictKind;
  /** Reads on its own, and after "Reorder anyway:". */
  message: string;
}

export interface Hop {
  message: string;
  place: Place;
}

export interface Reason extends Cause {
  place: Place;
  /** The struct, each place that it passes, and the use. */
  path: Hop[];
}

export interface Verdict {
  kind: VerdictKind;
  /** The gravest first. */
  reasons: Reason[];
}

export interface Progress {
  done: number;
  total: number;
}

/**
 * Long work that pauses often, so that its caller can answer others or give up. It may yield its progress, or a
 * promise that the caller must wait for.
 */
export type Task<T> = Generator<Progress | Promise<unknown> | undefined, T, void>;

export const GRAVITY: Readonly<Record<VerdictKind, number>> = { safe: 0, visible: 1, unsure: 2, pinned: 3 };

export function pinned(code: string, message: string): Cause {
  return { code, verdict: 'pinned', message };
}

export function unsure(code: string, message: string): Cause {
  return { code, verdict: 'unsure', message };
}

export function visible(code: string, message: string): Cause {
  return { code, verdict: 'visible', message };
}

/** With one of these, no edit could both reorder the struct and keep what its literals mean. */
const REFUSING = new Set(['not-editable', 'unkeyed-literal', 'unparsable']);

/** Why a struct is not reordered even on request. */
export function refusalIn({ reasons }: Verdict): Reason | undefined {
  return reasons.find(({ code }) => REFUSING.has(code));
}

/** Rule 9 of `facts/facts.ts`. The setting `selfContained` lifts it. */
export const PUBLIC = visible('public', 'other modules can write it without keys');

export function isHeldOnlyAsPublic({ kind, reasons }: Verdict): boolean {
  return (
    kind === 'visible' && reasons.every(({ code, verdict }) => verdict === 'safe' || code === PUBLIC.code)
  );
}

export function placeIn(file: SourceFile, span: Span): Place {
  return { path: file.path, range: file.rangeOf(span) };
}

/** `hops` are the places between the struct and the use. */
export function reasonFor(
  { declaration, node, anchor }: StructSite,
  { code, verdict, message }: Cause,
  use?: Place,
  hops: readonly Hop[] = [],
): Reason {
  const start = { message: `${node.name} is declared`, place: placeIn(declaration.file, anchor) };
  const place = use ?? start.place;
  return { code, verdict, message, place, path: [start, ...hops, { message, place }] };
}

export function verdictFrom(reasons: readonly Reason[]): Verdict {
  const sorted = reasons.toSorted((a, b) => GRAVITY[b.verdict] - GRAVITY[a.verdict]);
  return { kind: sorted[0]?.verdict ?? 'safe', reasons: sorted };
}
