const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];
const exact = new Intl.NumberFormat('en-US');
const rounded = new Intl.NumberFormat('en-US', { maximumFractionDigits: 1 });

export function formatNumber(value: number | null): string {
  return value === null ? '?' : exact.format(value);
}

export function formatCount(count: number | null, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** In the unit that suits `smallest`, so that the figures of a row can be compared. */
export function formatMemory(bytes: number | null, smallest = bytes): string {
  if (bytes === null) return '?';
  const power = Math.min(Math.floor(Math.log10(smallest || bytes || 1) / 3), UNITS.length - 1);
  return `${rounded.format(bytes / 1000 ** power)} ${UNITS[power]}`;
}

/** Reads a count as people type it: `250000`, `250,000`, `250_000`, `250k`, `1.5M` or `1e6`. */
export function parseCount(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)(?:e(\d+)|([kmb]))?$/i.exec(text.replace(/[\s_]|,(?=\d{3})/g, ''));
  if (!match) return undefined;
  const [, digits, exponent = 0, suffix] = match;
  const power = suffix ? 3 * ('kmb'.indexOf(suffix.toLowerCase()) + 1) : exponent;
  const count = Number(`${digits}e${power}`);
  return Number.isSafeInteger(count) && count > 0 ? count : undefined;
}
