// Findings as text, JSON and SARIF, for `gostruct check`.
import type { Finding, Place } from '../analysis/results';
import { displayPath, displayPlace, gravestReasons, printable } from './phrases';
import { jsonDocument, type ReportOptions } from './report';
import { asSarif } from './sarif';

export const FINDING_FORMATS = ['text', 'json', 'sarif'] as const;
export type FindingFormat = (typeof FINDING_FORMATS)[number];

export function renderFindings(
  format: FindingFormat,
  findings: readonly Finding[],
  options: ReportOptions,
): string {
  return { text: asText, json: asJson, sarif: asSarif }[format](findings, options);
}

function asText(findings: readonly Finding[], { base }: ReportOptions): string {
  return findings
    .map(({ place, struct, message, verdict }) => {
      const caveat = verdict?.kind === 'visible' ? `, but ${gravestReasons(verdict)}` : '';
      return `${displayPlace(place, base)}: ${printable(`${struct.name}: ${message}${caveat}`)}\n`;
    })
    .join('');
}

function asJson(findings: readonly Finding[], { target, base }: ReportOptions): string {
  const where = ({ path, range: { start } }: Place): object => ({
    file: displayPath(path, base),
    line: start.line + 1,
    column: start.character + 1,
  });
  const items = findings.map(({ code, severity, message, place, struct, verdict, related }) => ({
    code,
    severity,
    message,
    ...where(place),
    package: struct.package,
    name: struct.name,
    size: struct.size,
    optimalSize: struct.optimalSize,
    verdict: verdict?.kind,
    reasons: related.map((reason) => ({ message: reason.message, ...where(reason.place) })),
  }));
  return jsonDocument(target, 'findings', items);
}
