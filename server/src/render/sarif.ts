import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Log, PhysicalLocation, Result } from 'sarif';
import { version } from '../../../package.json';
import type { Finding, FindingCode, Place } from '../analysis/results';
import { displayPath, namedMessage } from './phrases';
import type { ReportOptions } from './report';

const RULES: Readonly<Record<FindingCode, { summary: string; detail: string; help: string }>> = {
  padding: {
    summary: 'Another field order makes the struct smaller.',
    detail:
      'Go lays out fields in the order in which they are written, and puts padding in front of each that would not be aligned. Another order needs less of it.',
    help: 'Run "gostruct fix" on the package, with --allow-visible if its output may change order. To keep the order, put //gostruct:ignore above the struct.',
  },
  'pointer-bytes': {
    summary: 'Another field order makes the pointers end earlier.',
    detail:
      'The garbage collector reads only the pointers of a value, but counts all bytes up to the last one as work when it paces itself. Putting them first saves no memory.',
    help: 'Run "gostruct fix --pointer-bytes" on the package. To keep the order, put //gostruct:ignore above the struct.',
  },
  'atomic-alignment': {
    summary: 'A 64-bit sync/atomic operand is misaligned on 32-bit targets.',
    detail:
      'On 32-bit targets a 64-bit atomic function panics unless its operand lies at a multiple of 8 bytes, and the compiler aligns an int64 to only 4.',
    help: 'Give the field the type atomic.Int64 or atomic.Uint64, which is always aligned, or run "gostruct fix --atomic" on the package.',
  },
  'size-budget': {
    summary: 'A struct is over its size budget, or a budget cannot be checked.',
    detail: '//gostruct:size sets the most bytes that a struct may take, so that it does not grow unnoticed.',
    help: 'Make the struct smaller, with "gostruct fix" where a reorder is enough, or raise the figure in the directive.',
  },
};

export function asSarif(findings: readonly Finding[], { base, pathOf }: ReportOptions): string {
  const locate = ({ path, range: { start, end } }: Place): PhysicalLocation => {
    const shown = displayPath(pathOf?.(path) ?? path, base);
    return {
      artifactLocation: isAbsolute(shown)
        ? { uri: pathToFileURL(shown).href }
        : { uri: shown.split(sep).map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
      region: {
        startLine: start.line + 1,
        startColumn: start.character + 1,
        endLine: end.line + 1,
        endColumn: end.character + 1,
      },
    };
  };
  // Brackets in a SARIF message make a link, and braces a placeholder.
  const message = (text: string): { text: string } => ({
    text: text.replace(/[[\]\\]/g, '\\$&').replace(/[{}]/g, '$&$&'),
  });
  const results = findings.map((finding): Result => ({
    ruleId: finding.code,
    ruleIndex: Object.keys(RULES).indexOf(finding.code),
    level: finding.severity === 'error' || finding.severity === 'warning' ? finding.severity : 'note',
    message: message(namedMessage(finding)),
    locations: [{ physicalLocation: locate(finding.place) }],
    relatedLocations: finding.related.map((reason, id) => ({
      id,
      physicalLocation: locate(reason.place),
      message: message(reason.message),
    })),
    codeFlows: finding.related.map((reason) => ({
      message: message(reason.message),
      threadFlows: [
        {
          locations: reason.path.map((hop) => ({
            location: { physicalLocation: locate(hop.place), message: message(hop.message) },
          })),
        },
      ],
    })),
    properties: {
      verdict: finding.verdict?.kind,
    },
  }));
  const log: Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: {
          driver: {
            name: 'gostruct',
            version,
            rules: Object.entries(RULES).map(([id, { summary, detail, help }]) => ({
              id,
              shortDescription: { text: summary },
              fullDescription: { text: detail },
              help: { text: help },
            })),
          },
        },
        originalUriBaseIds: { '%SRCROOT%': { uri: pathToFileURL(base + sep).href } },
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
  return `${JSON.stringify(log, null, 2)}\n`;
}
