// The table of before and after for two heap profiles, for `gostruct diff`.
import {
  type BytesChange,
  growthIn,
  type OwnerChange,
  type ProfileDiff,
} from '../analysis/diff/profile-diff';
import type { Platform } from '../analysis/results';
import { amount } from './heap-phrases';
import { escapeMarkdown } from './markdown';
import { printable } from './phrases';
import type { DiffFormat } from './report-diff';

const MOST_STRUCTS = 20;
/** Of the larger total. A smaller change is mostly the chance of sampling. */
const LEAST_SHARE = 0.005;
const CAVEAT = 'A profile is a sample, so a change of a few percent in a row may be chance.';
const COLUMNS = ['Before', 'After', 'Change', 'Size', 'Struct'];

export function renderProfileDiff(format: DiffFormat, diff: ProfileDiff, { os, arch }: Platform): string {
  if (format === 'json') return `${JSON.stringify({ version: 1, target: { os, arch }, ...diff }, null, 2)}\n`;
  const rows = rowsOf(diff);
  if (format === 'markdown') {
    const line = (cells: readonly string[]): string =>
      `| ${cells.map((cell) => escapeMarkdown(cell.trim())).join(' | ')} |`;
    const table = [line(COLUMNS), '| ---: | ---: | ---: | ---: | --- |', ...rows.map(line)].join('\n');
    return `${['### Heap', ...[conclusion(diff), ...diff.remarks].map(escapeMarkdown), table, CAVEAT].join('\n\n')}\n`;
  }
  const all = [COLUMNS, ...rows];
  const widths = COLUMNS.slice(0, -1).map((_, index) =>
    Math.max(...all.map((row) => row[index]?.length ?? 0)),
  );
  const lines = all.map((row) =>
    row.map((cell, index) => printable(cell).padStart(widths[index] ?? 0)).join('  '),
  );
  return `${[conclusion(diff), ...diff.remarks, '', ...lines, '', CAVEAT].join('\n')}\n`;
}

function conclusion(diff: ProfileDiff): string {
  const { oldBytes, newBytes, sample } = diff;
  const growth = growthIn(diff);
  const share = oldBytes > 0 ? ` (${((100 * Math.abs(growth)) / oldBytes).toFixed(1)}%)` : '';
  const change =
    growth === 0 ? 'no change' : `${amount(Math.abs(growth))} ${growth < 0 ? 'less' : 'more'}${share}`;
  return `${amount(oldBytes)} → ${amount(newBytes)} ${sample === 'inuse' ? 'live' : 'allocated'}: ${change}.`;
}

function rowsOf(diff: ProfileDiff): string[][] {
  const isLarge = (change: BytesChange): boolean =>
    Math.abs(growthIn(change)) >= Math.max(diff.oldBytes, diff.newBytes) * LEAST_SHARE;
  const shown = diff.changes.filter((each) => [each, ...each.fields].some(isLarge)).slice(0, MOST_STRUCTS);
  const restOf = (side: keyof BytesChange): number =>
    shown.reduce((rest, each) => rest - each[side], diff[side]);
  const rest = { oldBytes: restOf('oldBytes'), newBytes: restOf('newBytes') };
  return [
    ...shown.flatMap((each) => [
      [...figures(each), sizes(each), `${each.name} (${each.file}:${each.line})`],
      ...each.fields
        .filter(isLarge)
        .map((field) => [...figures(field), '', `  of which ${each.name}.${field.name}`]),
    ]),
    // The rows of an earlier release overlap.
    ...(rest.oldBytes >= 0 && rest.newBytes >= 0 ? [[...figures(rest), '', 'all else']] : []),
    [...figures(diff), '', 'total'],
  ];
}

function figures(change: BytesChange): string[] {
  const growth = growthIn(change);
  const signed = growth === 0 ? '0' : `${growth > 0 ? '+' : '−'}${amount(Math.abs(growth))}`;
  return [amount(change.oldBytes), amount(change.newBytes), signed];
}

function sizes({ oldSize, newSize }: OwnerChange): string {
  return [...new Set([oldSize, newSize])].filter((size) => size !== null).join(' → ');
}
