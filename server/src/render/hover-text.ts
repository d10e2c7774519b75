// A hover is short: it appears under the Go extension's own.
import { bytes } from '../bytes';
import type { FieldReport, Hovered } from '../analysis/results';
import {
  ANALYZE_STRUCT_COMMAND,
  capitalized,
  LAYOUT_LANGUAGE,
  placesByMessage,
  type ReasonView,
  type StructParams,
  type VerdictView,
} from '../protocol';
import { escapeMarkdown, fenced } from './markdown';
import { aroundHoles, offsetTable } from './offset-table';
import { counted, heapSummary, nestedPaddingSummary, printable, shorten, sizeSummary } from './phrases';

const MOST_FIELDS = 12;
const MOST_HOLES = 4;
const MOST_REASONS = 2;
const MOST_PLACES = 3;

interface Style {
  text(text: string): string;
  strong(text: string): string;
  table(lines: string[]): string;
  link(reason: ReasonView): string;
}

const MARKDOWN: Style = {
  text: escapeMarkdown,
  strong: (text) => `**${escapeMarkdown(text)}**`,
  table: (lines) => fenced(LAYOUT_LANGUAGE, lines),
  link: ({ label, location }) =>
    `[${escapeMarkdown(label)}](<${location.uri.replace(/[<>\s]/g, encodeURIComponent)}#L${location.range.start.line + 1}>)`,
};

const PLAIN: Style = {
  text: printable,
  strong: printable,
  table: (lines) => lines.join('\n'),
  link: ({ label }) => printable(label),
};

/** `panel` is the struct to link to, for a client that has the panel. */
export function hoverText(
  hovered: Hovered,
  verdict: VerdictView | undefined,
  { asMarkdown, panel, bestStep }: { asMarkdown: boolean; panel?: StructParams; bestStep?: string },
): string {
  const style = asMarkdown ? MARKDOWN : PLAIN;
  if (hovered.kind === 'field') {
    const lines = hovered.fields
      .slice(0, MOST_FIELDS)
      .map((field) => `${style.strong(field.name)}: ${style.text(fieldFacts(field))}`);
    return [...lines, ...hovered.remarks.map((remark) => style.text(remark))].join('\n\n');
  }
  const { name, figures } = hovered;
  const isLong = figures.fields.length > MOST_FIELDS;
  const table = offsetTable(figures, isLong ? aroundHoles(figures.fields, MOST_HOLES) : undefined).map(
    ({ text }) => text,
  );
  const reasons =
    verdict && verdict.kind !== 'safe' && (figures.optimalSize !== figures.size || figures.instance)
      ? placesByMessage(verdict.reasons.filter(({ verdict: kind }) => kind !== 'safe')).slice(0, MOST_REASONS)
      : [];
  return [
    `${style.strong(shorten(name, 80))}: ${style.text(sizeSummary(figures, { showAlign: true }))}`,
    figures.size !== null && style.text(`On ${figures.target.arch}: ${heapSummary(figures)}`),
    style.text(nestedPaddingSummary(figures) ?? ''),
    verdict &&
      reasons.length > 0 &&
      `${style.strong(`${capitalized(verdict.name)}:`)} ${reasons
        .map(
          ([message, places]) =>
            `${style.text(message)} (${places
              .slice(0, MOST_PLACES)
              .map((place) => style.link(place))
              .join(', ')})`,
        )
        .join('; ')}.`,
    bestStep && `${style.strong('To shrink it:')} ${style.text(bestStep)}`,
    ...figures.remarks.map((remark) => style.text(remark)),
    isLong && `${excerptOf(figures.fields)}${panel && asMarkdown ? ` · ${panelLink(panel)}` : ''}`,
    // Last, since a hover is cut off at the bottom.
    table.length > 0 && style.table(table),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function excerptOf(fields: readonly FieldReport[]): string {
  const holes = fields.filter(({ paddingAfter }) => paddingAfter).length;
  const which = holes > MOST_HOLES ? `, of which the ${MOST_HOLES} largest are below` : ', as shown below';
  return `${fields.length} fields${holes > 0 ? `, with padding in ${counted(holes, 'place')}${which}` : ''}`;
}

function panelLink({ uri, id }: StructParams): string {
  const query = encodeURIComponent(JSON.stringify([uri, id]));
  // The editor decodes a link twice on the way to its command.
  return `[Open the layout panel](<command:${ANALYZE_STRUCT_COMMAND}?${query.replaceAll('%25', '%2525')}>)`;
}

function fieldFacts({ size, align, offset, paddingAfter, nestedPadding, unknown }: FieldReport): string {
  const where = offset === null ? 'offset unknown, after a field of unknown size' : `offset ${offset}`;
  if (size === null) return `${offset === null ? '' : `${where} · `}size unknown, since ${unknown}`;
  return [
    bytes(size),
    `align ${align}`,
    where,
    ...(paddingAfter === null
      ? []
      : [`${paddingAfter ? `${bytes(paddingAfter)} of` : 'no'} padding after it`]),
    ...(nestedPadding ? [`${bytes(nestedPadding)} of padding inside`] : []),
  ].join(' · ');
}
