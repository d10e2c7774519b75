// The archives in cases/, and `gostruct fix` on them in this process: to start the command costs more than a case does.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Command } from 'commander';
import { addFix } from '../../server/src/cli/fix';
import { fixedFiles } from '../support/engine';
import { archivesIn } from '../support/files';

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

export function fixed(files, lines, { hidesGo = false } = {}) {
  const { flags, patterns } = commandLineOf(lines);
  return fixedFiles(files, patterns, { flags, hidesGo });
}
