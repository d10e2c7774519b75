import type { Command } from 'commander';
import { isNamed } from '../analysis/policy';
import { InputError } from '../analysis/results';
import { otherTarget, renderReport, REPORT_FORMATS, type ReportFormat } from '../render/report';
import { addTargetOptions, formatOption, type SharedFlags, typeOption } from './options';
import { complain, inEachGroup, openPatterns } from './run';

interface Flags extends SharedFlags {
  format: ReportFormat;
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('print the layout of each struct')
    .addOption(formatOption(REPORT_FORMATS))
    .addOption(typeOption());
  addTargetOptions(command)
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct report --type Server net/http\n  gostruct report --format json --arch 386 ./...',
    )
    .action(report);
}

async function report(patterns: string[], flags: Flags): Promise<void> {
  const { type: names = [], format, ...deciding } = flags;
  const { groups, analysis, base } = await openPatterns(patterns, deciding);
  const { target } = analysis;
  const all = (await inEachGroup('Measuring structs', groups, (group) => group.analysis.reports(group.paths))).flat();
  const missing = names.find((typed) => !all.some((struct) => isNamed(struct, typed)));
  if (missing !== undefined) throw new InputError(`no struct is named ${missing} in these packages`);
  const structs = all.filter((struct) => names.length === 0 || names.some((typed) => isNamed(struct, typed)));
  const colour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  process.stdout.write(renderReport(format, structs, { target, base, colour }));
  if (format === 'csv' && structs.some((struct) => otherTarget(struct, target)))
    complain(
      `some of these structs are not sized for ${target.os}/${target.arch}; the other formats say which`,
    );
}
