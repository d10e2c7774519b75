// The ranking of a heap profile as text, Markdown and JSON, for `gostruct heap`.
import type { HeapRanking, HeapSite, HeapStruct } from '../analysis/heap-results';
import type { Place } from '../analysis/results';
import { amount, heapTotal, objectCount, stateOf } from './heap-phrases';
import { escapeMarkdown } from './markdown';
import { displayPath, gravestReasons, printable, shorten } from './phrases';
import type { ReportOptions } from './report';

export const HEAP_FORMATS = ['text', 'json', 'markdown'] as const;
export type HeapFormat = (typeof HEAP_FORMATS)[number];

/** JSON has all. */
const MOST_FREEING = 25;
const MOST_ROWS = 10;
const MOST_SITES = 3;
/** Of all bytes. A smaller row is left out of the lists that free nothing. */
const LEAST_SHARE = 0.001;

const PASSED_OVER = '; passed over, since one object saves less than the settings ask for';

interface Table {
  title: string;
  /** All but the last are figures or single words. */
  columns: string[];
  rows: { cells: string[]; sites: string[] }[];
  leftOut: number;
}

export function renderHeap(format: HeapFormat, ranking: HeapRanking, options: ReportOptions): string {
  if (format === 'json') return asJson(ranking, options);
  const tables = tablesOf(ranking, options.base).filter(({ rows }) => rows.length > 0);
  const closing = [...ranking.remarks, coverage(ranking), heapTotal(ranking)];
  return format === 'text'
    ? `${[...tables.map(asText), closing.join('\n')].join('\n\n')}\n`
    : `${['# Structs by heap profile', ...tables.map(asMarkdown), ...closing.map(escapeMarkdown)].join('\n\n')}\n`;
}

function coverage({
  sample,
  totalBytes,
  attributedBytes,
  ownBytes,
  ownAttributedBytes,
}: HeapRanking): string {
  if (totalBytes === 0)
    return `the profile has no ${stateOf(sample)} bytes${sample === 'inuse' ? '; try --sample alloc' : ''}`;
  const percent = (part: number, whole: number): string => `${Math.floor((100 * part) / whole)}%`;
  const own =
    ownBytes > 0
      ? `, and ${percent(ownAttributedBytes, ownBytes)} of the ${amount(ownBytes)} from these packages' own lines`
      : "; none is from these packages' own lines";
  return `${percent(attributedBytes, totalBytes)} of the ${stateOf(sample)} bytes have a type${own}`;
}

function tablesOf(
  { structs, otherTypes, notAttributed, totalBytes, sample }: HeapRanking,
  base: string,
): Table[] {
  const at = ({ path, range }: Place): string => `${displayPath(path, base)}:${range.start.line + 1}`;
  const table = <Item extends { sites: HeapSite[] }>(
    title: string,
    columns: string[],
    items: Item[],
    most: number,
    cellsOf: (item: Item) => string[],
  ): Table => ({
    title,
    columns,
    rows: items.slice(0, most).map((item) => ({
      cells: cellsOf(item),
      sites: item.sites.slice(0, MOST_SITES).map(({ place, bytes }) => `${amount(bytes)} at ${at(place)}`),
    })),
    leftOut: items.length - most,
  });
  const isLarge = ({ bytes }: { bytes: number }): boolean => bytes >= totalBytes * LEAST_SHARE;
  const described = (struct: HeapStruct): string =>
    `${struct.name} (${at(struct.place)}): ${outlook(struct)}`;
  const figures = ({ objects, objectsError, bytes, verdict }: HeapStruct): string[] => [
    objectCount({ objects, objectsError }),
    amount(bytes),
    verdict?.kind ?? '-',
  ];
  const columns = ['objects', 'bytes', 'verdict', 'struct'];
  const verb = sample === 'inuse' ? 'frees' : 'saves';
  return [
    table(
      `Structs whose fix ${verb} memory`,
      [verb, ...columns],
      structs.filter(({ savedBytes }) => savedBytes > 0),
      MOST_FREEING,
      (struct) => [amount(struct.savedBytes), ...figures(struct), described(struct)],
    ),
    table(
      'Other structs',
      columns,
      structs.filter(
        (struct) =>
          struct.savedBytes === 0 && (!struct.isOnlyHeld || struct.heldBackBytes) && isLarge(struct),
      ),
      MOST_ROWS,
      (struct) => [...figures(struct), described(struct)],
    ),
    table('Other types', ['bytes', 'type'], otherTypes.filter(isLarge), MOST_ROWS, ({ bytes, type }) => [
      amount(bytes),
      shorten(type, 100),
    ]),
    table(
      'Not attributed',
      ['bytes', 'reason'],
      notAttributed.filter(isLarge),
      MOST_ROWS,
      ({ bytes, reason }) => [amount(bytes), reason],
    ),
  ];
}

function outlook({
  changesMaps,
  size,
  proposedSize,
  savedBytes,
  heldBackBytes,
  isPassedOver,
  verdict,
}: HeapStruct): string {
  const because = verdict && verdict.kind !== 'safe' ? `; ${gravestReasons(verdict)}` : '';
  if (proposedSize === undefined) return `no fix shrinks it${because}`;
  const change = `${size} → ${proposedSize} bytes`;
  if (heldBackBytes)
    return `${change} would be ${amount(heldBackBytes)} less${isPassedOver ? PASSED_OVER : ''}${because}`;
  return savedBytes > 0
    ? change + because
    : `${change}, ${changesMaps ? 'which changes how maps hold it' : 'in blocks of the same size'}`;
}

function asText({ title, columns, rows, leftOut }: Table): string {
  const widths = columns
    .slice(0, -1)
    .map((column, index) => Math.max(column.length, ...rows.map(({ cells }) => cells[index]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    `  ${cells.map((cell, index) => printable(cell).padStart(widths[index] ?? 0)).join('  ')}`;
  return [
    title,
    line(columns),
    ...rows.flatMap(({ cells, sites }) => [
      line(cells),
      ...sites.map((site) => line([...widths.map(() => ''), `  ${site}`])),
    ]),
    ...(leftOut > 0 ? [`  and ${leftOut} more (see --format json)`] : []),
  ].join('\n');
}

function asMarkdown({ title, columns, rows, leftOut }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  return [
    `## ${title}\n`,
    line([...columns, 'top sites']),
    `|${' ---: |'.repeat(columns.length - 1)} --- | --- |`,
    ...rows.map(({ cells, sites }) => line([...cells, sites.join(', ')])),
    ...(leftOut > 0 ? [`\nAnd ${leftOut} more.`] : []),
  ].join('\n');
}

function asJson(
  {
    structs,
    otherTypes,
    notAttributed,
    sample,
    totalBytes,
    attributedBytes,
    ownBytes,
    ownAttributedBytes,
    remarks,
  }: HeapRanking,
  { target, base }: ReportOptions,
): string {
  const where = ({ path, range }: Place): object => ({
    file: displayPath(path, base),
    line: range.start.line + 1,
  });
  const list = <Item extends { sites: HeapSite[] }>(
    key: string,
    items: readonly Item[],
    keysOf: (item: Item) => object,
  ): string => {
    const lines = items.map(
      (item) =>
        `\n${JSON.stringify({ ...keysOf(item), sites: item.sites.map(({ place, bytes }) => ({ ...where(place), bytes })) })}`,
    );
    return `"${key}":[${lines.join(',')}\n]`;
  };
  const totals = { sample, totalBytes, attributedBytes, ownBytes, ownAttributedBytes, remarks };
  const lists = [
    list('structs', structs, (struct) => ({
      package: struct.package,
      name: struct.name,
      ...where(struct.place),
      verdict: struct.verdict?.kind ?? null,
      objects: struct.objects,
      bytes: struct.bytes,
      savedBytes: struct.savedBytes,
      heldBackBytes: struct.heldBackBytes,
      passedOver: struct.isPassedOver === true || undefined,
      size: struct.size,
      proposedSize: struct.proposedSize,
    })),
    list('otherTypes', otherTypes, (item) => item),
    list('notAttributed', notAttributed, (item) => item),
  ];
  return `${JSON.stringify({ version: 1, target, ...totals }).slice(0, -1)},${lists.join(',')}}\n`;
}
