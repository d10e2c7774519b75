import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withoutGo } from '../support/cli';
import { folderWith, moduleWith, ROOT } from '../support/files';
import { run } from '../support/go';
import { goFile, padded } from '../support/samples';

// The checkout's own install has filled npm's cache, so the registry need not be asked about each package again.
const FROM_CACHE = { npm_config_prefer_offline: 'true' };

describe('gostruct, installed outside the checkout', function () {
  before(function () {
    // The paths of npm and of its links are those of Unix.
    if (process.platform === 'win32' || !existsSync(join(ROOT, '.git'))) this.skip();
  });

  /** Needs all three kinds of asset: the grammar, the formatter and the table. */
  function assertWorks(prefix) {
    const cwd = moduleWith({ 'a.go': goFile('import "time"\n', padded('T').replace('int64', 'time.Time')) });
    const env = { ...withoutGo(), GOARCH: 'amd64' };
    assert.match(
      run(process.execPath, [join(prefix, 'bin', 'gostruct'), 'fix', '--self-contained'], { cwd, env }),
      /reordered T: 40 → 32 bytes/,
    );
    assert.match(run(join(prefix, 'bin', 'gostruct'), ['--version']), /^\d+\.\d+\.\d+/);
  }

  /** The files as they are now, committed or not, without anything built. */
  function copyOfCheckout() {
    const copy = folderWith();
    const files = run('git', ['ls-files', '--cached', '--others', '--exclude-standard']).trim().split('\n');
    for (const file of files.filter((name) => existsSync(join(ROOT, name))))
      cpSync(join(ROOT, file), join(copy, file));
    return copy;
  }

  it('runs from an npm pack tarball', () => {
    const [copy, prefix] = [copyOfCheckout(), folderWith()];
    // As pre-commit does it: all that is printed is taken for the name.
    const tarball = run('npm', ['pack'], { cwd: copy, env: FROM_CACHE }).trim();
    run('npm', ['install', '--global', '--offline', '--prefix', prefix, join(copy, tarball)], {
      cwd: prefix,
    });
    assertWorks(prefix);
  });

  it('runs from a git URL', () => {
    const [repository, prefix] = [copyOfCheckout(), folderWith()];
    for (const args of [
      ['init'],
      ['add', '.'],
      ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Copy'],
    ])
      run('git', args, { cwd: repository });
    run('npm', ['install', '--global', '--prefix', prefix, `git+${pathToFileURL(repository).href}`], {
      cwd: prefix,
      env: FROM_CACHE,
    });
    assertWorks(prefix);
  });
});
