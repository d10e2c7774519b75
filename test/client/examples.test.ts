import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const LOOSE = 'struct{ A bool; B int64; C bool }';

/** The sizes that the editor suite expects, by architecture and package. */
const SIZES: [arch: string, folder: string, sizes: Record<string, number>][] = [
  ['amd64', '.', { Order: 40, Customer: 64, Shipment: 80, Reading: 16, coupon: 40, [LOOSE]: 24 }],
  ['386', '.', { Order: 28 }],
  ['amd64', 'broker', { 'Queue[uint32]': 40, 'Queue[string]': 56 }],
  ['amd64', 'awkward', { Buffer: 1_048_600, Marked: 16, Empty: 0, Wide: 2800 }],
];

describe('examples/', () => {
  let module: string;

  before(function () {
    if (spawnSync('go', ['version']).error && !process.env.CI) {
      console.log('    skipped: Go is not installed');
      this.skip();
    }
  });
  beforeEach(() => {
    module = mkdtempSync(join(tmpdir(), 'gostruct-'));
    cpSync(join(__dirname, '../../examples'), module, { recursive: true });
  });
  afterEach(() => rmSync(module, { recursive: true }));

  for (const [arch, folder, sizes] of SIZES) {
    it(`compiles ${folder} for ${arch}, with the sizes that the editor suite expects`, () => {
      const checks = Object.entries(sizes).map(
        ([type, size]) => `var _ [${size}]byte = [unsafe.Sizeof(${type}{})]byte{}`,
      );
      const source = [`package ${folder === '.' ? 'main' : folder}`, 'import "unsafe"', ...checks];
      writeFileSync(join(module, folder, 'sizes.go'), source.join('\n'));
      const env = { ...process.env, GOOS: 'linux', GOARCH: arch, CGO_ENABLED: '0' };
      const { status, stderr } = spawnSync('go', ['build', './...'], { cwd: module, env, encoding: 'utf8' });
      assert.equal(status, 0, stderr);
    });
  }
});
