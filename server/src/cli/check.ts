import type { Command } from 'commander';
import {
  counts,
  FINDING_FORMATS,
  type FindingFormat,
  renderFindings,
  renderTotals,
} from '../render/findings';
import { addPolicyOptions, addTargetOptions, formatOption, opposite, type SharedFlags } from './options';
import { EXIT, inEachGroup, openPatterns, printWhole } from './run';

interface Flags extends SharedFlags {
  format: FindingFormat;
  all?: boolean;
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('list the structs that could be smaller')
    .addOption(formatOption(FINDING_FORMATS));
  addPolicyOptions(addTargetOptions(command))
    .option('--all', 'also list the structs that are left alone, which do not change the exit status')
    .option('--pointer-bytes', 'also report where the pointers could come first')
    .addOption(opposite('pointer-bytes'))
    .option('--no-atomic', 'do not report misaligned 64-bit atomic operands')
    .addHelpText(
      'after',
      '\nExamples:\n  gostruct check --min-savings 16 ./...\n  gostruct check --format sarif ./... > gostruct.sarif',
    )
    .action(check);
}

async function check(patterns: string[], flags: Flags): Promise<void> {
  const { groups, analysis, base } = await openPatterns(patterns, flags, { needsVerdicts: true });
  const findings = (
    await inEachGroup('Looking for uses', groups, (group) => group.analysis.check(group.paths))
  ).flat();
  const counted = findings.filter(counts);
  if (counted.length > 0) process.exitCode ??= EXIT.found;
  await printWhole(
    renderFindings(flags.format, flags.all ? findings : counted, {
      target: analysis.target,
      // Code scanning knows files by their paths in the repository.
      ...(flags.format === 'sarif' ? analysis.checkoutAround(base) : { base }),
    }),
  );
  if (flags.format === 'text') process.stderr.write(renderTotals(findings, flags.all ?? false));
}
