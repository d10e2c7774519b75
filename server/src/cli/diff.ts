import type { Command } from 'commander';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { fileProblem } from '../analysis/file-problem';
import { diffReports } from '../analysis/report-diff';
import { InputError } from '../analysis/results';
import { readReport, type SavedReport } from '../analysis/saved-report';
import { DIFF_FORMATS, type DiffFormat, renderReportDiff } from '../render/report-diff';
import { formatOption } from './options';
import { complain, EXIT } from './run';

export function addDiff(program: Command): void {
  program
    .command('diff')
    .description('list the structs whose size differs between two saved reports')
    .argument('<old>', 'the output of gostruct report --format json')
    .argument('<new>', 'the same after a change, or - for standard input')
    .addOption(formatOption(DIFF_FORMATS))
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct diff old.json new.json\n  gostruct report --format json ./... | gostruct diff --format markdown old.json -',
    )
    .action(diff);
}

async function load(path: string): Promise<SavedReport> {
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
  const found = diffReports(before, after);
  if (found.changes.some(({ change }) => change === 'grew')) process.exitCode = EXIT.found;
  process.stdout.write(renderReportDiff(format, found, after.target));
}
