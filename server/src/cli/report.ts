import type { Command } from 'commander';
import { isNamed } from '../analysis/settings/policy';
import { InputError, type StructReport } from '../analysis/results';
import type { Step } from '../analysis/steps/results';
import { otherTarget, renderReport, REPORT_FORMATS, type ReportFormat } from '../render/report';
import { addTargetOptions, formatOption, type SharedFlags, typeOption } from './options';
import { complain, finish, inEachGroup, openPatterns } from './run';

interface Flags extends SharedFlags {
  format: ReportFormat;
  steps?: boolean;
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('print the layout of each struct')
    .addOption(formatOption(REPORT_FORMATS))
    .option('--steps', 'also list the ways to shrink each struct')
    .option('--self-contained', 'for --steps: no other module imports this one')
    .addOption(typeOption());
  addTargetOptions(command)
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct report --type Server net/http\n  gostruct report --format json --arch 386 ./...',
    )
    .action(report);
}

async function report(patterns: string[], flags: Flags): Promise<void> {
  const { type: names = [], format, steps: wantsSteps, ...deciding } = flags;
  if (wantsSteps && format === 'csv')
    throw new InputError('csv has no place for steps; use text, json or markdown');
  const { groups, analysis, base } = await openPatterns(patterns, deciding);
  const { target } = analysis;
  const reports = await inEachGroup('Measuring structs', groups, (group) =>
    group.analysis.reports(group.paths),
  );
  const all = reports.flat();
  const missing = names.find((typed) => !all.some((struct) => isNamed(struct, typed)));
  if (missing !== undefined) throw new InputError(`no struct is named ${missing} in these packages`);
  const isChosen = (struct: StructReport): boolean =>
    names.length === 0 || names.some((typed) => isNamed(struct, typed));
  const structs = all.filter(isChosen);
  const steps = wantsSteps ? new Map<object, Step[]>() : undefined;
  for (const [index, group] of steps ? groups.entries() : []) {
    const own = reports[index]?.filter(isChosen) ?? [];
    for (const [struct, found] of await finish(
      'Looking for steps',
      group.analysis.stepsOfEach(own, names.length > 0),
    ))
      steps?.set(struct, found);
  }
  const colour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  process.stdout.write(renderReport(format, structs, { target, base, colour, steps }));
  if (format === 'csv' && structs.some((struct) => otherTarget(struct, target)))
    complain(
      `some of these structs are not sized for ${target.os}/${target.arch}; the other formats say which`,
    );
}
