// The ranking of a heap profile as text, Markdown and JSON, for `gostruct heap`.
import type { HeapRanking, HeapSite, HeldStruct, Saving } from '../analysis/heap/results';
import type { Place } from '../analysis/results';
import type { ProfileSteps } from '../analysis/steps/results';
import { type Outline, outlineOf } from './heap-outline';
import { amount } from './heap-phrases';
import { escapeMarkdown } from './markdown';
import { displayPath, printable } from './phrases';
import type { ReportOptions } from './report';
import { stepsAsJson } from './steps';

export const HEAP_FORMATS = ['text', 'json', 'markdown'] as const;
export type HeapFormat = (typeof HEAP_FORMATS)[number];

const FIGURE_WIDTH = 7;

/** `top` is the number of rows in each list. JSON has all. */
export function renderHeap(
  format: HeapFormat,
  ranking: HeapRanking,
  steps: ProfileSteps,
  options: ReportOptions,
  top: number,
): string {
  if (format === 'json') return asJson(ranking, steps, options);
  const outline = outlineOf(ranking, steps, options.base, top);
  return `${(format === 'text' ? asText(outline) : asMarkdown(outline)).filter(Boolean).join('\n\n')}\n`;
}

function asText({ conclusion, sections, closing }: Outline): string[] {
  const line = ({ bytes, text }: { bytes?: number; text: string }): string =>
    bytes === undefined ? ` ${text}` : `${amount(bytes).padStart(FIGURE_WIDTH)}  ${text}`;
  const indent = ' '.repeat(FIGURE_WIDTH + 1);
  return [
    conclusion,
    ...sections.map(({ title, rows }) => [
      title,
      ...rows.flatMap((row) => [line(row), ...row.parts.map((part) => indent + line(part))]),
    ]),
    closing,
  ].map((lines) => lines.map(printable).join('\n'));
}

function asMarkdown({ conclusion, sections, closing }: Outline): string[] {
  const tables = sections.flatMap(({ title, rows }) => {
    const hasParts = rows.some(({ parts }) => parts.length > 0);
    const line = (whole: string, part: string, text: string): string =>
      `| ${[whole, ...(hasParts ? [part] : []), text].join(' | ')} |`;
    const cell = (text: string): string => escapeMarkdown(text.trim().replaceAll('  ', ' · '));
    const lines = rows.flatMap(({ bytes, text, parts }) => [
      line(amount(bytes), '', parts.length > 0 ? `**${cell(text)}**` : cell(text)),
      ...parts.map((part) => line('', part.bytes === undefined ? '' : amount(part.bytes), cell(part.text))),
    ]);
    return [
      `## ${escapeMarkdown(title)}`,
      [line('bytes', 'of which', 'what'), line('---:', '---:', '---'), ...lines].join('\n'),
    ];
  });
  return [
    '# Structs by heap profile',
    ...conclusion.map(escapeMarkdown),
    ...tables,
    ...closing.map(escapeMarkdown),
  ];
}

function asJson(ranking: HeapRanking, steps: ProfileSteps, { target, base }: ReportOptions): string {
  const { structs, otherTypes, notAttributed, sample, sampleRate, remarks } = ranking;
  const { totalBytes, attributedBytes, ownBytes, ownAttributedBytes } = ranking;
  const where = ({ path, range }: Place): object => ({
    file: displayPath(path, base),
    line: range.start.line + 1,
  });
  const sitesOf = (sites: readonly HeapSite[]): object[] =>
    sites.map(({ place, bytes }) => ({ ...where(place), bytes }));
  const held = (holds: readonly HeldStruct[]): object[] | undefined =>
    holds.length > 0
      ? holds.map(({ name, place, objects, bytes }) => ({ name, ...where(place), objects, bytes }))
      : undefined;
  const rangeOf = (range: Omit<Saving, 'bytes'> | undefined): number[] | undefined =>
    range && range.least !== range.most ? [range.least, range.most] : undefined;
  const list = <Item extends { sites: HeapSite[] }>(
    key: string,
    items: readonly Item[],
    keysOf: (item: Item) => object,
  ): string =>
    `"${key}":[${items.map((item) => `\n${JSON.stringify({ ...keysOf(item), sites: sitesOf(item.sites) })}`).join(',')}\n]`;
  const listed = structs
    .map((struct) => ({ ...struct, steps: steps.byStruct.get(struct) ?? [] }))
    .filter((each) => !each.isOnlyHeld || each.savedBytes > 0 || each.heldBackBytes || each.steps.length > 0);
  const lists = [
    list('structs', listed, ({ nextClass, ...struct }) => ({
      package: struct.package,
      name: struct.name,
      ...where(struct.place),
      verdict: struct.verdict?.kind ?? null,
      objects: struct.objects,
      bytes: struct.bytes,
      selfBytes: struct.selfBytes,
      heldBytes: struct.heldBytes,
      savedBytes: struct.savedBytes,
      heldBackBytes: struct.heldBackBytes,
      savedRange: rangeOf(struct.savedRange),
      passedOver: struct.isPassedOver === true || undefined,
      size: struct.size,
      sizeClass: struct.sizeClass,
      proposedSize: struct.proposedSize,
      nextClass: nextClass
        ? {
            sizeClass: nextClass.sizeClass,
            cutBytes: nextClass.cutBytes,
            savedBytes: nextClass.saving.bytes,
            savedRange: rangeOf(nextClass.saving),
            dropsHeader: nextClass.dropsHeader || undefined,
          }
        : null,
      fields: struct.fields.map(({ name, type, bytes, sites, holds }) => ({
        name,
        type,
        bytes,
        holds: held(holds),
        sites: sitesOf(sites),
      })),
      holds: held(struct.holds),
      steps: stepsAsJson(struct.steps, base),
    })),
    list('otherTypes', otherTypes, (item) => item),
    list('notAttributed', notAttributed, (item) => item),
  ];
  const totals = { sample, sampleRate, totalBytes, attributedBytes, ownBytes, ownAttributedBytes, remarks };
  return `${JSON.stringify({ version: 1, target, ...totals }).slice(0, -1)},${lists.join(',')}}\n`;
}
