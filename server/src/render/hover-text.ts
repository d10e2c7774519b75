// A hover is short: it appears under the Go extension's own.
import { bytes } from '../analysis/findings';
import type { FieldReport, Hovered } from '../analysis/results';
import { LAYOUT_LANGUAGE, type ReasonView, type VerdictView } from '../protocol';
import { escapeMarkdown, fenced } from './markdown';
import { offsetTable } from './offset-table';
import { heapSummary, printable, shorten, sizeSummary } from './phrases';

const MOST_FIELDS = 12;
const MOST_REASONS = 2;
const VERDICT_LEADS = {
  pinned: 'Order kept:',
  unsure: 'The order may matter:',
  visible: 'If reordered,',
  safe: '',
};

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

export function hoverText(hovered: Hovered, verdict: VerdictView | undefined, asMarkdown: boolean): string {
  const style = asMarkdown ? MARKDOWN : PLAIN;
  if (hovered.kind === 'field') {
    const lines = hovered.fields
      .slice(0, MOST_FIELDS)
      .map((field) => `${style.strong(field.name)}: ${style.text(fieldFacts(field))}`);
    return [...lines, ...hovered.remarks.map((remark) => style.text(remark))].join('\n\n');
  }
  const { name, figures } = hovered;
  const table = offsetTable(figures, MOST_FIELDS).map(({ text }) => text);
  const reasons =
    verdict && verdict.kind !== 'safe' && (figures.optimalSize !== figures.size || figures.instance)
      ? verdict.reasons.slice(0, MOST_REASONS)
      : [];
  return [
    `${style.strong(shorten(name, 80))}: ${style.text(sizeSummary(figures, { showAlign: true }))}`,

    figures.size !== null && style.text(`${figures.target.arch} · ${heapSummary(figures)}`),
    verdict &&
      reasons.length > 0 &&
      `${VERDICT_LEADS[verdict.unsure ? 'unsure' : verdict.kind]} ${reasons.map((reason) => `${style.text(reason.message)} (${style.link(reason)})`).join('; ')}.`,
    ...figures.remarks.map((remark) => style.text(remark)),
    // Last, since a hover is cut off at the bottom.
    table.length > 0 && style.table(table),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function fieldFacts({ size, align, offset, paddingAfter, unknown }: FieldReport): string {
  const where = offset === null ? 'offset unknown, after a field of unknown size' : `offset ${offset}`;
  if (size === null) return `${offset === null ? '' : `${where} · `}size unknown: ${unknown}`;
  return [
    bytes(size),
    `align ${align}`,
    where,
    ...(paddingAfter === null ? [] : [`${paddingAfter} padding after`]),
  ].join(' · ');
}
