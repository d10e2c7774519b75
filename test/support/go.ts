import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, moduleWith, ROOT } from './files';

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

const roots = new Map();

/** That of the installed Go, or of the toolchain that `env` selects. */
export function goRoot({ GOTOOLCHAIN = 'local' } = {}) {
  if (!roots.has(GOTOOLCHAIN)) roots.set(GOTOOLCHAIN, go(['env', 'GOROOT'], { env: { GOTOOLCHAIN } }).trim());
  return roots.get(GOTOOLCHAIN);
}

export const gofmt = (args, options?) => run(join(goRoot(options?.env), 'bin', 'gofmt'), args, options);

export const GO_1_27 = 'go1.27.3';

/** A suite that asks one version of Go, which the go command downloads. It is given the environment that selects it. */
export function describeWithGoVersion(version, title, body) {
  const env = { GOTOOLCHAIN: version };
  describeWithGo(title, () => {
    before(function () {
      try {
        go(['version'], { env: { ...env, GOPROXY: process.env.GOPROXY ?? '' } });
      } catch (error) {
        if (process.env.CI) throw error;
        console.log(`      skipped: ${version} cannot be downloaded`);
        this.skip();
      }
    });
    body(env);
  });
}

let runs386;

/** Only trying tells: many 64-bit kernels, sandboxes and emulators refuse 32-bit programs. */
function canRun386(env) {
  if (process.platform !== 'linux') return false;
  const cwd = moduleWith({ 'main.go': 'package main\nfunc main() {}\n' });
  // A toolchain that cannot build it is a failure, and no reason to skip.
  go(['build', '.'], { cwd, env });
  try {
    go(['run', '.'], { cwd, env });
    return true;
  } catch {
    return false;
  }
}

/** A test that runs 386 programs, with the environment that it is given. Where they cannot run, it says so. */
export function itOn386(title, body) {
  const env = { GOARCH: '386' };
  it(title, function () {
    if ((runs386 ??= canRun386(env))) return body(env);
    this.test.title += ' (skipped: this machine does not run 386 programs)';
    this.skip();
  });
}

let built;

export function oracle() {
  if (!built)
    go(['build', '-o', (built = join(folderWith(), 'oracle.exe')), '.'], {
      cwd: join(ROOT, 'test', 'oracle'),
    });
  return built;
}
