import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { InputError } from '../analysis/results';
import { explained } from '../memory';
import { printable } from '../render/phrases';
import { addCheck } from './check';
import { addDiff } from './diff';
import { addFix } from './fix';
import { addHeap } from './heap';
import { addLsp } from './lsp';
import { addReport } from './report';
import { EXIT } from './run';

const EXAMPLES = `
Patterns are Go's (., ./..., import paths, std, cmd/...) or .go files. The default is the current folder.

Examples:
  gostruct report --type Server net/http    the layout of one struct
  gostruct check ./...                      structs that could be smaller
  gostruct check --arch arm ./...           the same for 32-bit ARM
  gostruct fix --diff ./...                 what a fix would change
  gostruct fix ./...                        reorder where that is safe
  gostruct heap heap.pprof                  what holds the memory, and what would free it
  gostruct diff old.json new.json           the structs that grew between two reports

Exit status: 0 fine, 1 check found something or a struct grew, 2 error.`;

async function main(): Promise<void> {
  // A reader such as `head` may leave early, and that is no error.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') fail(error);
    process.exit();
  });
  const program = new Command('gostruct')
    .description('Shows what Go structs cost in memory, and shrinks them where that is safe.')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'gostruct:')) })
    .exitOverride();
  for (const add of [addReport, addCheck, addFix, addHeap, addDiff, addLsp]) add(program);
  // Go's tools take long flags with one dash, so people type them that way.
  await program.parseAsync(process.argv.map((word) => word.replace(/^-(?=[a-z][a-z-]{1,}(=|$))/, '--')));
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.error;
    return;
  }
  const isExpected = error instanceof InputError || (error instanceof Error && 'syscall' in error);
  process.stderr.write(
    `gostruct: ${isExpected ? printable(error.message) : `internal error: ${error instanceof Error ? error.stack : String(error)}`}\n`,
  );
  process.exitCode = EXIT.error;
}

main().catch((error: unknown) => fail(explained(error)));
