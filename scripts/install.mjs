// Installs the locked dependencies unless they are already there, so that one command works on a fresh clone.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const stamp = join(root, 'node_modules', '.installed-lockfile');
const wanted = createHash('sha256')
  .update(readFileSync(join(root, 'package-lock.json')))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  // No dependency needs its install script, and keytar's tries a download.
  execSync('npm ci --ignore-scripts --include=dev --global=false --prefix .', {
    cwd: root,
    stdio: 'inherit',
  });
  writeFileSync(stamp, wanted);
}
