import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { DIST, folderWith } from './files';
import { GO_ENV } from './go';

export const GOSTRUCT = join(DIST, 'gostruct.js');

/** Node reads extra certificates at each start, which can take longer than a command. */
export const QUICK_START = { NODE_EXTRA_CA_CERTS: '' };

/** An environment in which no Go installation can be found. */
export const withoutGo = () => ({
  PATH: folderWith(),
  GOROOT: '',
  GOENV: 'off',
  HOME: folderWith(),
  GOPATH: '',
  GOMODCACHE: '',
});

/** Runs the bundled command, for linux/amd64 and a module that nobody imports, unless told otherwise. */
export function gostruct(
  args,
  { cwd = undefined, env = {}, nodeFlags = [], timeout = undefined, isImported = false } = {},
) {
  const isTold = !isImported && ['check', 'fix', 'heap'].includes(args[0]);
  const all = isTold ? args.toSpliced(1, 0, '--self-contained') : args;
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, GOSTRUCT, ...all], {
    cwd,
    timeout,
    env: { ...process.env, ...GO_ENV, ...QUICK_START, GOOS: 'linux', GOARCH: 'amd64', ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return { status, stdout, stderr };
}

export function report(args, options?) {
  const { status, stdout, stderr } = gostruct(['report', '--format', 'json', ...args], options);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout).structs;
}

export function reportByName(args, options?) {
  return Object.fromEntries(report(args, options).map((struct) => [struct.name, struct]));
}

/** An environment in which a shell or an editor finds the command by its name. */
export function withGostructOnPath() {
  const bin = folderWith();
  symlinkSync(GOSTRUCT, join(bin, 'gostruct'));
  return { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
}
