// The fix on real code: a copy of GOROOT must still build, vet and pass its tests. Only `npm run test:full` runs it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gostruct } from '../support/cli';
import { folderWith } from '../support/files';
import { describeWithGo, GO_ENV, gofmt, goRoot, isFullRun } from '../support/go';

const PATTERNS = ['go/...', 'net/...', 'text/...', 'database/...', 'archive/...', 'cmd/...'];

function goIn(root, args, env = {}) {
  const options = {
    cwd: join(root, 'src'),
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    env: { ...process.env, ...GO_ENV, GOROOT: root, ...env },
  };
  const { status, stdout, stderr, error } = spawnSync(join(root, 'bin', 'go'), args, options);
  assert.ifError(error);
  return { status, stdout, stderr };
}

if (isFullRun) {
  describeWithGo('gostruct fix on a copy of GOROOT', function () {
    this.timeout(0);
    let copy, summary, files, touched;

    before(() => {
      copy = folderWith();
      cpSync(goRoot(), copy, { recursive: true, dereference: true });
      const run = (...flags) =>
        gostruct(['fix', ...flags, ...PATTERNS], { cwd: join(copy, 'src'), env: { GOROOT: copy } });
      files = Array.from(run('--diff').stdout.matchAll(/^\+\+\+ b\/(.*)/gm), ([, path]) => path);
      touched = [...new Set(files.map((path) => dirname(path)))];
      // A plain fix also leaves safe structs, where their fields are grouped on purpose.
      summary = run('--smallest', '--diff').stderr.trim().split('\n').at(-1);
      const applied = run().stdout.trim().split('\n').at(-1);
      console.log(`      ${applied}; ${touched.length} packages`);
      assert.equal(run('--diff').stdout, '', 'a second run must change nothing');
    });

    it('finds at least half of the structs safe, and leaves them gofmt-clean', () => {
      const [safe, , ...left] = summary.match(/\d+/g).map(Number);
      assert.ok(safe >= left.reduce((sum, count) => sum + count), summary);
      assert.equal(gofmt(['-l', ...files], { cwd: join(copy, 'src') }), '');
    });

    for (const GOOS of ['linux', 'windows', 'darwin']) {
      it(`builds and vets for ${GOOS}`, () => {
        for (const command of ['build', 'vet']) {
          const { status, stderr } = goIn(copy, [command, ...PATTERNS], { GOOS });
          assert.equal(status, 0, stderr);
        }
      });
    }

    it('passes the short tests of the touched packages wherever they passed before', () => {
      const failures = (root, packages) => {
        const { stdout, stderr } = goIn(root, ['test', '-short', '-timeout=0', ...packages]);
        // Tests that never ran fail alike before and after the fix, which would pass for agreement.
        assert.doesNotMatch(stdout, /^FAIL\t\S+ \[(setup|build) failed\]/m, stderr);
        const outcomes = [...stdout.matchAll(/^(ok|FAIL|\?) *\t(\S+)/gm)];
        assert.equal(new Set(outcomes.map(([, , path]) => path)).size, packages.length, stderr);
        return outcomes.flatMap(([, outcome, path]) => (outcome === 'FAIL' ? [path] : []));
      };
      const failing = failures(copy, touched);
      console.log(`      failing: ${failing.join(' ') || 'none'}`);
      assert.ok(failing.length < touched.length / 2, 'too few packages pass for the trial to show anything');
      assert.deepEqual(failing, failing.length > 0 ? failures(goRoot(), failing) : []);
    });
  });
}
