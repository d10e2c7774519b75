// What changed between two reports, for `gostruct diff`.
import {
  changesPointerBytes,
  type FieldChange,
  growthOf,
  isForOneArchitecture,
  type ReportDiff,
  type StructChange,
} from '../analysis/diff/report-diff';
import { type Platform, qualifiedName } from '../analysis/results';
import type { SavedStruct } from '../analysis/diff/saved-report';
import { bytes } from '../bytes';
import { escapeMarkdown } from './markdown';
import { counted, printable, shorten } from './phrases';

export const DIFF_FORMATS = ['text', 'json', 'markdown'] as const;
export type DiffFormat = (typeof DIFF_FORMATS)[number];

/** A pull request comment holds 65,536 characters. */
const MOST_ROWS = 100;
const MOST_CAUSES_SHOWN = 3;
const LONGEST_TYPE = 40;

export function renderReportDiff(format: DiffFormat, diff: ReportDiff, target: Platform): string {
  return { text: asText, json: asJson, markdown: asMarkdown }[format](diff, target);
}

function totals({ changes, added, removed }: ReportDiff, { os, arch }: Platform): string {
  const count = (kind: StructChange['change']): number =>
    changes.filter(({ change }) => change === kind).length;
  const parts = [
    count('grew') > 0 ? `${counted(count('grew'), 'struct')} grew` : 'No struct grew',
    count('shrank') > 0 && `${count('shrank')} shrank`,
    count('size-class') > 0 && `${count('size-class')} changed size class`,
    count('pointer-bytes') > 0 && `${count('pointer-bytes')} changed only in pointer bytes`,
    count('unknown') > 0 && `${count('unknown')} cannot be compared`,
    added.length > 0 && `${added.length} added`,
    removed.length > 0 && `${removed.length} removed`,
  ];
  return `${parts.filter(Boolean).join(', ')} on ${os}/${arch}.`;
}

function arrow(before: number | null | undefined, after: number | null | undefined): string {
  return before === after ? `${after ?? 'unknown'}` : `${before ?? 'unknown'} → ${after ?? 'unknown'}`;
}

function describe(
  { field, struct, change, oldType = '', newType = '', oldSize, newSize }: FieldChange,
  subject: SavedStruct,
): string {
  const [old, now] = [shorten(oldType, LONGEST_TYPE), shorten(newType, LONGEST_TYPE)];
  const sized = (size: number | null | undefined): string =>
    typeof size === 'number' ? ` (${bytes(size)})` : '';
  const isOwn = !field.includes('.') && struct === qualifiedName(subject);
  const owner = isOwn ? '' : ` in ${/(?:[^/]+\/(?=v\d+\.))?[^/]*$/.exec(struct)?.[0]}`;
  return {
    added: `${field} ${now} added${owner}${sized(newSize)}`,
    removed: `${field} ${old} removed${owner}${sized(oldSize)}`,
    retyped: `${field} changed from ${old} to ${now}${owner} (${arrow(oldSize, newSize)} bytes)`,
    resized: `${field} ${now} changed size${owner} (${arrow(oldSize, newSize)} bytes)`,
    reordered: field ? `the fields of ${field} were reordered` : 'its fields were reordered',
  }[change];
}

function causesOf({ causes, change, before, after }: StructChange): string[] {
  if (!isForOneArchitecture({ before, after }))
    return [`one report has it for ${before.target.arch}, and the other for ${after.target.arch}`];
  if (change === 'unknown') return [`the size is unknown in one report (${after.unknown ?? before.unknown})`];
  if (causes.length === 0) return ["a field's type changed its alignment or its pointers"];
  const shown = causes.length > MOST_CAUSES_SHOWN + 1 ? causes.slice(0, MOST_CAUSES_SHOWN) : causes;
  return [
    ...shown.map((cause) => describe(cause, after)),
    ...(shown === causes ? [] : [`and ${causes.length - shown.length} more`]),
  ];
}

/** Where the size changes, the pointer bytes mostly just follow it. */
function pointerNote(entry: StructChange): string {
  const [old, now] = [entry.before.pointerBytes, entry.after.pointerBytes];
  if (!changesPointerBytes(entry) || (old && now && growthOf(entry) !== 0)) return '';
  const news = old === 0 ? 'it now holds a pointer, ' : now === 0 ? 'it no longer holds a pointer, ' : '';
  return `${news}pointer bytes ${arrow(old, now)}`;
}

function asText(diff: ReportDiff, target: Platform): string {
  const lines = diff.changes.flatMap((entry) => {
    const { before, after, change } = entry;
    const sizeClass =
      before.sizeClass === after.sizeClass ? '' : `, size class ${arrow(before.sizeClass, after.sizeClass)}`;
    const pointers = pointerNote(entry);
    const verb = change === 'grew' || change === 'shrank' ? ` ${change}` : '';
    return [
      printable(
        `${after.file}:${after.line}: ${after.name}${verb}: ${arrow(before.size, after.size)} bytes${sizeClass}${pointers && `; ${pointers}`}`,
      ),
      ...causesOf(entry).map((cause) => `\t${printable(cause)}`),
    ];
  });
  return `${[...lines, printable(totals(diff, target))].join('\n')}\n`;
}

function asMarkdown(diff: ReportDiff, target: Platform): string {
  const rows = diff.changes.slice(0, MOST_ROWS).map((entry) => {
    const { before, after } = entry;
    const growth = growthOf(entry);
    const cells = [
      after.name,
      `${after.file}:${after.line}`,
      `${arrow(before.size, after.size)}${growth === 0 ? '' : ` (${growth > 0 ? '+' : '−'}${Math.abs(growth)})`}`,
      arrow(before.sizeClass, after.sizeClass),
      shorten([pointerNote(entry), ...causesOf(entry)].filter(Boolean).join('; '), 300),
    ];
    return `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  });
  const table = [
    '| Struct | File | Bytes | Size class | Cause |',
    '| --- | --- | ---: | ---: | --- |',
    ...rows,
  ].join('\n');
  const parts = [
    '### Struct sizes',
    escapeMarkdown(totals(diff, target)),
    rows.length > 0 && table,
    rows.length < diff.changes.length && `And ${diff.changes.length - rows.length} more.`,
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function asJson({ changes, added, removed }: ReportDiff, { os, arch }: Platform): string {
  const named = ({ name, file, line, ...struct }: SavedStruct): object => ({
    package: struct.package,
    name,
    file,
    line,
  });
  const structs = changes.map(({ before, after, change, causes }) => ({
    ...named(after),
    change,
    oldSize: before.size,
    newSize: after.size,
    oldSizeClass: before.sizeClass,
    newSizeClass: after.sizeClass,
    oldPointerBytes: before.pointerBytes,
    newPointerBytes: after.pointerBytes,
    causes,
  }));
  const sized = (struct: SavedStruct): object => ({ ...named(struct), size: struct.size });
  return `${JSON.stringify({ version: 1, target: { os, arch }, changes: structs, added: added.map(sized), removed: removed.map(sized) }, null, 2)}\n`;
}
