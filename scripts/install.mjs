// Installs the locked dependencies unless they are already there, so that one command works on a fresh clone.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runStep } from './steps.mjs';

const root = join(import.meta.dirname, '..');
const stamp = join(root, 'node_modules', '.installed-lockfile');
const wanted = createHash('sha256')
  .update(readFileSync(join(root, 'package-lock.json')))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  // No dependency needs its install script, and keytar's tries a download.
  runStep(
    'Installing dependencies (once; about half a minute)',
    'npm ci --ignore-scripts --include=dev --global=false --prefix .',
  );
  writeFileSync(stamp, wanted);
}
