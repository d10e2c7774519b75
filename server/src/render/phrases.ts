// The short phrases that lenses, hints, hovers and reports share.
import { basename, isAbsolute, relative, sep } from 'node:path';
import { bytes } from '../bytes';
import type { FieldReport, Figures, Finding, Place, Verdict } from '../analysis/results';

/** `40 bytes · 17 bytes of padding · can be 24` */
export function sizeSummary(
  figures: Figures & { budget?: number },
  { showPadding = true, showAlign = false } = {},
): string {
  const { size, align, padding, proposedSize, instance, whyUnknown, budget } = figures;
  if (instance) return `${bytes(instance.size)} as ${instance.name} · can be ${instance.proposedSize}`;
  if (size === null) return `size unknown · ${whyUnknown}`;
  return [
    bytes(size),
    budget !== undefined &&
      (size > budget ? `${size - budget} over its budget of ${budget}` : `within its budget of ${budget}`),
    showAlign && `align ${align}`,
    showPadding && (showAlign || padding) && (padding ? `${bytes(padding)} of padding` : 'no padding'),
    proposedSize !== size && `can be ${proposedSize}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** `takes 48 → 24 bytes on the heap (its size class) · pointers in the first 16 → 8 bytes`, before and after the fix. */
export function heapSummary(figures: Figures): string {
  const { size, proposedSize, sizeClass, proposedSizeClass, pointerBytes } = figures;
  const change = (now: number | null, best: number | null): string =>
    best !== null && best !== now ? `${now} → ${best}` : `${now}`;
  const staysInClass = proposedSize !== size && proposedSizeClass === sizeClass;
  return [
    `takes ${change(sizeClass, proposedSizeClass)} bytes on the heap (its size class)${staysInClass ? ', reordered or not' : ''}`,
    pointerBytes === 0 && 'no pointers',
    pointerBytes && `pointers in the first ${change(pointerBytes, figures.proposedPointerBytes)} bytes`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** `70 of the 168 bytes are padding inside fields of type sql.NullInt64 and sql.NullFloat64` */
export function nestedPaddingSummary({ size, nestedPadding, fields }: Figures): string | undefined {
  const padded = fields
    .filter((field) => field.nestedPadding)
    .sort((a, b) => (b.nestedPadding ?? 0) - (a.nestedPadding ?? 0));
  const types = [...new Set(padded.map(({ type }) => shorten(type, 40)))];
  const named = types.length > 2 ? `${types.slice(0, 2).join(', ')} and others` : types.join(' and ');
  const verb = nestedPadding === 1 ? 'is' : 'are';
  return nestedPadding
    ? `${nestedPadding} of the ${size} bytes ${verb} padding inside fields of type ${named}`
    : undefined;
}

/** `1B (+3B padding) ▒▒▒`, with a block for each byte lost, since a hint cannot be given a colour. */
export function fieldSummary({ size, paddingAfter }: FieldReport, showPadding: boolean): string {
  if (size === null) return 'size unknown';
  return showPadding && paddingAfter
    ? `${size}B (+${paddingAfter}B padding) ${'▒'.repeat(paddingAfter)}`
    : `${size}B`;
}

/** What a reorder risks or changes, in a few words. */
export function gravestReasons({ kind, reasons }: Verdict): string {
  return [...new Set(reasons.filter(({ verdict }) => verdict === kind).map(({ message }) => message))]
    .slice(0, 2)
    .join('; ');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function shorten(text: string, most: number): string {
  const characters = text.length > most ? Array.from(text.slice(0, most * 2)) : [];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

/** Keeps names, tags and paths from acting on a terminal, or from starting a line of their own. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Relative to `base` where it lies below it. */
export function displayPath(path: string, base: string): string {
  if (!isAbsolute(path) || !base) return path;
  const way = relative(base, path);
  return way.startsWith(`..${sep}`) || isAbsolute(way) ? path : way;
}

/** `wire.go:12` */
export function shortPlace({ path, range }: Place): string {
  return `${basename(path)}:${range.start.line + 1}`;
}

/** `file:line` */
export function displayLine({ path, range }: Place, base: string): string {
  return `${displayPath(path, base)}:${range.start.line + 1}`;
}

/** `file:line:col` */
export function displayPlace({ path, range: { start } }: Place, base: string): string {
  return `${printable(displayPath(path, base))}:${start.line + 1}:${start.character + 1}`;
}

/** With its struct's name, for where that is not in sight. */
export function namedMessage({ struct, message }: Finding): string {
  return struct ? `${struct.name}: ${message}` : message;
}
