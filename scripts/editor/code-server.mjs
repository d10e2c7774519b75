// Installs and runs code-server: the VS Code workbench as an npm package.
import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runStep } from '../steps.mjs';
import { cache, findProgram } from './paths.mjs';

/** Holds the oldest VS Code that the manifest allows, and runs on Node 20. */
const OLDEST = '4.100.3';
const NODE_PACKAGE = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`;

/** What a new profile starts with, for `npm start` and the tests alike. */
export const FIRST_SETTINGS = {
  'workbench.startupEditor': 'none',
  // Else a reload of an address that names a file restores only that file.
  'window.restoreWindows': 'preserve',
};

/** @param {string} command */
function npm(command) {
  return execSync(`npm ${command}`, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** @param {string} version */
function manifestFor(version) {
  const dependencies = { 'code-server': version };
  // The oldest one's argon2 has no prebuilt binary in its package. Newer ones need a newer Node.
  if (version === OLDEST) return { private: true, dependencies, overrides: { argon2: '0.44.0' } };
  const node = npm(`view code-server@${version} engines.node`).trim();
  return { private: true, dependencies: { ...dependencies, [NODE_PACKAGE]: node } };
}

/** @param {string} version */
function install(version) {
  const folder = join(cache, `code-server-${version}`);
  const home = join(folder, 'node_modules', 'code-server');
  const workbench = join(home, 'lib', 'vscode');
  const stamp = join(folder, 'installed');
  if (!existsSync(stamp)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifestFor(version)));
    const flags = '--ignore-scripts --omit=dev --no-audit --no-fund --loglevel=error';
    runStep(
      `Downloading code-server ${version} into .cache/ (once; about a minute)`,
      `npm install ${flags}`,
      { cwd: folder },
    );
    runStep('Downloading its workbench’s dependencies (once; about half a minute)', `npm install ${flags}`, {
      cwd: workbench,
    });
    rmSync(join(workbench, 'node_modules.asar'), { force: true });
    symlinkSync(join(workbench, 'node_modules'), join(workbench, 'node_modules.asar'), 'junction');
    buildNativeModules(workbench);
    writeFileSync(stamp, '');
  }
  if (version === OLDEST) linkRipgrep(workbench);
  const node =
    version === OLDEST ? process.execPath : join(folder, 'node_modules', NODE_PACKAGE, 'bin', 'node');
  return { node, entry: join(home, 'out', 'node', 'entry.js') };
}

/**
 * The editor runs without these, but its log channels stay empty. They need Node's headers at hand.
 * @param {string} workbench
 */
function buildNativeModules(workbench) {
  const nodedir = join(process.execPath, '..', '..');
  const isBuilt =
    existsSync(join(nodedir, 'include', 'node', 'node.h')) &&
    runStep(
      'Compiling its logger (once; about a minute)',
      'npm rebuild @vscode/spdlog native-watchdog @vscode/native-watchdog --loglevel=error',
      { cwd: workbench, env: { ...process.env, npm_config_nodedir: nodedir, JOBS: 'max' }, mayFail: true },
    );
  if (!isBuilt)
    console.warn(
      'The editor’s log channels will be empty: its logger needs Node’s headers and a C++ compiler.',
    );
}

/**
 * The workbench's file search wants a binary that only an install script downloads.
 * @param {string} workbench
 */
function linkRipgrep(workbench) {
  const bin = join(workbench, 'node_modules', '@vscode', 'ripgrep', 'bin');
  const ripgrep = findProgram('rg');
  if (!ripgrep || existsSync(join(bin, 'rg'))) return;
  rmSync(bin, { recursive: true, force: true });
  mkdirSync(bin, { recursive: true });
  symlinkSync(ripgrep, join(bin, 'rg'));
}

function chosenVersion() {
  return process.env.GOSTRUCT_EDITOR === 'code-server-latest'
    ? npm('view code-server version').trim()
    : OLDEST;
}

export function prepareCodeServer() {
  install(chosenVersion());
}

/**
 * Starts code-server on a free port of 127.0.0.1, with its settings and extensions in `profile`.
 * It asks for the password in `configFile` unless `forTests` is set.
 * @param {{ profile: string, vsix?: string, forTests?: boolean, runsApiSuite?: boolean, env?: NodeJS.ProcessEnv }} setup
 */
export async function startCodeServer({ profile, vsix, forTests = false, runsApiSuite = false, env = {} }) {
  const version = chosenVersion();
  const { node, entry } = install(version);
  const configFile = join(profile, 'config.yaml');
  const common = [entry, '--config', configFile, '--user-data-dir', join(profile, 'data')];
  common.push('--extensions-dir', join(profile, 'extensions'));
  /** @type {{ env: NodeJS.ProcessEnv }} */
  const options = { env: { ...process.env, EXTENSIONS_GALLERY: '{}', ...env } };
  // With these set, as in its own terminal, code-server would talk to the running editor or use another port.
  for (const name of ['VSCODE_IPC_HOOK_CLI', 'PORT', 'CODE_SERVER_HOST']) delete options.env[name];
  const settings = join(profile, 'data', 'User', 'settings.json');
  mkdirSync(dirname(settings), { recursive: true });
  if (!existsSync(settings)) writeFileSync(settings, JSON.stringify(FIRST_SETTINGS, null, 2));
  if (vsix)
    execFileSync(node, [...common, '--install-extension', vsix, '--force'], { ...options, stdio: 'pipe' });

  const flags = ['--bind-addr', '127.0.0.1:0', '--auth', forTests ? 'none' : 'password'];
  flags.push('--disable-telemetry', '--disable-update-check', '--disable-workspace-trust', '--disable-proxy');
  // Newer ones load a suite only with this, which also hides every notification.
  if (runsApiSuite && version !== OLDEST) flags.push('--vscode-option', 'enable-smoke-test-driver');
  // In a process group of its own, so that stopping it takes the extension hosts along.
  const child = spawn(node, [...common, ...flags], {
    ...options,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const kill = () => {
    if (child.pid && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, 'SIGKILL');
  };
  const interrupt = () => process.exit(130);
  process.once('exit', kill);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, interrupt);
  const exited = once(child, 'exit').then(() => process.off('exit', kill));

  /** @type {string} */
  const url = await new Promise((resolve, reject) => {
    let output = '';
    /** @param {Buffer} chunk */
    const read = (chunk) => {
      output = (output + chunk).slice(-10_000);
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output);
      if (address) resolve(address[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => reject(new Error(`code-server did not start:\n${output}`)), reject);
  });
  const stop = async () => {
    kill();
    await exited;
  };
  return { url, version, configFile, pid: child.pid, stop };
}

/**
 * The address that opens a folder or a .code-workspace file. `payload` maps workbench options to paths.
 * @param {{ url: string }} server
 * @param {string} workspace
 * @param {Record<string, string>} payload
 */
export function workbenchUrl(server, workspace, payload = {}) {
  /** @param {string} path */
  const remote = (path) => `vscode-remote://${new URL(server.url).host}${encodeURI(path)}`;
  const query = new URLSearchParams({
    [workspace.endsWith('.code-workspace') ? 'workspace' : 'folder']: workspace,
    payload: JSON.stringify(Object.entries(payload).map(([key, path]) => [key, remote(path)])),
  });
  return `${server.url}/?${query.toString().replaceAll('+', '%20')}`;
}
