import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, ROOT } from './files';

export const hasGo = spawnSync('go', ['version']).status === 0;

/** `npm run test:full` sets this: whole corpora, and many more generated cases. */
export const isFullRun = process.env.GOSTRUCT_FULL === '1';
export const SEED = Number(process.env.GOSTRUCT_SEED ?? 20240229);

/** A suite that asks the Go toolchain. Without Go it says that it is skipped; under CI it fails. */
export function describeWithGo(title, body) {
  if (hasGo) return describe(title, body);
  if (process.env.CI)
    return describe(title, () => it('has Go, as CI must', () => assert.fail('go is not on PATH')));
  return describe(title, () => it('is skipped: Go is not installed'));
}

export const GO_ENV = { GOTOOLCHAIN: 'local', GOPROXY: 'off', GOFLAGS: '-buildvcs=false', CGO_ENABLED: '0' };

export function run(program, args, { cwd = ROOT, env = {}, input = undefined } = {}) {
  return execFileSync(program, args, {
    cwd,
    input,
    env: { ...process.env, ...GO_ENV, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    stdio: 'pipe',
  });
}

export const go = (args, options?) => run('go', args, options);
export const goRoot = () => go(['env', 'GOROOT']).trim();
export const gofmt = (args, options?) => run(join(goRoot(), 'bin', 'gofmt'), args, options);

let built;

export function oracle() {
  if (!built)
    go(['build', '-o', (built = join(folderWith(), 'oracle.exe')), '.'], {
      cwd: join(ROOT, 'test', 'oracle'),
    });
  return built;
}
