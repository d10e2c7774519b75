// Opens examples/ with the extension loaded: in desktop VS Code if there is one, else in code-server.
import { execFileSync, execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepareCodeServer, startCodeServer, workbenchUrl } from './editor/code-server.mjs';
import { cache, examples, findProgram, root, vsix } from './editor/paths.mjs';
import { runStep } from './steps.mjs';

const firstFile = join(examples, 'coupon.go');
const code = !process.env.GOSTRUCT_EDITOR?.startsWith('code-server') && findProgram('code');

runStep('Building', 'node scripts/build.mjs');
if (code) {
  console.log('Opening VS Code…');
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, examples, firstFile];
  // On Windows `code` is a batch file, which only a shell can run.
  if (process.platform === 'win32')
    execSync([code, ...args].map((arg) => `"${arg}"`).join(' '), { stdio: 'inherit' });
  else execFileSync(code, args, { stdio: 'inherit' });
} else {
  runStep('Packaging the extension', 'node scripts/package.mjs');
  prepareCodeServer();
  console.log('Starting the editor…');
  const server = await startCodeServer({ profile: join(cache, 'profile'), vsix });
  const saved = /^password: (.*)$/m.exec(readFileSync(server.configFile, 'utf8'))?.[1];
  const password =
    process.env.PASSWORD || process.env.HASHED_PASSWORD ? 'the one in your environment' : saved;
  console.log(`\nOpen      ${workbenchUrl(server, examples, { openFile: firstFile })}`);
  console.log(`Password  ${password}\n\nCtrl+C stops the editor.`);
}
