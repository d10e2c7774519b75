// Layouts as text, JSON, Markdown and CSV, for `gostruct report` and the editor's exports.
import { styleText } from 'node:util';
import { type Platform, qualifiedName, type StructReport } from '../analysis/results';
import type { Step } from '../analysis/steps/results';
import { escapeMarkdown } from './markdown';
import { offsetTable, type TableLine } from './offset-table';
import { displayPath, heapSummary, nestedPaddingSummary, printable, sizeSummary } from './phrases';
import { stepsAsJson, stepsAsMarkdown, stepsAsText } from './steps';

export const REPORT_FORMATS = ['text', 'json', 'markdown', 'csv'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

export interface ReportOptions {
  /** For SARIF: a path without the links in its folders. */
  pathOf?: (path: string) => string;
  target: Platform;
  /** Paths below this folder are shown relative to it. */
  base: string;
  colour?: boolean;
  /** The ways to shrink each struct, where they were asked for. */
  steps?: ReadonlyMap<object, readonly Step[]>;
}

type Colour = Parameters<typeof styleText>[0];

const COLOURS: Readonly<Record<TableLine['kind'], Colour | undefined>> = {
  heading: 'dim',
  field: undefined,
  padding: 'yellow',
  boundary: 'cyan',
  unknown: 'magenta',
};

export function renderReport(
  format: ReportFormat,
  structs: readonly StructReport[],
  options: ReportOptions,
): string {
  return { text: asText, json: asJson, markdown: asMarkdown, csv: asCsv }[format](structs, options);
}

function lineOf({ place }: StructReport): number {
  return place.range.start.line + 1;
}

/** A struct's own target, where that is not the run's. */
export function otherTarget(struct: StructReport | undefined, { os, arch }: Platform): Platform | undefined {
  return struct?.target.os === os && struct.target.arch === arch ? undefined : struct?.target;
}

function factsOf(struct: StructReport, target: Platform): string[] {
  const other = otherTarget(struct, target);
  return [
    `${sizeSummary(struct, { showAlign: true })}${other ? ` on ${other.os}/${other.arch}` : ''}`,
    ...(struct.size === null ? [] : [heapSummary(struct)]),
    ...[nestedPaddingSummary(struct) ?? []].flat(),
    ...(struct.definedAs ? [`defined as ${struct.definedAs}`] : []),
    ...struct.remarks,
  ];
}

function asText(structs: readonly StructReport[], { target, base, colour, steps }: ReportOptions): string {
  const paint = (style: Colour | undefined, text: string): string =>
    colour && style ? styleText(style, text, { validateStream: false }) : text;
  return structs
    .map((struct) => {
      const title = paint('bold', printable(qualifiedName(struct)));
      const where = `${printable(displayPath(struct.place.path, base))}:${lineOf(struct)}`;
      const table = offsetTable(struct).map(({ kind, text }) => paint(COLOURS[kind], text));
      const ways = stepsAsText(steps?.get(struct) ?? [], struct.name, base).map((line) => `  ${line}`);
      if (ways.length > 0) table.push('Ways to shrink it:', ...ways);
      return `${[`${title}  ${where}`, ...factsOf(struct, target).map(printable), ...table].join('\n')}\n`;
    })
    .join('\n');
}

/** One struct to a line: short enough to diff, and easy to grep. */
export function jsonDocument(target: Platform, key: string, items: readonly object[]): string {
  const list = items.map((item) => `\n${JSON.stringify(item)}`).join(',');
  return `{"version":1,"target":${JSON.stringify(target)},"${key}":[${list}\n]}\n`;
}

function asJson(structs: readonly StructReport[], { target, base, steps }: ReportOptions): string {
  const items = structs.map((struct) => ({
    package: struct.package,
    name: struct.name,
    scope: struct.scope,
    file: displayPath(struct.place.path, base),
    line: lineOf(struct),
    definedAs: struct.definedAs,
    fieldsOf: struct.fieldsOf,
    within: struct.within,
    target: otherTarget(struct, target),
    size: struct.size,
    align: struct.align,
    padding: struct.padding,
    nestedPadding: struct.nestedPadding,
    pointerBytes: struct.pointerBytes,
    sizeClass: struct.sizeClass,
    optimalSize: struct.optimalSize,
    optimalPointerBytes: struct.optimalPointerBytes,
    optimalSizeClass: struct.optimalSizeClass,
    proposedSize: struct.proposedSize,
    unknown: struct.unknown,
    remarks: struct.remarks.length > 0 ? struct.remarks : undefined,
    fields: struct.fields,
    steps: steps && stepsAsJson(steps.get(struct) ?? [], base),
  }));
  return jsonDocument(target, 'structs', items);
}

function asMarkdown(structs: readonly StructReport[], { target, base, steps }: ReportOptions): string {
  const row = (cells: readonly (string | number | null)[]): string =>
    `| ${cells.map((cell) => escapeMarkdown(String(cell ?? '?'))).join(' | ')} |`;
  const sections = structs.map((struct) => {
    const facts = [`${displayPath(struct.place.path, base)}:${lineOf(struct)}`, ...factsOf(struct, target)];
    const rows = struct.fields.map(({ name, type, offset, size, align, paddingAfter }) =>
      row([name, type, offset, size, align, paddingAfter]),
    );
    const table = [
      row(['Field', 'Type', 'Offset', 'Size', 'Align', 'Padding after']),
      '| --- | --- | ---: | ---: | ---: | ---: |',
      ...rows,
    ];
    const title = `## ${escapeMarkdown(qualifiedName(struct))}`;
    const ways = stepsAsMarkdown(steps?.get(struct) ?? [], struct.name, base);
    return [
      title,
      facts.map((fact) => `- ${escapeMarkdown(fact)}`).join('\n'),
      ...(rows.length > 0 ? [table.join('\n')] : []),
      ...(ways.length > 0 ? ['### Ways to shrink it', ways.join('\n')] : []),
    ].join('\n\n');
  });
  return `${[`# Struct layouts for ${target.os}/${target.arch}`, ...sections].join('\n\n')}\n`;
}

const CSV_COLUMNS =
  'package,struct,scope,file,line,structSize,structAlign,structPadding,pointerBytes,optimalSize,field,type,offset,size,align,paddingAfter,unknown';

function csvCell(value: string | number | null | undefined): string {
  // A spreadsheet would run a cell that starts like a formula.
  const text = typeof value === 'string' ? value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'") : String(value ?? '');
  return /[",\r\n;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row for each field, and one for a struct that has none. */
function asCsv(structs: readonly StructReport[], { base }: ReportOptions): string {
  const rows = structs.flatMap((struct) => {
    const { name, scope, size, align, padding, pointerBytes, optimalSize, fields } = struct;
    const whole = [
      struct.package,
      name,
      scope,
      displayPath(struct.place.path, base),
      lineOf(struct),
      size,
      align,
      padding,
      pointerBytes,
      optimalSize,
    ];
    return (fields.length > 0 ? fields : [undefined]).map((field) =>
      [
        ...whole,
        field?.name,
        field?.type,
        field?.offset,
        field?.size,
        field?.align,
        field?.paddingAfter,
        field?.unknown ?? struct.unknown,
      ]
        .map(csvCell)
        .join(','),
    );
  });
  return `${[CSV_COLUMNS, ...rows].join('\n')}\n`;
}
