import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import type { Finding } from '../analysis/results';
import type { Scope, Session } from './session';

const SOURCE = 'gostruct';
const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export function diagnosticOf(
  session: Session,
  { code, severity, message, place, related }: Finding,
): Diagnostic {
  const diagnostic: Diagnostic = {
    source: SOURCE,
    code,
    severity: SEVERITIES[severity],
    message,
    range: place.range,
  };
  if (!session.abilities.relatedInformation || related.length === 0) return diagnostic;
  return {
    ...diagnostic,
    // The path starts at the struct, where the diagnostic is. Its steps are numbered, since clients sort them by place.
    relatedInformation: related.flatMap(({ path: [, ...hops] }) =>
      hops.map((hop, index) => ({
        message: hops.length > 1 ? `${index + 1}/${hops.length}: ${hop.message}` : hop.message,
        location: session.locate(hop.place),
      })),
    ),
  };
}

export function diagnosticOnLine(line: number, code: string, message: string): Diagnostic {
  const start = { line, character: 0 };
  return {
    source: SOURCE,
    code,
    severity: DiagnosticSeverity.Warning,
    message,
    range: { start, end: start },
  };
}

export function diagnosticsFor(session: Session, scope: Scope, findings: readonly Finding[]): Diagnostic[] {
  const problem = scope.analysis().problemWith(scope.path);
  return problem
    ? [diagnosticOnLine(0, 'unreadable', `Structs are not analysed: ${problem}`)]
    : findings.map((finding) => diagnosticOf(session, finding));
}
