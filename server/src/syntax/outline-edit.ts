// The outline after an edit. Only the declarations around the change are scanned again.
import { FULL_SCANS_AFTER_ERRORS, type Outline, outline, type OutlineEntry } from './outline';
import type { Span } from './scanner';
import { sharedEnds } from './shared-ends';

export interface Version {
  text: string;
  /** Where the declarations start. */
  from: number;
}

/** So many entries at the start and at the end have the text of the earlier ones there. */
export interface EditedOutline extends Outline {
  sameAtStart: number;
  sameAtEnd: number;
}

function isSound({ entries, strays }: Outline): boolean {
  return strays.length === 0 && entries.every(({ balanced }) => balanced);
}

export function outlineAfterEdit(earlier: Version & Outline, { text, from }: Version): EditedOutline {
  const old = earlier.text;
  const { head, tail } = sharedEnds(old, text);
  const shift = text.length - old.length;
  const { entries } = earlier;
  // Where a declaration ends depends on what follows it, and for a broken one on all that follows.
  const firstFault = Math.min(
    earlier.strays[0]?.start ?? head,
    entries.find(({ balanced }) => !balanced)?.outer.start ?? head,
    head,
  );
  const resumed =
    from === earlier.from ? entries.findLast(({ outer }) => outer.end < firstFault)?.outer : undefined;
  const before = resumed
    ? entries.slice(
        0,
        entries.findIndex(({ outer }) => outer === resumed),
      )
    : [];
  const lastFault = Math.max(
    earlier.strays.at(-1)?.end ?? 0,
    entries.findLast(({ balanced }) => !balanced)?.outer.end ?? 0,
  );
  let next = entries.findIndex(({ outer }) => outer.start >= Math.max(old.length - tail, lastFault));
  let isInStep = false;
  const middle = outline(text, resumed?.start ?? from, (offset) => {
    while (next >= 0 && (entries[next]?.outer.start ?? Infinity) + shift < offset) next++;
    return (isInStep = (entries[next]?.outer.start ?? NaN) + shift === offset);
  });
  // After many errors the scan takes short cuts, which a scan from the start would take further on too.
  if (!isSound(middle) && middle.entries.length + middle.strays.length > FULL_SCANS_AFTER_ERRORS - 1)
    return { ...outline(text, from), sameAtStart: 0, sameAtEnd: 0 };
  const after = isInStep ? shifted(entries.slice(next), shift) : [];
  return {
    entries: [...before, ...middle.entries, ...after],
    strays: middle.strays,
    sameAtStart: before.length,
    sameAtEnd: after.length,
  };
}

function shifted(entries: readonly OutlineEntry[], shift: number): OutlineEntry[] {
  let outer: Span = { start: 0, end: 0 };
  return entries.map(
    ({ keyword, names, start, end, outer: old, index, balanced, depth, bodyStart, receiver }) => {
      if (index === 0) outer = { start: old.start + shift, end: old.end + shift };
      return {
        keyword,
        names,
        start: start + shift,
        end: end + shift,
        outer,
        index,
        balanced,
        depth,
        bodyStart: bodyStart + shift,
        receiver,
      };
    },
  );
}
