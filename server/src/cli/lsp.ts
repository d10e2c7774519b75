import { type Command, Option } from 'commander';

export function addLsp(program: Command): void {
  program
    .command('lsp')
    .description('run the language server')
    .option('--stdio', 'speak over standard input and output (the default)')
    // vscode-languageclient adds this one, and the server library reads it for itself.
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(async () => {
      // Loaded here, so that the other commands start without it.
      const { serve } = await import('../lsp/server');
      await serve(__dirname);
    });
}
