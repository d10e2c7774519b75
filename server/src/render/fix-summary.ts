// What `gostruct fix` changed and what it left.
import { FILE_HEADERS_ONLY, formatPatch, structuredPatch, type StructuredPatchHunk } from 'diff';
import { sep } from 'node:path';
import type { FixProgress } from '../analysis/fix/fix-progress';
import {
  type FileChange,
  type FixOutcome,
  type FixPlan,
  isHeldOnlyAsPublic,
  verdictName,
} from '../analysis/results';
import { countWithVerdict } from '../protocol';
import { counted, displayPath, displayPlace, printable } from './phrases';

export function renderFixSummary(
  { changed, left, files }: FixPlan,
  base: string,
  isApplied: boolean,
): string {
  const verb = isApplied ? 'reordered' : 'would reorder';
  const total = `${verb} ${counted(changed.length, 'struct')} in ${counted(files.length, 'file')}${totalLeft(left)}`;
  return `${renderOutcomes(changed, left, verb, base)}${total}\n`;
}

/** What was written before a fix stopped. */
export function renderApplied({ changed }: FixPlan, { keyed, moved }: FixProgress, base: string): string {
  const done = new Set(moved);
  const reordered = changed.filter(({ place }) => done.has(place.path));
  const withKeys = keyed.map((path) => `${printable(displayPath(path, base))}: added keys to its literals\n`);
  return renderOutcomes(reordered, [], 'reordered', base) + withKeys.join('');
}

const WRITE_FAILURES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it is over the limit on the size of a file',
  EBUSY: 'another program has it open',
};

export function whyStopped({ stop, keyed, moved }: FixProgress, base: string): string {
  const problem =
    stop.cause === 'unwritten'
      ? `the file cannot be written: ${WRITE_FAILURES[stop.code] ?? 'the system refused'} (${stop.code})`
      : stop.cause === 'changed'
        ? 'it changed, came or went during the run'
        : 'the file or its folder is read-only';
  const applied = [
    moved.length > 0
      ? `structs were reordered in ${counted(moved.length, 'file')}`
      : 'no field was moved in any other file',
    keyed.length > 0 && `literals were given keys in ${counted(keyed.length, 'file')}`,
  ];
  const outcome =
    moved.length + keyed.length > 0 ? applied.filter(Boolean).join(', and ') : 'nothing was changed';
  const remedy =
    stop.cause !== 'changed'
      ? 'Once that is mended, a second run finishes the fix.'
      : moved.length > 0
        ? 'That could not be taken back: check any unkeyed literal of those structs in what was saved, and run it again.'
        : 'A second run finishes the fix.';
  return `${displayPath(stop.path, base)}: ${problem}; ${outcome}. ${remedy}`;
}

function renderOutcomes(
  changed: readonly FixOutcome[],
  left: readonly FixOutcome[],
  verb: string,
  base: string,
): string {
  const because = ({ verdict }: FixOutcome): string => {
    const [reason] = verdict.reasons;
    return reason && verdict.kind !== 'safe'
      ? `${verdictName(verdict)}: ${printable(reason.message)} (${displayPlace(reason.place, base)})`
      : '';
  };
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
  return lines.map(({ outcome, text }) => `${displayPlace(outcome.place, base)}: ${text}\n`).join('');
}

/** `; left 2 whose order may matter, 1 whose order must stay` */
function totalLeft(left: readonly FixOutcome[]): string {
  const isIgnored = ({ verdict }: FixOutcome): boolean => verdictName(verdict) === 'ignored';
  const held = (['visible', 'unsure', 'pinned'] as const).flatMap((kind) => {
    const { length } = left.filter((each) => !each.note && !isIgnored(each) && each.verdict.kind === kind);
    return length > 0
      ? `${countWithVerdict(length, kind)}${kind === 'visible' ? ' (see --allow-visible)' : ''}`
      : [];
  });
  if (left.some(isIgnored)) held.push(`${left.filter(isIgnored).length} ignored`);
  const onlyPublic = left.filter(({ verdict, note }) => !note && isHeldOnlyAsPublic(verdict)).length;
  const grouped = left.filter(({ note }) => note);
  const hint = grouped.some(({ note }) => note?.includes('groups')) ? ' (see --smallest)' : '';
  if (grouped.length > 0) held.push(`${grouped.length} whose fields are grouped on purpose${hint}`);
  return [
    held.length > 0 && `; left ${held.join(', ')}`,
    onlyPublic > 0 && `\nIf no other module imports this one, --self-contained reorders ${onlyPublic} more.`,
  ]
    .filter(Boolean)
    .join('');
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
