import type { Command } from 'commander';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { fileProblem } from '../analysis/file-problem';
import { diffProfiles } from '../analysis/diff/profile-diff';
import { diffReports } from '../analysis/diff/report-diff';
import { InputError } from '../analysis/results';
import { readReport, type SavedHeap, type SavedReport } from '../analysis/diff/saved-report';
import { renderProfileDiff } from '../render/profile-diff';
import { DIFF_FORMATS, type DiffFormat, renderReportDiff } from '../render/report-diff';
import { formatOption } from './options';
import { complain, EXIT } from './run';

export function addDiff(program: Command): void {
  program
    .command('diff')
    .description('compare two saved reports, or two saved outputs of heap')
    .argument('<old>', 'the output of gostruct report --format json, or of gostruct heap --format json')
    .argument('<new>', 'the same after a change, or - for standard input')
    .addOption(formatOption(DIFF_FORMATS))
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct diff old.json new.json\n  gostruct report --format json ./... | gostruct diff --format markdown old.json -',
    )
    .action(diff);
}

async function load(path: string): Promise<SavedReport | SavedHeap> {
  if (path === '-') return readReport('standard input', await buffer(process.stdin));
  const bytes = await readFile(path).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`${path}: ${fileProblem(code, 'a report')}`);
  });
  return readReport(path, bytes);
}

async function diff(oldPath: string, newPath: string, { format }: { format: DiffFormat }): Promise<void> {
  if (oldPath === '-' && newPath === '-')
    throw new InputError('only one report can come from standard input');
  const [before, after] = [await load(oldPath), await load(newPath)];
  const targets = `${oldPath} is for ${before.target.os}/${before.target.arch}, and ${newPath} for ${after.target.os}/${after.target.arch}`;
  if (before.target.arch !== after.target.arch)
    throw new InputError(`${targets}; make both reports for one target`);
  if (before.target.os !== after.target.os) complain(targets);
  if ('sample' in before && 'sample' in after) {
    if (before.sample !== after.sample)
      throw new InputError(
        `${oldPath} has ${before.sample} samples, and ${newPath} ${after.sample}; give heap the same --sample for both`,
      );
    return void process.stdout.write(renderProfileDiff(format, diffProfiles(before, after), after.target));
  }
  if ('sample' in before || 'sample' in after) {
    const [heap, report] = 'sample' in before ? [oldPath, newPath] : [newPath, oldPath];
    throw new InputError(
      `${heap} is the output of gostruct heap, and ${report} is a report; compare two of one kind`,
    );
  }
  const found = diffReports(before, after);
  if (found.changes.some(({ change }) => change === 'grew')) process.exitCode = EXIT.found;
  process.stdout.write(renderReportDiff(format, found, after.target));
}
