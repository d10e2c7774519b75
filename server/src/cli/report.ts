import type { Command } from 'commander';
import { InputError, type StructReport } from '../analysis/results';
import { renderReport, REPORT_FORMATS, type ReportFormat } from '../render/report';
import { addTargetOptions, formatOption, type SharedFlags } from './options';
import { finish, openPatterns } from './run';

interface Flags extends SharedFlags {
  format: ReportFormat;
  type?: string;
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('print the layout of each struct')
    .addOption(formatOption(REPORT_FORMATS))
    .option('--type <name>', 'only the structs of this name, such as Server or http.Server');
  addTargetOptions(command)
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct report --type Server net/http\n  gostruct report --format json --arch 386 ./...',
    )
    .action(report);
}

async function report(patterns: string[], flags: Flags): Promise<void> {
  const { analysis, paths, base } = await openPatterns(patterns, flags);
  const { type } = flags;
  const isWanted = ({ name, package: importPath, packageName }: StructReport): boolean =>
    type === undefined ||
    type === name ||
    type === `${packageName}.${name}` ||
    `/${importPath}.${name}`.endsWith(`/${type}`);
  const structs = (await finish('Measuring structs', analysis.reports(paths))).filter(isWanted);
  if (type !== undefined && structs.length === 0)
    throw new InputError(`no struct is named ${type} in these packages`);
  const colour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  process.stdout.write(renderReport(flags.format, structs, { target: analysis.target, base, colour }));
}
