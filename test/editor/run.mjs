// Runs api/ inside a real VS Code, then workbench/ against the packaged extension in a browser.
// GOSTRUCT_EDITOR picks the editor: desktop, code-server or code-server-latest. Arguments go to the
// second suite's mocha, and skip the first.
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { launchBrowser } from '../../scripts/editor/browser.mjs';
import { startCodeServer, workbenchUrl } from '../../scripts/editor/code-server.mjs';
import { cache, findProgram, root } from '../../scripts/editor/paths.mjs';
import { createSandbox } from '../../scripts/editor/sandbox.mjs';

const EDITORS = ['desktop', 'code-server', 'code-server-latest'];
const SUITE_TIMEOUT_MS = 600_000;
const editor = process.env.GOSTRUCT_EDITOR || undefined;
const suite = join(cache, 'editor-api-suite.cjs');

function installedDesktop() {
  const launcher = findProgram('code');
  if (!launcher) return undefined;
  const home = dirname(dirname(realpathSync(launcher)));
  const candidates = ['code', 'Code.exe', '../../MacOS/Code', '../../MacOS/Electron'];
  return candidates.map((name) => join(home, name)).find((path) => existsSync(path));
}

async function findDesktop() {
  if (editor?.startsWith('code-server')) return undefined;
  try {
    if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
      throw new Error('there is no display');
    }
    return installedDesktop() ?? (await downloadAndUnzipVSCode());
  } catch (error) {
    if (editor === 'desktop') throw error;
    console.log(`Using code-server, as desktop VS Code cannot be used: ${error.message}`);
    return undefined;
  }
}

async function runInCodeServer(profile, workspace) {
  const server = await startCodeServer({ profile, forTests: true, runsApiSuite: true });
  const browser = await launchBrowser();
  console.log(`code-server ${server.version}`);
  try {
    const page = await browser.newPage();
    let finish;
    const finished = new Promise((resolve, reject) => {
      finish = resolve;
      setTimeout(() => reject(new Error('The suite did not finish.')), SUITE_TIMEOUT_MS).unref();
    });
    await page.exposeFunction('codeAutomationExit', finish);
    await page.exposeFunction('codeAutomationLog', (_level, args) => console.log(...args));
    await page.goto(
      workbenchUrl(server, workspace, { extensionDevelopmentPath: root, extensionTestsPath: suite }),
    );
    return await finished;
  } finally {
    await browser.close();
    await server.stop();
  }
}

async function runApiSuite() {
  await build({
    entryPoints: [join(import.meta.dirname, 'api', 'index.mjs')],
    outfile: suite,
    bundle: true,
    platform: 'node',
    external: ['vscode', 'mocha'],
  });
  const { folder, profile, copyExamples, remove } = createSandbox();
  const workspace = join(folder, 'two.code-workspace');
  const folders = ['shop', 'second café'].map((name) => ({ path: basename(copyExamples(name)) }));
  writeFileSync(workspace, JSON.stringify({ folders }));
  try {
    const vscodeExecutablePath = await findDesktop();
    if (!vscodeExecutablePath) return await runInCodeServer(profile, workspace);
    return await runTests({
      vscodeExecutablePath,
      extensionDevelopmentPath: root,
      extensionTestsPath: suite,
      launchArgs: [
        workspace,
        `--user-data-dir=${join(profile, 'data')}`,
        `--extensions-dir=${join(profile, 'extensions')}`,
      ],
    });
  } finally {
    remove();
  }
}

function runWorkbenchSuite(mochaArgs) {
  const mocha = join(root, 'node_modules', 'mocha', 'bin', 'mocha.js');
  const args = [
    '--no-config',
    '--timeout',
    '180000',
    '--slow',
    '60000',
    '--require',
    './test/editor/workbench/hooks.mjs',
  ];
  const specs = 'test/editor/workbench/*.test.mjs';
  return spawnSync(process.execPath, [mocha, ...args, specs, ...mochaArgs], { cwd: root, stdio: 'inherit' })
    .status;
}

if (editor && !EDITORS.includes(editor))
  throw new Error(`GOSTRUCT_EDITOR must be one of ${EDITORS.join(', ')}.`);
const mochaArgs = process.argv.slice(2);
const apiStatus = mochaArgs.length > 0 ? 0 : await runApiSuite();
const workbenchStatus = runWorkbenchSuite(mochaArgs);
process.exitCode = apiStatus === 0 && workbenchStatus === 0 ? 0 : 1;
