// What `gostruct fix` changed and what it left.
import { FILE_HEADERS_ONLY, formatPatch, structuredPatch, type StructuredPatchHunk } from 'diff';
import { sep } from 'node:path';
import type { FileChange, FixOutcome, FixPlan } from '../analysis/results';
import { counted, displayPath, displayPlace, printable } from './phrases';

export function renderFixSummary(
  { changed, left, files }: FixPlan,
  base: string,
  isApplied: boolean,
): string {
  const because = ({ verdict: { reasons, kind } }: FixOutcome): string =>
    reasons[0] && kind !== 'safe'
      ? `${kind}: ${printable(reasons[0].message)} (${displayPlace(reasons[0].place, base)})`
      : '';
  const verb = isApplied ? 'reordered' : 'would reorder';
  const lines = [
    ...changed.map((outcome) => {
      const keyed =
        outcome.literalsKeyed > 0 ? `keys added to ${counted(outcome.literalsKeyed, 'literal')}` : '';
      return {
        outcome,
        text: [
          `${verb} ${outcome.name}: ${outcome.size} → ${outcome.newSize} bytes`,
          outcome.note,
          keyed,
          because(outcome),
        ]
          .filter(Boolean)
          .join('; '),
      };
    }),
    ...left.map((outcome) => ({
      outcome,
      text: `left ${outcome.name} at ${outcome.size} bytes (could be ${outcome.newSize}); ${outcome.note ?? because(outcome)}`,
    })),
  ].sort(({ outcome: { place: a } }, { outcome: { place: b } }) =>
    a.path === b.path ? a.range.start.line - b.range.start.line : a.path < b.path ? -1 : 1,
  );
  const total = `${verb} ${counted(changed.length, 'struct')} in ${counted(files.length, 'file')}; ${totalLeft(left)}`;
  return `${[...lines.map(({ outcome, text }) => `${displayPlace(outcome.place, base)}: ${text}`), total].join('\n')}\n`;
}

/** `left 2 visible (see --allow-visible), 1 unsure and 3 pinned; kept the arrangement of 1` */
function totalLeft(left: readonly FixOutcome[]): string {
  const [visible = 0, unsure = 0, pinned = 0] = ['visible', 'unsure', 'pinned'].map(
    (kind) => left.filter(({ verdict, note }) => !note && verdict.kind === kind).length,
  );
  const arranged = left.filter(({ note }) => note);
  const parts = [
    `left ${visible} visible`,
    visible > 0 && ' (see --allow-visible)',
    unsure > 0 && `, ${unsure} unsure`,
    ` and ${pinned} pinned`,
    arranged.length > 0 && `; kept the arrangement of ${arranged.length}`,
    arranged.some(({ note }) => note?.includes('blocks')) && ' (see --smallest)',
  ];
  return parts.filter(Boolean).join('');
}

/** Diffing takes quadratic time, so past this many changed lines a file is replaced whole. */
const MOST_LINES_DIFFED = 3000;

/** A patch that `git apply` takes in the folder `base`. */
export function renderDiff(files: readonly FileChange[], base: string): string {
  return files
    .map(({ path, before, after }) => {
      const name = displayPath(path, base).replaceAll(sep, '/').replace(/^\//, '');
      const options = { context: 3, maxEditLength: MOST_LINES_DIFFED };
      const hunks = structuredPatch('', '', before, after, undefined, undefined, options)?.hunks ?? [
        wholeFile(before, after),
      ];
      return formatPatch(
        {
          oldFileName: `a/${name}`,
          newFileName: `b/${name}`,
          oldHeader: undefined,
          newHeader: undefined,
          hunks,
        },
        FILE_HEADERS_ONLY,
      );
    })
    .join('');
}

function wholeFile(before: string, after: string): StructuredPatchHunk {
  const side = (text: string, mark: string): { count: number; lines: string[] } => {
    const lines = text
      .replace(/\n$/, '')
      .split('\n')
      .map((line) => mark + line);
    return {
      count: lines.length,
      lines: text.endsWith('\n') ? lines : [...lines, '\\ No newline at end of file'],
    };
  };
  const [old, fresh] = [side(before, '-'), side(after, '+')];
  return {
    oldStart: 1,
    oldLines: old.count,
    newStart: 1,
    newLines: fresh.count,
    lines: [...old.lines, ...fresh.lines],
  };
}
