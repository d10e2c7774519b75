import type { Range, VerdictKind } from '../protocol';
import type { Span } from '../syntax/scanner';
import type { Declaration, SourceFile } from '../syntax/source-file';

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

export interface Reason extends Cause {
  place: Place;
}

export interface Verdict {
  kind: VerdictKind;
  /** The gravest first. */
  reasons: Reason[];
}

/** Long work that pauses often, so that its caller can answer others or give up. It may yield its progress. */
export type Task<T> = Generator<{ done: number; total: number } | undefined, T, void>;

export const GRAVITY: Readonly<Record<VerdictKind, number>> = { safe: 0, visible: 1, pinned: 2 };

export function pinned(code: string, message: string): Cause {
  return { code, verdict: 'pinned', message };
}

export function visible(code: string, message: string): Cause {
  return { code, verdict: 'visible', message };
}

export function placeIn(file: SourceFile, span: Span): Place {
  return { path: file.path, range: file.rangeOf(span) };
}

export function reasonAt({ code, verdict, message }: Cause, declaration: Declaration, node: Span): Reason {
  return { code, verdict, message, place: placeIn(declaration.file, declaration.spanOf(node)) };
}

export function verdictFrom(reasons: readonly Reason[]): Verdict {
  const sorted = reasons.toSorted((a, b) => GRAVITY[b.verdict] - GRAVITY[a.verdict]);
  return { kind: sorted[0]?.verdict ?? 'safe', reasons: sorted };
}
