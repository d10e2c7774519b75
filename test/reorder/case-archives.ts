// The archives in cases/, and `gostruct fix` on them in this process: to start the command costs more than a case does.
import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { Command } from 'commander';
import { joinPlans } from '../../server/src/analysis/plans';
import { addFix } from '../../server/src/cli/fix';
import { finish, openPatterns } from '../support/engine';
import { archivesIn, folderWith } from '../support/files';

export const cases = archivesIn(join(__dirname, 'cases'));

/** The flags and patterns of a case, as the command's own parser reads them. */
export function commandLineOf(lines) {
  const program = new Command();
  addFix(program);
  const [command] = program.commands;
  const { operands, unknown } = command.parseOptions([
    ...(lines('imported').includes('yes') ? [] : ['--self-contained']),
    ...lines('flags').flatMap((line) => line.split(' ')),
  ]);
  assert.deepEqual(unknown, []);
  return { flags: command.opts(), patterns: operands.length > 0 ? operands : ['./...'] };
}

/** The files after a fix. Each run has a new folder, so that it knows nothing of an earlier one. */
export async function fixed(files, lines, { hidesGo = false } = {}) {
  const { flags, patterns } = commandLineOf(lines);
  const cwd = folderWith(files);
  const options = {
    allowVisible: flags.allowVisible,
    breaksBlocks: flags.smallest,
    alignsAtomics: flags.atomic,
    sortsPointers: flags.pointerBytes,
    wholeFilesOnly: true,
  };
  const plans = [];
  for (const { analysis, paths } of await openPatterns(patterns, { cwd, flags, hidesGo }))
    plans.push(await finish(analysis.fixAll(paths, options)));
  const changes = joinPlans(plans).plan.files.map(({ path, after }) => [relative(cwd, path), after]);
  return { ...files, ...Object.fromEntries(changes) };
}
