// Findings as text, JSON and SARIF, for `gostruct check`.
import { bytes } from '../bytes';
import { type Finding, type Hop, type Place, verdictName } from '../analysis/results';
import { countWithVerdict } from '../protocol';
import { counted, displayPath, displayPlace, gravestReasons, namedMessage, printable } from './phrases';
import { jsonDocument, otherTarget, type ReportOptions } from './report';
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

/** Whether a finding makes `check` fail. The others are listed only with `--all`. */
export function counts({ verdict, hasNoFix }: Finding): boolean {
  return !hasNoFix && verdict?.kind !== 'unsure' && verdict?.kind !== 'pinned';
}

/** `3 structs can be smaller by 40 bytes in all: 3 safe to reorder; 4 left alone (see --all)` */
export function renderTotals(findings: readonly Finding[], listsAll: boolean): string {
  const found = findings.filter(counts);
  const padded = found.filter(({ code }) => code === 'padding');
  const saved = padded.reduce((sum, { instance, struct }) => {
    const { size, proposedSize } = instance ?? struct ?? {};
    return sum + (size ?? 0) - (proposedSize ?? 0);
  }, 0);
  const kinds = (['safe', 'visible'] as const).flatMap((kind) => {
    const { length } = padded.filter(({ verdict }) => verdict?.kind === kind);
    return length > 0 ? countWithVerdict(length, kind) : [];
  });
  const [others, left] = [found.length - padded.length, findings.length - found.length];
  const parts = [
    padded.length > 0
      ? `${counted(padded.length, 'struct')} can be smaller by ${bytes(saved)} in all: ${kinds.join(', ')}`
      : 'no struct to reorder',
    others > 0 && counted(others, 'other finding'),
    left > 0 && `${left} left alone${listsAll ? '' : ' (see --all)'}`,
  ];
  return `${parts.filter(Boolean).join('; ')}\n`;
}

function asText(findings: readonly Finding[], { base }: ReportOptions): string {
  return findings
    .map((finding) => {
      const { place, verdict, hasNoFix } = finding;
      const caveat =
        verdict?.kind === 'visible' && !hasNoFix
          ? `; ${verdictName(verdict)}: ${gravestReasons(verdict)}`
          : '';
      const isHeldBack = verdict?.kind === 'unsure' || verdict?.kind === 'pinned';
      const hops = (isHeldBack ? verdict.reasons[0]?.path.slice(1) : undefined) ?? [];
      return [
        `${displayPlace(place, base)}: ${printable(namedMessage(finding) + caveat)}\n`,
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
  const items = findings.map(({ code, severity, message, place, struct, verdict, related, instance }) => ({
    code,
    severity,
    message,
    ...where(place),
    package: struct?.package ?? null,
    name: struct?.name ?? null,
    target: otherTarget(struct, target),
    size: struct?.size ?? null,
    optimalSize: struct?.optimalSize ?? null,
    proposedSize: struct?.proposedSize ?? null,
    instance,
    verdict: verdict?.kind,
    reasons: related.map((reason) => ({ ...hop(reason), path: reason.path.map(hop) })),
  }));
  return jsonDocument(target, 'findings', items);
}
