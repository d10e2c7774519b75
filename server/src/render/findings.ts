// Findings as text, JSON and SARIF, for `gostruct check`.
import { type Finding, type Hop, type Place, publicVerdict } from '../analysis/results';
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
      const isHeldBack = verdict?.kind === 'unsure' || verdict?.kind === 'pinned';
      const hops = (isHeldBack ? verdict.reasons[0]?.path.slice(1) : undefined) ?? [];
      return [
        `${displayPlace(place, base)}: ${printable(`${struct.name}: ${message}${caveat}`)}\n`,
        ...hops.map((hop) => `\t${displayPlace(hop.place, base)}: ${printable(hop.message)}\n`),
      ].join('');
    })
    .join('');
}

function asJson(findings: readonly Finding[], { target, base }: ReportOptions): string {
  const where = ({ path, range: { start } }: Place): object => ({
    file: displayPath(path, base),
    line: start.line + 1,
    column: start.character + 1,
  });
  const hop = ({ message, place }: Hop): object => ({ message, ...where(place) });
  const items = findings.map(({ code, severity, message, place, struct, verdict, related }) => ({
    code,
    severity,
    message,
    ...where(place),
    package: struct.package,
    name: struct.name,
    size: struct.size,
    optimalSize: struct.optimalSize,
    verdict: verdict && publicVerdict(verdict.kind).kind,
    unsure: verdict && publicVerdict(verdict.kind).unsure,
    reasons: related.map((reason) => ({ ...hop(reason), path: reason.path.map(hop) })),
  }));
  return jsonDocument(target, 'findings', items);
}
